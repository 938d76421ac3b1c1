"""Compiled annealing of one team's walk, while the other teams keep theirs.

A walk lists every node that it passes, and a node twice in a row is a pause. A move cuts the walk into pieces and
joins some of them by shortest paths. These floats only steer the search: the evaluator prices whatever comes out.
"""

from typing import NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper

LARGEST, MEAN, PEAK, PEAK_OF_SQUARES = range(4)  # What the cost is.
NEVER = 1e9  # The gap of a node that is not visited, in typical gaps.
NEGLECT = 1e3  # Its energy.
LATENESS = 1e3  # A missed deadline outweighs any cost in the score.
ROUNDING = 1e-10  # A gap that passes its deadline by less than this may be exactly on time.

# A piece is (first, last, kind): a stretch of the old walk, forwards or backwards, or the one node `first`.
# A pause is `last` grains long.
_FORWARDS, _BACKWARDS, _NODE, _PAUSE = range(4)
DETOUR, SHORTCUT, REVERSAL, SHIFT, EXCHANGE, COPY, WAIT = range(7)
_NEW_PHASE = 0.02  # The share of moves that also shift the walk against the other teams.
_SHORT = 5  # The most stops in a stretch that a local move takes out.


class Site(NamedTuple):
    """The map, in typical gaps."""

    distance: Array
    towards: Array  # The next node on a shortest path.
    near: Array  # Each node's nearest, itself first.
    grain: float  # Every pause is a whole number of these, which are whole steps of the grid.
    longest_pause: int  # In grains.


class Goal(NamedTuple):
    kind: int
    weight: Array
    deadline: Array
    urgency: Array  # One over the gap beyond which a node adds energy.
    strictness: Array  # The energy that it adds for each such gap more.
    stiffness: float  # Energy for each unit of a sum.
    peakedness: float  # How much of that goes by the sum's peak and not by its mean.


class Others(NamedTuple):
    """The other teams. Those that keep this team's period are given as visits, the rest by what they achieve."""

    period: float
    phase: Array  # Of each visit, in increasing order from 0 to 1.
    node: Array
    energy: Array  # For each node. It is served by the others or by this team, whichever does better.
    longest: Array
    mean: Array


class Walk(NamedTuple):
    stops: Array  # Twice over, so that every stretch is contiguous.
    clock: Array
    size: Array  # One entry each: how many stops there are, and the phase of the first.
    offset: Array


class GapTotals(NamedTuple):
    """What a walk achieves at each node, and room to work that out."""

    energy: Array
    longest: Array
    mean: Array
    last: Array
    phase: Array
    node: Array
    unsorted: Array
    starts: Array


class BurstCooling(NamedTuple):
    rounds: int
    heat: float
    moves: Array  # Each kind of move, as often as it should be drawn.
    thrift: float  # Energy for each typical gap of the walk's length. It leaves slack for the next move to use.
    stride: float  # The most that one move may change the walk's length by. A whole lap must not go at once.
    usual_stride: float  # A move that adds more than this is seldom taken, so it is seldom tried.
    seed: int


@jit_helper
def _random(state: Array) -> float:
    """Marsaglia's xorshift, at a tenth of the cost of NumPy's generator."""
    state[0] ^= state[0] << np.uint64(13)
    state[0] ^= state[0] >> np.uint64(7)
    state[0] ^= state[0] << np.uint64(17)
    return float(np.int64(state[0] >> np.uint64(11))) * 2.0**-53


@jit_helper
def _below(state: Array, count: int) -> int:
    return int(_random(state) * count)


@jit_helper
def _near(site: Site, state: Array, node: int) -> int:
    return int(site.near[node, int(site.near.shape[1] * _random(state) ** 2)])


@jit_helper
def _place_near(site: Site, walk: Walk, state: Array, node: int, low: int, high: int) -> int:
    """A place from `low` up to `high` at which the walk is at `node` or near it, or -1."""
    if low >= high:
        return -1
    wanted, start = _near(site, state, node), low + _below(state, high - low)
    for place in range(start, high):
        if walk.stops[place] == wanted:
            return place
    for place in range(low, start):
        if walk.stops[place] == wanted:
            return place
    return -1


@jit_helper
def _piece(pieces: Array, index: int, first: int, last: int, kind: int) -> int:
    pieces[index, 0], pieces[index, 1], pieces[index, 2] = first, last, kind
    return index + (first <= last)


