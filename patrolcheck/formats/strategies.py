"""Strategies in CSV, and the visit logs of patrolling_sim and mrpp_sumo."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice

import numpy as np

from impl.errors import InputError, RowError, quoted
from impl.maps import Map, loose_name
from impl.strategy import Departures, Strategy
from patrolcheck.formats.columns import Indices, Numbers, joined, texts
from patrolcheck.formats.files import PathLike, encoding_of, ends_with_newline, open_lines, warn
from patrolcheck.formats.tables import Table, guarded, unguarded

STRATEGY_COLUMNS = {name: (name,) for name in ("time", "dwell", "node", "agent")}
VISIT_COLUMNS = {"time": ("time",), "node": ("node",), "robot": ("robot",)}
_CHUNK = 20_000
_CUT_SHORT = "the log ends in the middle of a record, and is read up to there"


class _Rows:
    def __init__(self, map: Map, resolution: Fraction) -> None:
        self.map, self.resolution = map, resolution
        self.time, self.dwell = Numbers("time", resolution), Numbers("dwell", resolution)
        self.names: dict[str, int] = {}
        self.node, self.agent = Indices(lambda cell: map.index(unguarded(cell))), Indices(self._agent)

    def _agent(self, cell: str) -> int:
        name = unguarded(cell)
        if not cell.strip():
            raise InputError("the agent is missing: name one, or remove the row if the file was cut off")
        if cell.startswith("'") and loose_name(cell[1:]) != cell[1:]:
            name = cell[1:]
        elif name == cell.strip():
            name = loose_name(name)
        return self.names.setdefault(name, len(self.names))

    def add(self, first: int, numbers: Sequence[Sequence[str]], nodes: Sequence[str], agents: Sequence[str]) -> None:
        for column, cells in zip((self.time, self.dwell), numbers, strict=False):
            column.add(first, cells)
        self.node.add(first, nodes)
        self.agent.add(first, agents)

    def departures(self, recorded: bool) -> Departures:
        grain = self.resolution.denominator if self.time.rounded or self.dwell.rounded else 1
        rate = math.lcm(self.map.rate, self.time.rate, self.dwell.rate, grain)
        time = self.time.ticks(rate)
        dwell = np.zeros_like(time) if recorded else self.dwell.ticks(rate)
        return Departures(
            self.map, rate, time, dwell, joined(self.node.chunks), joined(self.agent.chunks), tuple(self.names)
        )


def _strategy(rows: Departures, recorded: bool = False) -> Strategy:
    return Strategy(rows.map, rows.rate, rows.time, rows.dwell, rows.node, rows.agent, rows.agents, recorded)


def _despite_rounding(path: PathLike, rows: Departures, resolution: Fraction) -> Strategy:
    """Times and travel times were rounded apart, so a hop may be a tick or two off. Put it back on the clock."""
    previous = rows.links[0]
    travel = rows.travel(previous)
    error = np.where(previous < 0, 0, rows.time - rows.time[previous] - travel - rows.dwell)
    if not error.any() or np.abs(error).max() > 2 * resolution * rows.rate:
        rows.check_dwells()
        rows.check_clock(
            previous, rows.time[previous] + np.where(np.abs(error) <= 2 * resolution * rows.rate, error, 0)
        )
        return _strategy(rows)
    rows.check_dwells()
    time = rows.time.tolist()
    for row, (before, hop) in enumerate(zip(previous.tolist(), travel.tolist(), strict=True)):
        if before >= 0:
            time[row] = max(time[row], time[before] + hop)
    moved = np.array(time, dtype=rows.time.dtype)
    warn(
        path,
        "times carry float noise, so departures were put back on the map's clock, by at most "
        f"{rows.text((moved - rows.time).max())}",
    )
    dwell, order = (
        np.where(previous < 0, rows.dwell, moved - moved[previous] - travel),
        np.argsort(moved, kind="stable"),
    )
    return Strategy(rows.map, rows.rate, moved[order], dwell[order], rows.node[order], rows.agent[order], rows.agents)


def _ends_in_half_a_name(path: PathLike, rows: Departures) -> bool:
    if not len(rows) or rows.links[0][-1] >= 0 or ends_with_newline(path):
        return False
    last = rows.agents[rows.agent[-1]]
    late = rows.time[-1] - rows.dwell[-1] > rows.time[0]
    return bool(late) and any(name != last and name.startswith(last) for name in rows.agents)


def read_strategy(path: PathLike, map: Map, resolution: Fraction, encoding: str | None) -> Strategy:
    table, rows = Table(path, STRATEGY_COLUMNS, encoding), _Rows(map, resolution)
    with table.reading():
        for first, columns in table.chunks(max(table.place.values()) + 1):
            time, dwell, node, agent = (columns[place] for place in table.place.values())
            rows.add(first, table.numbers(first, [time, dwell]), node, agent)
        found, noisy = rows.departures(recorded=False), rows.time.rounded or rows.dwell.rounded
        del rows
        if _ends_in_half_a_name(path, found):
            raise RowError(
                len(found) - 1,
                "the file seems cut off inside the agent's name: complete the row, or end it with a newline",
            )
        return _despite_rounding(path, found, resolution) if noisy else _strategy(found)


def read_idleness_log(path: PathLike, map: Map, resolution: Fraction, encoding: str | None) -> Strategy:
    """patrolling_sim's `Time;Robot;Node;Idleness;Interferences`. Idleness is worked out afresh from the visits."""
    table, rows = Table(path, VISIT_COLUMNS, encoding), _Rows(map, resolution)
    with table.reading():
        for first, columns in table.chunks(len(table.headings), drop_last=True):
            time, node, robot = (columns[place] for place in table.place.values())
            rows.add(first, table.numbers(first, [time]), node, robot)
        if table.cut_short:
            warn(path, _CUT_SHORT)
        return _strategy(rows.departures(recorded=True), recorded=True)


