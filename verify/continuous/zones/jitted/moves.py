"""The compiled moves of a zone, and what a move's outcome says about the zone before it. docs/bounds.md has the rules.

A zone is a matrix, stored node by node. Its entry for a node and an agent is the most by which the node's next deadline
can follow the agent's departure. When a zone dies, what is stored is its *reason*: the largest zone that dies in the
same way. A reason *names* the nodes for which it has a limit, and only moves to those need be tried.
"""

from typing import NamedTuple

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper
from verify.continuous import jitted as shared
from verify.continuous.jitted import NONE, UNLIMITED, Path


class Rules(NamedTuple):
    distance: Array  # From a node to itself, it is the least time in which an agent can leave and come back.
    farthest: Array  # By node: at least its distance to any other.
    windows: Array
    radix: int  # What a tick counts for. Anything less is infinitesimal.
    fewest_nodes: int  # No zone is tried on fewer.


class Branching(NamedTuple):
    """How far each state on the path has got with its moves, by depth."""

    stage: Array
    moves_made: Array  # Since the search on this number of nodes began.
    least: Array  # Each agent's least entry.
    slack: Array  # By node: the least is the most urgent.
    done: Array  # The nodes that have been targets, as bits.
    tried: Array  # The agents that have been sent to the present target, as bits.


@jit_helper
def width_at(path: Path, depth: int) -> int:
    """A zone's shelf is its number of nodes."""
    return int(path.shelf[depth] * path.places.shape[1])


@jit_helper
def find_least(zone: Array, least: Array) -> None:
    for agent in range(len(least)):
        lowest = UNLIMITED
        for at in range(agent, len(zone), len(least)):
            lowest = min(lowest, zone[at])
        least[agent] = lowest


@jit_helper
def is_free(places: Array, node: int) -> bool:
    free = True
    for place in places:
        free &= place != node
    return free


@jit_helper
def _is_named(zone: Array, agents: int, node: int) -> bool:
    named = False
    for agent in range(agents):
        named |= zone[node * agents + agent] < UNLIMITED
    return named


@jit_helper
def holds(rules: Rules, places: Array, zone: Array, agent: int, node: int) -> bool:
    """Whether the zone already lets the agent stay on the node, so that coming back to it would gain nothing."""
    agents = len(places)
    if places[agent] != node:
        return False
    held = zone[node * agents + agent] >= rules.windows[node]
    for other in range(agents):
        held &= other == agent or zone[node * agents + other] >= UNLIMITED
    return bool(held)


@jit_helper
def unreachable_node(rules: Rules, places: Array, zone: Array, size: int) -> int:
    """The first free node for which every agent comes too late, or `NONE`."""
    agents = len(places)
    for node in range(size):
        agent = 0
        while agent < agents and zone[node * agents + agent] < rules.distance[places[agent], node]:
            agent += 1
        if agent == agents and is_free(places, node):
            return node
    return NONE


@jit_helper
def set_start(rules: Rules, path: Path, places: Array, size: int) -> None:
    """Every node has its whole window, and the last agent on a node may stay there. A lone agent had to come here."""
    agents = len(places)
    shared.copy_into(path.places[0], places)
    path.shelf[0] = size
    for agent in range(agents):
        is_last = agent + 1 == agents or places[agent + 1] != places[agent]
        for node in range(size):
            has_limit = is_free(places, node) or (is_last and places[agent] == node)
            path.vectors[0, node * agents + agent] = rules.windows[node] if has_limit else UNLIMITED
            if agents == 1 and node != places[0]:
                path.vectors[0, node] = max(rules.windows[node] - rules.distance[node, places[0]], 0)


