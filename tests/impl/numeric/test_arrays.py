"""Arrays of whole numbers never overflow."""

import numpy as np

from impl.numeric.arrays import as_int_array, largest_magnitude, multiplied, ticks


def test_ticks_leave_64_bits_before_they_could_overflow():
    assert as_int_array([1], 2**62 - 1).dtype == np.int64 and as_int_array([1], 2**62).dtype == object
    assert ticks([2**60 - 1]).dtype == np.int64 and ticks([-(2**60)]).dtype == object
    assert multiplied(ticks([3, -(2**40)]), 2**40).tolist() == [3 * 2**40, -(2**80)]
    assert multiplied(ticks([0]), 2**80).tolist() == [0] and multiplied(ticks([2**58]), 3).dtype == np.int64
    assert multiplied(ticks([2**58]), 4).dtype == object
    assert largest_magnitude(ticks([]), ticks([-5, 2]), ticks([3])) == 5 and largest_magnitude(ticks([])) == 0
