"""Compiled tour improvement in the manner of Lin, Kernighan and Helsgaun: sequential k-opt moves, and kicks.

There is no table of all distances. Each stop knows the distances to a ball of its nearest stops, and the rare
question about a farther one runs Dijkstra's algorithm. On a one-way map no stretch of the tour is ever reversed.
"""

from typing import NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper

FAR = 2**60
STOP_BITS = 21  # A ball's entry is distance << STOP_BITS | stop, and -1 where it is empty.
_STOP_MASK = (1 << STOP_BITS) - 1
MOST_CUTS = 8
LENGTH, QUEUED, NOTED, WORK = range(4)  # The entries of `Tour.counts`.
_MIX = 40_503  # Odd, so that stops with consecutive numbers scatter over a ball's slots without colliding.
_WRITES_PER_WORK = 8  # Rewriting so many places of the tour takes about as long as one node of the search.
_BRIDGE_CUTS = 4


class SparseGraph(NamedTuple):
    """The map, with the stops numbered before the other nodes, and room for one run of Dijkstra's algorithm."""

    first_edge: Array
    target: Array
    length: Array
    reached: Array  # FAR between runs.
    touched: Array
    heap: Array


class Balls(NamedTuple):
    """For each stop, its nearest stops and the distances to them."""

    entries: Array  # A hash table for each stop.
    radius: Array  # Every stop that is nearer than this is in the ball.
    candidates: Array  # The stops that a new hop may lead to, nearest first. -1 ends the list.
    candidate_distance: Array


class Tour(NamedTuple):
    stop: Array  # By place.
    hop: Array  # The distance to the next place.
    place: Array  # By stop.
    queue: Array  # The stops around which a move may still help.
    waiting: Array
    journal: Array  # What the moves since the last kick overwrote.
    counts: Array


class KOptMove(NamedTuple):
    """Hops are cut at some places. Each cut has two loose ends, numbered 2·cut and 2·cut + 1 in the tour's order."""

    cuts: Array
    mate: Array  # The end that each end is joined to.
    joint: Array  # For each end, the length of that new hop.
    chain: Array  # The search's own path: hops chain[0]-chain[1], chain[2]-chain[3], ... go, and those between come.
    added: Array  # By depth: the length of the hop that comes. Entry 0 is the hop that closes the tour.
    gain: Array  # By depth: the length saved so far.
    tried: Array  # By depth: how many choices have been tried.


class KOptSettings(NamedTuple):
    two_way: bool
    breadth: Array  # How many candidates are tried at each depth of a move.
    kick_reach: int  # The steps from candidate to candidate between a kick's four cuts.
    tolerance: float  # The mean rise in length that a kick may leave.
    work: int
    seed: int


