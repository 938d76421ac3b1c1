"""Exact tours where a theorem makes them optimal: branch and cut for one agent, subsets for two."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

import numpy as np

from impl.costs import between
from impl.kernels import Array, compiled
from impl.paths import Paths
from impl.schedule import Schedule
from impl.tours import Team, spaced
from verify.checkers.evidence import distances, heaviest
from verify.checkers.tours import DUAL_SCALE, MAX_SUBSET_NODES, Range, Walks, branches
from verify.engines.walk_lp import INFINITY, MAX_LP_NODES, WalkLP
from verify.findings import Board, Finding, Task
from verify.transfer import Proof

Ranges = Mapping[tuple[str, int], Range]
_TRIED_BRANCHES = 12


def _schedule(task: Task, nodes: list[int], teams: list[Team]) -> Schedule:
    named: list[Team] = [([nodes[stop] for stop in stops], agents) for stops, agents in teams]
    return spaced(Paths.in_steps(task.problem.map, task.step), task.step, named)


def _restrict(lp: WalkLP, old: Ranges, new: Ranges) -> None:
    for kind, index in {*old, *new}:
        low, high = new.get((kind, index), (2 if kind == "cut" else 0, None))
        if kind == "cut":
            lp.highs.changeRowBounds(lp.first_cut + index, low, INFINITY if high is None else high)
        else:
            lp.highs.changeColBounds(index, low, lp.walks.most if high is None else high)


def _leaf(lp: WalkLP, ranges: Ranges) -> tuple[int, list[object]]:
    """An exact bound from the duals, or from a long way along the dual ray if the branch is empty."""
    values = np.array(lp.solution.row_dual) * lp.unit if lp.feasible else np.array(lp.highs.getDualRay()[2])
    whole = [
        round(value * DUAL_SCALE) * (1 if lp.feasible else 1024 * int(lp.walks.length.sum()))
        for value in values.tolist()
    ]
    capped = {index for (kind, index), (_, high) in ranges.items() if kind == "cut" and high is not None}
    duals = [[cut, dual] for cut, dual in enumerate(whole[lp.first_cut :]) if dual > 0 or (dual and cut in capped)]
    potentials = whole[: lp.first_cut]
    return lp.walks.dual_bound(lp.cuts, ranges, duals, potentials), ["leaf", duals, potentials]


def _branch(lp: WalkLP, ranges: Ranges, enough: float) -> tuple[str, int, int] | None:
    """Of the counts furthest from a possible value, the one whose branches raise the relaxation most."""
    rows, columns = np.array(lp.solution.row_value[lp.first_cut :]) / 2, np.array(lp.solution.col_value)
    candidates = [
        (-abs(value - round(value)), kind, index, math.floor(value) * stride)
        for kind, stride, values in (("cut", 2, rows), ("edge", 1, columns))
        for index, value in enumerate(values.tolist())
        if abs(value - round(value)) > 1e-5
    ]
    base, scored = lp.run(), []
    for _, kind, index, at in sorted(candidates)[: 4 * _TRIED_BRANCHES]:
        gain = 1.0
        for child in branches(ranges, kind, index, at):
            _restrict(lp, {}, {(kind, index): child[kind, index]})
            gain *= min(lp.run(), enough) - base + 1e-3
        _restrict(lp, {(kind, index): (0, None)}, ranges)
        scored.append((gain, kind, index, at))
    return max(scored)[1:] if scored else None


def _euler_tour(walks: Walks, counts: Array) -> list[int]:
    import networkx as nx

    graph: nx.MultiGraph[int] = nx.MultiGraph() if walks.symmetric else nx.MultiDiGraph()
    graph.add_edges_from(
        zip(np.repeat(walks.source, counts).tolist(), np.repeat(walks.target, counts).tolist(), strict=True)
    )
    return [edge[0] for edge in nx.eulerian_circuit(graph)]


def one_agent(task: Task, board: Board) -> Iterator[Finding]:
    weight, nodes = heaviest(task.problem)
    if task.problem.agents > 1 or not weight or not 1 < len(nodes) <= MAX_LP_NODES:
        return
    walks, tick_cost = Walks(distances(task.problem, nodes)), weight / task.problem.map.rate
    lp, grain = WalkLP(walks, walks.most), int(np.gcd.reduce(walks.length))
    shortest = proved = int(walks.length.sum()) * walks.most + 1
    pending: list[Ranges] = [{}]
    ranges: Ranges = {}
    tree: list[list[object]] = []
    while pending:
        if board.ceiling != math.inf:
            shortest = min(shortest, math.ceil(between(board.ceiling)[1] / tick_cost))
        _restrict(lp, ranges, pending[-1])
        ranges = pending.pop()
        yield from lp.tighten(shortest - grain * 0.999)
        bound, leaf = _leaf(lp, ranges)
        if not tree:
            yield Proof("shortest-tour", bound * tick_cost, evidence={"cuts": list(lp.cuts), "tree": [leaf]})
        if bound < shortest and lp.feasible:
            counts = np.rint(lp.solution.col_value).astype(np.int64)
            if branch := _branch(lp, ranges, shortest):
                tree.append(list(branch))
                pending += branches(ranges, *branch)[::-1]
                yield None
                continue
            shortest = min(shortest, int(counts @ walks.length))
            yield _schedule(task, nodes, [(_euler_tour(walks, counts), 1)])
        tree.append(leaf)
        proved = min(proved, bound)
    yield Proof("shortest-tour", proved * tick_cost, evidence={"cuts": lp.cuts, "tree": tree})


def _subset_paths(distance: Array, paths: Array, tours: Array) -> None:
    """paths[subset, last]: the shortest path from the subset's lowest node through all of it to `last`."""
    size, far = len(distance), 2**30
    for subset in range(1, len(paths)):
        start = 0
        while not subset >> start & 1:
            start += 1
        tour = 0 if subset == 1 << start else far
        for last in range(size):
            best = 0 if subset == 1 << last else far
            if last > start and subset >> last & 1:
                for before in range(size):
                    best = min(best, paths[subset ^ 1 << last, before] + distance[last, before])
                tour = min(tour, best + distance[last, start])
            paths[subset, last] = best
        tours[subset] = tour


