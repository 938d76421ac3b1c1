"""The compiled depth-first search of the state graph.

A state is the agents' sorted places and each node's ticks since a presence. A place is
`(target * kinds + kind) << 16 | ticks to go`, with kind 0 for an agent on a node. Idleness is also packed into
words with a guard bit above each field, so one subtraction compares several nodes at once.
"""

from typing import NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper

WORKING, DEAD, LOOP, FULL = range(4)
DEPTH, BUCKETS, BLOCKS, LOGGED, LOOP_START = range(5)  # The entries of `Workspace.counts`.
BLOCK = 32
TO_GO = 0xFFFF


class Rules(NamedTuple):
    first_edge: Array
    entering: Array  # For each edge, the place of an agent one tick after it took that edge.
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
    on_path: Array
    head: Array  # The bucket's newest block of dead states.
    dead: Array
    filled: Array
    older: Array
    log: Array  # Every dead state in order, when a certificate is wanted.


@jit_helper
def _advance(rules: Rules, idleness: Array, moved: Array, depth: int, early: Array) -> bool:
    """Write the idleness after the moves at `depth`, and say whether the limits allow it."""
    caps, watched, shares, banned = rules.caps, rules.watched, rules.shares, rules.banned
    kinds, agents = caps.shape[1], moved.shape[1]
    for node in range(len(early)):
        early[node] = -1
    for agent in range(agents):
        place = moved[depth, agent]
        if place < 0:  # Waiting.
            early[(~place >> 16) // kinds] = kinds
        elif place & TO_GO == 0:
            node = (place >> 16) // kinds
            early[node] = max(early[node], (place >> 16) % kinds)
    for node in watched:
        ticks = idleness[depth, node] + 1
        if early[node] < kinds and ticks > caps[node, max(early[node], 0)]:
            return False
        idleness[depth + 1, node] = ticks if early[node] < 0 else 0
    for kind in range(kinds if len(shares) else 0):
        total = 0
        for node in watched:
            if early[node] <= kind:
                total += shares[node, kind, idleness[depth, node] + 1]
        if total > rules.budget:
            return False
        for ban in range(len(banned)):
            reached = True
            for node in watched:
                reached &= (idleness[depth, node] + 1 if early[node] <= kind else 0) >= banned[ban, kind, node]
            if reached:
                return False
    return True


@jit_helper
def _within_reach(rules: Rules, places: Array, idleness: Array, depth: int, soonest: Array) -> bool:
    """Whether some agent can still reach each node in time."""
    distance, latest = rules.distance, rules.latest
    for agent in range(places.shape[1]):
        target, to_go = (places[depth, agent] >> 16) // rules.caps.shape[1], places[depth, agent] & TO_GO
        for node in range(len(soonest)):
            ticks = to_go + distance[target, node]
            soonest[node] = ticks if agent == 0 else min(ticks, soonest[node])
    reachable = True
    for node in rules.watched:
        reachable &= idleness[depth, node] + soonest[node] <= latest[node]
    return reachable


@jit_helper
def _find_bucket(places: Array, depth: int, slots: Array, bucket_places: Array, counts: Array) -> int:
    code = 0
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
def _at_least(idler: Array, row: int, fresher: Array, other: int, guards: Array) -> bool:
    for word in range(len(guards)):
        if ((idler[row, word] | guards[word]) - fresher[other, word]) & guards[word] != guards[word]:
            return False
    return True


@jit_helper
def _list_options(rules: Rules, memory: Workspace, depth: int, urgency: Array) -> None:
    kinds, options = rules.caps.shape[1], memory.options
    for agent in range(memory.places.shape[1]):
        place, count = memory.places[depth, agent], 0
        if place & TO_GO == 0:
            node = (place >> 16) // kinds
            for edge in range(rules.first_edge[node], rules.first_edge[node + 1]):
                target = (rules.entering[edge] >> 16) // kinds
                spare = -memory.idleness[depth, target] * 1024 // (rules.latest[target] + 1)
                slot = count
                while slot > 0 and urgency[slot - 1] > spare:
                    urgency[slot], options[depth, agent, slot] = urgency[slot - 1], options[depth, agent, slot - 1]
                    slot -= 1
                urgency[slot], options[depth, agent, slot] = spare, rules.entering[edge]
                count += 1
        options[depth, agent, count] = place - 1 if place & TO_GO else ~place
        memory.option_count[depth, agent], memory.choice[depth, agent] = count + 1, 0
    memory.choice[depth, 0] = -1


@jit_helper
def _bury(memory: Workspace, depth: int, guards: Array) -> int:
    """Record the state at `depth` as dead, and drop the dead states that it makes redundant."""
    bucket, dead, filled, packed, counts = (
        memory.bucket[depth],
        memory.dead,
        memory.filled,
        memory.packed,
        memory.counts,
    )
    block, room, work = memory.head[bucket], 0, 0
    while block:
        for entry in range(block * BLOCK + filled[block] - 1, block * BLOCK - 1, -1):
            if _at_least(dead, entry, packed, depth, guards):
                filled[block] -= 1
                for word in range(len(guards)):
                    dead[entry, word] = dead[block * BLOCK + filled[block], word]
        if room == 0 and filled[block] < BLOCK:
            room = block
        block, work = memory.older[block], work + BLOCK
    if room == 0:
        counts[BLOCKS] += 1
        room = counts[BLOCKS]
        memory.older[room], memory.head[bucket] = memory.head[bucket], room
    for word in range(len(guards)):
        dead[room * BLOCK + filled[room], word] = packed[depth, word]
    filled[room] += 1
    if len(memory.log):
        agents = memory.places.shape[1]
        for agent in range(agents):
            memory.log[counts[LOGGED], agent] = memory.places[depth, agent]
        for node in range(memory.idleness.shape[1]):
            memory.log[counts[LOGGED], agents + node] = memory.idleness[depth, node]
        counts[LOGGED] += 1
    return work


def explore(rules: Rules, memory: Workspace, work: int) -> int:
    """Search on from the path in `memory`. A depth of -1 starts from the state written at depth 0."""
    counts, places, idleness, packed, moved = memory.counts, memory.places, memory.idleness, memory.packed, memory.moved
    choice, option_count, options, guards = memory.choice, memory.option_count, memory.options, rules.guards
    dead, filled, older, on_path = memory.dead, memory.filled, memory.older, memory.on_path
    agents, kinds = places.shape[1], rules.caps.shape[1]
    scratch = np.zeros(idleness.shape[1], dtype=np.int64)
    while work > 0:
        depth = counts[DEPTH]
        work -= 40
        if depth + 2 >= len(places) or counts[BUCKETS] + 1 >= len(on_path) or counts[BLOCKS] + 1 >= len(filled):
            return FULL
        if len(memory.log) and counts[LOGGED] == len(memory.log):
            return FULL
        if depth >= 0:
            agent = 0
            while agent < agents and choice[depth, agent] + 1 == option_count[depth, agent]:
                choice[depth, agent] = 0
                agent += 1
            if agent == agents:
                work -= _bury(memory, depth, guards)
                on_path[memory.bucket[depth]] = memory.same_places[depth]
                counts[DEPTH] -= 1
                if depth == 0:
                    return DEAD
                continue
            choice[depth, agent] += 1
            for agent in range(agents):
                place = moved[depth, agent] = options[depth, agent, choice[depth, agent]]
                if place < 0:
                    place = ~place
                elif place & TO_GO == 0:
                    place = (place >> 16) // kinds * kinds << 16
                slot = agent
                while slot > 0 and places[depth + 1, slot - 1] > place:
                    places[depth + 1, slot] = places[depth + 1, slot - 1]
                    slot -= 1
                places[depth + 1, slot] = place
            if not _advance(rules, idleness, moved, depth, scratch):
                continue
        depth += 1
        alive = _within_reach(rules, places, idleness, depth, scratch)
        bucket = 0
        if alive:
            for word in range(len(guards)):
                packed[depth, word] = 0
            for node in rules.watched:
                packed[depth, rules.word[node]] |= idleness[depth, node] << rules.shift[node]
            bucket = _find_bucket(places, depth, memory.slots, memory.bucket_places, counts)
            block = memory.head[bucket]
            while block and alive:
                for entry in range(block * BLOCK, block * BLOCK + filled[block]):
                    if _at_least(packed, depth, dead, entry, guards):
                        alive = False
                        break
                block, work = older[block], work - BLOCK
        if not alive:
            if depth == 0:
                return DEAD
            continue
        earlier = on_path[bucket] - 1  # Depths are stored plus one, so that fresh memory means none.
        while earlier >= 0:
            if _at_least(packed, earlier, packed, depth, guards):
                counts[LOOP_START] = earlier
                return LOOP
            earlier, work = memory.same_places[earlier] - 1, work - 2
        memory.bucket[depth], memory.same_places[depth], on_path[bucket] = bucket, on_path[bucket], depth + 1
        _list_options(rules, memory, depth, scratch)
        counts[DEPTH] = depth
    return WORKING
