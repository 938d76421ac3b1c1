"""Compiled annealing of one team's walk, while the other teams keep theirs.

A walk lists every node that it passes, and a node twice in a row is a pause. A move cuts the walk into pieces and
joins some of them by shortest paths. These floats only steer the search: the evaluator works out the real cost.
"""

from typing import NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper

# The kinds of cost: a maximum, a sum's mean over time, a sum's peak, and the root of the peak of a sum of squares.
LARGEST, MEAN, PEAK, PEAK_OF_SQUARES = range(4)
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
_LONG = 4 * _SHORT  # The most stops in a stretch that is copied, or replaced by a copy.
_MOST_PIECES = 5
_SHORT_STRETCHES = 0.5  # The share of shifts and exchanges whose stretch is short, and ends anywhere.
_REVERSED_SHIFTS = 0.3  # The share of shifts that also reverse their stretch.
_NO_VISIT = 2.0  # Stands for the phase of the last visit to a node that has none.
_SEED_OFFSET = 0x9E3779B97F4A7C1  # Odd, so that the generator's state is never 0.
_TINY = 1e-9  # Keeps a divisor above 0.


class ScaledMap(NamedTuple):
    """The map, in typical gaps."""

    distance: Array
    towards: Array  # The next node on a shortest path.
    near: Array  # Each node's nearest, itself first.
    grain: float  # Every pause is a whole number of these, which are whole steps of the grid.
    longest_pause: int  # In grains.


class Goal(NamedTuple):
    """What the annealing minimises. The arrays have an entry for each node."""

    kind: int
    weight: Array
    deadline: Array
    urgency: Array  # One over the gap beyond which a node adds energy.
    strictness: Array  # The energy that it adds for each such gap more.
    stiffness: float  # Energy for each unit of a sum.
    peak_share: float  # How much of that goes by the sum's peak and not by its mean.


class OtherTeams(NamedTuple):
    """The other teams. Those that keep this team's period are given as visits, the rest by what they achieve."""

    period: float
    phase: Array  # Of each visit, in increasing order from 0 to 1.
    node: Array
    energy: Array  # For each node. It is served by the others or by this team, whichever does better.
    longest: Array
    mean: Array


class Walk(NamedTuple):
    stops: Array  # Twice over, so that every stretch is contiguous.
    clock: Array  # The time from the first stop to each.
    size: Array  # One entry each: how many stops there are, and the phase of the first.
    offset: Array


class GapTotals(NamedTuple):
    """What a walk achieves at each node, and room to work that out."""

    energy: Array
    longest: Array
    mean: Array
    last: Array  # For each node, the phase of its latest visit.
    phase: Array  # For each visit of one period, in order.
    node: Array
    unsorted: Array  # Room for sorting the visits.
    starts: Array


class BurstCooling(NamedTuple):
    iterations: int
    temperature: float
    moves: Array  # Each kind of move, as often as it should be drawn.
    length_penalty: float  # Energy for each typical gap of the walk's length. It leaves slack for the next move to use.
    largest_change: float  # The most that one move may change the walk's length by. A whole lap must not go at once.
    usual_change: float  # A move that adds more than this is seldom taken, so it is seldom tried.
    seed: int


@jit_helper
def _random(state: Array) -> float:
    """Marsaglia's xorshift, at a tenth of the cost of NumPy's generator."""
    state[0] ^= state[0] << np.uint64(13)
    state[0] ^= state[0] >> np.uint64(7)
    state[0] ^= state[0] << np.uint64(17)
    return float(np.int64(state[0] >> np.uint64(11))) * 2.0**-53


@jit_helper
def _random_below(state: Array, count: int) -> int:
    return int(_random(state) * count)


@jit_helper
def _random_near(scaled_map: ScaledMap, state: Array, node: int) -> int:
    """A random one of the node's nearest, the nearer the likelier."""
    return int(scaled_map.near[node, int(scaled_map.near.shape[1] * _random(state) ** 2)])


@jit_helper
def _random_place_near(scaled_map: ScaledMap, walk: Walk, state: Array, node: int, low: int, high: int) -> int:
    """A place from `low` up to `high` at which the walk is at `node` or near it, or -1."""
    if low >= high:
        return -1
    wanted = _random_near(scaled_map, state, node)
    start = low + _random_below(state, high - low)
    for place in range(start, high):
        if walk.stops[place] == wanted:
            return place
    for place in range(low, start):
        if walk.stops[place] == wanted:
            return place
    return -1