@jit_helper
def _propose(site: Site, walk: Walk, state: Array, move: int, pieces: Array) -> int:
    """Fill `pieces`, and return how many there are: 0 if the move does not apply. The first is a forward stretch."""
    stops, size = walk.stops, walk.size[0]
    here = _below(state, size)
    end = here + size  # The same stop, a lap later. Every move changes what follows it.
    if move == WAIT:  # A pause that is there already gets another length.
        resume = min(here + 1 + (stops[here + 1] == stops[here]), end)
        count = _piece(pieces, 0, resume, end, _FORWARDS)
        return _piece(pieces, count, 0, 1 + int(site.longest_pause * _random(state) ** 2), _PAUSE)
    if move == DETOUR:
        resume = min(here + 1 + int((_SHORT + 1) * _random(state) ** 2), end)
        count = _piece(pieces, 0, resume, end, _FORWARDS)
        via = _near(site, state, stops[here + _below(state, resume - here + 1)])
        return _piece(pieces, count, via, via, _NODE)
    if move == COPY:
        first = _place_near(site, walk, state, stops[here], 0, size)
        last = first + min(1 + int(4 * _SHORT * _random(state) ** 2), size - 1)
        resume = _place_near(site, walk, state, stops[last], here + 1, min(end, here + 4 * _SHORT))
        if first < 0 or resume < 0:
            return 0
        return _piece(pieces, _piece(pieces, 0, resume, end, _FORWARDS), first, last, _FORWARDS)
    there = _place_near(site, walk, state, stops[here], here + 2, end)
    if there < 0:
        return 0
    if move == SHORTCUT:
        return _piece(pieces, 0, there, end, _FORWARDS)
    if move == REVERSAL:
        return _piece(pieces, _piece(pieces, 0, there + 1, end, _FORWARDS), here + 1, there, _BACKWARDS)
    if _random(state) < 0.5:
        last = min(there + _below(state, _SHORT), end - 1)
    else:
        last = _place_near(site, walk, state, stops[here + 1], there, end)
    skipped = here  # The stretch from `there` to `last` comes forward. In an exchange, one goes back in its place.
    if move == EXCHANGE and last >= 0:
        skipped = _place_near(site, walk, state, stops[last], here + 1, min(there, here + 2 * (last - there + _SHORT)))
    if last < 0 or skipped < 0:
        return 0
    count = _piece(pieces, 0, last + 1, end, _FORWARDS)
    count = _piece(pieces, count, there, last, _BACKWARDS if move == SHIFT and _random(state) < 0.3 else _FORWARDS)
    count = _piece(pieces, count, skipped + 1, there - 1, _FORWARDS)
    return _piece(pieces, count, here + 1, skipped, _FORWARDS)


@jit_helper
def _go(site: Site, walk: Walk, size: int, target: int, limit: int) -> int:
    """Extend the walk to `target` by a shortest path."""
    at = walk.stops[size - 1]
    while at != target and size < limit:
        step = site.towards[at, target]
        walk.stops[size], walk.clock[size] = step, walk.clock[size - 1] + site.distance[at, step]
        at, size = step, size + 1
    return size


@jit_helper
def _join(site: Site, old: Walk, pieces: Array, count: int, new: Walk) -> bool:
    """Write one lap, and the first stop again at its end. False if there is no room."""
    limit, size = len(new.stops) // 2, 1
    new.stops[0], new.clock[0] = old.stops[pieces[0, 0]], 0.0
    for index in range(count):
        first, last, kind = pieces[index, 0], pieces[index, 1], pieces[index, 2]
        if kind == _FORWARDS:
            size = _go(site, new, size, old.stops[first], limit)
            if size + last - first >= limit:
                return False
            shift = new.clock[size - 1] - old.clock[first]
            for place in range(last - first):
                new.stops[size + place] = old.stops[first + 1 + place]
                new.clock[size + place] = old.clock[first + 1 + place] + shift
            size += last - first
        elif kind == _BACKWARDS:
            for place in range(last, first - 1, -1):
                size = _go(site, new, size, old.stops[place], limit)
        elif kind == _NODE:
            size = _go(site, new, size, first, limit)
        else:
            new.stops[size], new.clock[size] = new.stops[size - 1], new.clock[size - 1] + last * site.grain
            size += 1
    size = _go(site, new, size, new.stops[0], limit)
    if size == 1:
        new.stops[1], new.clock[1] = new.stops[0], 0.0
    new.size[0] = max(size - 1, 1)
    return size < limit