@jit_helper
def make_move(rules: Rules, path: Path, depth: int, least: Array) -> None:
    """Put the state after the path's move at the next depth."""
    agents = len(least)
    zone, child = path.vectors[depth], path.vectors[depth + 1]
    mover, target = path.mover[depth], path.target[depth]
    travel = rules.distance[path.places[depth, mover], target]
    new_slot = shared.move_agent(path, depth)
    size = path.shelf[depth + 1] = path.shelf[depth]
    for agent in range(agents):
        slot = shared.slot_after(agent, mover, new_slot)
        lead = 0 if agent == mover else min(least[agent], rules.farthest[path.places[depth, agent]])
        for node in range(size):
            movers = zone[node * agents + mover]
            through_mover = movers - travel + lead if movers < UNLIMITED else UNLIMITED
            child[node * agents + slot] = min(zone[node * agents + agent], through_mover)
        child[target * agents + slot] = rules.windows[target] if agent == mover else UNLIMITED


@jit_helper
def _limit_sum(rules: Rules, zone: Array, reason: Array, at: int, agent: int, agents: int, limit: int) -> None:
    """Lower the reason until its entry `at`, plus the agent's least entry, is at most `limit`."""
    partner = NONE
    for other in range(agent, len(zone), agents):
        if zone[at] + zone[other] > limit:
            continue
        if partner == NONE or (reason[other], zone[other]) < (reason[partner], zone[partner]):
            partner = other
    spare = limit - zone[at] - zone[partner]
    room, partners_room = reason[at] - zone[at], reason[partner] - zone[partner]
    if room + partners_room <= spare:
        return
    half = spare // (2 * rules.radix) * rules.radix  # Whole ticks, so that infinitesimals stay small.
    share = room if room <= half else max(half, spare - partners_room)
    reason[at] = min(reason[at], zone[at] + share)
    reason[partner] = min(reason[partner], zone[partner] + spare - share)


@jit_helper
def absorb_death(rules: Rules, path: Path, depth: int) -> None:
    """Lower the reason at `depth` until its move leads into the child's reason."""
    agents = path.places.shape[1]
    zone, reason, childs = path.vectors[depth, : width_at(path, depth)], path.reason[depth], path.reason[depth + 1]
    mover, target, new_slot = path.mover[depth], path.target[depth], path.new_slot[depth]
    travel = rules.distance[path.places[depth, mover], target]
    for node in range(path.shelf[depth]):
        limit = childs[node * agents + new_slot]
        if node != target and limit < UNLIMITED:
            reason[node * agents + mover] = min(reason[node * agents + mover], limit + travel)
    for agent in range(agents):
        if agent == mover:
            continue
        slot = shared.slot_after(agent, mover, new_slot)
        farthest = rules.farthest[path.places[depth, agent]]
        for node in range(path.shelf[depth]):
            limit = childs[node * agents + slot]
            own, movers = node * agents + agent, node * agents + mover
            if zone[own] <= limit:
                reason[own] = min(reason[own], limit)
            elif zone[movers] + farthest <= limit + travel:
                reason[movers] = min(reason[movers], limit + travel - farthest)
            else:
                _limit_sum(rules, zone, reason, movers, agent, agents, limit + travel)


@jit_helper
def absorb_survival(rules: Rules, path: Path, depth: int, least: Array) -> None:
    """Make the reason at `depth` a small zone whose move leads to at least the child's reason."""
    agents = len(least)
    size = path.shelf[depth]
    zone, need, childs = path.vectors[depth], path.reason[depth], path.reason[depth + 1]
    mover, target, new_slot = path.mover[depth], path.target[depth], path.new_slot[depth]
    travel = rules.distance[path.places[depth, mover], target]
    for node in range(size):
        need[node * agents + mover] = travel + (0 if node == target else childs[node * agents + new_slot])
    for agent in range(agents):
        if agent == mover:
            continue
        slot = shared.slot_after(agent, mover, new_slot)
        lowest = 0  # The least that the agent's least entry could be.
        for node in range(size):
            if node != target and zone[node * agents + mover] < UNLIMITED:
                lowest = max(lowest, childs[node * agents + slot] + travel - zone[node * agents + mover])
        floor = (lowest + min(least[agent], rules.farthest[path.places[depth, agent]])) // 2
        for node in range(size):
            wanted = 0 if node == target else childs[node * agents + slot]
            need[node * agents + agent] = max(wanted, floor)
            need[node * agents + mover] = max(need[node * agents + mover], wanted + travel - floor)
    for at in range(size * agents):
        need[at] = min(need[at], zone[at])


