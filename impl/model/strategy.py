"""A finite strategy: the paper's list of departures, held in columns of whole ticks."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from impl.errors import InputError, RowError, quoted
from impl.model.maps import Map
from impl.numeric.arrays import Array, as_int_array, largest_magnitude, multiplied, ticks
from impl.numeric.exact import Number, common_rate, exact, number_text
from impl.numeric.jit import jit_when_large

MAX_ROWS = 50_000_000

Row = tuple[Number, Number, object, object]


class Departure(NamedTuple):
    """The paper's (t, r, v, a): `agent` leaves `node` at `time`, having stayed there for `dwell`."""

    time: Fraction
    dwell: Fraction
    node: str
    agent: str


@jit_when_large
def link_rows(agent: Array, previous: Array, last: Array) -> None:
    for row in range(len(agent)):
        previous[row] = last[agent[row]]
        last[agent[row]] = row


class Origin(NamedTuple):
    """Of a log that was read from a file."""

    where: Callable[[int], str]  # The file and line of a row.
    guessed: frozenset[int] = frozenset()  # Rows whose visit is known, but not which agent made it.


def first_true(faults: Array) -> int | None:
    return int(faults.argmax()) if faults.any() else None


@dataclass(frozen=True, eq=False, repr=False)
class Departures:
    """What strategies and schedules share. Times are in ticks, `rate` of them to a unit of time."""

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
        return Fraction(int(count), self.rate)

    def text(self, count: int) -> str:
        return number_text(self.moment(count))

    @cached_property
    def links(self) -> tuple[Array, Array]:
        """Each row's predecessor (the paper's m) and each agent's last row; -1 where there is none."""
        previous, last = np.empty(len(self), dtype=np.int64), np.full(len(self.agents), -1, dtype=np.int64)
        link_rows(self.agent, previous, last)
        return previous, last

    def travel(self, previous: Array) -> Array:
        """The travel time into each row from row `previous`, and 0 where that is -1."""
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
        if (row := first_true(self.dwell < 0)) is not None:
            raise RowError(row, f"dwell {self.text(self.dwell[row])} is negative: an agent leaves after it arrives")

    def check_clock(self, previous: Array, left: Array) -> None:
        """Equation 1: an agent that `left` its last node departs again after the travel time and the dwell."""
        travel = self.travel(previous)
        if (row := first_true((left + travel + self.dwell != self.time) & (previous >= 0))) is not None:
            raise RowError(
                row,
                f"agent {quoted(self.agents[self.agent[row]])} is off its clock: it left at {self.text(left[row])}, "
                f"travels {self.text(travel[row])} and dwells {self.text(self.dwell[row])}, which makes "
                f"{self.text(left[row] + travel[row] + self.dwell[row])}, not {self.text(self.time[row])}. "
                "Correct the row, or pass the --speed that it was made with",
            )


def columns(
    map: Map, rows: Iterable[Row], agents: dict[str, int], also: Iterable[Fraction] = ()
) -> tuple[int, Array, Array, Array, Array]:
    """Rate, times, dwells, nodes and agents of `rows`. New agents are added to `agents`."""
    times, dwells, nodes, movers = [], [], [], []
    for index, (time, dwell, node, agent) in enumerate(rows):
        try:
            times.append(exact(time, "time"))
            dwells.append(exact(dwell, "dwell"))
            nodes.append(map.index(node))
        except InputError as error:
            raise RowError(index, str(error)) from None
        movers.append(agents.setdefault(str(agent), len(agents)))
    rate = math.lcm(map.rate, common_rate([*times, *dwells, *also]))
    whole = [ticks(value.numerator * (rate // value.denominator) for value in values) for values in (times, dwells)]
    return rate, whole[0], whole[1], np.array(nodes, dtype=np.int64), np.array(movers, dtype=np.int64)


@dataclass(frozen=True, eq=False, repr=False)
class Strategy(Departures):
    """Departures in order of time. A `recorded` one holds visits as a simulator logged them, off the map's clock."""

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
        """A strategy from (time, dwell, node, agent) rows."""
        agents: dict[str, int] = {}
        return cls(map, *columns(map, rows, agents), tuple(agents), recorded)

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
        return self.moment(min(self.time[last].min(), (self.time[last] - self.dwell[last]).max()))

    def refined(self, *times: Fraction) -> "Strategy":
        """The same strategy, on ticks fine enough for `times` too."""
        factor = math.lcm(self.rate, common_rate(times)) // self.rate
        if factor == 1:
            return self
        time, dwell = multiplied(self.time, factor), multiplied(self.dwell, factor)
        return replace(self, rate=self.rate * factor, time=time, dwell=dwell)
