"""The checker's search in floats, on a growing set of nodes. Also the sets of nodes in which it is worth trying."""

from typing import NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper

TOO_FEW, GAVE_UP = -1, -2
_NONE = -1
_TIE = 1e-9
_ON_THE_WAY = 1e-3  # A detour counts as at least this, so that of nodes with none the most urgent is taken.


class Demands(NamedTuple):
    """By node of the map."""

    trips: Array  # The least time between two stops.
    window: Array
    before: Array
    after: Array


class Workspace(NamedTuple):
    """Zones count the `chosen` nodes by their position there. The place after the last is where all agents start."""

    chosen: Array
    travel: Array  # By place and node.
    farthest: Array  # By place.
    goal: Array  # By node: what its limit on the clock must reach.
    zones: Array  # By depth, row and node. The clock's row follows the agents'.
    places: Array  # By depth and agent.
    least: Array  # By depth and row: the least limit of a node that is due.
    priority: Array  # By depth, agent and node. It is infinite once that move is made, or if it is not allowed.
    hops: Array  # By depth: the source and target of the move from there.
    seen: Array  # The zones that have been opened.
    older: Array  # For each of those, the previous one with the same places.
    newest: Array  # By the places, read as digits.
    work: Array  # One number: the moves made so far.


@jit_helper
def _set_start(demands: Demands, space: Workspace, agents: int, size: int) -> None:
    start = -np.inf
    for node in range(size):
        start = max(start, demands.after[space.chosen[node]])
    for place in range(size + 1):
        space.farthest[place] = 0.0
        for node in range(size):
            target = space.chosen[node]
            trip = demands.trips[space.chosen[place], target] if place < size else start - demands.after[target]
            space.travel[place, node] = trip
            space.farthest[place] = max(space.farthest[place], trip)
    for node in range(size):
        space.goal[node] = start + demands.before[space.chosen[node]]
        for row in range(agents + 1):
            space.zones[0, row, node] = space.travel[size, node] + demands.window[space.chosen[node]]
    for agent in range(agents):
        space.places[0, agent] = size
    for key in range((size + 1) ** agents):
        space.newest[key] = _NONE


@jit_helper
def _list_moves(space: Workspace, agents: int, size: int, depth: int) -> bool:
    """Returns whether any node is due. Moves to those come first, the sooner due and the nearer the better."""
    zones, places, least = space.zones, space.places, space.least
    for row in range(agents + 1):
        least[depth, row] = np.inf
        for node in range(size):
            if zones[depth, agents, node] < space.goal[node]:
                least[depth, row] = min(least[depth, row], zones[depth, row, node])
    for agent in range(agents):
        for node in range(size):
            trip = space.travel[places[depth, agent], node]
            limit = min(zones[depth, agents, node], space.goal[node])
            rank = limit + (trip - least[depth, agent]) / 2 + (limit == space.goal[node]) * space.farthest[node]
            in_time = trip <= min(least[depth, agent], zones[depth, agent, node])
            space.priority[depth, agent, node] = rank if in_time else np.inf
    return bool(least[depth, agents] < np.inf)


@jit_helper
def _make_best_move(demands: Demands, space: Workspace, agents: int, size: int, depth: int) -> bool:
    """Put the zone after the next move at the next depth, with its agents in order. Returns False if none is left."""
    zones, places = space.zones, space.places
    mover = target = 0
    for agent in range(agents):
        for node in range(size):
            if space.priority[depth, agent, node] < space.priority[depth, mover, target]:
                mover, target = agent, node
    if space.priority[depth, mover, target] == np.inf:
        return False
    space.priority[depth, mover, target] = np.inf
    source = places[depth, mover]
    space.hops[depth, 0], space.hops[depth, 1] = source if source < size else target, target
    movers_slot = 0
    for agent in range(agents):
        movers_slot += agent != mover and places[depth, agent] < target
    for row in range(agents + 1):
        slot = row - (row > mover)
        slot = movers_slot if row == mover else slot + (slot >= movers_slot)
        lead = 0.0 if row == mover else min(space.least[depth, row], zones[depth, row, target])
        if row < agents:
            lead = min(lead, space.farthest[places[depth, row]])
            places[depth + 1, slot] = target if row == mover else places[depth, row]
        for node in range(size):
            through_mover = zones[depth, mover, node] - space.travel[source, target] + lead
            zones[depth + 1, slot, node] = min(zones[depth, row, node], through_mover)
        zones[depth + 1, slot, target] = demands.window[space.chosen[target]] if row == mover else np.inf
    return True


