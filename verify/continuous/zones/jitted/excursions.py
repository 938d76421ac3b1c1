"""One agent's zones, an excursion at a time. An *excursion* runs from one visit to the anchor until the next.

Within an excursion, zones are expanded in order of time, and one that an earlier zone of it covers is dropped: the
agent cannot circle among them for ever, since the anchor falls due. The depth-first search would count the anchor's
window down instead, through many copies of each zone. This search finds no loops.
"""

from typing import NamedTuple

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper
from verify.continuous import jitted as shared
from verify.continuous.jitted import ALIVE, ANSWER, DEAD, DEPTH, FULL, NONE, TOO_DEEP, WORKING
from verify.continuous.zones.jitted import depth_first, moves
from verify.continuous.zones.jitted.depth_first import Search

COUNTS = 2
WAITING, ROOT = range(COUNTS)  # The entries of `Excursions.counts`.
_TIE_BREAK = 1e-6  # Of zones at one time, those with most slack in all come first.


class Excursions(NamedTuple):
    counts: Array
    anchor: int
    size: int
    first_shelf: int  # The first excursion's, in the table of dead zones. Its zones are dead only if all of them end.
    keys: Array  # A heap of the moves that are still to be made. The one at the top is being decided.
    parents: Array
    targets: Array


@jit_helper
def _copy_move(excursions: Excursions, to: int, source: int) -> None:
    excursions.keys[to] = excursions.keys[source]
    excursions.parents[to] = excursions.parents[source]
    excursions.targets[to] = excursions.targets[source]


@jit_helper
def _push(excursions: Excursions, key: float, parent: int, target: int) -> None:
    at = excursions.counts[WAITING]
    excursions.counts[WAITING] += 1
    while at and excursions.keys[(at - 1) // 2] > key:
        _copy_move(excursions, at, (at - 1) // 2)
        at = (at - 1) // 2
    excursions.keys[at] = key
    excursions.parents[at] = parent
    excursions.targets[at] = target


@jit_helper
def _pop(excursions: Excursions) -> None:
    excursions.counts[WAITING] -= 1
    last = excursions.counts[WAITING]
    at = 0
    while 2 * at + 1 < last:
        child = 2 * at + 1
        child += excursions.keys[child + 1] < excursions.keys[child]
        if excursions.keys[child] >= excursions.keys[last]:
            break
        _copy_move(excursions, at, child)
        at = child
    _copy_move(excursions, at, last)


@jit_helper
def _put_move(search: Search, excursions: Excursions, parent: int, target: int) -> None:
    """Put the zone after a move at depth 0. The move from no parent leads to the start."""
    rules, path = search.rules, search.path
    path.places[0, 0] = target
    if parent == NONE:
        moves.set_start(rules, path, path.places[0], excursions.size)
        return
    before = search.dead.values[search.dead.offset[parent] :]
    travel = rules.distance[search.dead.places[parent, 0], target]
    for node in range(excursions.size):
        path.vectors[0, node] = before[node] - travel
    path.vectors[0, target] = rules.windows[target]


@jit_helper
def _queue_moves(search: Search, excursions: Excursions, entry: int) -> None:
    rules, path = search.rules, search.path
    place = search.dead.places[entry, 0]
    zone = path.vectors[0, : excursions.size]
    for target in range(excursions.size):
        if target == place:
            continue
        _put_move(search, excursions, entry, target)
        if moves.unreachable_node(rules, path.places[0], zone, excursions.size) == NONE:
            slack = zone[excursions.anchor] + _TIE_BREAK * zone.sum()
            shelf = search.dead.shelf[entry] + (target == excursions.anchor)
            _push(excursions, 2 * shelf - slack / (rules.windows[excursions.anchor] + 1), entry, target)


def run_excursions(search: Search, excursions: Excursions, work_limit: int) -> int:
    """Go on until an excursion has no zone left. The entry that covers the start is then `ROOT`."""
    dead, path = search.dead, search.path
    places, zone = path.places[0], path.vectors[0, : excursions.size]
    while excursions.counts[WAITING]:
        parent, target = excursions.parents[0], excursions.targets[0]
        shelf = excursions.first_shelf if parent == NONE else dead.shelf[parent] + (target == excursions.anchor)
        if shelf == len(dead.newest):
            return TOO_DEEP
        link = NONE
        if path.counts[DEPTH] == NONE:
            _put_move(search, excursions, parent, target)
            path.shelf[0] = excursions.size - 1
            link = shared.covering_entry(dead, shelf, shelf, places, zone)
        outcome = DEAD
        if link == NONE:
            outcome = depth_first.decide(search, NONE, work_limit)
            link = path.counts[ANSWER]
        if outcome in (WORKING, FULL):
            return outcome
        _pop(excursions)
        if outcome == ALIVE:
            path.links[0, : excursions.size] = NONE
            link = shared.add_entry(dead, shelf, places, zone, path.links[0, : excursions.size])
            if link == NONE or excursions.counts[WAITING] + excursions.size >= len(excursions.keys):
                return FULL
            _queue_moves(search, excursions, link)
        if parent == NONE:
            excursions.counts[ROOT] = link
        else:
            dead.links[dead.offset[parent] + target] = link
    return DEAD
