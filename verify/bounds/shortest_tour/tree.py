"""The shortest closed walk, by branch and cut."""

import math
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from verify.bounds.highs import INFINITY
from verify.bounds.shortest_tour.evidence import Branch, Evidence, Leaf
from verify.bounds.shortest_tour.relaxation import WalkLP
from verify.bounds.shortest_tour.walks import DUAL_SCALE, CountRange, Walks, branches, full_range

Ranges = Mapping[tuple[str, int], CountRange]
_TRIED_BRANCHES = 48  # Each costs two runs of the relaxation, and a good choice saves far more.
_RAY_STEP = 1024  # An empty branch's duals go along the ray by so many times the length of all edges.
_WHOLE_WITHIN = 1e-5  # A count that is this close to a whole number is taken for one.
_LEAST_GAIN = 1e-3  # Added to each branch's gain, so that a gain of 0 does not hide that of the other branch.
_ALMOST_ONE = 0.999  # Bounds are rounded up to ticks, so a relaxation that is less than a tick short is enough.


class TourBound(NamedTuple):
    """No closed walk is shorter than `length`, in ticks."""

    length: int
    evidence: Evidence


def _restrict(lp: WalkLP, old: Ranges, new: Ranges) -> None:
    """Lift the `old` limits on the counts of edges and cuts, and set the `new` ones."""
    for kind, index in {*old, *new}:
        low, high = new.get((kind, index), full_range(kind))
        if kind == "cut":
            lp.highs.changeRowBounds(lp.first_cut + index, low, INFINITY if high is None else high)
        else:
            lp.highs.changeColBounds(index, low, lp.walks.most_uses if high is None else high)


def _make_leaf(lp: WalkLP, ranges: Ranges) -> tuple[int, Leaf]:
    """An exact bound from the duals, or from a long way along the dual ray if the branch is empty."""
    if lp.feasible:
        values = np.array(lp.solution.row_dual) * lp.unit
        factor = 1
    else:
        values = np.array(lp.highs.getDualRay()[2])
        factor = _RAY_STEP * int(lp.walks.length.sum())
    whole = [round(value * DUAL_SCALE) * factor for value in values.tolist()]
    capped = {index for (kind, index), (_, high) in ranges.items() if kind == "cut" and high is not None}
    duals = tuple((cut, dual) for cut, dual in enumerate(whole[lp.first_cut :]) if dual > 0 or (dual and cut in capped))
    potentials = tuple(whole[: lp.first_cut])
    return lp.walks.dual_bound(lp.cuts, ranges, duals, potentials), Leaf("leaf", duals, potentials)


def _choose_branch(lp: WalkLP, ranges: Ranges, enough: float) -> Branch | None:
    """Of the counts furthest from a possible value, the one whose branches raise the relaxation most."""
    rows = np.array(lp.solution.row_value[lp.first_cut :]) / 2
    columns = np.array(lp.solution.col_value)
    counts: list[tuple[Literal["edge", "cut"], int, Array]] = [("cut", 2, rows), ("edge", 1, columns)]
    candidates = [
        (-abs(value - round(value)), kind, index, math.floor(value) * stride)
        for kind, stride, values in counts
        for index, value in enumerate(values.tolist())
        if abs(value - round(value)) > _WHOLE_WITHIN
    ]
    base = lp.run()
    scored = []
    for _, kind, index, at in sorted(candidates)[:_TRIED_BRANCHES]:
        gain = 1.0
        for child in branches(ranges, kind, index, at):
            _restrict(lp, {}, {(kind, index): child[kind, index]})
            gain *= min(lp.run(), enough) - base + _LEAST_GAIN
        _restrict(lp, {(kind, index): (0, None)}, ranges)
        scored.append((gain, kind, index, at))
    return Branch(*max(scored)[1:]) if scored else None


def _euler_tour(walks: Walks, counts: Array) -> list[int]:
    import networkx as nx

    graph: nx.MultiGraph[int] = nx.MultiGraph() if walks.symmetric else nx.MultiDiGraph()
    graph.add_edges_from(
        zip(np.repeat(walks.source, counts).tolist(), np.repeat(walks.target, counts).tolist(), strict=True)
    )
    return [edge[0] for edge in nx.eulerian_circuit(graph)]


def branch_and_cut(walks: Walks, enough: Callable[[], Fraction | float]) -> Iterator[TourBound | list[int] | None]:
    """Yields a first bound, ever shorter tours, and last a bound that is the optimum or at least `enough()`.

    It yields None while it works.
    """
    lp = WalkLP(walks, walks.most_uses)
    shortest = proved = int(walks.length.sum()) * walks.most_uses + 1
    pending: list[Ranges] = [{}]
    ranges: Ranges = {}
    tree: list[Leaf | Branch] = []
    while pending:
        shortest = math.ceil(min(shortest, enough()))
        _restrict(lp, ranges, pending[-1])
        ranges = pending.pop()
        yield from lp.tighten(shortest - _ALMOST_ONE)
        bound, leaf = _make_leaf(lp, ranges)
        if bound < shortest and lp.feasible:
            # Floats may have ended the cutting too soon. Whole counts make one tour only if no thin cut is left.
            yield from lp.tighten()
            bound, leaf = _make_leaf(lp, ranges)
        if not tree:
            yield TourBound(bound, Evidence(tuple(lp.cuts), (leaf,)))
        if bound < shortest and lp.feasible:
            counts = np.rint(lp.solution.col_value).astype(np.int64)
            if branch := _choose_branch(lp, ranges, shortest):
                tree.append(branch)
                pending += branches(ranges, *branch)[::-1]
                yield None
                continue
            shortest = min(shortest, int(counts @ walks.length))
            yield _euler_tour(walks, counts)
        tree.append(leaf)
        proved = min(proved, bound)
    yield TourBound(proved, Evidence(tuple(lp.cuts), tuple(tree)))