def _subset_order(distance: Array, paths: Array, subset: int) -> list[int]:
    order = [(subset & -subset).bit_length() - 1]
    while subset & (subset - 1):
        order.append(int((paths[subset] + distance[order[-1]]).argmin()))
        subset ^= 1 << order[-1]
    return order


def two_agents(task: Task, board: Board) -> Iterator[Finding]:
    weight, nodes = heaviest(task.problem)
    size = len(nodes)
    if task.problem.agents != 2 or not weight or not 2 < size <= MAX_SUBSET_NODES or 2**size * size * 4 > task.memory:
        return
    distance = distances(task.problem, nodes)
    if (distance != distance.T).any():
        return
    # Distances too long for 32 bits are rounded down, which keeps the bound valid.
    grain = int(np.gcd.reduce(distance, axis=None))
    grain *= 1 + int(distance.max()) // grain * size // 2**29
    distance = (distance // grain).astype(np.int32)
    paths, tours = np.empty((2**size, size), dtype=np.int32), np.zeros(2**size, dtype=np.int32)
    compiled(_subset_paths)(distance, paths, tours)
    split, everything = int(np.maximum(tours, tours[::-1])[1:-1].argmin()) + 1, 2**size - 1
    best = min(Fraction(int(tours[-1]), 2), Fraction(int(max(tours[split], tours[everything ^ split]))))
    yield _schedule(task, nodes, [(_subset_order(distance, paths, everything), 2)])
    yield _schedule(task, nodes, [(_subset_order(distance, paths, part), 1) for part in (split, everything ^ split)])
    yield Proof("two-agent-cyclic", weight * best * grain / task.problem.map.rate)
