"""A schedule as its agents see it: closed rounds, each taken by one agent or by several with head starts."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from impl.kernels import largest
from impl.schedule import Schedule, unroll
from impl.strategy import Strategy


class Stop(NamedTuple):
    """In ticks. An arrival before 0 means that the agent is on the node when the clock starts."""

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
        departures = ((stop, (stop.depart - self.head_starts[agent]) % self.length) for stop in self.stops)
        own = (Stop(stop.node, time - (stop.depart - stop.arrive), time) for stop, time in departures)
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
    letters: dict[tuple[int, int], str] = {}  # One for each node and wait, so that a walk is a word to search in.
    rounds: dict[str, Round] = {}
    for cycle in schedule.cycles():
        if cycle[0] in schedule.parked:
            post = Round([Stop(schedule.parked[cycle[0]], 0, 0)], 0)
            rounds.setdefault(f"parked on {post.stops[0].node}", post).head_starts.update(dict.fromkeys(cycle, 0))
            continue
        laps = [(agent, lap * schedule.length) for lap, agent in enumerate(cycle)]
        stops = [
            Stop(node, arrive + shift, depart + shift) for agent, shift in laps for node, arrive, depart in walks[agent]
        ]
        waits = [(node, depart - arrive) for node, arrive, depart in stops]
        size = lap_size(waits)
        word = "".join(letters.setdefault(wait, f"({len(letters)})") for wait in waits[:size])
        own = Round(stops[:size], len(cycle) * schedule.length * size // len(stops))
        known = next((other for other in rounds if len(other) == len(word) and word in other + other), word)
        shared = rounds.setdefault(known, own)
        ahead = shared.stops[known.count("(", 0, (known + known).find(word))].depart - stops[0].depart
        shared.head_starts.update({agent: (ahead + shift) % shared.length for agent, shift in laps})
    return list(rounds.values())


def steady_state(schedule: Schedule, until: Fraction) -> tuple[Strategy, Fraction]:
    """A log that has forgotten how it started by one period before its origin, and that goes on to `until` after it.

    From the origin on, each agent does just what the schedule gives it from time 0.
    """
    longest_dwell = schedule.moment(largest(schedule.dwell))
    periods = 3 + (max(schedule.map.edges.values()) + longest_dwell) // schedule.period
    log, later = unroll(schedule, periods * schedule.period + until), np.empty(len(schedule.agents), dtype=np.int64)
    for cycle in schedule.cycles():
        later[cycle] = np.roll(cycle, -(periods % len(cycle)))
    return replace(log, agent=later[log.agent]), periods * schedule.period