@jit_helper
def _keep(source: Walk, walk: Walk) -> None:
    size, length = source.size[0], source.clock[source.size[0]]
    walk.size[0], walk.offset[0] = size, source.offset[0]
    for place in range(size + 1):
        walk.stops[place] = walk.stops[size + place] = source.stops[place]
        walk.clock[place], walk.clock[size + place] = source.clock[place], source.clock[place] + length


@jit_helper
def _order_visits(walk: Walk, crew: int, others: Others, tally: GapTotals) -> int:
    """Sort one period's visits by phase, which is nearly done by dealing them into as many buckets."""
    size, phase, node, unsorted, starts = int(walk.size[0]), tally.phase, tally.node, tally.unsorted, tally.starts
    pace, count = crew / walk.clock[size], size + len(others.node)
    if crew == 1 and count == size:
        for place in range(size):
            phase[place], node[place] = walk.clock[place] * pace, walk.stops[place]
        return count
    for place in range(size):
        turns = walk.offset[0] + walk.clock[place] * pace
        unsorted[place] = turns - int(turns)
    for place in range(size, count):
        unsorted[place] = others.phase[place - size]
    for place in range(count + 2):
        starts[place] = 0
    for place in range(count):
        starts[np.uint32(unsorted[place] * count) + 1] += 1
    for place in range(count):
        starts[place + 1] += starts[place]
    for place in range(count):
        bucket = np.uint32(unsorted[place] * count)
        free = np.uint32(starts[bucket])
        starts[bucket] += 1
        phase[free], node[free] = unsorted[place], walk.stops[place] if place < size else others.node[place - size]
    for place in range(1, count):
        if phase[place] < phase[place - 1]:
            slot, moved_phase, moved_node = place, phase[place], node[place]
            while slot > 0 and phase[slot - 1] > moved_phase:
                phase[slot], node[slot] = phase[slot - 1], node[slot - 1]
                slot -= 1
            phase[slot], node[slot] = moved_phase, moved_node
    return count


@jit_helper
def _peak(goal: Goal, others: Others, tally: GapTotals, count: int, period: float) -> float:
    """The peak of the sum, or of the sum of squares, over the nodes that this period's visits serve best."""
    last, shares = tally.last, tally.unsorted
    weights = moments = squares = settled = peak = 0.0
    for node in range(len(last)):
        weight = goal.weight[node] ** 2 if goal.kind == PEAK_OF_SQUARES else goal.weight[node]
        if others.mean[node] <= tally.mean[node]:
            settled += weight * (others.mean[node] ** 2 * 4 / 3 if goal.kind == PEAK_OF_SQUARES else others.mean[node])
            weight = 0.0
        shares[node], last[node] = weight, last[node] - 1
        weights, moments, squares = weights + weight, moments + weight * last[node], squares + weight * last[node] ** 2
    for visit in range(count):
        now, node = tally.phase[visit], tally.node[visit]
        if goal.kind == PEAK:
            peak = max(peak, weights * now - moments)
        else:
            peak = max(peak, (weights * now - 2 * moments) * now + squares)
            squares += shares[node] * (now**2 - last[node] ** 2)
        moments, last[node] = moments + shares[node] * (now - last[node]), now
    return settled + peak * period if goal.kind == PEAK else float(np.sqrt(settled + peak * period**2))


