"""The compiled depth-first search of the state graph.

A state is the agents' sorted places and each node's steps since a presence. A place is
`(target * kinds + kind) << TO_GO_BITS | steps to go`, with kind 0 for an agent on a node. A move is the place that it
leads to, with the kind of its edge, or `~place` for waiting there. Idleness is also packed into words with a guard bit
above each field, so one subtraction compares several nodes at once.
"""

from typing import NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper

WORKING, DEAD, LOOP, FULL = range(4)  # What `search_states` returns.
COUNTS = 5
DEPTH, BUCKETS, BLOCKS, LOGGED, LOOP_START = range(COUNTS)  # The entries of `Workspace.counts`.
BLOCK = 32  # Dead states are stored in blocks of so many.
TO_GO_BITS = 16
TO_GO = (1 << TO_GO_BITS) - 1  # The mask for a place's steps to go.

# Work is counted in comparisons with a dead state.
_WORK_PER_MOVE = 40
_WORK_PER_ANCESTOR = 2
_URGENCY_LEVELS = 1024  # Moves are ordered by the share of its cap that their target has used, in so many parts.


class Rules(NamedTuple):
    """The map and the `GridLimits`, as arrays."""

    first_edge: Array
    entering: Array  # For each edge, the place of an agent one step after it took that edge.
    distance: Array
    watched: Array
    caps: Array
    latest: Array  # For each node, the largest cap of any edge into it.
    shares: Array
    budget: int
    banned: Array
    word: Array  # Where each node's field lies.
    shift: Array
    guards: Array


class Workspace(NamedTuple):
    counts: Array
    places: Array  # The path, by depth.
    idleness: Array
    packed: Array
    moved: Array  # Each agent's next place, before sorting.
    options: Array  # Each agent's next places, most urgent first; then how many, and which is being tried.
    option_count: Array
    choice: Array
    bucket: Array  # A bucket holds the states with one set of places.
    same_places: Array  # The nearest shallower depth in the same bucket.
    slots: Array  # The hash table of buckets.
    bucket_places: Array
    on_path: Array  # For each bucket, its deepest state on the path.
    head: Array  # The bucket's newest block of dead states.
    dead: Array  # Their packed idleness.
    filled: Array  # For each block, how many states it holds.
    older: Array  # For each block, the bucket's next older one, or 0.
    log: Array  # Every dead state in order, when a certificate is wanted.


@jit_helper
def target_of(place: int, kinds: int) -> int:
    """The node that an agent is on, or heading for."""
    return (place >> TO_GO_BITS) // kinds


@jit_helper
def place_on(node: int, kinds: int) -> int:
    return (node * kinds) << TO_GO_BITS


@jit_helper
def place_after(move: int, kinds: int) -> int:
    if move < 0:
        return ~move
    if move & TO_GO:
        return move
    return place_on(target_of(move, kinds), kinds)


@jit_helper
def _advance(rules: Rules, idleness: Array, moved: Array, depth: int, early: Array) -> bool:
    """Write the idleness after the moves at `depth`, and say whether the limits allow it.

    `early` is room for the kind of each node's earliest arrival: -1 for none, and `kinds` for an agent that waited.
    """
    caps = rules.caps
    watched = rules.watched
    shares = rules.shares
    banned = rules.banned
    kinds, agents = caps.shape[1], moved.shape[1]
    for node in range(len(early)):
        early[node] = -1
    for agent in range(agents):
        place = moved[depth, agent]
        if place < 0:  # Waiting.
            early[target_of(~place, kinds)] = kinds
        elif place & TO_GO == 0:
            node = target_of(place, kinds)
            early[node] = max(early[node], (place >> TO_GO_BITS) % kinds)
    for node in watched:
        steps = idleness[depth, node] + 1
        if early[node] < kinds and steps > caps[node, max(early[node], 0)]:
            return False
        idleness[depth + 1, node] = steps if early[node] < 0 else 0
    if len(shares) == 0:  # The cost is not a sum.
        return True
    for kind in range(kinds):
        total = 0
        for node in watched:
            if early[node] <= kind:
                total += shares[node, kind, idleness[depth, node] + 1]
        if total > rules.budget:
            return False
        for ban in range(len(banned)):
            reached = True
            for node in watched:
                steps = idleness[depth, node] + 1 if early[node] <= kind else 0
                reached &= steps >= banned[ban, kind, node]
            if reached:
                return False
    return True


