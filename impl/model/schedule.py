"""A schedule: one period of a recurrent strategy, and the handover χ that joins it to the next."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Self

import numpy as np

from impl.errors import InputError, RowError, listed, quoted, require_kind
from impl.model.maps import Map, require_map
from impl.model.strategy import MAX_ROWS, Departures, Row, Strategy, first_true, rows_to_columns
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
    """The cycles of the permutation, each from its lowest agent."""
    cycles = []
    seen = set()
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
        yield cycle, [(node, time + seams * period) for seams, agent in enumerate(cycle) for node, time in walks[agent]]


def _previous_departures(rows: Departures, handover: Sequence[int], length: int) -> tuple[Array, Array]:
    """Each row's predecessor in the steady state, and when that one departed, which may be in an earlier period."""
    previous = rows.links[0].copy()
    last = rows.links[1]
    left = as_int_array(rows.time[previous], 4 * length * (len(handover) + 1))
    taken_over_by = np.argsort(handover)
    for row in np.flatnonzero(previous < 0):
        agent = taken_over_by[rows.agent[row]]
        seams = 1
        while last[agent] < 0:
            agent = taken_over_by[agent]
            seams += 1
        previous[row] = last[agent]
        left[row] = int(rows.time[last[agent]]) - seams * length
    return previous, left


