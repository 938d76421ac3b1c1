"""How much of a core an engine gets, and which sizes of team it tries in a search for the fewest agents."""

import math
from dataclasses import dataclass, replace
from enum import Flag, IntEnum, auto

_UNSUITED_SHARE = 1 / 4  # Of its share, an engine keeps this part on a problem that is only just too large for it.
_LEAST_SHARE = 1 / 32  # Of its share, an engine keeps this part however large the problem is.

# On one grid, the exact engines mostly settle a small case within a second or two. The engines for hard cases then
# start later, and keep only a part of their share.
SMALL_CASE_NODES = 24
_SMALL_CASE_EXTRA_DELAY = 0.25
_SMALL_CASE_SHARE = 1 / 3

# They settle a tiny case at once, so they wait for only a part of their delay.
_TINY_CASE_NODES = 7
_TINY_CASE_DELAY = 1 / 4


class WorkerGroup(IntEnum):
    """On two cores, engines that load HiGHS or a SAT solver take one, and those that load Numba the other."""

    SOLVERS = 0
    COMPILED = 1


class TeamSizes(Flag):
    LARGEST = auto()  # One agent fewer than the best fleet so far.
    SMALLEST = auto()  # The fewest that have not been refuted.
    ANY = auto()  # Its proofs say how large a team they refute, so one run serves for all.


@dataclass(frozen=True, kw_only=True)
class Turns:
    group: WorkerGroup = WorkerGroup.SOLVERS
    share: float = 2  # Engines of one worker get time in proportion to this.
    delay: float = 0  # It starts once the others have had so many seconds for each share, so easy cases never load it.
    suits: int | None = None  # Of watched nodes × √agents. Beyond this it seldom gets anywhere, so its share falls.
    for_hard_cases: bool = False
    for_tiny_cases: bool = True  # Whether it is among those that start sooner on them.
    teams: TeamSizes = TeamSizes.LARGEST | TeamSizes.SMALLEST

    def for_size(self, nodes: int, agents: int, on_one_grid: bool) -> "Turns":
        """For a problem with so many watched nodes."""
        size = nodes * math.sqrt(agents)
        if self.suits is not None and size > self.suits:
            return replace(self, share=self.share * max(_UNSUITED_SHARE * (self.suits / size) ** 3, _LEAST_SHARE))
        if on_one_grid and self.for_hard_cases and nodes <= SMALL_CASE_NODES:
            return replace(self, share=self.share * _SMALL_CASE_SHARE, delay=self.delay + _SMALL_CASE_EXTRA_DELAY)
        if on_one_grid and self.for_tiny_cases and nodes <= _TINY_CASE_NODES:
            return replace(self, delay=self.delay * _TINY_CASE_DELAY)
        return self