@jit_helper
def _misses_a_node(space: Workspace, agents: int, size: int, depth: int) -> bool:
    for node in range(size):
        missed = space.zones[depth, agents, node] < space.goal[node]
        for agent in range(agents):
            missed &= space.zones[depth, agent, node] < space.travel[space.places[depth, agent], node]
        if missed:
            return True
    return False


@jit_helper
def _store_if_new(space: Workspace, agents: int, size: int, depth: int, entry: int) -> bool:
    """Returns False if a zone that has been opened covers the one at this depth."""
    key = 0
    for agent in range(agents):
        key = key * (size + 1) + space.places[depth, agent]
    width = size * (agents + 1)
    for at in range(width):
        space.seen[entry, at] = space.zones[depth, at // size, at % size]
    other = space.newest[key]
    while other != _NONE:
        at = 0
        while at < width and space.seen[other, at] + _TIE >= space.seen[entry, at]:
            at += 1
        if at == width:
            return False
        other = space.older[other]
    space.older[entry] = space.newest[key]
    space.newest[key] = entry
    return True


@jit_helper
def _search(demands: Demands, space: Workspace, agents: int, size: int) -> int:
    """`TOO_FEW`, `GAVE_UP`, or the number of `hops` by which the agents keep the first `size` chosen nodes."""
    _set_start(demands, space, agents, size)
    depth = entries = 0
    is_new = True
    while depth >= 0:
        if is_new and not _list_moves(space, agents, size, depth):
            return depth
        if entries == len(space.seen) or depth + 1 == len(space.zones):
            return GAVE_UP
        space.work[0] += 1
        is_new = False
        if not _make_best_move(demands, space, agents, size, depth):
            depth -= 1
        elif not _misses_a_node(space, agents, size, depth + 1):
            is_new = _store_if_new(space, agents, size, depth + 1, entries)
            entries += is_new
            depth += is_new
    return TOO_FEW


@jit_helper
def _most_neglected(demands: Demands, space: Workspace, size: int, hops: int) -> int:
    """Of the other nodes that need a visit, the one with the longest detour from the hops, for its window."""
    best, most = _NONE, 0.0
    for node in range(len(demands.window)):
        is_candidate = demands.before[node] + demands.after[node] > demands.window[node]
        for at in range(size):
            is_candidate &= space.chosen[at] != node
        if not is_candidate:
            continue
        detour = np.inf if hops else demands.before[node] + demands.after[node]
        for hop in range(hops):
            source, target = space.chosen[space.hops[hop, 0]], space.chosen[space.hops[hop, 1]]
            direct = 0.0 if source == target else demands.trips[source, target]
            detour = min(detour, demands.trips[source, node] + demands.trips[node, target] - direct)
        if detour + _ON_THE_WAY > most * demands.window[node] ** 2:
            best, most = node, (detour + _ON_THE_WAY) / max(demands.window[node] ** 2, _TIE)
    return best


def nodes_too_many(demands: Demands, space: Workspace, agents: int, size: int, most: int) -> int:
    """Add to the first `size` chosen nodes until the agents cannot keep them. Returns their number, or 0 at `most`."""
    while True:
        hops = _search(demands, space, agents, size) if size else 0
        if hops == TOO_FEW:
            return size
        node = _NONE if hops == GAVE_UP or size == most else _most_neglected(demands, space, size, hops)
        if node == _NONE:
            return 0
        space.chosen[size] = node
        size += 1


class Traffic(NamedTuple):
    """A flow. The tables are by two nodes, and count both directions."""

    rates: Array
    moving: Array  # In agents.
    standing: Array


class Growth(NamedTuple):
    """A set of nodes that grows by one at a time."""

    order: Array
    agents: Array  # After each addition: the agents inside.
    crossings: Array  # And the rate at which they cross the border, in either direction.
    attached: Array  # By node: the rate between it and the set, or -1 once it is in.
    appeal: Array  # By node. The next one has the highest product of this and `attached`.


def grow_set(traffic: Traffic, growth: Growth, most_agents: float) -> int:
    """Go on from the first node of the `order` until the set holds `most_agents`. Returns how many nodes held fewer."""
    size = len(growth.order)
    agents = crossings = 0.0
    node = growth.order[0]
    for count in range(size):
        growth.order[count] = node
        growth.attached[node] = -1.0
        agents += traffic.standing[node]
        best, most = node, -1.0
        for other in range(size):
            if growth.attached[other] < 0:
                agents += traffic.moving[node, other]
                crossings -= traffic.rates[node, other]
                continue
            crossings += traffic.rates[node, other]
            growth.attached[other] += traffic.rates[node, other]
            if growth.attached[other] * growth.appeal[other] > most:
                best, most = other, growth.attached[other] * growth.appeal[other]
        if agents >= most_agents:
            return count
        growth.agents[count], growth.crossings[count] = agents, crossings
        node = best
    return size