@dataclass(frozen=True, eq=False, repr=False)
class Schedule(Departures):
    """A patrol that repeats for ever: the departures in [0, period), and who takes over which walk after each period.

    Make one with `from_rows`, `read_patrol` or `solve`. Iterating gives each row as a (time, dwell, node, agent).
    Dwells are those of the steady state, so one may have begun in the period before. An agent with no row is
    travelling or waiting for the whole period, or else it is parked.

    Attributes:
        map: The map that is patrolled.
        rate: Ticks per unit of time.
        time: The time of each departure, in ticks. It never decreases.
        dwell: How long the agent stayed before each departure, in ticks.
        node: The number of the node that each departure leaves.
        agent: The number of the agent that makes each departure.
        agents: The name of each agent, by number.
        length: The period, in ticks.
        handover: The paper's χ. After each period, agent a takes over the walk of agent `handover[a]`.
        parked: For each agent that never moves, the node where it stays. Both are numbers.

    Raises:
        InputError: If a row is illegal or outside the period, the handover is not a permutation, or the walks do
            not join up from one period to the next.

    Example:
        >>> from fractions import Fraction
        >>> road = Map(("a", "b"), {(0, 1): Fraction(2), (1, 0): Fraction(2)})
        >>> swap = Schedule.from_rows(road, 2, [(0, 0, "a", "x"), (0, 0, "b", "y")], handover={"x": "y", "y": "x"})
        >>> swap
        Schedule(period 2, 2 departures, 2 agents)
        >>> swap.cycles()
        [[0, 1]]
    """

    length: int
    handover: tuple[int, ...]
    parked: Mapping[int, int]

    def __post_init__(self) -> None:
        super().__post_init__()
        self.check_dwells()
        if not self.agents or sorted(self.handover) != list(range(len(self.agents))):
            raise InputError("the handover must give each agent's walk to exactly one agent")
        if self.length <= 0:
            raise InputError("the period must be positive")
        outside = (self.time < 0) | (self.time >= self.length)
        if (row := first_true(outside)) is not None:
            raise RowError(row, f"time {self.text(self.time[row])} is outside the period: use 0 ≤ time < period")
        for cycle in self.cycles():
            moving = any(self.links[1][agent] >= 0 for agent in cycle)
            parked_on = {self.parked.get(agent) for agent in cycle}
            none_parked = parked_on == {None}
            parked_together = len(parked_on) == 1 and not none_parked
            consistent = none_parked if moving else parked_together
            if not consistent:
                raise InputError(
                    f"agents {listed([self.agents[agent] for agent in cycle])} share a walk, so either it has "
                    "departures and none of them is parked, or all of them are parked on one node"
                )
        self.check_clock(*_previous_departures(self, self.handover, self.length))

    @classmethod
    def from_rows(
        cls,
        map: Map,
        period: Number,
        rows: Iterable[Row],
        handover: Mapping[str, str] | None = None,
        parked: Mapping[str, object] | None = None,
    ) -> Self:
        """Make a schedule from the rows of one period.

        Args:
            map: The map that is patrolled.
            period: The time after which the rows repeat.
            rows: The departures in order of time, each a (time, dwell, node, agent) with 0 ≤ time < period.
            handover: For each agent, by name, the agent whose walk it takes over after a period. An agent that is
                missing keeps its own walk.
            parked: For each agent that never moves, by name, the node where it stays.

        Returns:
            The schedule.

        Raises:
            InputError: If a name is unknown, or the rows cannot be repeated with this period and handover.
        """
        require_map(map)
        require_kind("handover", handover or {}, Mapping, "a dictionary from agents to agents")
        require_kind("parked", parked or {}, Mapping, "a dictionary from agents to nodes")
        takes = {str(agent): str(walk) for agent, walk in (handover or {}).items()}
        parked_on = {str(agent): map.index(node) for agent, node in (parked or {}).items()}
        agents = {name: index for index, name in enumerate(takes | parked_on)}
        duration = positive(period, "the period")
        rate, time, dwell, node, agent = rows_to_columns(map, rows, agents, [duration])
        if unknown := [walk for walk in takes.values() if walk not in agents]:
            raise InputError(f"the handover names the unknown agent {quoted(unknown[0])}: give it an entry of its own")
        permutation = tuple(agents[takes.get(name, name)] for name in agents)
        parked_by_number = {agents[name]: node for name, node in parked_on.items()}
        return cls(
            map, rate, time, dwell, node, agent, tuple(agents), int(duration * rate), permutation, parked_by_number
        )

    @classmethod
    def closing(cls, rows: Departures, length: int, handover: Sequence[int], parked: Mapping[int, int]) -> Self:
        """Close a stretch of departures into a schedule. Their dwells are worked out afresh, as repeating changes some.

        Args:
            rows: The departures of one period. Their dwells are ignored.
            length: The period, in the ticks of `rows`.
            handover: For each agent, by number, the agent whose walk it takes over after a period.
            parked: For each agent that never moves, the node where it stays. Both are numbers.

        Returns:
            The schedule.

        Raises:
            InputError: If some agent cannot reach the start of its next walk along one edge, in time.
        """
        previous, left = _previous_departures(rows, handover, length)
        dwell = rows.time - left - rows.travel(previous)
        return cls(
            rows.map, rows.rate, rows.time, dwell, rows.node, rows.agent, rows.agents, length, tuple(handover), parked
        )

    @classmethod
    def from_loops(cls, map: Map, period: Fraction, loops: Sequence[Loop]) -> Self:
        """Make a schedule from closed walks.

        Args:
            map: The map that is patrolled.
            period: The time between one agent and the next on each walk.
            loops: Each a (nodes, times, agents): the node numbers of a closed walk, the increasing times at which
                its first agent leaves them, and how many agents share it. It takes that many periods. A walk of one
                node parks its agents.

        Returns:
            The schedule. Its agents are named "0", "1" and so on, loop by loop.

        Raises:
            InputError: If a walk takes an edge that the map lacks, or takes it faster than the map allows.
        """
        rate = math.lcm(map.rate, common_rate([period, *(time for loop in loops for time in loop.times)]))
        length = int(period * rate)
        rows: list[tuple[int, int, int]] = []
        handover: list[int] = []
        parked: dict[int, int] = {}
        for nodes, times, count in loops:
            first = len(handover)
            handover += [first + (place + 1) % count for place in range(count)]
            if len(nodes) == 1:
                parked |= dict.fromkeys(range(first, first + count), nodes[0])
                continue
            for node, moment in zip(nodes, times, strict=True):
                seams, tick = divmod(moment.numerator * (rate // moment.denominator), length)
                rows.append((tick, first + seams % count, node))
        table = np.array(sorted(rows), dtype=object).reshape(-1, 3)
        time = table[:, 0]
        agent = table[:, 1].astype(np.int64)
        where = table[:, 2].astype(np.int64)
        names = tuple(str(index) for index in range(len(handover)))
        departures = Departures(map, rate, time, np.zeros_like(time), where, agent, names)
        return cls.closing(departures, length, handover, parked)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and self._identity() == other._identity()

    def _identity(self) -> tuple[object, ...]:
        handover = {name: self.agents[walk] for name, walk in zip(self.agents, self.handover, strict=True)}
        parked = {self.agents[agent]: node for agent, node in self.parked.items()}
        return self.map, self.period, list(self), handover, parked

    def __repr__(self) -> str:
        return f"Schedule(period {self.text(self.length)}, {len(self)} departures, {len(self.agents)} agents)"

    @property
    def period(self) -> Fraction:
        """The time after which the departures repeat, the paper's L."""
        return self.moment(self.length)

    @property
    def step(self) -> Fraction:
        """The coarsest grid on which the schedule lies."""
        return self.moment(math.gcd(self.length, *self.time.tolist()))

    def cycles(self) -> list[list[int]]:
        """Group the agents that share one closed walk.

        Returns:
            The cycles of the handover, as lists of agent numbers. Each agent takes over from the next in its list.
        """
        return handover_cycles(self.handover)


def unroll(schedule: Schedule, until: Fraction) -> Strategy:
    """The schedule from time 0, up to each agent's first departure at or after `until`.

    Every agent starts on a node: one that is mid-edge waits at the edge's end. A parked agent gets one row.
    """
    rate = math.lcm(schedule.rate, until.denominator)
    factor = rate // schedule.rate
    end = int(until * rate)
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
            circuit = np.concatenate([time[part] + seams * length for seams, part in enumerate(walk)])
            circuit_length = length * len(cycle)
            rounds = end // circuit_length + 2
            times = (as_int_array(np.arange(rounds), reach)[:, None] * circuit_length + circuit).ravel()
            count = int(np.searchsorted(times, end)) + 1
            source = np.tile(np.concatenate(walk), rounds)[:count]
            dwells = dwell[source]
            dwells[0] = times[0]
            parts.append((times[:count], dwells, source, np.full(count, agent)))
    times, dwells, source, agent_numbers = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.argsort(source, kind="stable")
    order = order[np.argsort(times[order], kind="stable")]
    # A parked agent's row is numbered after the rows of the period.
    nodes = np.append(schedule.node, [schedule.parked.get(agent, 0) for agent in range(len(schedule.agents))])
    return Strategy(
        schedule.map, rate, times[order], dwells[order], nodes[source[order]], agent_numbers[order], schedule.agents
    )