@jit_helper
def _add_piece(pieces: Array, index: int, first: int, last: int, kind: int) -> int:
    """Write a piece at `index`. Returns the new number of pieces, in which an empty one does not count."""
    pieces[index, 0] = first
    pieces[index, 1] = last
    pieces[index, 2] = kind
    return index + 1 if first <= last else index


@jit_helper
def _propose_move(scaled_map: ScaledMap, walk: Walk, state: Array, move: int, pieces: Array) -> int:
    """Fill `pieces`, and return how many there are: 0 if the move does not apply. The first is a forward stretch."""
    stops = walk.stops
    size = walk.size[0]
    here = _random_below(state, size)
    end = here + size  # The same stop, a lap later. Every move changes what follows it.
    if move == WAIT:  # A pause that is there already gets another length.
        resume = min(here + 2 if stops[here + 1] == stops[here] else here + 1, end)
        count = _add_piece(pieces, 0, resume, end, _FORWARDS)
        return _add_piece(pieces, count, 0, 1 + int(scaled_map.longest_pause * _random(state) ** 2), _PAUSE)
    if move == DETOUR:
        resume = min(here + 1 + int((_SHORT + 1) * _random(state) ** 2), end)
        count = _add_piece(pieces, 0, resume, end, _FORWARDS)
        via = _random_near(scaled_map, state, stops[here + _random_below(state, resume - here + 1)])
        return _add_piece(pieces, count, via, via, _NODE)
    if move == COPY:
        first = _random_place_near(scaled_map, walk, state, stops[here], 0, size)
        last = first + min(1 + int(_LONG * _random(state) ** 2), size - 1)
        resume = _random_place_near(scaled_map, walk, state, stops[last], here + 1, min(end, here + _LONG))
        if first < 0 or resume < 0:
            return 0
        count = _add_piece(pieces, 0, resume, end, _FORWARDS)
        return _add_piece(pieces, count, first, last, _FORWARDS)
    there = _random_place_near(scaled_map, walk, state, stops[here], here + 2, end)
    if there < 0:
        return 0
    if move == SHORTCUT:
        return _add_piece(pieces, 0, there, end, _FORWARDS)
    if move == REVERSAL:
        count = _add_piece(pieces, 0, there + 1, end, _FORWARDS)
        return _add_piece(pieces, count, here + 1, there, _BACKWARDS)
    if _random(state) < _SHORT_STRETCHES:
        last = min(there + _random_below(state, _SHORT), end - 1)
    else:
        last = _random_place_near(scaled_map, walk, state, stops[here + 1], there, end)
    skipped = here  # The stretch from `there` to `last` comes forward. In an exchange, one goes back in its place.
    if move == EXCHANGE and last >= 0:
        limit = min(there, here + 2 * (last - there + _SHORT))
        skipped = _random_place_near(scaled_map, walk, state, stops[last], here + 1, limit)
    if last < 0 or skipped < 0:
        return 0
    count = _add_piece(pieces, 0, last + 1, end, _FORWARDS)
    backwards = move == SHIFT and _random(state) < _REVERSED_SHIFTS
    count = _add_piece(pieces, count, there, last, _BACKWARDS if backwards else _FORWARDS)
    count = _add_piece(pieces, count, skipped + 1, there - 1, _FORWARDS)
    return _add_piece(pieces, count, here + 1, skipped, _FORWARDS)


@jit_helper
def _extend_to(scaled_map: ScaledMap, walk: Walk, size: int, target: int, limit: int) -> int:
    """Extend the walk to `target` by a shortest path."""
    at = walk.stops[size - 1]
    while at != target and size < limit:
        step = scaled_map.towards[at, target]
        walk.stops[size] = step
        walk.clock[size] = walk.clock[size - 1] + scaled_map.distance[at, step]
        at = step
        size += 1
    return size


@jit_helper
def _join_pieces(scaled_map: ScaledMap, old: Walk, pieces: Array, count: int, new: Walk) -> bool:
    """Write one lap, and the first stop again at its end. False if there is no room."""
    limit = len(new.stops) // 2
    size = 1
    new.stops[0] = old.stops[pieces[0, 0]]
    new.clock[0] = 0.0
    for index in range(count):
        first = pieces[index, 0]
        last = pieces[index, 1]
        kind = pieces[index, 2]
        if kind == _FORWARDS:
            size = _extend_to(scaled_map, new, size, old.stops[first], limit)
            if size + last - first >= limit:
                return False
            shift = new.clock[size - 1] - old.clock[first]
            for place in range(last - first):
                new.stops[size + place] = old.stops[first + 1 + place]
                new.clock[size + place] = old.clock[first + 1 + place] + shift
            size += last - first
        elif kind == _BACKWARDS:
            for place in range(last, first - 1, -1):
                size = _extend_to(scaled_map, new, size, old.stops[place], limit)
        elif kind == _NODE:
            size = _extend_to(scaled_map, new, size, first, limit)
        else:
            new.stops[size] = new.stops[size - 1]
            new.clock[size] = new.clock[size - 1] + last * scaled_map.grain
            size += 1
    size = _extend_to(scaled_map, new, size, new.stops[0], limit)
    if size == 1:
        new.stops[1] = new.stops[0]
        new.clock[1] = 0.0
    new.size[0] = max(size - 1, 1)
    return size < limit


