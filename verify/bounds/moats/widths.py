"""Widths for the moats of one family, in floats."""

import highspy
import numpy as np

from impl.numeric.arrays import Array
from verify.bounds.highs import INFINITY, Highs, HighsGaveUp
from verify.bounds.moats.families import Family
from verify.bounds.shortest_tour.walks import Walks

MARGIN = 2e-4  # By how much, in agents, a set must pass a whole number to count as needing one more.
_MIP_NODES = 60  # Trying another family does more good than finishing this one.
_MIP_OPTIMALITY_GAP = 1e-3
_EXTRA_WIDTH_PARTS = 1000  # `initial_widths` adds the shortest distance, divided by this, around each node.
_JUST_OVER = 1 + 1e-12  # So that a ratio of windows that is whole is not rounded down to one less.


def best_widths(family: Family, walks: Walks, node_windows: Array, agents: int) -> Array | None:
    """A mixed-integer program for one family: shrink the map as far as moats can still show too few agents."""
    sets = len(family.parents)
    unit = float(node_windows.max())
    window = np.where(family.members, node_windows / unit, 0).max(axis=1).tolist()
    # Where each kind of column starts. Each set has its moat's width, the time that agents spend in it, and the whole
    # number of agents who could stay in it. The last column is the factor by which the map shrinks.
    width, time, staying, shrink = (kind * sets for kind in range(4))
    highs = Highs(mip_max_nodes=_MIP_NODES, mip_rel_gap=_MIP_OPTIMALITY_GAP)
    most = np.full(3 * sets + 1, INFINITY)
    most[staying:shrink] = np.minimum(family.members.sum(axis=1), agents + 1)
    highs.addVars(len(most), np.where(np.isinf(most), 0.0, 1.0), most)
    highs.changeColsIntegrality(
        sets, np.arange(staying, shrink, dtype=np.int32), np.full(sets, highspy.HighsVarType.kInteger)
    )
    highs.changeColCost(shrink, 1)
    for source, target, length in zip(walks.source, walks.target, walks.length.tolist(), strict=True):
        crossed = np.flatnonzero(family.members[:, source] != family.members[:, target])
        highs.add_row(-INFINITY, 0, [*crossed + width, shrink], [1] * len(crossed) + [-length / unit])
    children: list[list[int]] = [[] for _ in range(sets + 1)]
    for index, parent in enumerate(family.parents):
        children[parent].append(index)
        held = [time + child for child in children[index]]
        repeats = [window[index] / window[child] * _JUST_OVER // 1 for child in children[index]]
        # The moat lemma: time ≤ held + 2 · width, time ≤ staying · window, and staying - 1 < held ÷ window.
        highs.add_row(0, INFINITY, [*held, width + index, time + index], [*repeats, 2, -1])
        highs.add_row(0, INFINITY, [staying + index, time + index], [window[index], -1])
        padded_window = window[index] * (1 + MARGIN)
        highs.add_row(-padded_window, INFINITY, [*held, staying + index], [*repeats, -padded_window])
    outermost = children[-1]
    highs.add_row(
        agents + MARGIN, INFINITY, [time + index for index in outermost], [1 / window[index] for index in outermost]
    )
    try:
        highs.solve()  # Any solution will do, so one that the node limit cut short is read too.
    except HighsGaveUp:
        return None
    solution = highs.getSolution()
    values = np.array(solution.col_value)
    if solution.value_valid and values[shrink] > 0:
        return np.asarray(values[:sets] * unit / values[shrink])
    return None


def initial_widths(family: Family, walks: Walks) -> Array:
    """The family's own widths, with a little more around each node.

    That takes a set which holds exactly a whole number of agents past that number, so its own moat counts again.
    """
    is_single = family.members.sum(axis=1) == 1
    return np.asarray(family.widths + np.where(is_single, float(walks.length.min()) / _EXTRA_WIDTH_PARTS, 0))
