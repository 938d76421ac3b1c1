"""Views of idleness that cost next to nothing to make, and that stay true however long they are kept."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from impl.numeric.arrays import Array

Ticks = Any  # An int, or a Fraction once a dwell has fallen between two ticks.

_KEPT_TIMES = 2**18  # The same lengths of idleness come again and again, and making a Fraction is slow.


def plain_ticks(count: Fraction) -> Ticks:
    """The count as an int if it is whole, since ints are much quicker."""
    return count.numerator if count.denominator == 1 else count


class TickFraction(Fraction):
    """A Fraction that compares quickly, by its ticks. Planners mostly pick the idlest node, so they compare a lot."""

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

    def __copy__(self) -> "TickFraction":
        return self

    def __deepcopy__(self, memo: object) -> "TickFraction":
        return self


class TickFractions(dict[Ticks, Fraction]):
    """A cache from counts of ticks to the times that they stand for."""

    def __init__(self, rate: int) -> None:
        self.rate = rate

    def __missing__(self, count: Ticks) -> Fraction:
        if len(self) > _KEPT_TIMES:
            self.clear()
        time = TickFraction(count, self.rate)
        time.ticks = count
        time.rate = self.rate
        self[count] = time
        return time


class VisitHistory:
    """When each node was last left, and what each change overwrote, so that an old `Situation` stays true."""

    __slots__ = ("_floats", "_synced", "changed", "left", "node_numbers", "overwritten", "times")

    def __init__(self, node_numbers: Mapping[str, int], times: TickFractions) -> None:
        self.node_numbers = node_numbers
        self.times = times
        self.left: dict[str, Ticks] = {}
        self.changed: list[str] = []
        self.overwritten: list[Ticks] = []
        self._floats: Array = np.zeros(0)
        self._synced = 0

    def left_as_floats(self, changes: int) -> Array:
        """When each node had last been left, as it stood after so many changes."""
        if not len(self._floats):
            self._floats = np.zeros(len(self.node_numbers))
        for name in self.changed[self._synced :]:
            self._floats[self.node_numbers[name]] = self.left[name]
        self._synced = len(self.changed)
        floats = self._floats.copy()
        for index in reversed(range(changes, len(self.changed))):
            floats[self.node_numbers[self.changed[index]]] = self.overwritten[index]
        return floats


class IdlenessView(Mapping[str, Fraction]):
    """Each node's idleness at one moment. It is worked out only for the nodes that a planner asks about."""

    __slots__ = ("_changes", "_here", "_now", "_visits")

    def __init__(self, visits: VisitHistory, now: Ticks, here: str) -> None:
        self._visits = visits
        self._changes = len(visits.changed)
        self._now = now
        self._here = here

    def __getitem__(self, node: str) -> Fraction:
        visits = self._visits
        left = visits.left.get(node)
        if left is None:
            if node not in visits.node_numbers:
                raise KeyError(node)
            left = 0
        elif len(visits.changed) != self._changes:  # The run has gone on, so look up what the node had then.
            with suppress(ValueError):
                left = visits.overwritten[visits.changed.index(node, self._changes)]
        if left < self._now and node != self._here:
            return visits.times[self._now - left]
        return visits.times[0]

    def __iter__(self) -> Iterator[str]:
        return iter(self._visits.node_numbers)

    def __len__(self) -> int:
        return len(self._visits.node_numbers)

    def __repr__(self) -> str:
        return repr(dict(self))

    def __reduce__(self) -> tuple[object, ...]:
        return dict, (dict(self),)

    def floats(self) -> Array:
        idle = np.maximum(float(self._now) - self._visits.left_as_floats(self._changes), 0) / self._visits.times.rate
        idle[self._visits.node_numbers[self._here]] = 0
        return idle
