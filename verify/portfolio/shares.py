"""How much of a core an engine gets, and which sizes of team it tries in a search for the fewest agents."""

from dataclasses import dataclass, replace
from enum import Flag, IntEnum, auto

_LEAST_PART = 1 / 16  # Of its share, that an engine keeps however large the problem is.
FEW_NODES = 24  # On one grid, the exact engines mostly settle so few within a second or two.
_HEAD_START = 0.25  # They then get this much more delay on the engines for hard cases,
_SMALL_CASE_SHARE = 1 / 3  # which keep this part of their share.
_VERY_FEW_NODES = 7  # The exact engines settle these at once, so they wait for only this part of their delay:
_TINY_CASE_DELAY = 1 / 4


class WorkerGroup(IntEnum):
    """On two cores, engines that load HiGHS or a SAT solver take one, and those that load Numba the other."""

    SOLVERS = 0
    KERNELS = 1


class TeamSizes(Flag):
    LARGEST = auto()  # One agent fewer than the best fleet so far.
    SMALLEST = auto()  # The fewest that have not been refuted.
    ANY = auto()  # Its proofs say how large a team they refute, so one run serves for all.


@dataclass(frozen=True, kw_only=True)
class Turns:
    lane: WorkerGroup = WorkerGroup.SOLVERS
    share: float = 2  # Engines of one lane get time in proportion to this.
    delay: float = 0  # It starts once the others have had so many seconds for each share, so easy cases never load it.
    suits: int | None = None  # With more watched nodes than this it seldom gets anywhere, so its share falls.
    for_hard_cases: bool = False
    teams: TeamSizes = TeamSizes.LARGEST | TeamSizes.SMALLEST

    def fitted(self, nodes: int, on_one_grid: bool) -> "Turns":
        """For a problem with so many watched nodes."""
        if self.suits is not None and nodes > self.suits:
            return replace(self, share=self.share * max((self.suits / nodes) ** 3, _LEAST_PART))
        if self.for_hard_cases and on_one_grid and nodes <= FEW_NODES:
            return replace(self, share=self.share * _SMALL_CASE_SHARE, delay=self.delay + _HEAD_START)
        return replace(self, delay=self.delay * _TINY_CASE_DELAY) if on_one_grid and nodes <= _VERY_FEW_NODES else self