def _visits(path: PathLike, encoding: str) -> Iterator[tuple[int, str, str, str]]:
    """(line, time, node, robot) from records of three lines."""
    robots: set[str] = set()
    whole_lines = ends_with_newline(path)
    with open_lines(path, encoding) as stream:
        lines = ((number, words) for number, line in enumerate(stream, 1) if (words := line.lstrip("\ufeff").split()))
        record = list(islice(lines, 3))
        while record:
            following = list(islice(lines, 3))
            (number, time), *names = record
            nodes, movers = [words for _, words in names] + [[]] * (3 - len(record))
            uneven = len(nodes) != len(movers) or not movers
            halved = (
                not whole_lines
                and bool(robots)
                and bool(movers)
                and any(
                    name != movers[-1] and name.startswith(movers[-1]) for name in (robots if not following else ())
                )
            )
            if not following and (uneven or halved):
                warn(path, _CUT_SHORT)
                return
            if uneven or len(time) > 1:
                raise InputError(
                    f"line {number}: a record is one time, then as many nodes as robots, not "
                    f"{quoted(' '.join(time))} and {len(nodes)} for {len(movers)}"
                )
            robots.update(movers)
            yield from (
                (number, time[0].replace(",", "."), node, robot) for node, robot in zip(nodes, movers, strict=True)
            )
            record = following


def read_visit_log(path: PathLike, map: Map, resolution: Fraction, encoding: str | None) -> Strategy:
    """mrpp_sumo's visit log."""
    rows, first, encoding = _Rows(map, resolution), 0, encoding_of(path, encoding)
    visits = _visits(path, encoding)
    try:
        while chunk := list(islice(visits, _CHUNK)):
            _, time, node, robot = zip(*chunk, strict=True)
            rows.add(first, [time], node, robot)
            first += len(chunk)
        return _strategy(rows.departures(recorded=True), recorded=True)
    except RowError as error:
        line = next(islice(_visits(path, encoding), error.row, None))[0]
        raise InputError(f"the record at line {line}: {error.cause}") from None


def _cell(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if any(mark in name for mark in ',"\r\n') else name


def strategy_chunks(strategy: Strategy) -> Iterator[bytes]:
    """A recorded log is written in patrolling_sim's columns, since its rows are not on the map's clock."""
    nodes = [_cell(guarded(name)) for name in strategy.map.nodes]
    agents = [_cell("'" + name if loose_name(name) != name else guarded(name)) for name in strategy.agents]
    yield b"time,node,robot\n" if strategy.recorded else b"time,dwell,node,agent\n"
    for start in range(0, len(strategy), _CHUNK):
        rows = slice(start, start + _CHUNK)
        numbers = [
            texts(column[rows], strategy.rate) for column in (strategy.time, strategy.dwell)[: 2 - strategy.recorded]
        ]
        names = (
            map(nodes.__getitem__, strategy.node[rows].tolist()),
            map(agents.__getitem__, strategy.agent[rows].tolist()),
        )
        yield ("\n".join(map(",".join, zip(*numbers, *names, strict=True))) + "\n").encode()
