"""How much of a core an engine gets."""

from dataclasses import dataclass
from enum import IntEnum


class Lane(IntEnum):
    """On two cores, engines that load HiGHS or a SAT solver take one, and those that load Numba the other."""

    SOLVERS = 0
    KERNELS = 1


@dataclass(frozen=True, kw_only=True)
class Turns:
    lane: Lane = Lane.SOLVERS
    share: float = 2  # Engines of one lane get time in proportion to this.
    delay: float = 0  # It starts once the others have had so many seconds for each share, so easy cases never load it.
