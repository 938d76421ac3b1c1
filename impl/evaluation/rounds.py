"""A schedule as its agents see it: closed rounds, each taken by one agent or by several with head starts."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from impl.model.schedule import Schedule, unroll
from impl.model.strategy import Strategy
from impl.numeric.arrays import largest_magnitude


class Stop(NamedTuple):
    """One visit of a round, in ticks. An arrival before 0 means that the agent is on the node when the clock starts."""

    node: int
    arrive: int
    depart: int


@dataclass(frozen=True)
class Round:
    """`stops` are those of the first agent. Every other agent makes each of them earlier, by its head start.

    A round of length 0 has one stop, where its agents stay for ever.
    """

    stops: list[Stop]
    length: int
    head_starts: dict[int, int] = field(default_factory=dict)

    def stops_of(self, agent: int) -> list[Stop]:
        """One round on the agent's own clock, from its first departure at or after time 0."""
        if not self.length:
            return self.stops
        own = []
        for node, arrive, depart in self.stops:
            time = (depart - self.head_starts[agent]) % self.length
            own.append(Stop(node, time - (depart - arrive), time))
        return sorted(own, key=lambda stop: stop.depart)


def lap_size(items: Sequence[Hashable]) -> int:
    """The length of the shortest lap that the items are repeats of."""
    divisors = (size for size in range(1, len(items) + 1) if len(items) % size == 0)
    return next(size for size in divisors if items[size:] == items[:-size])


def rounds_of(schedule: Schedule) -> list[Round]:
    """Agents share a round if they hand over to each other, or if their walks are the same but for a shift."""
    walks: list[list[Stop]] = [[] for _ in schedule.agents]
    columns = schedule.time, schedule.dwell, schedule.node, schedule.agent
    for time, dwell, node, agent in zip(*(column.tolist() for column in columns), strict=True):
        walks[agent].append(Stop(node, time - dwell, time))
    tokens: dict[tuple[int, int], str] = {}  # A token for each node and wait, so that walks can be compared as text.
    rounds: dict[str, Round] = {}
    for cycle in schedule.cycles():
        if cycle[0] in schedule.parked:
            node = schedule.parked[cycle[0]]
            shared = rounds.setdefault(f"parked on {node}", Round([Stop(node, 0, 0)], 0))
            shared.head_starts.update(dict.fromkeys(cycle, 0))
            continue
        shifts = [(agent, seams * schedule.length) for seams, agent in enumerate(cycle)]
        stops = [
            Stop(node, arrive + shift, depart + shift)
            for agent, shift in shifts
            for node, arrive, depart in walks[agent]
        ]
        waits = [(node, depart - arrive) for node, arrive, depart in stops]
        size = lap_size(waits)
        text = "".join(tokens.setdefault(wait, f"({len(tokens)})") for wait in waits[:size])
        own = Round(stops[:size], len(cycle) * schedule.length * size // len(stops))
        # A text is a rotation of another of its length if it occurs in the other written twice.
        known = next((other for other in rounds if len(other) == len(text) and text in other + other), text)
        shared = rounds.setdefault(known, own)
        first_stop = known.count("(", 0, (known + known).find(text))
        ahead = shared.stops[first_stop].depart - stops[0].depart
        shared.head_starts.update({agent: (ahead + shift) % shared.length for agent, shift in shifts})
    return list(rounds.values())


def steady_state(schedule: Schedule, until: Fraction) -> tuple[Strategy, Fraction]:
    """The schedule unrolled with a warm-up, and the time at which the warm-up ends: the origin.

    From the origin on, each agent does just what the schedule gives it from time 0, for as long as `until`.
    Idleness is already steady one period before the origin.
    """
    longest_edge = max(schedule.map.edges.values())
    # An unrolled log cuts each agent's first dwell short, so that stop must be over before the origin.
    longest_hop = longest_edge + schedule.moment(largest_magnitude(schedule.dwell))
    periods = max(3 + longest_edge // schedule.period, math.ceil(longest_hop / schedule.period))
    origin = periods * schedule.period
    log = unroll(schedule, origin + until)
    walk_at_origin = np.empty(len(schedule.agents), dtype=np.int64)
    for cycle in schedule.cycles():
        walk_at_origin[cycle] = np.roll(cycle, -(periods % len(cycle)))
    return replace(log, agent=walk_at_origin[log.agent]), origin
