"""A schedule: one period of a recurrent strategy, and the handover χ that joins it to the next."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Self

import numpy as np

from impl.errors import InputError, RowError, listed, quoted
from impl.model.maps import Map
from impl.model.strategy import MAX_ROWS, Departures, Row, Strategy, columns, first_true
from impl.numeric.arrays import Array, as_int_array, largest_magnitude, multiplied
from impl.numeric.exact import Number, common_rate, positive

GridStop = tuple[int, int]  # A node, and the departure from it in whole steps.


class Loop(NamedTuple):
    """A closed walk that takes `agents` periods, with that many agents on it, a period apart.

    `times` are the departures from `nodes`, in increasing order. A walk of one node parks its agents.
    """

    nodes: Sequence[int]
    times: Sequence[Fraction]
    agents: int


def handover_cycles(handover: Sequence[int]) -> list[list[int]]:
    cycles, seen = [], set()
    for agent in range(len(handover)):
        cycle = []
        while agent not in seen:
            seen.add(agent)
            cycle.append(agent)
            agent = handover[agent]
        cycles.append(cycle)
    return [cycle for cycle in cycles if cycle]


def joined_walks(
    walks: Sequence[Sequence[GridStop]], handover: Sequence[int], period: int
) -> Iterator[tuple[list[int], list[GridStop]]]:
    """Each cycle of the handover, with its agents' walks of one period laid end to end."""
    for cycle in handover_cycles(handover):
        yield cycle, [(node, time + lap * period) for lap, agent in enumerate(cycle) for node, time in walks[agent]]


def _across_the_seam(rows: Departures, handover: Sequence[int], length: int) -> tuple[Array, Array]:
    """Each row's predecessor in the steady state, and the time at which that one departed."""
    previous, last = rows.links[0].copy(), rows.links[1]
    left = as_int_array(rows.time[previous], 4 * length * (len(handover) + 1))
    giver = np.argsort(handover)
    for row in np.flatnonzero(previous < 0):
        agent, laps = giver[rows.agent[row]], 1
        while last[agent] < 0:
            agent, laps = giver[agent], laps + 1
        previous[row], left[row] = last[agent], int(rows.time[last[agent]]) - laps * length
    return previous, left