@jit_helper
def _copy_walk(source: Walk, walk: Walk) -> None:
    """Copy one lap from `source`, and repeat it."""
    size = source.size[0]
    length = source.clock[source.size[0]]
    walk.size[0] = size
    walk.offset[0] = source.offset[0]
    for place in range(size + 1):
        walk.stops[place] = walk.stops[size + place] = source.stops[place]
        walk.clock[place] = source.clock[place]
        walk.clock[size + place] = source.clock[place] + length


@jit_helper
def _order_visits(walk: Walk, crew: int, others: OtherTeams, totals: GapTotals) -> int:
    """Sort one period's visits by phase, first into as many buckets and then by insertion. Returns their number."""
    size = int(walk.size[0])
    phase = totals.phase
    node = totals.node
    unsorted = totals.unsorted
    starts = totals.starts
    frequency = crew / walk.clock[size]
    count = size + len(others.node)
    if crew == 1 and count == size:
        for place in range(size):
            phase[place] = walk.clock[place] * frequency
            node[place] = walk.stops[place]
        return count
    for place in range(size):
        periods = walk.offset[0] + walk.clock[place] * frequency
        unsorted[place] = periods - int(periods)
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
        phase[free] = unsorted[place]
        node[free] = walk.stops[place] if place < size else others.node[place - size]
    for place in range(1, count):
        if phase[place] < phase[place - 1]:
            slot = place
            moved_phase = phase[place]
            moved_node = node[place]
            while slot > 0 and phase[slot - 1] > moved_phase:
                phase[slot], node[slot] = phase[slot - 1], node[slot - 1]
                slot -= 1
            phase[slot], node[slot] = moved_phase, moved_node
    return count


@jit_helper
def _peak_of_sum(goal: Goal, others: OtherTeams, totals: GapTotals, count: int, period: float) -> float:
    """The peak of the sum, or of the sum of squares, over the nodes that this period's visits serve best."""
    last, node_weights = totals.last, totals.unsorted
    weights = moments = squares = from_others = peak = 0.0
    for node in range(len(last)):
        weight = goal.weight[node] ** 2 if goal.kind == PEAK_OF_SQUARES else goal.weight[node]
        if others.mean[node] <= totals.mean[node]:
            # With equal gaps, the mean of the square of idleness is 4/3 of the square of its mean.
            term = others.mean[node] ** 2 * 4 / 3 if goal.kind == PEAK_OF_SQUARES else others.mean[node]
            from_others += weight * term
            weight = 0.0
        elif totals.mean[node] == 0:  # This team is parked here, so the node is never idle.
            weight = 0.0
        node_weights[node] = weight
        last[node] -= 1
        weights += weight
        moments += weight * last[node]
        squares += weight * last[node] ** 2
    for visit in range(count):
        now, node = totals.phase[visit], totals.node[visit]
        if goal.kind == PEAK:
            peak = max(peak, weights * now - moments)
        else:
            peak = max(peak, (weights * now - 2 * moments) * now + squares)
            squares += node_weights[node] * (now**2 - last[node] ** 2)
        moments += node_weights[node] * (now - last[node])
        last[node] = now
    return from_others + peak * period if goal.kind == PEAK else float(np.sqrt(from_others + peak * period**2))


