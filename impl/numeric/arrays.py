"""Arrays of whole numbers that never overflow: 64 bits where that is enough, and Python integers where it is not."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]  # Ticks are int64, or Python integers where 64 bits might not hold a result.

INT64_LIMIT = 2**62


def as_int_array(values: Array | Iterable[int], reach: int) -> Array:
    """`values` in a type that holds every result up to ±`reach`."""
    array = values if isinstance(values, np.ndarray) else np.array(list(values), dtype=object)
    return array.astype(np.int64 if reach < INT64_LIMIT else object, copy=False)


def largest_magnitude(*arrays: Array) -> int:
    """The largest absolute value in any of the arrays, or 0 if all are empty."""
    return max((max(int(array.max()), -int(array.min())) for array in arrays if array.size), default=0)


def tick_array(values: Iterable[int]) -> Array:
    """`values` in a type that also holds the sum of any four of them."""
    array = np.array(list(values), dtype=object)
    return as_int_array(array, 4 * largest_magnitude(array))


def multiplied(values: Array, factor: int) -> Array:
    """`values` times `factor`, in a type that also holds the sum of any four of the products."""
    if factor == 1:
        return values
    return as_int_array(values, 4 * max(largest_magnitude(values), 1) * factor) * factor
