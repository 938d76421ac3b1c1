"""A finite strategy: the paper's list of departures, held in columns of whole ticks."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from impl.errors import InputError, RowError, quoted, require_kind
from impl.model.maps import Map, require_map
from impl.numeric.arrays import Array, as_int_array, largest_magnitude, multiplied, tick_array
from impl.numeric.exact import Number, common_rate, exact, number_text
from impl.numeric.jit import jit_when_large

MAX_ROWS = 50_000_000

Row = tuple[Number, Number, object, object]  # Time, dwell, node and agent, as a user gives them.


class Departure(NamedTuple):
    """The paper's (t, r, v, a): `agent` leaves `node` at `time`, having stayed there for `dwell`.

    Attributes:
        time: When the agent leaves.
        dwell: How long it has stayed on the node.
        node: The node's name.
        agent: The agent's name.
    """

    time: Fraction
    dwell: Fraction
    node: str
    agent: str


@jit_when_large
def link_rows(agent: Array, previous: Array, last: Array) -> None:
    """Fill `previous` with the row before each row for its agent, and `last` with each agent's last row."""
    for row in range(len(agent)):
        previous[row] = last[agent[row]]
        last[agent[row]] = row


class Origin(NamedTuple):
    """Where the rows of a log came from, if it was read from a file."""

    where: Callable[[int], str]  # The file and line of a row.
    guessed: frozenset[int] = frozenset()  # Rows whose visit is known, but not which agent made it.


def first_true(flags: Array) -> int | None:
    return int(flags.argmax()) if flags.any() else None


@dataclass(frozen=True, eq=False, repr=False)
class Departures:
    """What strategies and schedules share. Times are in ticks, `rate` of them to a unit of time.

    Iterating gives each row as a `Departure`, with exact times and with names. `len` counts the rows.

    Attributes:
        map: The map that is patrolled.
        rate: Ticks per unit of time.
        time: The time of each departure, in ticks. It never decreases.
        dwell: How long the agent stayed before each departure, in ticks.
        node: The number of the node that each departure leaves.
        agent: The number of the agent that makes each departure.
        agents: The name of each agent, by number.
    """

    map: Map
    rate: int
    time: Array
    dwell: Array
    node: Array
    agent: Array
    agents: tuple[str, ...]

    def __post_init__(self) -> None:
        reach = 4 * largest_magnitude(self.time, self.dwell, self.map.travel_ticks(self.rate))
        object.__setattr__(self, "time", as_int_array(self.time, reach))
        object.__setattr__(self, "dwell", as_int_array(self.dwell, reach))
        if (row := first_true(self.time[1:] < self.time[:-1])) is not None:
            raise RowError(
                row + 1,
                f"time {self.text(self.time[row + 1])} comes after {self.text(self.time[row])}: if all rows are of one "
                "run, sort them by time",
            )

    def __len__(self) -> int:
        return len(self.time)

    def __iter__(self) -> Iterator[Departure]:
        for time, dwell, node, agent in zip(self.time, self.dwell, self.node, self.agent, strict=True):
            yield Departure(self.moment(time), self.moment(dwell), self.map.nodes[node], self.agents[agent])

    def moment(self, count: int) -> Fraction:
        """Convert ticks to the map's unit of time.

        Args:
            count: A number of ticks.

        Returns:
            The exact time.
        """
        return Fraction(int(count), self.rate)

    def text(self, count: int) -> str:
        """Write ticks as a time, for a message.

        Args:
            count: A number of ticks.

        Returns:
            The exact time, as a decimal or as a ratio.
        """
        return number_text(self.moment(count))

    @cached_property
    def links(self) -> tuple[Array, Array]:
        """Each row's predecessor (the paper's m) and each agent's last row; -1 where there is none."""
        previous = np.empty(len(self), dtype=np.int64)
        last = np.full(len(self.agents), -1, dtype=np.int64)
        link_rows(self.agent, previous, last)
        return previous, last

    def travel(self, previous: Array) -> Array:
        """Find the travel time into each row.

        Args:
            previous: For each row, the row that its agent comes from, or -1 if there is none.

        Returns:
            The travel times in ticks, and 0 where `previous` is -1.

        Raises:
            InputError: If the map has no edge for one of these moves.
        """
        edge = self.map.edge_numbers(self.node[previous], self.node)
        if (row := first_true((edge < 0) & (previous >= 0))) is not None:
            raise RowError(
                row,
                f"agent {quoted(self.agents[self.agent[row]])} hops "
                f"{self.map.hop(self.node[previous[row]], self.node[row])}, but the map has no such edge: "
                "add the edge, or a row for each node on the way",
            )
        travel: Array = self.map.travel_ticks(self.rate)[edge]
        travel[previous < 0] = 0
        return travel

    def check_dwells(self) -> None:
        """Check that no agent leaves before it arrives.

        Raises:
            InputError: For the first row whose dwell is negative.
        """
        if (row := first_true(self.dwell < 0)) is not None:
            raise RowError(row, f"dwell {self.text(self.dwell[row])} is negative: an agent leaves after it arrives")

    def check_clock(self, previous: Array, left: Array) -> None:
        """Check Equation 1: an agent departs again after the travel time and the dwell.

        Args:
            previous: For each row, the row that its agent comes from, or -1 if there is none.
            left: For each row, the tick at which its agent left that earlier node.

        Raises:
            InputError: For the first row that has no edge to it, or whose time does not add up.
        """
        travel = self.travel(previous)
        off_clock = (left + travel + self.dwell != self.time) & (previous >= 0)
        if (row := first_true(off_clock)) is not None:
            raise RowError(
                row,
                f"agent {quoted(self.agents[self.agent[row]])} is off its clock: it left at {self.text(left[row])}, "
                f"travels {self.text(travel[row])} and dwells {self.text(self.dwell[row])}, which makes "
                f"{self.text(left[row] + travel[row] + self.dwell[row])}, not {self.text(self.time[row])}. "
                "Correct the row, or pass the --speed that it was made with",
            )


