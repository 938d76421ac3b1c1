"""What every argument shares: the record of a lower bound, and the two ways of giving up on one."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from impl.numeric.costs import Cost


@dataclass(frozen=True)
class Proof:
    """No strategy that meets the deadlines costs less than `bound`; if `infeasible`, none meets them at all.

    It speaks of the grid of `step`, or of continuous time if that is None. A `relaxed` proof is about
    `coarsened(problem, step)`. `evidence` is the `Evidence` record of the argument's own folder.
    """

    argument: str
    bound: Cost
    step: Fraction | None = None
    evidence: Any = field(default=None, repr=False)
    infeasible: bool = False
    relaxed: bool = False
    team: int | None = None  # If the engine knows that the same evidence holds for up to so many agents.


@dataclass(frozen=True)
class Unreadable:
    """Stands in for stored evidence that does not fit its argument's record."""

    reason: str


class TooLarge(Exception):
    """The model would not fit, so it is not built. The message tells the user which limit it passes."""


class Rejected(Exception):
    """The evidence does not show what it claims to."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)
