"""How much of a core an engine gets, and which sizes of team it tries in a search for the fewest agents."""

from dataclasses import dataclass
from enum import Flag, IntEnum, auto

_LEAST_PART = 1 / 16  # Of its share, that an engine keeps however large the problem is.


class Lane(IntEnum):
    """On two cores, engines that load HiGHS or a SAT solver take one, and those that load Numba the other."""

    SOLVERS = 0
    KERNELS = 1


class Teams(Flag):
    LARGEST = auto()  # One agent fewer than the best fleet so far.
    SMALLEST = auto()  # The fewest that have not been refuted.
    ANY = auto()  # Its proofs say how large a team they refute, so one run serves for all.


@dataclass(frozen=True, kw_only=True)
class Turns:
    lane: Lane = Lane.SOLVERS
    share: float = 2  # Engines of one lane get time in proportion to this.
    delay: float = 0  # It starts once the others have had so many seconds for each share, so easy cases never load it.
    suits: int | None = None  # With more watched nodes than this it seldom gets anywhere, so its share falls.
    teams: Teams = Teams.LARGEST | Teams.SMALLEST

    def share_for(self, nodes: int) -> float:
        if self.suits is None or nodes <= self.suits:
            return self.share
        return self.share * max((self.suits / nodes) ** 3, _LEAST_PART)