def _cells(row: Row) -> Row:
    if not isinstance(row, str):
        try:
            time, dwell, node, agent = row
            return time, dwell, node, agent
        except (TypeError, ValueError):
            pass
    raise InputError(f"{quoted(row)} is not a (time, dwell, node, agent)")


def rows_to_columns(
    map: Map, rows: Iterable[Row], agents: dict[str, int], other_times: Iterable[Fraction] = ()
) -> tuple[int, Array, Array, Array, Array]:
    """The rate, times, dwells, nodes and agents of `rows`. The rate also makes `other_times` whole.

    New agents are added to `agents`.
    """
    require_map(map)
    require_kind("rows", rows, Iterable, "a list of (time, dwell, node, agent)")
    times, dwells, nodes, agent_numbers = [], [], [], []
    for index, row in enumerate(rows):
        try:
            time, dwell, node, agent = _cells(row)
            times.append(exact(time, "time"))
            dwells.append(exact(dwell, "dwell"))
            nodes.append(map.index(node))
        except InputError as error:
            raise RowError(index, str(error)) from None
        agent_numbers.append(agents.setdefault(str(agent), len(agents)))
    rate = math.lcm(map.rate, common_rate([*times, *dwells, *other_times]))

    def in_ticks(values: list[Fraction]) -> Array:
        return tick_array(value.numerator * (rate // value.denominator) for value in values)

    return (
        rate,
        in_ticks(times),
        in_ticks(dwells),
        np.array(nodes, dtype=np.int64),
        np.array(agent_numbers, dtype=np.int64),
    )


@dataclass(frozen=True, eq=False, repr=False)
class Strategy(Departures):
    """A finite patrol, the paper's π: departures in order of time. Make one with `from_rows` or `read_patrol`.

    Iterating gives each row as a (time, dwell, node, agent) with exact times and with names. `len` counts the rows.

    Attributes:
        map: The map that is patrolled.
        rate: Ticks per unit of time.
        time: The time of each departure, in ticks. It never decreases.
        dwell: How long the agent stayed before each departure, in ticks.
        node: The number of the node that each departure leaves.
        agent: The number of the agent that makes each departure.
        agents: The name of each agent, by number.
        recorded: Whether these are visits as a simulator logged them, which need not keep to the map's travel times.
        origin: Where the rows came from, if they were read from a file.

    Raises:
        InputError: If there is no row, the rows are out of order, or a dwell is negative. Unless `recorded`, also if
            an agent takes an edge that the map lacks, or its times do not add up.

    Example:
        >>> from fractions import Fraction
        >>> road = Map(("a", "b"), {(0, 1): Fraction(2), (1, 0): Fraction(2)})
        >>> log = Strategy.from_rows(road, [(0, 0, "a", "x"), (3, 1, "b", "x")])
        >>> log
        Strategy(2 departures, 1 agents, until 3)
        >>> list(log)[-1]
        Departure(time=Fraction(3, 1), dwell=Fraction(1, 1), node='b', agent='x')
    """

    recorded: bool = False
    origin: Origin | None = None

    def __post_init__(self) -> None:
        if not len(self):
            raise InputError("there are no departures: a strategy needs at least one row")
        super().__post_init__()
        self.check_dwells()
        if not self.recorded:
            self.check_clock(self.links[0], self.time[self.links[0]])

    @classmethod
    def from_rows(cls, map: Map, rows: Iterable[Row], recorded: bool = False) -> Self:
        """Make a strategy from rows.

        Args:
            map: The map that is patrolled.
            rows: The departures in order of time, each a (time, dwell, node, agent). Nodes and agents are names.
            recorded: Whether to accept rows that do not keep to the map's edges and travel times.

        Returns:
            The strategy. Its agents are numbered in order of their first rows.

        Raises:
            InputError: If the rows are not a legal strategy. The message names the row at fault.
        """
        agents: dict[str, int] = {}
        return cls(map, *rows_to_columns(map, rows, agents), tuple(agents), recorded)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Strategy) and self.map == other.map and list(self) == list(other)

    def __repr__(self) -> str:
        return f"Strategy({len(self)} departures, {len(self.agents)} agents, until {self.text(self.time[-1])})"

    @cached_property
    def start(self) -> int:
        """The first arrival, in ticks."""
        return int((self.time - self.dwell).min())

    @cached_property
    def known_until(self) -> Fraction:
        """The time up to which every agent's next stop is known. Later, idleness may grow because the log ends."""
        last = self.links[1]
        latest_arrival = (self.time[last] - self.dwell[last]).max()
        return min(earliest_last_departure(self), self.moment(latest_arrival))

    def refined(self, *times: Fraction) -> "Strategy":
        """Put the strategy on finer ticks.

        Args:
            *times: Times that must be whole numbers of the new ticks.

        Returns:
            An equal strategy, whose `rate` is a multiple of this one's.

        Raises:
            InputError: If the common denominator of `times` is too long to work with.
        """
        factor = math.lcm(self.rate, common_rate(times)) // self.rate
        if factor == 1:
            return self
        time = multiplied(self.time, factor)
        dwell = multiplied(self.dwell, factor)
        return replace(self, rate=self.rate * factor, time=time, dwell=dwell)


def earliest_last_departure(log: Strategy) -> Fraction:
    """Until then, the log says where every agent is."""
    return log.moment(log.time[log.links[1]].min())