@jit_helper
def _measure(goal: Goal, others: Others, walk: Walk, crew: int, tally: GapTotals) -> tuple[float, float]:
    """The energy that steers the search, and the score: the cost, plus much more if a deadline is missed."""
    energy, longest, mean, last = tally.energy, tally.longest, tally.mean, tally.last
    parked = walk.clock[walk.size[0]] == 0
    count = len(others.node) if parked else _order_visits(walk, crew, others, tally)
    for visit in range(count if parked else 0):
        tally.phase[visit], tally.node[visit] = others.phase[visit], others.node[visit]
    period = max(others.period, walk.clock[walk.size[0]] / crew)
    for node in range(len(last)):
        energy[node], longest[node], mean[node], last[node] = 0.0, 0.0, 0.0, 2.0
    for visit in range(count):
        last[np.uint32(tally.node[visit])] = tally.phase[visit] - 1
    for visit in range(count):
        at = np.uint32(tally.node[visit])
        gap, last[at] = (tally.phase[visit] - last[at]) * period, tally.phase[visit]
        energy[at] += max(gap * goal.urgency[at] - 1, 0.0)
        longest[at], mean[at] = max(longest[at], gap), mean[at] + gap * gap
    total = largest = late = summed = 0.0
    halved = 0.5 / period if period else 0.0
    for node in range(len(last)):
        mean[node], energy[node] = mean[node] * halved, energy[node] * goal.strictness[node]
        if parked and node == walk.stops[0]:
            energy[node] = longest[node] = mean[node] = 0.0
        elif last[node] == 2:
            energy[node], longest[node], mean[node] = NEGLECT * (goal.urgency[node] > 0), NEVER, NEVER
        total += min(energy[node], others.energy[node])
        gap = min(longest[node], others.longest[node])
        largest, late = max(largest, gap * goal.weight[node]), max(late, gap - goal.deadline[node])
        summed += goal.weight[node] * min(mean[node], others.mean[node])
    penalty = LATENESS * (1 + late) if late > ROUNDING else 0.0
    if goal.kind == LARGEST:
        return total, largest + penalty
    cost = summed if goal.kind == MEAN else _peak(goal, others, tally, count, period)
    return total + goal.stiffness * (summed + goal.peakedness * (cost - summed)), cost + penalty


@jit_helper
def _count_visits(walk: Walk, others: Others, visits: Array) -> None:
    """A node that the other teams serve counts as having a visit to spare."""
    for node in range(len(visits)):
        visits[node] = others.longest[node] < NEVER
    for node in others.node:
        visits[node] = 1
    for place in range(walk.size[0]):
        visits[walk.stops[place]] += 1


@jit_helper
def _pointless(goal: Goal, old: Walk, pieces: Array, new: Walk, visits: Array) -> bool:
    """Whether the move changes nothing, or leaves a node with no visit. Half of all moves are one or the other."""
    start, size, new_size = pieces[0, 0] % old.size[0], old.size[0], new.size[0]
    same = min(pieces[0, 1] - pieces[0, 0], new_size)
    while same < min(size, new_size) and old.stops[start + same] == new.stops[same]:
        same += 1
    for place in range(same, new_size):
        visits[new.stops[place]] += 1
    lost = False
    for place in range(start + same, start + size):
        node = old.stops[place]
        visits[node] -= 1
        lost |= visits[node] == 0 and (goal.urgency[node] > 0 or goal.weight[node] > 0)
    for place in range(start + same, start + size):
        visits[old.stops[place]] += 1
    for place in range(same, new_size):
        visits[new.stops[place]] -= 1
    return bool(lost or same == size == new_size)


def anneal(
    site: Site,
    goal: Goal,
    others: Others,
    crew: int,
    walks: tuple[Walk, Walk, Walk],
    tally: GapTotals,
    cooling: BurstCooling,
) -> float:
    """The walks are the current one, the one with the best score, and room for a trial. Returns that score,
    and leaves the current walk's figures in `tally`.
    """
    walk, best, trial = walks
    state, pieces = np.full(1, 2 * cooling.seed + 0x9E3779B97F4A7C1, dtype=np.uint64), np.zeros((5, 3), dtype=np.int64)
    energy, record = _measure(goal, others, walk, crew, tally)
    visits = np.zeros(len(goal.weight), dtype=np.int64)
    _count_visits(walk, others, visits)
    _keep(walk, best)
    for _ in range(cooling.rounds):
        move = cooling.moves[_below(state, len(cooling.moves))]
        count = _propose(site, walk, state, move, pieces)
        if count == 0 or not _join(site, walk, pieces, count, trial):
            continue
        length = walk.clock[walk.size[0]]
        longer = trial.clock[trial.size[0]] - length
        most = min(cooling.stride, cooling.usual_stride / (_random(state) + 1e-9) ** 0.5)
        if not -cooling.stride <= longer <= most or (move != WAIT and _pointless(goal, walk, pieces, trial, visits)):
            continue
        turns = walk.offset[0] + walk.clock[pieces[0, 0]] * crew / length if length else 0.0
        trial.offset[0] = turns - int(turns) if _random(state) > _NEW_PHASE else _random(state)
        trial_energy, score = _measure(goal, others, trial, crew, tally)
        if score < record:
            record = score
            _keep(trial, best)
        if trial_energy + cooling.thrift * longer <= energy - cooling.heat * np.log(1 - _random(state)):
            energy = trial_energy
            _keep(trial, walk)
            _count_visits(walk, others, visits)
    _measure(goal, others, walk, crew, tally)
    return record
