"""A nested family of node sets, and the width of the moat around each."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Evidence:
    """Sets are listed children first. The first ones are the single `nodes`, in order.

    A bound may be a limit that no one set of moats attains. Then, at the cost X - δ, the widths have moved a share
    δ · `drift` of the way `toward` a second set. Any such mixture of two sets that fit also fits.
    """

    nodes: tuple[int, ...]
    parents: tuple[int, ...]  # -1 marks an outermost set.
    widths: tuple[int, ...]
    scale: int  # Widths are in parts of the map's tick, so many to the tick.
    toward: tuple[int, ...] | None = None
    drift: Fraction = Fraction(0)
