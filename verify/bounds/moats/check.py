"""The moat bound: nested sets of nodes, each ringed by a moat that agents must spend time in. See docs/bounds.md.

It shows that every cost X - δ is out of reach, for all small δ > 0. So an amount is a pair (value, multiple of δ),
and pairs compare in lexicographic order.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from impl.model.problem import Problem
from impl.numeric.arrays import Array, as_int_array
from verify.bounds.distances import distances
from verify.bounds.moats.evidence import Evidence
from verify.bounds.proof import Proof, require

Amount = tuple[Any, Any]  # Fractions when checking. The engine's search for X passes floats.


def _times(count: int, amount: Amount) -> Amount:
    return count * amount[0], count * amount[1]


def _floor_ratio(amount: Amount, unit: Amount) -> int:
    count = int(amount[0] // unit[0])
    return count - 1 if _times(count, unit) > amount else count


def windows(problem: Problem, nodes: Sequence[int], ceiling: Fraction | float) -> list[Amount]:
    """The longest that each node may go unvisited. A longer window is always safe, so 0 is raised a little."""
    found = []
    for node in nodes:
        weight, deadline = problem.peak_weights[node], problem.map.deadlines[node]
        options: list[Amount] = [] if deadline is None else [(deadline or problem.map.min_edge / 1024, Fraction(0))]
        options += [(ceiling / weight, -1 / weight)] if weight and ceiling != math.inf else []
        found.append(min(options, default=(math.inf, 0)))
    return found


def agents_needed(node_windows: Sequence[Amount], parents: Sequence[int], widths: Sequence[Amount]) -> Amount:
    """Sets are listed children first, the single nodes before all others. A parent of -1 marks an outermost set."""
    inside: list[list[tuple[Amount, Amount]]] = [[] for _ in range(len(parents) + 1)]  # (window, agent-time in it)
    for index, (parent, width) in enumerate(zip(parents, widths, strict=True)):
        own = [node_windows[index]] if index < len(node_windows) else [window for window, _ in inside[index]]
        if not own or (window := max(own))[0] == math.inf:
            continue
        parts = [_times(_floor_ratio(window, shorter), time) for shorter, time in inside[index]]
        held = sum(part[0] for part in parts), sum(part[1] for part in parts)
        crowd = max(1, -_floor_ratio(_times(-1, held), window))
        inside[parent].append((window, min((held[0] + 2 * width[0], held[1] + 2 * width[1]), _times(crowd, window))))
    needed = sum(time[0] / window[0] for window, time in inside[-1])
    trend = sum((time[1] * window[0] - time[0] * window[1]) / window[0] ** 2 for window, time in inside[-1])
    return needed, trend


def too_few_agents(
    agents: int, node_windows: Sequence[Amount], parents: Sequence[int], widths: Sequence[Amount]
) -> bool:
    return agents_needed(node_windows, parents, widths) > (agents, 0)


def exact_widths(problem: Problem, evidence: Evidence) -> list[Amount]:
    tick = Fraction(1, evidence.scale * problem.map.rate)
    require(evidence.drift >= 0, "the moats drift away from the second set")
    pairs = zip(evidence.widths, evidence.toward or evidence.widths, strict=True)
    return [(width * tick, (other - width) * tick * evidence.drift) for width, other in pairs]


def widths_between(parents: Sequence[int], widths: Sequence[int], one: Array, other: Array) -> Array:
    """For each pair of sets, the total width of the moats that ring just one of the two. -1 stands for no set."""
    above, depth = np.array([*parents, -1]) % (len(parents) + 1), [0] * (len(parents) + 1)
    for index in reversed(range(len(parents))):
        depth[index] = depth[parents[index]] + widths[index]
    low, high = np.sort([one % len(above), other % len(above)], axis=0)
    apart = np.flatnonzero(low < high)
    while len(apart):  # Of two sets, the one that is listed first cannot hold the other.
        low[apart], high[apart] = np.sort([above[low[apart]], high[apart]], axis=0)
        apart = apart[low[apart] < high[apart]]
    depths = as_int_array(depth, 4 * max(depth))
    return np.asarray(depths[one] + depths[other] - 2 * depths[low])


def _hops(problem: Problem, evidence: Evidence) -> tuple[Array, Array, Array]:
    """Every way from one set straight to another: the two sets, and the shifted time that it takes."""
    map, nodes = problem.map, np.array(evidence.nodes)
    if evidence.homes is None:
        one, other = np.indices((len(nodes), len(nodes))).reshape(2, -1)
        source, target, ticks = nodes[one], nodes[other], distances(problem, evidence.nodes).ravel()
    else:
        homes, (source, target), ticks = np.array(evidence.homes), map.ends, map.travel_ticks(map.rate)
        placed = len(homes) == len(map.nodes) and -1 <= homes.min() <= homes.max() < len(evidence.parents)
        require(placed and (homes[nodes] == np.arange(len(nodes))).all(), "a node has the wrong home")
        one, other = homes[source], homes[target]
    shifts = np.array(evidence.shifts or [0] * len(map.nodes), dtype=object)
    require(len(shifts) == len(map.nodes), "there is not one shift for each node")
    return one, other, ticks.astype(object) * evidence.scale + shifts[target] - shifts[source]


def require_fit(problem: Problem, evidence: Evidence) -> None:
    nodes, parents = evidence.nodes, evidence.parents
    require(evidence.scale > 0, "the moats are malformed")
    require(len(set(nodes)) == len(nodes) <= len(parents) and min(nodes) >= 0, "the moats are malformed")
    for index, parent in enumerate(parents):
        require(parent == -1 or max(index, len(nodes) - 1) < parent < len(parents), "the sets are not nested")
    one, other, room = _hops(problem, evidence)
    for widths in (evidence.widths, *filter(None, [evidence.toward])):
        require(len(widths) == len(parents) and min(widths) >= 0, "the moats are malformed")
        require((widths_between(parents, widths, one, other) <= room).all(), "moats overlap")


def check(problem: Problem, proof: Proof, evidence: Evidence) -> None:
    require_fit(problem, evidence)
    ceiling = proof.bound
    if not isinstance(ceiling, Fraction):
        require(ceiling == math.inf, "a moat bound is rational")
        ceiling = math.inf
    require(ceiling > 0, "a moat bound is positive")
    spans, widths = windows(problem, evidence.nodes, ceiling), exact_widths(problem, evidence)
    require(too_few_agents(problem.agents, spans, evidence.parents, widths), "the agents suffice")