@jit_helper
def _measure(goal: Goal, others: OtherTeams, walk: Walk, crew: int, totals: GapTotals) -> tuple[float, float]:
    """The energy that steers the search, and the score: the cost, plus much more if a deadline is missed."""
    energy = totals.energy
    longest = totals.longest
    mean = totals.mean
    last = totals.last
    parked = walk.clock[walk.size[0]] == 0
    if parked:
        count = len(others.node)
        for visit in range(count):
            totals.phase[visit], totals.node[visit] = others.phase[visit], others.node[visit]
    else:
        count = _order_visits(walk, crew, others, totals)
    period = max(others.period, walk.clock[walk.size[0]] / crew)
    for node in range(len(last)):
        energy[node] = longest[node] = mean[node] = 0.0
        last[node] = _NO_VISIT
    for visit in range(count):
        last[np.uint32(totals.node[visit])] = totals.phase[visit] - 1
    for visit in range(count):
        at = np.uint32(totals.node[visit])
        gap = (totals.phase[visit] - last[at]) * period
        last[at] = totals.phase[visit]
        energy[at] += max(gap * goal.urgency[at] - 1, 0.0)
        longest[at] = max(longest[at], gap)
        mean[at] += gap * gap
    total = largest = late = summed = 0.0
    mean_factor = 0.5 / period if period else 0.0
    for node in range(len(last)):
        mean[node] = mean[node] * mean_factor
        energy[node] = energy[node] * goal.strictness[node]
        if parked and node == walk.stops[0]:
            energy[node] = longest[node] = mean[node] = 0.0
        elif last[node] == _NO_VISIT:
            energy[node] = NEGLECT if goal.urgency[node] > 0 else 0.0
            longest[node] = mean[node] = NEVER
        total += min(energy[node], others.energy[node])
        gap = min(longest[node], others.longest[node])
        largest = max(largest, gap * goal.weight[node])
        late = max(late, gap - goal.deadline[node])
        summed += goal.weight[node] * min(mean[node], others.mean[node])
    penalty = LATENESS * (1 + late) if late > ROUNDING else 0.0
    if goal.kind == LARGEST:
        return total, largest + penalty
    cost = summed if goal.kind == MEAN else _peak_of_sum(goal, others, totals, count, period)
    return total + goal.stiffness * (summed + goal.peak_share * (cost - summed)), cost + penalty


@jit_helper
def _count_visits(walk: Walk, others: OtherTeams, visits: Array) -> None:
    """A node that the other teams serve counts as having a visit to spare."""
    for node in range(len(visits)):
        visits[node] = 1 if others.longest[node] < NEVER else 0
    for node in others.node:
        visits[node] = 1
    for place in range(walk.size[0]):
        visits[walk.stops[place]] += 1


@jit_helper
def _is_pointless(goal: Goal, old: Walk, pieces: Array, new: Walk, visits: Array) -> bool:
    """Whether the move changes nothing, or leaves a node with no visit. Half of all moves are one or the other."""
    start = pieces[0, 0] % old.size[0]
    size = old.size[0]
    new_size = new.size[0]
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
    unchanged = same == size and size == new_size
    return bool(lost or unchanged)


def anneal(
    scaled_map: ScaledMap,
    goal: Goal,
    others: OtherTeams,
    crew: int,
    walks: tuple[Walk, Walk, Walk],
    totals: GapTotals,
    cooling: BurstCooling,
) -> float:
    """Run one burst of moves. Returns the best score that it met, and leaves the current walk's figures in `totals`.

    The `walks` are the current one, the one with the best score, and room for a trial.
    """
    walk, best, trial = walks
    state = np.full(1, 2 * cooling.seed + _SEED_OFFSET, dtype=np.uint64)
    pieces = np.zeros((_MOST_PIECES, 3), dtype=np.int64)
    energy, best_score = _measure(goal, others, walk, crew, totals)
    visits = np.zeros(len(goal.weight), dtype=np.int64)
    _count_visits(walk, others, visits)
    _copy_walk(walk, best)
    for _ in range(cooling.iterations):
        move = cooling.moves[_random_below(state, len(cooling.moves))]
        count = _propose_move(scaled_map, walk, state, move, pieces)
        if count == 0 or not _join_pieces(scaled_map, walk, pieces, count, trial):
            continue
        length = walk.clock[walk.size[0]]
        added_length = trial.clock[trial.size[0]] - length
        most = min(cooling.largest_change, cooling.usual_change / (_random(state) + _TINY) ** 0.5)
        if not -cooling.largest_change <= added_length <= most:
            continue
        if move != WAIT and _is_pointless(goal, walk, pieces, trial, visits):
            continue
        periods = walk.offset[0] + walk.clock[pieces[0, 0]] * crew / length if length else 0.0
        trial.offset[0] = periods - int(periods) if _random(state) > _NEW_PHASE else _random(state)
        trial_energy, score = _measure(goal, others, trial, crew, totals)
        if score < best_score:
            best_score = score
            _copy_walk(trial, best)
        most_energy = energy - cooling.temperature * np.log(1 - _random(state))
        if trial_energy + cooling.length_penalty * added_length <= most_energy:
            energy = trial_energy
            _copy_walk(trial, walk)
            _count_visits(walk, others, visits)
    _measure(goal, others, walk, crew, totals)
    return best_score