@jit_helper
def _all_within_reach(rules: Rules, places: Array, idleness: Array, depth: int, soonest: Array) -> bool:
    """Whether some agent can still reach each node in time."""
    distance, latest = rules.distance, rules.latest
    for agent in range(places.shape[1]):
        target = target_of(places[depth, agent], rules.caps.shape[1])
        to_go = places[depth, agent] & TO_GO
        for node in range(len(soonest)):
            steps = to_go + distance[target, node]
            soonest[node] = steps if agent == 0 else min(steps, soonest[node])
    reachable = True
    for node in rules.watched:
        reachable &= idleness[depth, node] + soonest[node] <= latest[node]
    return reachable


@jit_helper
def _find_bucket(places: Array, depth: int, slots: Array, bucket_places: Array, counts: Array) -> int:
    """The bucket for the places at `depth`, which is made if there is none. Buckets are numbered from 1."""
    code = 0  # A hash. Its constants only have to mix the bits.
    for agent in range(places.shape[1]):
        code = (code * 1_000_003 + places[depth, agent] * 40_503 + (code >> 17)) & 0xFFFFFFFFFF
    slot = code % len(slots)
    while slots[slot]:
        same = True
        for agent in range(places.shape[1]):
            same &= bucket_places[slots[slot], agent] == places[depth, agent]
        if same:
            return int(slots[slot])
        slot = (slot + 1) % len(slots)
    counts[BUCKETS] += 1
    slots[slot] = counts[BUCKETS]
    for agent in range(places.shape[1]):
        bucket_places[slots[slot], agent] = places[depth, agent]
    return int(slots[slot])


@jit_helper
def _at_least_as_idle(idler: Array, row: int, fresher: Array, other: int, guards: Array) -> bool:
    """Whether every node is at least as idle in `idler[row]` as in `fresher[other]`."""
    for word in range(len(guards)):
        if ((idler[row, word] | guards[word]) - fresher[other, word]) & guards[word] != guards[word]:
            return False
    return True


@jit_helper
def _list_options(rules: Rules, workspace: Workspace, depth: int, urgency: Array) -> None:
    """Write each agent's moves from the state at `depth`. `urgency` is room for sorting them."""
    kinds = rules.caps.shape[1]
    options = workspace.options
    for agent in range(workspace.places.shape[1]):
        place = workspace.places[depth, agent]
        count = 0
        if place & TO_GO == 0:
            node = target_of(place, kinds)
            for edge in range(rules.first_edge[node], rules.first_edge[node + 1]):
                target = target_of(rules.entering[edge], kinds)
                spare = -workspace.idleness[depth, target] * _URGENCY_LEVELS // (rules.latest[target] + 1)
                slot = count
                while slot > 0 and urgency[slot - 1] > spare:
                    urgency[slot] = urgency[slot - 1]
                    options[depth, agent, slot] = options[depth, agent, slot - 1]
                    slot -= 1
                urgency[slot] = spare
                options[depth, agent, slot] = rules.entering[edge]
                count += 1
        options[depth, agent, count] = place - 1 if place & TO_GO else ~place
        workspace.option_count[depth, agent] = count + 1
        workspace.choice[depth, agent] = 0
    workspace.choice[depth, 0] = -1


