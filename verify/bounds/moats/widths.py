"""Widths for the moats of one family, in floats."""

import highspy
import numpy as np

from impl.numeric.arrays import Array
from verify.bounds.highs import INFINITY, Highs, HighsGaveUp
from verify.bounds.moats.families import Family
from verify.bounds.shortest_tour.walks import Walks

MARGIN = 2e-4  # By how much, in agents, a set must pass a whole number to count as needing one more.
_MIP_NODES = 60  # Trying another family does more good than finishing this one.
_MIP_GAP = 1e-3
_SLIVER = 1000  # In parts of the shortest distance.


def best_widths(family: Family, walks: Walks, spans: Array, agents: int) -> Array | None:
    """A mixed-integer program for one family: shrink the map as far as moats can still show too few agents."""
    sets, unit = len(family.parents), float(spans.max())
    span = np.where(family.members, spans / unit, 0).max(axis=1).tolist()
    width, time, crowd, shrink = 0, sets, 2 * sets, 3 * sets  # Where each kind of column starts.
    highs = Highs(mip_max_nodes=_MIP_NODES, mip_rel_gap=_MIP_GAP)
    most = np.full(3 * sets + 1, INFINITY)
    most[crowd:shrink] = np.minimum(family.members.sum(axis=1), agents + 1)
    highs.addVars(len(most), np.where(np.isinf(most), 0.0, 1.0), most)
    highs.changeColsIntegrality(
        sets, np.arange(crowd, shrink, dtype=np.int32), np.full(sets, highspy.HighsVarType.kInteger)
    )
    highs.changeColCost(shrink, 1)
    for source, target, length in zip(walks.source, walks.target, walks.length.tolist(), strict=True):
        crossed = np.flatnonzero(family.members[:, source] != family.members[:, target])
        highs.add_row(-INFINITY, 0, [*crossed + width, shrink], [1] * len(crossed) + [-length / unit])
    children: list[list[int]] = [[] for _ in range(sets + 1)]
    for index, parent in enumerate(family.parents):
        children[parent].append(index)
        held = [time + child for child in children[index]]
        repeats = [span[index] / span[child] * (1 + 1e-12) // 1 for child in children[index]]
        highs.add_row(0, INFINITY, [*held, width + index, time + index], [*repeats, 2, -1])
        highs.add_row(0, INFINITY, [crowd + index, time + index], [span[index], -1])
        stride = span[index] * (1 + MARGIN)
        highs.add_row(-stride, INFINITY, [*held, crowd + index], [*repeats, -stride])
    tops = children[-1]
    highs.add_row(agents + MARGIN, INFINITY, [time + top for top in tops], [1 / span[top] for top in tops])
    try:
        highs.solved()  # Any solution will do, so one that the node limit cut short is read too.
    except HighsGaveUp:
        return None
    solution = highs.getSolution()
    values = np.array(solution.col_value)
    return values[:sets] * unit / values[shrink] if solution.value_valid and values[shrink] > 0 else None


def seeded(family: Family, walks: Walks) -> Array:
    """The family's own widths, with a sliver around each node, which lets a set that has stalled grow again."""
    widths: Array = family.widths + (family.members.sum(axis=1) == 1) * float(walks.length.min()) / _SLIVER
    return widths