@jit_helper
def _forbid(zone: Array, reason: Array, agent: int, agents: int, done: int, travel: int) -> None:
    """Keep in the reason that some node falls due before this trip ends. A node that is a target already is best."""
    best = NONE
    best_is_new = True
    for at in range(agent, len(zone), agents):
        if zone[at] < travel:
            is_new = not done >> (at // agents) & 1
            if best == NONE or (is_new, reason[at]) < (best_is_new, reason[best]):
                best = at
                best_is_new = is_new
    reason[best] = min(reason[best], travel - 1)


@jit_helper
def begin_moves(rules: Rules, path: Path, branching: Branching, depth: int) -> None:
    """The first target is the most urgent free node."""
    places, zone, least, slack = (
        path.places[depth],
        path.vectors[depth, : width_at(path, depth)],
        branching.least[depth],
        branching.slack[depth],
    )
    agents = len(places)
    find_least(zone, least)
    first = 0
    for node in range(path.shelf[depth]):
        slack[node] = -UNLIMITED if is_free(places, node) else 2 * UNLIMITED
        for agent in range(agents):
            due = min(zone[node * agents + agent], rules.windows[node] + least[agent])
            slack[node] = max(slack[node], due - rules.distance[places[agent], node])
        if slack[node] < slack[first]:
            first = node
    path.reason[depth, : len(zone)] = UNLIMITED
    path.links[depth, : len(zone)] = NONE
    path.target[depth] = first
    branching.done[depth] = 1 << first
    branching.tried[depth] = 0


@jit_helper
def choose_move(rules: Rules, path: Path, branching: Branching, depth: int) -> bool:
    """Set the path's next mover and target. Returns False once the reason covers every move to a node that it names."""
    places, zone, reason = path.places[depth], path.vectors[depth, : width_at(path, depth)], path.reason[depth]
    least, slack = branching.least[depth], branching.slack[depth]
    agents = len(places)
    while True:
        target = path.target[depth]
        mover = NONE
        most_to_spare = -1
        for agent in range(agents):
            to_spare = least[agent] - rules.distance[places[agent], target]
            is_new = not branching.tried[depth] >> agent & 1
            if to_spare > most_to_spare and is_new and not holds(rules, places, zone, agent, target):
                mover = agent
                most_to_spare = to_spare
        if mover != NONE:
            branching.tried[depth] |= 1 << mover
            path.mover[depth] = mover
            return True
        for agent in range(agents):
            travel = rules.distance[places[agent], target]
            if least[agent] < travel and not holds(rules, places, zone, agent, target):
                _forbid(zone, reason, agent, agents, branching.done[depth], travel)
        target = NONE
        for node in range(path.shelf[depth]):
            is_open = not branching.done[depth] >> node & 1 and _is_named(reason, agents, node)
            if is_open and (target == NONE or slack[node] < slack[target]):
                target = node
        if target == NONE:
            return False
        path.target[depth] = target
        branching.done[depth] |= 1 << target
        branching.tried[depth] = 0


@jit_helper
def name_a_free_node(path: Path, branching: Branching, depth: int) -> None:
    """A reason must name a free node. If it names none yet, the first target becomes one."""
    places, zone, reason = path.places[depth], path.vectors[depth], path.reason[depth]
    agents = len(places)
    first = NONE
    for node in range(path.shelf[depth]):
        if branching.done[depth] >> node & 1 and is_free(places, node):
            if _is_named(reason, agents, node):
                return
            first = node
    for at in range(first * agents, (first + 1) * agents):
        if zone[at] < UNLIMITED:
            reason[at] = zone[at]
            return