@jit_helper
def _record_dead(workspace: Workspace, depth: int, guards: Array) -> int:
    """Record the state at `depth` as dead, and drop the dead states that it makes redundant. Returns the work done."""
    bucket = workspace.bucket[depth]
    dead = workspace.dead
    filled = workspace.filled
    packed = workspace.packed
    counts = workspace.counts
    block = workspace.head[bucket]
    room = 0
    work = 0
    while block:
        for entry in range(block * BLOCK + filled[block] - 1, block * BLOCK - 1, -1):
            if _at_least_as_idle(dead, entry, packed, depth, guards):
                filled[block] -= 1
                for word in range(len(guards)):
                    dead[entry, word] = dead[block * BLOCK + filled[block], word]
        if room == 0 and filled[block] < BLOCK:
            room = block
        block = workspace.older[block]
        work += BLOCK
    if room == 0:
        counts[BLOCKS] += 1
        room = counts[BLOCKS]
        workspace.older[room] = workspace.head[bucket]
        workspace.head[bucket] = room
    for word in range(len(guards)):
        dead[room * BLOCK + filled[room], word] = packed[depth, word]
    filled[room] += 1
    if len(workspace.log):
        agents = workspace.places.shape[1]
        for agent in range(agents):
            workspace.log[counts[LOGGED], agent] = workspace.places[depth, agent]
        for node in range(workspace.idleness.shape[1]):
            workspace.log[counts[LOGGED], agents + node] = workspace.idleness[depth, node]
        counts[LOGGED] += 1
    return work


def search_states(rules: Rules, workspace: Workspace, work: int) -> int:
    """Search on from the path in `workspace`. A depth of -1 starts from the state written at depth 0."""
    counts = workspace.counts
    places = workspace.places
    idleness = workspace.idleness
    packed = workspace.packed
    moved = workspace.moved
    choice = workspace.choice
    option_count = workspace.option_count
    options = workspace.options
    guards = rules.guards
    dead = workspace.dead
    filled = workspace.filled
    older = workspace.older
    on_path = workspace.on_path
    agents = places.shape[1]
    kinds = rules.caps.shape[1]
    scratch = np.zeros(idleness.shape[1], dtype=np.int64)
    while work > 0:
        depth = counts[DEPTH]
        work -= _WORK_PER_MOVE
        if depth + 2 >= len(places) or counts[BUCKETS] + 1 >= len(on_path) or counts[BLOCKS] + 1 >= len(filled):
            return FULL
        if len(workspace.log) and counts[LOGGED] == len(workspace.log):
            return FULL
        if depth >= 0:
            # Step to the next combination of the agents' options. Once all are tried, the state is dead.
            agent = 0
            while agent < agents and choice[depth, agent] + 1 == option_count[depth, agent]:
                choice[depth, agent] = 0
                agent += 1
            if agent == agents:
                work -= _record_dead(workspace, depth, guards)
                on_path[workspace.bucket[depth]] = workspace.same_places[depth]
                counts[DEPTH] -= 1
                if depth == 0:
                    return DEAD
                continue
            choice[depth, agent] += 1
            for agent in range(agents):
                moved[depth, agent] = options[depth, agent, choice[depth, agent]]
                place = place_after(moved[depth, agent], kinds)
                slot = agent
                while slot > 0 and places[depth + 1, slot - 1] > place:
                    places[depth + 1, slot] = places[depth + 1, slot - 1]
                    slot -= 1
                places[depth + 1, slot] = place
            if not _advance(rules, idleness, moved, depth, scratch):
                continue
        depth += 1
        alive = _all_within_reach(rules, places, idleness, depth, scratch)
        bucket = 0
        if alive:
            for word in range(len(guards)):
                packed[depth, word] = 0
            for node in rules.watched:
                packed[depth, rules.word[node]] |= idleness[depth, node] << rules.shift[node]
            bucket = _find_bucket(places, depth, workspace.slots, workspace.bucket_places, counts)
            block = workspace.head[bucket]
            while block and alive:
                for entry in range(block * BLOCK, block * BLOCK + filled[block]):
                    if _at_least_as_idle(packed, depth, dead, entry, guards):
                        alive = False
                        break
                block = older[block]
                work -= BLOCK
        if not alive:
            if depth == 0:
                return DEAD
            continue
        earlier = on_path[bucket] - 1  # Depths are stored plus one, so that fresh memory means none.
        while earlier >= 0:
            if _at_least_as_idle(packed, earlier, packed, depth, guards):
                counts[LOOP_START] = earlier
                return LOOP
            earlier = workspace.same_places[earlier] - 1
            work -= _WORK_PER_ANCESTOR
        workspace.bucket[depth] = bucket
        workspace.same_places[depth] = on_path[bucket]
        on_path[bucket] = depth + 1
        _list_options(rules, workspace, depth, scratch)
        counts[DEPTH] = depth
    return WORKING
