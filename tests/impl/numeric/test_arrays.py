"""Arrays of whole numbers never overflow."""

import numpy as np

from impl.numeric.arrays import as_int_array, largest_magnitude, multiplied, tick_array


def test_ticks_leave_64_bits_before_they_could_overflow():
    assert as_int_array([1], 2**62 - 1).dtype == np.int64
    assert as_int_array([1], 2**62).dtype == object
    assert tick_array([2**60 - 1]).dtype == np.int64
    assert tick_array([-(2**60)]).dtype == object
    assert multiplied(tick_array([3, -(2**40)]), 2**40).tolist() == [3 * 2**40, -(2**80)]
    assert multiplied(tick_array([0]), 2**80).tolist() == [0]
    assert multiplied(tick_array([2**58]), 3).dtype == np.int64
    assert multiplied(tick_array([2**58]), 4).dtype == object
    assert largest_magnitude(tick_array([]), tick_array([-5, 2]), tick_array([3])) == 5
    assert largest_magnitude(tick_array([])) == 0
