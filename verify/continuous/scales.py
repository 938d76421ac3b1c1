"""How times become the whole numbers that the compiled searches work on."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from impl.numeric.arrays import Array
from impl.numeric.exact import common_measure
from verify.portfolio.board import Task

RADIX = 2**18
_LARGEST = 2**56  # The number for the longest time that matters. This leaves room for a few sums.
_FINE_TICKS = 2**20  # In the shortest window, so that rounding it up loses nothing that a user would see.


class Scale(NamedTuple):
    tick: Fraction
    radix: int = 1
    gaps_are_whole: bool = False  # Whether every gap may be taken to be a whole number of ticks.
    step: Fraction | None = None  # If that is so only on a grid.

    def below(self, limit: Fraction) -> int:
        """A window that holds every gap shorter than `limit`."""
        ticks = math.ceil(limit / self.tick)
        return ticks - 1 if self.gaps_are_whole else ticks * self.radix - (self.radix > 1)

    def up_to(self, limit: Fraction) -> int:
        """A window that holds every gap of at most `limit`."""
        return (math.floor if self.gaps_are_whole else math.ceil)(limit / self.tick) * self.radix

    def has_few_infinitesimals(self, numbers: Array) -> bool:
        """Whether each lies within a tenth of a tick of a whole one, as the checker demands."""
        tenth = self.radix // 10
        return bool(((numbers + tenth) % self.radix <= 2 * tenth).all())


def _power_of_two_near(number: Fraction) -> Fraction:
    return Fraction(2) ** (number.numerator.bit_length() - number.denominator.bit_length())


def choose_scale(task: Task, windows: list[Fraction], longest: Fraction, exact: Iterable[Fraction] | None) -> Scale:
    """A scale for these windows, and for times up to `longest`.

    A team's gaps can come arbitrarily near to a limit. If the limits in `exact` must themselves be ruled out, they
    become whole numbers of ticks, as far as 64 bits allow, and lose an infinitesimal.
    """
    tick = common_measure(task.problem.map.edges.values())
    finest = _power_of_two_near(longest / _LARGEST) * 2
    if tick < finest:
        return Scale(finest)
    if task.problem.agents == 1:
        return Scale(tick, gaps_are_whole=True)
    if task.epsilon is None and tick % task.step == 0 and task.step >= finest:
        return Scale(task.step, gaps_are_whole=True, step=task.step)
    radix = RADIX if exact is not None and tick >= finest * RADIX else 1
    finest *= radix
    for limit in (*(exact or ()), *filter(None, task.problem.map.deadlines)):
        if (measure := common_measure([tick, limit])) >= finest:
            tick = measure
    shortest = min(filter(None, windows), default=longest)
    while tick * _FINE_TICKS > shortest and tick / 2 >= finest:
        tick /= 2
    return Scale(tick, radix)
