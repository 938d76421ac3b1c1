"""What every reader of logs shares: columns gathered a chunk at a time, units, and the choice of one run."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from impl.errors import InputError, RowError, quoted
from impl.model.maps import Map, loose_name
from impl.model.strategy import Departures, Origin, Strategy
from impl.model.time_units import SECONDS
from impl.numeric.exact import RESOLUTION
from patrolcheck.formats.patrols.columns import Indices, Numbers, joined
from patrolcheck.formats.patrols.runs import chosen_run, run_starts
from patrolcheck.formats.safe_io.reading import PathLike, warn
from patrolcheck.formats.tables.csv_tables import Table, unguarded
from patrolcheck.formats.tables.units import unit_of, unsettled
from patrolcheck.formats.tables.unused import Unused, look_alikes

CUT_SHORT = "the log ends in the middle of a record, and is read up to there"


@dataclass(frozen=True)
class LogOptions:
    resolution: Fraction = RESOLUTION
    encoding: str | None = None
    run: int | None = None  # From 1.
    as_recorded: bool = False  # Whether a strategy's hops may take other times than the map's.


def as_strategy(rows: Departures, recording: Origin | None = None) -> Strategy:
    """With `recording`, a log of visits that need not be on the map's clock."""
    columns = rows.time, rows.dwell, rows.node, rows.agent
    return Strategy(rows.map, rows.rate, *columns, rows.agents, recording is not None, recording)


def stated_unit(table: Table, place: int, map: Map) -> str | None:
    """The unit in a column's heading. If it cannot be converted to the map's, that is said."""
    unit, key = unit_of(table.keys[place]), quoted(table.keys[place])
    if unit is not None and unit not in SECONDS:
        warn(table.file.path, f"{key} is in no known unit of time, so its numbers are taken as they are")
    elif unit not in (None, "s") and map.time_unit is None:
        warn(table.file.path, unsettled(f"{key} is in {unit}, and is not converted") + f". It is taken to be {unit}")
    return unit


def unused_columns() -> Unused:
    """Where an agent was says nothing that its node does not. patrolling_sim counts near collisions."""
    unused = Unused("column", ["interferences"])
    unused.excuse("x", "y", "X", "Y", "lon", "lat")
    return unused


class Log:
    """The rows of a file. `extra` is a second column of times: the dwell, or the idleness."""

    def __init__(self, path: PathLike, map: Map, options: LogOptions, time: str | None, extra: str | None) -> None:
        """`time` and `extra` are the units of the two columns."""
        self.path, self.map, self.options = path, map, options
        self.time = Numbers("time", options.resolution, time, map.time_unit)
        self.extra = Numbers("dwell", options.resolution, extra or time, map.time_unit)
        self._names: dict[str, int] = {}
        self._node, self._agent = Indices(lambda cell: map.index(unguarded(cell))), Indices(self._agent_called)
        self.rows = slice(0, None)  # Those of the chosen run.

    def _agent_called(self, cell: str) -> int:
        name = unguarded(cell)
        if not cell.strip():
            raise InputError("the agent is missing: name one, or remove the row if the file was cut off")
        if cell.startswith("'") and loose_name(cell[1:]) != cell[1:]:
            name = cell[1:]
        elif name == cell.strip():
            name = loose_name(name)
        return self._names.setdefault(name, len(self._names))

    def add(self, first: int, times: Sequence[str], nodes: Sequence[str], agents: Sequence[str]) -> None:
        self.time.add(first, times)
        self._node.add(first, nodes)
        self._agent.add(first, agents)

    @property
    def noisy(self) -> bool:
        return self.time.rounded or self.extra.rounded

    @contextmanager
    def one_run(self, line_of: Callable[[int], int], dwells: bool, breaks: Sequence[int] = ()) -> Iterator[Departures]:
        """The chosen run. The row of a fault found inside is counted from the top of the file again."""
        resolution_rate = self.options.resolution.denominator if self.noisy else 1
        rate = math.lcm(self.map.rate, self.time.rate, self.extra.rate, resolution_rate)
        time, node, agent = self.time.ticks(rate), joined(self._node.chunks), joined(self._agent.chunks)
        dwell = self.extra.ticks(rate) if dwells else np.zeros_like(time)
        starts, names = run_starts(time, node, agent, breaks), tuple(self._names)
        run = chosen_run(len(starts), self.options.run, lambda run: line_of(starts[run]))
        self.rows = slice(starts[run], [*starts, len(time)][run + 1])
        if len(starts) > 1:
            time, dwell, node = (column[self.rows] for column in (time, dwell, node))
            present, agent = np.unique(agent[self.rows], return_inverse=True)
            names = tuple(names[each] for each in present)
        for message in look_alikes(names, "agents"):
            warn(self.path, message)
        self.time.chunks, self._node.chunks, self._agent.chunks = [], [], []  # They are as large as the log.
        if dwells:
            self.extra.chunks = []
        try:
            yield Departures(self.map, rate, time, dwell, node, agent, names)
        except RowError as error:
            raise RowError(self.rows.start + error.row, error.cause) from None
