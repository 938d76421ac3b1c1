"""Views of idleness that cost next to nothing to make, and that stay true however long they are kept."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from impl.numeric.arrays import Array

Ticks = Any  # An int, or a Fraction once a dwell has fallen between two ticks.

_KEPT_TIMES = 2**18  # The same spans of idleness come again and again, and making a Fraction is slow.


def plain_ticks(count: Fraction) -> Ticks:
    return count.numerator if count.denominator == 1 else count


class _Span(Fraction):
    """A Fraction in all but speed. Planners mostly pick the idlest node, and Fractions are slow to compare."""

    __slots__ = ("rate", "ticks")
    rate: int
    ticks: Ticks

    def __gt__(self, other: Any) -> Any:
        try:
            return self.ticks > other.ticks if other.rate == self.rate else Fraction.__gt__(self, other)
        except AttributeError:  # Any other number, or one that a library made from this type.
            return Fraction.__gt__(self, other)

    def __lt__(self, other: Any) -> Any:
        try:
            return self.ticks < other.ticks if other.rate == self.rate else Fraction.__lt__(self, other)
        except AttributeError:
            return Fraction.__lt__(self, other)

    def __repr__(self) -> str:
        return repr(Fraction(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Fraction, self.as_integer_ratio()

    def __copy__(self) -> "_Span":
        return self

    def __deepcopy__(self, memo: object) -> "_Span":
        return self


class Spans(dict[Ticks, Fraction]):
    def __init__(self, rate: int) -> None:
        self.rate = rate

    def __missing__(self, count: Ticks) -> Fraction:
        if len(self) > _KEPT_TIMES:
            self.clear()
        self[count] = span = _Span(count, self.rate)
        span.ticks, span.rate = count, self.rate
        return span


class Visits:
    """When each node was last left, and what each change overwrote, so that an old `Situation` stays true."""

    __slots__ = ("_floats", "_synced", "changed", "left", "overwritten", "places", "times")

    def __init__(self, places: Mapping[str, int], times: Spans) -> None:
        self.places, self.times = places, times
        self.left: dict[str, Ticks] = {}
        self.changed: list[str] = []
        self.overwritten: list[Ticks] = []
        self._floats: Array = np.zeros(0)
        self._synced = 0

    def left_as_floats(self, changes: int) -> Array:
        """After so many changes."""
        if not len(self._floats):
            self._floats = np.zeros(len(self.places))
        for name in self.changed[self._synced :]:
            self._floats[self.places[name]] = self.left[name]
        self._synced, floats = len(self.changed), self._floats.copy()
        for index in reversed(range(changes, len(self.changed))):
            floats[self.places[self.changed[index]]] = self.overwritten[index]
        return floats


class Idleness(Mapping[str, Fraction]):
    """Worked out only for the nodes that a planner asks about."""

    __slots__ = ("_changes", "_here", "_now", "_visits")

    def __init__(self, visits: Visits, now: Ticks, here: str) -> None:
        self._visits = visits
        self._changes = len(visits.changed)
        self._now = now
        self._here = here

    def __getitem__(self, node: str) -> Fraction:
        visits = self._visits
        left = visits.left.get(node)
        if left is None:
            left = 0 * visits.places[node]  # This raises for an unknown node.
        elif len(visits.changed) != self._changes:
            with suppress(ValueError):
                left = visits.overwritten[visits.changed.index(node, self._changes)]
        return visits.times[self._now - left if left < self._now and node != self._here else 0]

    def __iter__(self) -> Iterator[str]:
        return iter(self._visits.places)

    def __len__(self) -> int:
        return len(self._visits.places)

    def __repr__(self) -> str:
        return repr(dict(self))

    def __reduce__(self) -> tuple[object, ...]:
        return dict, (dict(self),)

    def floats(self) -> Array:
        idle = np.maximum(float(self._now) - self._visits.left_as_floats(self._changes), 0) / self._visits.times.rate
        idle[self._visits.places[self._here]] = 0
        return idle
