"""The compiled search for a sum. docs/bounds.md has the argument.

A state has the time at which each agent is ready on its place, of which the least is 0, and each node's idleness at
time 0. Its vector has, node by node, minus the idleness when each agent is ready, so it ignores a shift in time.
When a state dies, what is stored is its *reason*: the best state that dies in the same way.
"""

from typing import NamedTuple

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper
from verify.continuous import jitted as shared
from verify.continuous.jitted import (
    DEAD,
    DEPTH,
    FULL,
    LOOP,
    LOOP_START,
    NEXT_START,
    NONE,
    TOO_DEEP,
    UNLIMITED,
    WORK,
    WORKING,
    Path,
    Table,
)


class Rules(NamedTuple):
    distance: Array  # From a node to itself, it is `stay`.
    weights: Array
    deadlines: Array
    ceiling: int  # A sum this large is too large.
    stay: int


class Starts(NamedTuple):
    places: Array
    ready: Array
    idleness: Array


class Frames(NamedTuple):
    """The states on the path, by depth."""

    clock: Array  # The time since the start.
    ready: Array
    idleness: Array
    least_ready: Array  # The reason, so far.
    least_idleness: Array
    tried: Array  # Targets, as bits.
    arrivals: Array  # Room for one time for each node.


@jit_helper
def _set_vector(vector: Array, ready: Array, idleness: Array) -> None:
    for node in range(len(idleness)):
        for agent in range(len(ready)):
            vector[node * len(ready) + agent] = -ready[agent] - idleness[node]


@jit_helper
def _next_event(rules: Rules, path: Path, frames: Frames, depth: int, target: int) -> int:
    """When the first agent is ready, if the mover goes to the target."""
    mover = path.mover[depth]
    time = rules.distance[path.places[depth, mover], target]
    for agent in range(path.places.shape[1]):
        if agent != mover:
            time = min(time, frames.ready[depth, agent])
    return int(time)


@jit_helper
def _find_arrivals(rules: Rules, path: Path, frames: Frames, depth: int, target: int) -> None:
    """The soonest that any agent can be on each node, if the mover goes to the target."""
    mover = path.mover[depth]
    frames.arrivals[:] = UNLIMITED
    for agent in range(path.places.shape[1]):
        place = path.places[depth, agent]
        ready = rules.distance[place, target] if agent == mover else frames.ready[depth, agent]
        place = target if agent == mover else place
        for node in range(len(rules.weights)):
            frames.arrivals[node] = min(frames.arrivals[node], ready + (node != place) * rules.distance[place, node])


@jit_helper
def _sum_at(rules: Rules, idleness: Array, arrivals: Array, time: int) -> int:
    """Over the nodes that no agent can reach before this time."""
    total = 0
    for node in range(len(idleness)):
        total += (arrivals[node] >= time) * rules.weights[node] * max(idleness[node] + time, 0)
    return total


@jit_helper
def _time_of_loss(rules: Rules, idleness: Array, arrivals: Array) -> int:
    """The arrival just before which the sum must be highest, if it must reach the ceiling. Otherwise `NONE`."""
    worst = NONE
    highest = rules.ceiling - 1
    for time in arrivals:
        total = _sum_at(rules, idleness, arrivals, time)
        if total > highest:
            worst = time
            highest = total
    return worst


@jit_helper
def _overdue_node(rules: Rules, idleness: Array, arrivals: Array) -> int:
    for node in range(len(idleness)):
        if idleness[node] + arrivals[node] > rules.deadlines[node]:
            return node
    return NONE


@jit_helper
def _open(rules: Rules, table: Table, path: Path, frames: Frames, depth: int) -> None:
    """The mover's node counts as visited from here on, whatever it does."""
    mover = 0
    while frames.ready[depth, mover]:
        mover += 1
    path.mover[depth] = mover
    path.links[depth, :] = NONE
    path.counts[DEPTH] = depth
    shared.become_ancestor(table, path, depth)
    place = path.places[depth, mover]
    frames.idleness[depth, place] = -rules.stay
    frames.least_idleness[depth, :] = -rules.stay
    frames.least_ready[depth, :] = 0
    frames.least_ready[depth, :mover] = 1  # So that the reason has the same mover.
    frames.tried[depth] = 0 if rules.stay else 1 << place


@jit_helper
def _choose_target(rules: Rules, path: Path, frames: Frames, depth: int) -> int:
    """Of the untried targets that are not lost at once, the one that most lowers the sum. Or `NONE`."""
    idleness = frames.idleness[depth]
    place = path.places[depth, path.mover[depth]]
    total_weight = rules.weights.sum()
    while True:
        best = NONE
        least_growth = UNLIMITED
        for node in range(len(idleness)):
            growth = total_weight * rules.distance[place, node] - rules.weights[node] * idleness[node]
            if growth < least_growth and not frames.tried[depth] >> node & 1:
                best = node
                least_growth = growth
        if best == NONE:
            return NONE
        frames.tried[depth] |= 1 << best
        _find_arrivals(rules, path, frames, depth, best)
        is_in_time = _overdue_node(rules, idleness, frames.arrivals) == NONE
        if is_in_time and _time_of_loss(rules, idleness, frames.arrivals) == NONE:
            return best


@jit_helper
def _make_move(rules: Rules, path: Path, frames: Frames, depth: int) -> None:
    mover, target = path.mover[depth], path.target[depth]
    time = _next_event(rules, path, frames, depth, target)
    new_slot = shared.move_agent(path, depth)
    for agent in range(path.places.shape[1]):
        ready = rules.distance[path.places[depth, mover], target] if agent == mover else frames.ready[depth, agent]
        frames.ready[depth + 1, shared.slot_after(agent, mover, new_slot)] = ready - time
    for node in range(len(rules.weights)):
        frames.idleness[depth + 1, node] = frames.idleness[depth, node] + time
    frames.clock[depth + 1] = frames.clock[depth] + time


