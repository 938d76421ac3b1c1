"""Algorithm 3, Greedy-Random: go to the idlest neighbour, and now and then leave late."""

import math
import random
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from impl.errors import InputError
from impl.model.features import PAPER_FEATURES, require_support
from impl.model.maps import Map
from impl.model.problem import features_of, team_size
from impl.model.strategy import MAX_ROWS, Strategy
from impl.numeric.arrays import Array, as_int_array, largest_magnitude
from impl.numeric.exact import RESOLUTION, number_text
from impl.numeric.jit import jit_when_large

SUPPORTS = PAPER_FEATURES

GAMMA = Fraction(1, 10_000)  # The paper's γ: the chance that a departure is late.
_BATCH = 100_000  # Rows.
_LONGEST_DELAY = 37  # In units of 1/λ. A delay is drawn from 53 random bits, and 53·ln 2 < 37.


@jit_when_large
def _serve_arrivals(
    delays: Array,
    first_edge: Array,
    targets: Array,
    travel: Array,
    end: int,
    place: Array,
    arrival: Array,
    left: Array,
    time: Array,
    node: Array,
    agent: Array,
) -> int:
    """Serve one arrival for each delay, or until none is due by `end`. Returns how many were served."""
    for row in range(len(delays)):
        mover = 0
        for other in range(len(place)):
            if arrival[other] < arrival[mover]:
                mover = other
        now = arrival[mover]
        here = place[mover]
        if now > end:
            return row
        best = first_edge[here]
        for edge in range(best + 1, first_edge[here + 1]):
            if min(left[targets[edge]], now) < min(left[targets[best]], now):
                best = edge
        time[row] = now + delays[row]
        node[row] = here
        agent[row] = mover
        left[here] = max(left[here], time[row])
        place[mover] = targets[best]
        arrival[mover] = time[row] + travel[best]
    return len(delays)


def starting_nodes(map: Map, agents: int, seed: int) -> list[int]:
    """A random node for each agent. Agents share a node only if there are more agents than nodes."""
    draw = random.Random(seed)
    order = sorted(range(len(map.nodes)), key=lambda _: draw.random())
    return [order[agent % len(order)] for agent in range(agents)]


def simulate(
    map: Map,
    agents: int,
    duration: Fraction,
    seed: int = 0,
    gamma: Fraction = GAMMA,
    delay_rate: Fraction = Fraction(1),
    resolution: Fraction = RESOLUTION,
    progress: Callable[[float], None] = lambda share: None,
) -> Strategy:
    """Every stop that begins by `duration`. With probability γ a departure is late by Exp(λ = `delay_rate`).

    Equally idle neighbours are taken in the map's order.
    """
    require_support("Algorithm 3", SUPPORTS, features_of(map))
    team_size(agents)
    if not 0 <= gamma <= 1:
        raise InputError(f"--gamma is a probability, so it must be from 0 to 1, not {number_text(gamma)}")
    too_many = InputError(f"that would make more than {MAX_ROWS:,} departures: pass a shorter --duration")
    if agents * duration / (max(map.edges.values()) + gamma / delay_rate) > MAX_ROWS:
        raise too_many
    rate = math.lcm(map.rate, resolution.denominator)
    end = int(duration * rate)
    resolution_ticks = int(resolution * rate)
    longest_delay = math.ceil(_LONGEST_DELAY * rate / delay_rate) + resolution_ticks
    reach = 4 * (end + largest_magnitude(map.travel_ticks(rate)) + longest_delay)
    travel = as_int_array(map.travel_ticks(rate), reach)
    place = np.array(starting_nodes(map, agents, seed))
    arrival = np.zeros(agents, dtype=travel.dtype)
    left = np.zeros(len(map.nodes), dtype=travel.dtype)
    draws = np.random.RandomState(seed % 2**32)  # NumPy never changes this generator's stream.
    size = min(_BATCH, agents * (int(duration / map.min_edge) + 1) + 1)
    batches: list[list[Array]] = []
    count = size
    while count == size:  # A batch that is not full is the last.
        if len(batches) * size > MAX_ROWS:
            raise too_many
        coin, quantile = draws.random_sample((size, 2)).T
        late = np.flatnonzero(coin < float(gamma))
        delays = np.zeros(size, dtype=travel.dtype)
        delays[late] = [
            round(-math.log1p(-u) / float(delay_rate * resolution)) * resolution_ticks for u in quantile[late]
        ]
        time = np.empty_like(delays)
        node = np.empty(size, dtype=np.int64)
        agent = np.empty(size, dtype=np.int64)
        count = _serve_arrivals(
            delays, map.first_edge, map.ends[1], travel, end, place, arrival, left, time, node, agent
        )
        batches.append([column[:count] for column in (time, delays, node, agent)])
        progress(min(1.0, int(arrival.min()) / max(end, 1)))
    time, dwell, node, agent = (np.concatenate(column) for column in zip(*batches, strict=True))
    batches.clear()
    order = np.argsort(time, kind="stable")
    names = tuple(str(index) for index in range(agents))
    return Strategy(map, rate, time[order], dwell[order], node[order], agent[order], names)