@dataclass(frozen=True, eq=False, repr=False)
class Schedule(Departures):
    """Departures in [0, period). After each period, agent a takes over the walk of agent `handover[a]`.

    Dwells are those of the steady state, so one may reach back across the seam. An agent with no row is
    travelling or waiting for the whole period, or else `parked` maps it to the node where it stays for ever.
    """

    length: int  # The period, in ticks.
    handover: tuple[int, ...]
    parked: Mapping[int, int]

    def __post_init__(self) -> None:
        super().__post_init__()
        self.check_dwells()
        if not self.agents or sorted(self.handover) != list(range(len(self.agents))):
            raise InputError("the handover must give each agent's walk to exactly one agent")
        if self.length <= 0:
            raise InputError("the period must be positive")
        if (row := first_true((self.time < 0) | (self.time >= self.length))) is not None:
            raise RowError(row, f"time {self.text(self.time[row])} is outside the period: use 0 ≤ time < period")
        for cycle in self.cycles():
            moving = any(self.links[1][agent] >= 0 for agent in cycle)
            spots = {self.parked.get(agent) for agent in cycle}
            if (spots != {None}) if moving else (len(spots) > 1 or None in spots):
                raise InputError(
                    f"agents {listed([self.agents[agent] for agent in cycle])} share a walk, so either it has "
                    "departures and none of them is parked, or all of them are parked on one node"
                )
        self.check_clock(*_across_the_seam(self, self.handover, self.length))

    @classmethod
    def from_rows(
        cls,
        map: Map,
        period: Number,
        rows: Iterable[Row],
        handover: Mapping[str, str] | None = None,
        parked: Mapping[str, object] | None = None,
    ) -> Self:
        """A schedule from (time, dwell, node, agent) rows. An agent missing from `handover` keeps its own walk."""
        takes = {str(agent): str(walk) for agent, walk in (handover or {}).items()}
        spots = {str(agent): map.index(node) for agent, node in (parked or {}).items()}
        agents = {name: index for index, name in enumerate(takes | spots)}
        duration = positive(period, "the period")
        rate, time, dwell, node, agent = columns(map, rows, agents, [duration])
        if unknown := [walk for walk in takes.values() if walk not in agents]:
            raise InputError(f"the handover names the unknown agent {quoted(unknown[0])}: give it an entry of its own")
        order = tuple(agents[takes.get(name, name)] for name in agents)
        at = {agents[name]: spot for name, spot in spots.items()}
        return cls(map, rate, time, dwell, node, agent, tuple(agents), int(duration * rate), order, at)

    @classmethod
    def closing(cls, rows: Departures, length: int, handover: Sequence[int], parked: Mapping[int, int]) -> Self:
        """The schedule with these departures, whose dwells are worked out afresh: the seam changes some."""
        previous, left = _across_the_seam(rows, handover, length)
        dwell = rows.time - left - rows.travel(previous)
        return cls(
            rows.map, rows.rate, rows.time, dwell, rows.node, rows.agent, rows.agents, length, tuple(handover), parked
        )

    @classmethod
    def from_loops(cls, map: Map, period: Fraction, loops: Sequence[Loop]) -> Self:
        rate = math.lcm(map.rate, common_rate([period, *(time for loop in loops for time in loop.times)]))
        length = int(period * rate)
        rows: list[tuple[int, int, int]] = []
        handover: list[int] = []
        parked: dict[int, int] = {}
        for nodes, times, count in loops:
            first = len(handover)
            handover += [first + (lap + 1) % count for lap in range(count)]
            if len(nodes) == 1:
                parked |= dict.fromkeys(range(first, first + count), nodes[0])
                continue
            for node, moment in zip(nodes, times, strict=True):
                lap, tick = divmod(moment.numerator * (rate // moment.denominator), length)
                rows.append((tick, first + lap % count, node))
        table = np.array(sorted(rows), dtype=object).reshape(-1, 3)
        time, agent, where = table[:, 0], table[:, 1].astype(np.int64), table[:, 2].astype(np.int64)
        names = tuple(str(index) for index in range(len(handover)))
        return cls.closing(Departures(map, rate, time, time * 0, where, agent, names), length, handover, parked)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and self._identity() == other._identity()

    def _identity(self) -> tuple[object, ...]:
        handover = {name: self.agents[walk] for name, walk in zip(self.agents, self.handover, strict=True)}
        return self.map, self.period, list(self), handover, {self.agents[a]: v for a, v in self.parked.items()}

    def __repr__(self) -> str:
        return f"Schedule(period {self.text(self.length)}, {len(self)} departures, {len(self.agents)} agents)"

    @property
    def period(self) -> Fraction:
        """The paper's L."""
        return self.moment(self.length)

    @property
    def step(self) -> Fraction:
        """The coarsest grid on which the schedule lies."""
        return self.moment(math.gcd(self.length, *self.time.tolist()))

    def cycles(self) -> list[list[int]]:
        """The cycles of the handover: the groups of agents that share one closed walk."""
        return handover_cycles(self.handover)


def unroll(schedule: Schedule, until: Fraction) -> Strategy:
    """The schedule from time 0, up to each agent's first departure at or after `until`.

    Every agent starts on a node: one that is mid-edge waits at the edge's end. A parked agent gets one row.
    """
    rate = math.lcm(schedule.rate, until.denominator)
    factor, end = rate // schedule.rate, int(until * rate)
    length = schedule.length * factor
    if len(schedule) * (end // length) > MAX_ROWS:
        raise InputError(f"that would make more than {MAX_ROWS:,} departures: pass a smaller --until")
    reach = 4 * (end + length * (2 * len(schedule.agents) + 2) + largest_magnitude(schedule.dwell) * factor)
    time, dwell = (as_int_array(multiplied(column, factor), reach) for column in (schedule.time, schedule.dwell))
    parts: list[tuple[Array, Array, Array, Array]] = []  # Time, dwell, row of the period, agent.
    for cycle in schedule.cycles():
        rows = [np.flatnonzero(schedule.agent == agent) for agent in cycle]
        for place, agent in enumerate(cycle):
            if agent in schedule.parked:
                stay = as_int_array([end], reach)
                parts.append((stay, stay, np.array([len(schedule) + agent]), np.array([agent])))
                continue
            walk = rows[place:] + rows[:place]
            circuit = np.concatenate([time[part] + lap * length for lap, part in enumerate(walk)])
            rounds = end // (length * len(cycle)) + 2
            times = (as_int_array(np.arange(rounds), reach)[:, None] * (length * len(cycle)) + circuit).ravel()
            count = int(np.searchsorted(times, end)) + 1
            source = np.tile(np.concatenate(walk), rounds)[:count]
            dwells = dwell[source]
            dwells[0] = times[0]
            parts.append((times[:count], dwells, source, np.full(count, agent)))
    times, dwells, source, mover = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.argsort(source, kind="stable")
    order = order[np.argsort(times[order], kind="stable")]
    nodes = np.append(schedule.node, [schedule.parked.get(agent, 0) for agent in range(len(schedule.agents))])
    return Strategy(
        schedule.map, rate, times[order], dwells[order], nodes[source[order]], mover[order], schedule.agents
    )