@jit_helper
def _absorb(rules: Rules, table: Table, path: Path, frames: Frames, depth: int, entry: int) -> None:
    """Worsen the reason at `depth` until its move leads into the entry."""
    agents = path.places.shape[1]
    mover, target, new_slot = path.mover[depth], path.target[depth], path.new_slot[depth]
    vector = table.values[table.offset[entry] : table.offset[entry + 1]]
    # When the mover is ready in the entry, if the entry is put as late as the agents allow.
    time = rules.distance[path.places[depth, mover], target]
    for agent in range(agents):
        lag = vector[new_slot] - vector[shared.slot_after(agent, mover, new_slot)]
        if agent != mover:
            time = min(time, frames.ready[depth, agent] - lag)
    for agent in range(agents):
        lag = vector[new_slot] - vector[shared.slot_after(agent, mover, new_slot)]
        if agent != mover:
            frames.least_ready[depth, agent] = max(frames.least_ready[depth, agent], time + lag)
    for node in range(len(rules.weights)):
        needed = -vector[node * agents + new_slot] - time
        frames.least_idleness[depth, node] = max(frames.least_idleness[depth, node], needed)
    path.links[depth, target] = entry


@jit_helper
def _keep_away(rules: Rules, path: Path, frames: Frames, depth: int, node: int, time: int) -> None:
    """Worsen the reason until no agent but the mover can be on the node before this time."""
    for agent in range(path.places.shape[1]):
        place = path.places[depth, agent]
        if agent != path.mover[depth]:
            ready = time - (node != place) * rules.distance[place, node]
            frames.least_ready[depth, agent] = max(frames.least_ready[depth, agent], ready)


@jit_helper
def _absorb_loss(rules: Rules, path: Path, frames: Frames, depth: int, target: int) -> None:
    """Worsen the reason until a move that was lost at once is lost from it too."""
    idleness, least, arrivals = frames.idleness[depth], frames.least_idleness[depth], frames.arrivals
    _find_arrivals(rules, path, frames, depth, target)
    time = _time_of_loss(rules, idleness, arrivals)
    if time == NONE:
        node = _overdue_node(rules, idleness, arrivals)
        _keep_away(rules, path, frames, depth, node, arrivals[node])
        least[node] = max(least[node], rules.deadlines[node] + 1 - arrivals[node])
        return
    reached, reachable = _sum_at(rules, least, arrivals, time), _sum_at(rules, idleness, arrivals, time)
    for node in range(len(idleness)):
        if arrivals[node] < time:
            continue
        _keep_away(rules, path, frames, depth, node, time)
        start = max(least[node], -time)
        if reached < rules.ceiling and idleness[node] > start and rules.weights[node]:
            share = (rules.ceiling - reached) / (reachable - reached)
            least[node] = min(start + int(share * (idleness[node] - start)) + 1, idleness[node])


@jit_helper
def _close(rules: Rules, table: Table, path: Path, frames: Frames, depth: int) -> int:
    """Store the reason of a state whose moves are all dead."""
    for target in range(len(rules.weights)):
        if path.links[depth, target] == NONE and (rules.stay or target != path.places[depth, path.mover[depth]]):
            _absorb_loss(rules, path, frames, depth, target)
    _set_vector(path.reason[depth], frames.least_ready[depth], frames.least_idleness[depth])
    shared.cease_as_ancestor(table, path, depth)
    path.counts[DEPTH] = depth - 1
    return shared.add_entry(table, 0, path.places[depth], path.reason[depth], path.links[depth])


def decide_starts(
    rules: Rules, table: Table, path: Path, frames: Frames, starts: Starts, links: Array, work_limit: int
) -> int:
    """Go on until every start is dead. `links` gets the entry that covers each. A loop stays on the path."""
    width = path.vectors.shape[1]
    while path.counts[NEXT_START] < len(links):
        if table.counts[WORK] >= work_limit:
            return WORKING
        depth = path.counts[DEPTH]
        target = NONE if depth == NONE else _choose_target(rules, path, frames, depth)
        if depth != NONE and target == NONE:
            entry = _close(rules, table, path, frames, depth)
            if entry == NONE:
                return FULL
        else:
            if depth == NONE:
                shared.copy_into(path.places[0], starts.places[path.counts[NEXT_START]])
                shared.copy_into(frames.ready[0], starts.ready[path.counts[NEXT_START]])
                shared.copy_into(frames.idleness[0], starts.idleness[path.counts[NEXT_START]])
            else:
                path.target[depth] = target
                _make_move(rules, path, frames, depth)
            depth += 1
            table.counts[WORK] += 4 * width
            _set_vector(path.vectors[depth], frames.ready[depth], frames.idleness[depth])
            entry = shared.covering_entry(table, 0, 0, path.places[depth], path.vectors[depth])
        if entry != NONE and depth:
            _absorb(rules, table, path, frames, depth - 1, entry)
        elif entry != NONE:
            links[path.counts[NEXT_START]] = entry
            path.counts[NEXT_START] += 1
        else:
            path.counts[LOOP_START] = shared.covered_ancestor(table, path, depth, width)
            if path.counts[LOOP_START] != NONE or depth + 1 == len(path.places):
                path.counts[DEPTH] = depth
                return TOO_DEEP if path.counts[LOOP_START] == NONE else LOOP
            _open(rules, table, path, frames, depth)
    return DEAD
