"""Hops that take a little more or less than the map says."""

import math
import random
from fractions import Fraction

from impl.model.schedule import Schedule, unroll
from impl.model.strategy import Strategy
from impl.numeric.exact import RESOLUTION


class Jitter:
    """Each hop takes its time multiplied by a uniform factor within 1 ± `share`."""

    def __init__(self, share: Fraction, seed: int) -> None:
        self._share = share
        self._draws = random.Random(f"jitter {seed}")

    def __call__(self, ticks: int) -> int:
        """It is rounded towards the map's time, so that it stays within the range."""
        most = math.floor(ticks * self._share)
        return ticks + self._draws.randint(-most, most)


def followed_with_jitter(schedule: Schedule, duration: Fraction, jitter: Jitter) -> Strategy:
    """Agents keep to the schedule as far as they can: one that is early waits, and one that is late leaves at once."""
    planned = unroll(schedule, duration)
    map = schedule.map
    rate = math.lcm(planned.rate, RESOLUTION.denominator)
    left: dict[object, tuple[int, Fraction]] = {}  # By agent, its last node and when it left.
    rows = []
    for time, dwell, name, agent in planned:
        node = map.index(name)
        arrival = time - dwell
        if agent in left:
            source, departure = left[agent]
            arrival = departure + Fraction(jitter(int(map.edges[source, node] * rate)), rate)
        left[agent] = node, max(time, arrival)
        rows.append((left[agent][1], left[agent][1] - arrival, name, agent))
    return Strategy.from_rows(map, sorted(rows, key=lambda row: row[0]), recorded=True)
