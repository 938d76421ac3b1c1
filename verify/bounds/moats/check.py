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

# A deadline of 0 counts as the shortest edge divided by this. A longer window is always safe, and 0 cannot divide.
_ZERO_DEADLINE_PARTS = 1024


def _times(count: int, amount: Amount) -> Amount:
    return count * amount[0], count * amount[1]


def _floor_ratio(amount: Amount, unit: Amount) -> int:
    """How many whole times `unit` fits into `amount`."""
    count = int(amount[0] // unit[0])
    return count - 1 if _times(count, unit) > amount else count


def staying_agents(held: Amount, window: Amount) -> int:
    """The moat lemma's m: held ÷ window, rounded up, and at least 1."""
    return max(1, -_floor_ratio(_times(-1, held), window))


def node_windows_at(problem: Problem, nodes: Sequence[int], ceiling: Fraction | float) -> list[Amount]:
    """The longest that each node may go unvisited, if the cost is to stay below `ceiling`."""
    found = []
    for node in nodes:
        weight, deadline = problem.weights[node], problem.map.deadlines[node]
        options: list[Amount] = []
        if deadline is not None:
            options.append((deadline or problem.map.min_edge / _ZERO_DEADLINE_PARTS, Fraction(0)))
        if weight and ceiling != math.inf:
            options.append((ceiling / weight, -1 / weight))
        found.append(min(options, default=(math.inf, 0)))
    return found


def agents_needed(node_windows: Sequence[Amount], parents: Sequence[int], widths: Sequence[Amount]) -> Amount:
    """Apply the moat lemma from the single nodes outwards, and add up what the outermost sets need.

    Sets are listed children first, the single nodes before all others. A parent of -1 marks an outermost set.
    """
    # For each set, its children's windows and the time that agents spend in each child during one of them.
    children: list[list[tuple[Amount, Amount]]] = [[] for _ in range(len(parents) + 1)]
    for index, (parent, width) in enumerate(zip(parents, widths, strict=True)):
        own = [node_windows[index]] if index < len(node_windows) else [window for window, _ in children[index]]
        if not own:
            continue
        window = max(own)
        if window[0] == math.inf:
            continue
        parts = [_times(_floor_ratio(window, shorter), time) for shorter, time in children[index]]
        held = sum(part[0] for part in parts), sum(part[1] for part in parts)
        with_moat = held[0] + 2 * width[0], held[1] + 2 * width[1]
        children[parent].append((window, min(with_moat, _times(staying_agents(held, window), window))))
    outermost = children[-1]
    needed = sum(time[0] / window[0] for window, time in outermost)
    derivative = sum((time[1] * window[0] - time[0] * window[1]) / window[0] ** 2 for window, time in outermost)
    return needed, derivative


def too_few_agents(
    agents: int, node_windows: Sequence[Amount], parents: Sequence[int], widths: Sequence[Amount]
) -> bool:
    return agents_needed(node_windows, parents, widths) > (agents, 0)


def exact_widths(problem: Problem, evidence: Evidence) -> list[Amount]:
    """The evidence's widths as times, each with the rate at which it changes with δ."""
    tick = Fraction(1, evidence.scale * problem.map.rate)
    require(evidence.drift >= 0, "the moats drift away from the second set")
    pairs = zip(evidence.widths, evidence.toward or evidence.widths, strict=True)
    return [(width * tick, (other - width) * tick * evidence.drift) for width, other in pairs]


def widths_between(parents: Sequence[int], widths: Sequence[int], one: Array, other: Array) -> Array:
    """For each pair of sets, the total width of the moats that ring just one of the two. -1 stands for no set."""
    parent_of = np.array([*parents, -1]) % (len(parents) + 1)
    depth = [0] * (len(parents) + 1)
    for index in reversed(range(len(parents))):
        depth[index] = depth[parents[index]] + widths[index]
    low, high = np.sort([one % len(parent_of), other % len(parent_of)], axis=0)
    climbing = np.flatnonzero(low < high)
    # Climb to the smallest set that holds both. Of two sets, the one that is listed first cannot hold the other.
    while len(climbing):
        low[climbing], high[climbing] = np.sort([parent_of[low[climbing]], high[climbing]], axis=0)
        climbing = climbing[low[climbing] < high[climbing]]
    depths = as_int_array(depth, 4 * max(depth))
    return np.asarray(depths[one] + depths[other] - 2 * depths[low])


def _hops(problem: Problem, evidence: Evidence) -> tuple[Array, Array, Array]:
    """Every way from one set straight to another: the two sets, and the shifted time that it takes."""
    map = problem.map
    nodes = np.array(evidence.nodes)
    if evidence.homes is None:
        one, other = np.indices((len(nodes), len(nodes))).reshape(2, -1)
        source = nodes[one]
        target = nodes[other]
        ticks = distances(problem, evidence.nodes).ravel()
    else:
        homes = np.array(evidence.homes)
        source, target = map.ends
        ticks = map.travel_ticks(map.rate)
        require(len(homes) == len(map.nodes), "a node has the wrong home")
        require(homes.min() >= -1 and homes.max() < len(evidence.parents), "a node has the wrong home")
        require((homes[nodes] == np.arange(len(nodes))).all(), "a node has the wrong home")
        one, other = homes[source], homes[target]
    shifts = np.array(evidence.shifts or [0] * len(map.nodes), dtype=object)
    require(len(shifts) == len(map.nodes), "there is not one shift for each node")
    return one, other, ticks.astype(object) * evidence.scale + shifts[target] - shifts[source]


def require_fit(problem: Problem, evidence: Evidence) -> None:
    """Reject the evidence unless its sets are nested, and its moats fit between every two nodes."""
    nodes, parents = evidence.nodes, evidence.parents
    require(evidence.scale > 0, "the moats are malformed")
    require(len(set(nodes)) == len(nodes), "the moats are malformed")
    require(len(nodes) <= len(parents) and min(nodes) >= 0, "the moats are malformed")
    for index, parent in enumerate(parents):
        require(parent == -1 or max(index, len(nodes) - 1) < parent < len(parents), "the sets are not nested")
    one, other, room = _hops(problem, evidence)
    all_widths = [evidence.widths, evidence.toward] if evidence.toward else [evidence.widths]
    for widths in all_widths:
        require(len(widths) == len(parents) and min(widths) >= 0, "the moats are malformed")
        require((widths_between(parents, widths, one, other) <= room).all(), "moats overlap")


def check(problem: Problem, proof: Proof, evidence: Evidence) -> None:
    require_fit(problem, evidence)
    ceiling = proof.bound
    if not isinstance(ceiling, Fraction):
        require(ceiling == math.inf, "a moat bound is rational")
        ceiling = math.inf
    require(ceiling > 0, "a moat bound is positive")
    windows = node_windows_at(problem, evidence.nodes, ceiling)
    widths = exact_widths(problem, evidence)
    require(too_few_agents(problem.agents, windows, evidence.parents, widths), "the agents suffice")
