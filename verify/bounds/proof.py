"""What every argument shares: the record of a lower bound, and the two ways of giving up on one."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from impl.numeric.costs import Cost

_LONGEST_DENOMINATOR = 10**9
_DECIMAL_DENOMINATOR = 10**12


@dataclass(frozen=True)
class Proof:
    """No strategy that meets the deadlines costs less than `bound`; if `infeasible`, none meets them at all.

    It speaks of the grid of `step`, or of continuous time if that is None. `evidence` is the `Evidence` record of
    the argument's own folder. Two independent fields make that evidence speak of an easier problem: `relaxation` names
    one in `verify.relaxations`, and `relaxed` says that the problem is then replaced by `coarsened(problem, step)`.
    """

    argument: str
    bound: Cost
    step: Fraction | None = None
    evidence: Any = field(default=None, repr=False)
    infeasible: bool = False
    relaxed: bool = False  # Read it as "coarsened". The name is public, and stored in certificates.
    team: int | None = None  # If the engine knows that the same evidence holds for up to so many agents.
    relaxation: str | None = None


@dataclass(frozen=True)
class Unreadable:
    """Stands in for stored evidence that does not fit its argument's record."""

    reason: str


class TooLarge(Exception):
    """The model would not fit, so it is not built. The message tells the user which limit it passes."""


class Rejected(Exception):
    """The evidence does not show what it claims to."""


def with_short_denominator(bound: Fraction) -> Fraction:
    """The bound itself, or if that is unwieldy, the bound rounded down to 12 decimal places."""
    if bound.denominator < _LONGEST_DENOMINATOR:
        return bound
    return Fraction(math.floor(bound * _DECIMAL_DENOMINATOR), _DECIMAL_DENOMINATOR)


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)
