"""The depth-first search of zones, on ever fewer nodes.

Before a zone on n nodes is expanded, it is searched on its first n - 1. If it dies there, its reason ignores the last
node and so covers many more zones. Zones that survive on fewer nodes are remembered in a second table. That table only
saves work: no proof rests on it.
"""

from typing import NamedTuple

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper
from verify.continuous import jitted as shared
from verify.continuous.jitted import (
    ALIVE,
    ANSWER,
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
from verify.continuous.zones.jitted import moves
from verify.continuous.zones.jitted.moves import Branching, Rules

_NEW, _ON_FEWER_NODES, _READY, _MOVING = range(4)  # The stages of a state on the path.
_LONG_ENOUGH = 300  # On fewer nodes, a zone that lasts so many moves is taken to survive.


class Search(NamedTuple):
    rules: Rules
    dead: Table
    alive: Table  # Its vectors are negated, so that an entry covers the zones that are at least as large.
    path: Path
    branching: Branching


@jit_helper
def _negate(target: Array, source: Array) -> None:
    for at in range(len(source)):
        target[at] = -source[at]


@jit_helper
def _look_up(search: Search, depth: int, whole: int) -> int:
    """`DEAD` or `ALIVE`, with the reason, if that is known of the state at `depth`. Otherwise `WORKING`."""
    rules, dead, alive, path, _ = search
    places, zone, size = path.places[depth], path.vectors[depth, : moves.width_at(path, depth)], path.shelf[depth]
    reason = path.reason[depth, : len(zone)]
    dead.counts[WORK] += 2 * len(zone)
    is_projection = depth > 0 and path.shelf[depth - 1] != size
    node = NONE if is_projection else moves.unreachable_node(rules, places, zone, size)
    if node != NONE:
        reason[:] = UNLIMITED
        for agent in range(len(places)):
            reason[node * len(places) + agent] = rules.distance[places[agent], node] - 1
        path.counts[ANSWER] = NONE
        return DEAD
    if size != whole:
        _negate(reason, zone)
        entry = shared.covering_entry(alive, size, size, places, reason)
        if entry != NONE:
            _negate(reason, alive.values[alive.offset[entry] : alive.offset[entry + 1]])
            return ALIVE
    # A reason on fewer nodes says more, and is found sooner. For a projection, those shelves have just been searched.
    entry = NONE if is_projection else shared.covering_entry(dead, rules.fewest_nodes, size, places, zone)
    if entry == NONE:
        return WORKING
    reason[:] = UNLIMITED
    shared.copy_into(reason, dead.values[dead.offset[entry] : dead.offset[entry + 1]])
    path.counts[ANSWER] = entry
    return DEAD


@jit_helper
def _hand_up(search: Search, depth: int, outcome: int) -> int:
    """Pass the outcome at `depth` to the states above it. Returns the root's, or `WORKING` if that is still open."""
    rules, dead, alive, path, branching = search
    agents = path.places.shape[1]
    for parent in range(depth - 1, -1, -1):
        path.counts[DEPTH] = parent
        width = path.shelf[parent] * agents
        if branching.stage[parent] == _ON_FEWER_NODES and outcome == ALIVE:
            branching.stage[parent] = _READY
            return WORKING
        if branching.stage[parent] == _ON_FEWER_NODES:
            shared.copy_into(path.reason[parent], path.reason[parent + 1, : width - agents])
            path.reason[parent, width - agents : width] = UNLIMITED
        elif outcome == DEAD:
            moves.absorb_death(rules, path, parent)
            path.links[parent, path.target[parent] * agents + path.mover[parent]] = path.counts[ANSWER]
            return WORKING
        else:
            moves.absorb_survival(rules, path, parent, branching.least[parent])
            negated = path.vectors[parent + 1, :width]
            _negate(negated, path.reason[parent, :width])
            shared.add_entry(alive, path.shelf[parent], path.places[parent], negated, path.links[parent, :0])
            shared.cease_as_ancestor(dead, path, parent)
    path.counts[DEPTH] = NONE
    return outcome


@jit_helper
def _start_of_repeatable_walk(rules: Rules, path: Path, depth: int, moves_made: int, need: Array) -> int:
    """For one agent: the nearest depth from which the path's moves can be made again now, or `NONE`.

    That is far sooner than a zone covers an ancestor. `need` gets the time until each node's first visit.
    """
    zone = path.vectors[depth]
    need[:] = NONE  # Until the end, it has the time since each node's earliest visit.
    unvisited = len(need)
    length = 0
    for start in range(depth - 1, depth - moves_made - 1, -1):
        unvisited -= need[path.target[start]] == NONE
        need[path.target[start]] = length
        length += rules.distance[path.places[start, 0], path.target[start]]
        if unvisited or path.places[start, 0] != path.places[depth, 0]:
            continue
        node = 0
        while node < len(need) and length - need[node] <= zone[node]:
            node += 1
        if node == len(need):
            for node in range(len(need)):
                need[node] = length - need[node]
            return start
    return NONE


@jit_helper
def _start_moving(search: Search, depth: int, whole: int) -> int:
    """Open a state that survives on fewer nodes, unless it closes a loop or lies too deep."""
    rules, dead, _, path, branching = search
    zone = path.vectors[depth, : moves.width_at(path, depth)]
    need = path.reason[depth, : len(zone)]
    if path.places.shape[1] == 1:
        ancestor = _start_of_repeatable_walk(rules, path, depth, branching.moves_made[depth], need)
    else:
        ancestor = shared.covered_ancestor(dead, path, depth, len(zone))
        shared.copy_into(need, path.vectors[ancestor, : len(zone)])
    if ancestor == NONE:
        shared.copy_into(need, zone)
    lacks_room = depth + path.shelf[depth] + 2 >= len(path.places)
    if path.shelf[depth] == whole and (ancestor != NONE or lacks_room):
        path.counts[LOOP_START] = ancestor
        return TOO_DEEP if ancestor == NONE else LOOP
    if path.shelf[depth] != whole and (ancestor != NONE or lacks_room or branching.moves_made[depth] > _LONG_ENOUGH):
        return ALIVE
    shared.become_ancestor(dead, path, depth)
    moves.begin_moves(rules, path, branching, depth)
    branching.stage[depth] = _MOVING
    return WORKING


@jit_helper
def decide(search: Search, whole: int, work_limit: int) -> int:
    """Go on with the zone at depth 0. If it is dead, the path's `ANSWER` is the entry that covers it.

    A loop on `whole` nodes ends the search, and stays on the path.
    """
    rules, dead, alive, path, branching = search
    outcome = WORKING
    while outcome == WORKING and dead.counts[WORK] + alive.counts[WORK] < work_limit:
        depth = path.counts[DEPTH]
        stage = NONE if depth == NONE else branching.stage[depth]
        has_child = True
        if stage == NONE:
            branching.moves_made[0] = 0
        elif stage == _NEW and path.shelf[depth] > rules.fewest_nodes:
            branching.stage[depth] = _ON_FEWER_NODES
            branching.moves_made[depth + 1] = 0
            shared.copy_into(path.places[depth + 1], path.places[depth])
            shared.copy_into(path.vectors[depth + 1], path.vectors[depth, : moves.width_at(path, depth)])
            path.shelf[depth + 1] = path.shelf[depth] - 1
        elif stage != _MOVING:
            has_child = False
            outcome = _start_moving(search, depth, whole)
        elif moves.choose_move(rules, path, branching, depth):
            moves.make_move(rules, path, depth, branching.least[depth])
            branching.moves_made[depth + 1] = branching.moves_made[depth] + 1
        else:
            has_child = False
            moves.name_a_free_node(path, branching, depth)
            width = moves.width_at(path, depth)
            reason, links = path.reason[depth, :width], path.links[depth, :width]
            path.counts[ANSWER] = shared.add_entry(dead, path.shelf[depth], path.places[depth], reason, links)
            shared.cease_as_ancestor(dead, path, depth)
            outcome = FULL if path.counts[ANSWER] == NONE else DEAD
        if has_child:
            depth += 1
            outcome = _look_up(search, depth, whole)
            branching.stage[depth] = _NEW
            path.counts[DEPTH] = depth
        if outcome in (DEAD, ALIVE):
            outcome = _hand_up(search, depth, outcome)
    return outcome


def decide_starts(search: Search, size: int, starts: Array, links: Array, work_limit: int) -> int:
    """Go on until every start is dead on the first `size` nodes. `links` gets the entry that covers each."""
    path = search.path
    while path.counts[NEXT_START] < len(starts):
        if path.counts[DEPTH] == NONE:
            moves.set_start(search.rules, path, starts[path.counts[NEXT_START]], size)
        outcome = decide(search, size, work_limit)
        if outcome != DEAD:
            return outcome
        links[path.counts[NEXT_START]] = path.counts[ANSWER]
        path.counts[NEXT_START] += 1
    return DEAD
