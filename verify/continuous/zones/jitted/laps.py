"""One agent's zones, lap by lap. A *lap* runs from one visit to the anchor until the next.

Within a lap, zones are expanded in order of time, and one that an earlier zone of the lap covers is dropped: the agent
cannot circle among them for ever, since the anchor falls due. The depth-first search would count the anchor's window
down instead, through many copies of each zone. This search finds no loops.
"""

from typing import NamedTuple

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper
from verify.continuous import jitted as shared
from verify.continuous.jitted import ALIVE, ANSWER, DEAD, DEPTH, FULL, NONE, TOO_DEEP, WORKING
from verify.continuous.zones.jitted import depth_first, moves
from verify.continuous.zones.jitted.depth_first import Search

COUNTS = 2
WAITING, ROOT = range(COUNTS)  # The entries of `Laps.counts`.
_TIE_BREAK = 1e-6  # Of zones at one time, those with most slack in all come first.


class Laps(NamedTuple):
    counts: Array
    anchor: int
    size: int
    first_shelf: int  # That of the first lap, in the table of dead zones. Its zones are dead only if all laps end.
    keys: Array  # A heap of the moves that are still to be made. The one at the top is being decided.
    parents: Array
    targets: Array


@jit_helper
def _copy_move(laps: Laps, to: int, source: int) -> None:
    laps.keys[to] = laps.keys[source]
    laps.parents[to] = laps.parents[source]
    laps.targets[to] = laps.targets[source]


@jit_helper
def _push(laps: Laps, key: float, parent: int, target: int) -> None:
    at = laps.counts[WAITING]
    laps.counts[WAITING] += 1
    while at and laps.keys[(at - 1) // 2] > key:
        _copy_move(laps, at, (at - 1) // 2)
        at = (at - 1) // 2
    laps.keys[at] = key
    laps.parents[at] = parent
    laps.targets[at] = target


@jit_helper
def _pop(laps: Laps) -> None:
    laps.counts[WAITING] -= 1
    last = laps.counts[WAITING]
    at = 0
    while 2 * at + 1 < last:
        child = 2 * at + 1
        child += laps.keys[child + 1] < laps.keys[child]
        if laps.keys[child] >= laps.keys[last]:
            break
        _copy_move(laps, at, child)
        at = child
    _copy_move(laps, at, last)


@jit_helper
def _put_move(search: Search, laps: Laps, parent: int, target: int) -> None:
    """Put the zone after a move at depth 0. The move from no parent leads to the start."""
    rules, path = search.rules, search.path
    path.places[0, 0] = target
    if parent == NONE:
        moves.set_start(rules, path, path.places[0], laps.size)
        return
    before = search.dead.values[search.dead.offset[parent] :]
    travel = rules.distance[search.dead.places[parent, 0], target]
    for node in range(laps.size):
        path.vectors[0, node] = before[node] - travel
    path.vectors[0, target] = rules.windows[target]


@jit_helper
def _queue_moves(search: Search, laps: Laps, entry: int) -> None:
    rules, path = search.rules, search.path
    place = search.dead.places[entry, 0]
    zone = path.vectors[0, : laps.size]
    for target in range(laps.size):
        if target == place:
            continue
        _put_move(search, laps, entry, target)
        if moves.unreachable_node(rules, path.places[0], zone, laps.size) == NONE:
            slack = zone[laps.anchor] + _TIE_BREAK * zone.sum()
            shelf = search.dead.shelf[entry] + (target == laps.anchor)
            _push(laps, 2 * shelf - slack / (rules.windows[laps.anchor] + 1), entry, target)


def run_laps(search: Search, laps: Laps, work_limit: int) -> int:
    """Go on until a lap has no zone left. The entry that covers the start is then `ROOT`."""
    dead, path = search.dead, search.path
    places, zone = path.places[0], path.vectors[0, : laps.size]
    while laps.counts[WAITING]:
        parent, target = laps.parents[0], laps.targets[0]
        shelf = laps.first_shelf if parent == NONE else dead.shelf[parent] + (target == laps.anchor)
        if shelf == len(dead.newest):
            return TOO_DEEP
        link = NONE
        if path.counts[DEPTH] == NONE:
            _put_move(search, laps, parent, target)
            path.shelf[0] = laps.size - 1
            link = shared.covering_entry(dead, shelf, places, zone)
        outcome = DEAD
        if link == NONE:
            outcome = depth_first.decide(search, NONE, work_limit)
            link = path.counts[ANSWER]
        if outcome in (WORKING, FULL):
            return outcome
        _pop(laps)
        if outcome == ALIVE:
            path.links[0, : laps.size] = NONE
            link = shared.add_entry(dead, shelf, places, zone, path.links[0, : laps.size])
            if link == NONE or laps.counts[WAITING] + laps.size >= len(laps.keys):
                return FULL
            _queue_moves(search, laps, link)
        if parent == NONE:
            laps.counts[ROOT] = link
        else:
            dead.links[dead.offset[parent] + target] = link
    return DEAD
