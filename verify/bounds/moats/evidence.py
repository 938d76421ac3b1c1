"""A nested family of node sets, and the width of the moat around each."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Evidence:
    """Sets are listed children first. The first ones are the single `nodes`, in order.

    A bound may be a limit that no one set of moats attains. Then, at the cost X - δ, the widths have moved a share
    δ · `drift` of the way `toward` a second set. Any such mixture of two sets that fit also fits.

    On a one-way map, `shifts` moves each node's clock, so that an edge seems longer by its target's shift less its
    source's. With `homes`, every node of the map has a place in the family, and the moats need only fit each edge.
    """

    nodes: tuple[int, ...]
    parents: tuple[int, ...]  # -1 marks an outermost set.
    widths: tuple[int, ...]
    scale: int  # Widths are in parts of the map's tick, so many to the tick.
    toward: tuple[int, ...] | None = None
    drift: Fraction = Fraction(0)
    shifts: tuple[int, ...] | None = None  # One for each node of the map, in the widths' unit.
    homes: tuple[int, ...] | None = None  # For each node of the map, the innermost set that holds it, or -1.
