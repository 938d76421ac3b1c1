"""What is needed to rebuild a formula that has no model."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Evidence:
    solver: str  # The one that refuted it. The checker uses the other.
    horizon: int  # In steps.
    anchor_tick: int  # The instant of the grid at which agent 0 is pinned to the anchor.
    banned: tuple[tuple[Fraction, ...], ...]  # Idleness vectors that reach the bound, though rounded shares admit them.
