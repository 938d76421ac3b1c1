"""Long columns of numbers and names, turned into ticks and indices a chunk at a time."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from impl.errors import InputError, RowError, quoted
from impl.model.time_units import SECONDS
from impl.numeric.arrays import Array, as_int_array, largest_magnitude, multiplied
from impl.numeric.exact import NOISY_DIGITS, RESOLUTION, common_rate, decimal_places, number_text, rounded
from impl.numeric.jit import jit_when_large
from patrolcheck.formats.tables.units import quantity, unsettled


@jit_when_large
def _plain_decimals(text: Array, digits: Array, places: Array) -> None:
    """Read cells such as 12.5, each ended by a 0 byte. Any other, or one too long for 64 bits, gets -1 places."""
    cell = value = count = 0
    point, plain = -1, True
    for index in range(len(text)):
        byte = np.int64(text[index])
        if byte == 0:
            digits[cell], places[cell] = value, (0 if point < 0 else count - point) if plain and count else -1
            cell, value, count, point, plain = cell + 1, 0, 0, -1, True
        elif 48 <= byte <= 57 and count < 18:
            value, count = value * 10 + int(byte) - 48, count + 1
        elif byte == 46 and point < 0:
            point = count
        else:
            plain = False


class Numbers:
    """One column of times in `unit`, as ticks of the map's `clock`. `rounded` says whether any carried float noise."""

    def __init__(self, what: str, resolution: Fraction, unit: str | None = None, clock: str | None = None) -> None:
        self.what, self.resolution, self.rounded, self._clock = what, resolution, False, clock
        self._factor = SECONDS[unit] / SECONDS[clock] if clock and unit in SECONDS else Fraction(1)
        self.chunks: list[tuple[int, Array]] = []
        self._too_fine = np.array([Fraction(1, 10**places) % resolution != 0 for places in range(19)])

    def add(self, first: int, cells: Sequence[str]) -> None:
        digits, places = np.zeros(len(cells), dtype=np.int64), np.full(len(cells), -1, dtype=np.int64)
        text = "\0".join(cells).encode() + b"\0"
        if text.count(0) == len(cells):
            _plain_decimals(np.frombuffer(text, dtype=np.uint8), digits, places)
        places[(digits >= 10 ** (NOISY_DIGITS - 1)) & self._too_fine[places]] = -1
        others = {row: self._exact(first + row, cells[row]) for row in np.flatnonzero(places < 0).tolist()}
        digits[places < 0] = 0
        most = max(int(places.max()), 0)
        rate = math.lcm(10**most, common_rate(others.values()))
        scaled = [value.numerator * (rate // value.denominator) for value in others.values()]
        whole = largest_magnitude(digits // 10 ** places.clip(0)) + 1
        reach = 4 * max([whole * rate, *map(abs, scaled)])
        ticks = as_int_array(digits, reach) * as_int_array(10 ** (most - places.clip(0)), reach) * (rate // 10**most)
        ticks[list(others)] = scaled
        self.chunks.append((rate * self._factor.denominator, multiplied(ticks, self._factor.numerator)))

    def _exact(self, row: int, cell: str) -> Fraction:
        try:
            value, noisy, own = quantity(cell, self.what)
            if own and (own not in SECONDS or not self._clock):
                raise InputError(unsettled(f"{self.what} {quoted(cell)} has a unit of its own"))
        except InputError as error:
            raise RowError(row, str(error)) from None
        value *= SECONDS[own] / SECONDS[self._clock] if own and self._clock else self._factor
        if noisy and value % self.resolution:
            self.rounded, value = True, rounded(value, self.resolution)
        return value / self._factor

    @property
    def rate(self) -> int:
        return common_rate(Fraction(1, rate) for rate, _ in self.chunks)

    def ticks(self, rate: int) -> Array:
        return joined([multiplied(ticks, rate // own) for own, ticks in self.chunks])


def joined(chunks: list[Array]) -> Array:
    return np.concatenate([np.zeros(0, dtype=np.int64), *chunks])


class Indices:
    """One column of names. `resolve` is asked once for each distinct spelling."""

    def __init__(self, resolve: Callable[[str], int]) -> None:
        self._resolve = resolve
        self._known: dict[str, int] = {}
        self.chunks: list[Array] = []

    def add(self, first: int, cells: Sequence[str]) -> None:
        for cell in dict.fromkeys(cells):
            if cell not in self._known:
                try:
                    self._known[cell] = self._resolve(cell)
                except InputError as error:
                    raise RowError(first + cells.index(cell), str(error)) from None
        self.chunks.append(np.fromiter(map(self._known.__getitem__, cells), np.int32, len(cells)))


def texts(ticks: Array, rate: int) -> list[str]:
    """`number_text`, for a whole column. Each distinct value is written once."""
    values, which = np.unique(ticks, return_inverse=True)
    places = decimal_places(rate)
    if places is None or RESOLUTION.denominator % rate or (len(values) and values[0] < 0):
        distinct = [number_text(Fraction(value, rate)) for value in values.tolist()]
    else:
        pattern, factor = f"%d.%0{places}d", 10**places // rate
        pairs = zip((values // rate).tolist(), (values % rate * factor).tolist(), strict=True)
        distinct = [(pattern % pair).rstrip("0") if pair[1] else str(pair[0]) for pair in pairs]
    return list(map(distinct.__getitem__, which.tolist()))