@jit_helper
def _heap_push(heap: Array, size: int, entry: int) -> int:
    slot = size
    while slot and heap[(slot - 1) // 2] > entry:
        heap[slot] = heap[(slot - 1) // 2]
        slot = (slot - 1) // 2
    heap[slot] = entry
    return size + 1


@jit_helper
def _heap_pop(heap: Array, size: int) -> int:
    size -= 1
    slot = 0
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if child + 1 < size and heap[child + 1] < heap[child]:
            child += 1
        if heap[child] >= heap[size]:
            break
        heap[slot] = heap[child]
        slot = child
    heap[slot] = heap[size]
    return size


@jit_helper
def _dijkstra(graph: SparseGraph, source: int, wanted: int, limit: int, stops: int, found: Array) -> int:
    """Dijkstra's algorithm. Returns the distance to `wanted`, or FAR if `limit` or the end of `found` comes first.

    If `wanted` is -1, it fills `found` with ball entries for the nearest of the first `stops` nodes.
    """
    reached, heap = graph.reached, graph.heap
    reached[source] = 0
    graph.touched[0] = source
    heap[0] = source
    touched = 1
    size = 1
    listed = 0
    answer = FAR
    while size:
        distance, node = heap[0] >> STOP_BITS, heap[0] & _STOP_MASK
        size = _heap_pop(heap, size)
        if distance > reached[node]:
            continue
        if node == wanted or distance >= limit:
            answer = distance if node == wanted else FAR
            break
        if wanted < 0 and node < stops:
            found[listed] = distance << STOP_BITS | node
            listed += 1
            if listed == len(found):
                break
        for edge in range(graph.first_edge[node], graph.first_edge[node + 1]):
            target = graph.target[edge]
            further = distance + graph.length[edge]
            if further < reached[target]:
                if reached[target] == FAR:
                    graph.touched[touched] = target
                    touched += 1
                reached[target] = further
                size = _heap_push(heap, size, further << STOP_BITS | target)
    for index in range(touched):
        reached[graph.touched[index]] = FAR
    return answer


@jit_helper
def _ball_distance(balls: Balls, source: int, target: int) -> int:
    """The distance, if `target` is in the ball of `source`, or else FAR."""
    mask = balls.entries.shape[1] - 1
    slot = (target * _MIX) & mask
    while balls.entries[source, slot] >= 0:
        if balls.entries[source, slot] & _STOP_MASK == target:
            return int(balls.entries[source, slot] >> STOP_BITS)
        slot = (slot + 1) & mask
    return FAR


@jit_helper
def _distance(graph: SparseGraph, balls: Balls, source: int, target: int, limit: int) -> int:
    """FAR may stand for any distance of `limit` or more."""
    known = _ball_distance(balls, source, target)
    if known == FAR and limit > balls.radius[source]:
        return _dijkstra(graph, source, target, limit, 0, graph.touched)
    return known


def fill_balls(graph: SparseGraph, balls: Balls, nearest: Array, plain: int) -> None:
    """Fill the balls, and choose each stop's candidates.

    After the `plain` nearest, a candidate must lie in a new direction: no earlier one is nearer to it. That joins up
    clusters.
    """
    stops = len(nearest)
    mask = balls.entries.shape[1] - 1
    for stop in range(stops):
        _dijkstra(graph, stop, -1, FAR, stops, nearest[stop])
        balls.radius[stop] = nearest[stop, -1] >> STOP_BITS
        for entry in nearest[stop]:
            slot = ((entry & _STOP_MASK) * _MIX) & mask
            while balls.entries[stop, slot] >= 0:
                slot = (slot + 1) & mask
            balls.entries[stop, slot] = entry
    for stop in range(stops):
        count = 0
        for entry in nearest[stop, 1:]:
            other = entry & _STOP_MASK
            distance = entry >> STOP_BITS
            hidden = False
            if count >= plain:
                for earlier in range(count):
                    hidden |= _ball_distance(balls, balls.candidates[stop, earlier], other) < distance
            if not hidden and count < balls.candidates.shape[1]:
                balls.candidates[stop, count], balls.candidate_distance[stop, count] = other, distance
                count += 1


@jit_helper
def _enqueue(tour: Tour, stop: int) -> None:
    if not tour.waiting[stop]:
        tour.waiting[stop] = 1
        tour.queue[tour.counts[QUEUED]] = stop
        tour.counts[QUEUED] += 1


@jit_helper
def _other_end(end: int, cuts: int) -> int:
    """The other end of the stretch of the tour that `end` belongs to."""
    if end & 1:
        return end + 1 if end + 1 < 2 * cuts else 0
    return end - 1 if end else 2 * cuts - 1


@jit_helper
def _apply_move(tour: Tour, move: KOptMove, cuts: int) -> None:
    """Make the move. The longest stretch stays. The others are noted in the journal, and written back in new order."""
    size = len(tour.stop)
    journal = tour.journal
    noted = tour.counts[NOTED]
    kept = 0
    longest = move.cuts[0] + size - move.cuts[cuts - 1]
    for cut in range(cuts):
        _enqueue(tour, tour.stop[move.cuts[cut]])
        _enqueue(tour, tour.stop[(move.cuts[cut] + 1) % size])
        tour.counts[LENGTH] -= tour.hop[move.cuts[cut]]
        if cut and move.cuts[cut] - move.cuts[cut - 1] > longest:
            kept = cut
            longest = move.cuts[cut] - move.cuts[cut - 1]
    start = move.cuts[kept]
    count = size - longest + 1
    for index in range(count):
        at = start + index - (size if start + index >= size else 0)
        journal[noted + index, 0], journal[noted + index, 1] = tour.stop[at], tour.hop[at]
    journal[noted + count, 0], journal[noted + count, 1] = start, count
    tour.counts[NOTED] += count + 1
    tour.counts[WORK] += count // _WRITES_PER_WORK
    end = 2 * kept
    at = start
    for stretch in range(cuts):
        tour.hop[at] = move.joint[end]
        tour.counts[LENGTH] += move.joint[end]
        first = move.mate[end]
        end = _other_end(first, cuts)
        if stretch < cuts - 1:
            source = (move.cuts[first >> 1] - start) % size + (first & 1)
            last = (move.cuts[end >> 1] - start) % size + (end & 1)
            stride = 1 if first & 1 else -1
            for index in range(noted + source, noted + last + stride, stride):
                at = at + 1 if at + 1 < size else 0
                hop_row = index if stride > 0 else index - 1
                tour.stop[at], tour.hop[at] = journal[index, 0], journal[hop_row, 1]
                tour.place[journal[index, 0]] = at


@jit_helper
def _undo(tour: Tour) -> None:
    """Take back all the moves in the journal, the latest first."""
    size = len(tour.stop)
    journal = tour.journal
    noted = tour.counts[NOTED]
    while noted:
        start, count = journal[noted - 1, 0], journal[noted - 1, 1]
        noted -= count + 1
        for index in range(count):
            at = start + index - (size if start + index >= size else 0)
            tour.stop[at], tour.hop[at] = journal[noted + index, 0], journal[noted + index, 1]
            tour.place[tour.stop[at]] = at


@jit_helper
def _cut_between(tour: Tour, one: int, other: int) -> int:
    """The place of the hop between two stops that are neighbours in the tour."""
    first, second = tour.place[one], tour.place[other]
    return int(first if second == first + 1 or second == first + 1 - len(tour.stop) else second)


@jit_helper
def _is_one_tour(tour: Tour, move: KOptMove, cuts: int) -> bool:
    """Work out the move that the chain stands for, and whether it leaves a single closed tour."""
    first_end = previous = 0
    for link in range(cuts):
        cut = _cut_between(tour, move.chain[2 * link], move.chain[2 * link + 1])
        rank = 0
        for other in range(cuts):
            rank += _cut_between(tour, move.chain[2 * other], move.chain[2 * other + 1]) < cut
        move.cuts[rank] = cut
        end = 2 * rank if tour.stop[cut] == move.chain[2 * link] else 2 * rank + 1
        if link:
            move.mate[end], move.mate[previous] = previous, end
            move.joint[end] = move.joint[previous] = move.added[link]
        else:
            first_end = end
        previous = end ^ 1
    move.mate[first_end], move.mate[previous] = previous, first_end
    move.joint[first_end] = move.joint[previous] = move.added[0]
    end = _other_end(move.mate[0], cuts)
    stretches = 1
    while end:
        end = _other_end(move.mate[end], cuts)
        stretches += 1
    return stretches == cuts


@jit_helper
def _try_improving_move(
    graph: SparseGraph, balls: Balls, tour: Tour, move: KOptMove, settings: KOptSettings, start: int, side: int
) -> bool:
    """Depth first from one hop of `start`: add a hop to a candidate, take one of that stop's away, and try to close."""
    size = len(tour.stop)
    chain = move.chain
    # On a two-way map either hop of a candidate may go, and the lowest bit of a choice says which.
    side_bit = 1 if settings.two_way else 0
    chain[0] = tour.stop[(tour.place[start] + side) % size]
    chain[1] = start
    move.gain[1] = tour.hop[_cut_between(tour, chain[0], start)]
    move.tried[1] = 0
    depth = 1
    long_hop = move.gain[1] > balls.radius[start]  # Only then is it worth looking beyond the balls.
    while depth:
        loose = chain[2 * depth - 1]
        choice = move.tried[depth]
        rank = choice >> side_bit
        move.tried[depth] += 1
        if rank == settings.breadth[depth - 1] or balls.candidate_distance[loose, rank] >= move.gain[depth]:
            depth -= 1
            continue
        tour.counts[WORK] += 1
        joined = balls.candidates[loose, rank]
        at = tour.place[balls.candidates[loose, rank]]
        apart = abs(at - tour.place[loose])
        if joined == chain[2 * depth - 2] or (settings.two_way and apart in (1, size - 1)):
            continue
        if choice & side_bit:
            freed = tour.stop[at + 1 if at + 1 < size else 0]
            cut = at
        else:
            cut = at - 1 if at else size - 1
            freed = tour.stop[cut]
        already_cut = False
        for link in range(depth):
            one = chain[2 * link]
            other = chain[2 * link + 1]
            already_cut |= (one == joined and other == freed) or (one == freed and other == joined)
        if already_cut:
            continue
        chain[2 * depth] = joined
        chain[2 * depth + 1] = freed
        move.added[depth] = balls.candidate_distance[loose, rank]
        gain = move.gain[depth] - move.added[depth] + tour.hop[cut]
        move.added[0] = _ball_distance(balls, freed, chain[0])
        if move.added[0] == FAR and long_hop and gain > balls.radius[freed] and _is_one_tour(tour, move, depth + 1):
            move.added[0] = _distance(graph, balls, freed, chain[0], gain)
        if move.added[0] < gain and freed != chain[0] and _is_one_tour(tour, move, depth + 1):
            _apply_move(tour, move, depth + 1)
            return True
        if depth < len(settings.breadth):
            depth += 1
            move.gain[depth] = gain
            move.tried[depth] = 0
    return False


@jit_helper
def _kick(graph: SparseGraph, balls: Balls, tour: Tour, move: KOptMove, reach: int) -> None:
    """A double bridge between four stops that lie near each other. No sequential move can undo it in one go."""
    size = len(tour.stop)
    cuts = 0
    stop = np.random.randint(0, len(tour.stop))
    while cuts < _BRIDGE_CUTS:
        for _ in range(np.random.randint(1, reach + 1)):
            onward = balls.candidates[stop, np.random.randint(0, balls.candidates.shape[1])]
            stop = onward if onward >= 0 else tour.stop[tour.place[stop] - 1]
        slot = cuts
        fresh = True
        for earlier in range(cuts):
            fresh &= move.cuts[earlier] != tour.place[stop]
        if fresh:
            while slot and move.cuts[slot - 1] > tour.place[stop]:
                move.cuts[slot] = move.cuts[slot - 1]
                slot -= 1
            move.cuts[slot] = tour.place[stop]
            cuts += 1
    for cut in range(_BRIDGE_CUTS):  # Each cut is joined to the one opposite, which is `cut ^ 2`.
        tail = 2 * cut
        head = 2 * (cut ^ 2) + 1
        move.mate[tail], move.mate[head] = head, tail
        source = tour.stop[move.cuts[cut]]
        target = tour.stop[(move.cuts[cut ^ 2] + 1) % size]
        move.joint[tail] = move.joint[head] = _distance(graph, balls, source, target, FAR)
    _apply_move(tour, move, _BRIDGE_CUTS)


def shorten(graph: SparseGraph, balls: Balls, tour: Tour, move: KOptMove, settings: KOptSettings) -> None:
    """Improve around every waiting stop. Then kick, improve, and take it back if that left the tour too long."""
    np.random.seed(settings.seed)
    counts = tour.counts
    room = len(tour.journal) - len(tour.stop) - 2
    counts[WORK] = 0
    while counts[WORK] < settings.work:
        before = counts[LENGTH]
        kicked = counts[QUEUED] == 0
        counts[NOTED] = 0
        if kicked:
            _kick(graph, balls, tour, move, settings.kick_reach)
        while counts[QUEUED] and counts[NOTED] < room and (kicked or counts[WORK] < settings.work):
            counts[QUEUED] -= 1
            stop = tour.queue[counts[QUEUED]]
            tour.waiting[stop] = 0
            if not _try_improving_move(graph, balls, tour, move, settings, stop, 1) and settings.two_way:
                _try_improving_move(graph, balls, tour, move, settings, stop, -1)
        if kicked and counts[LENGTH] > before - settings.tolerance * np.log(1 - np.random.random()):
            _undo(tour)
            counts[LENGTH] = before
