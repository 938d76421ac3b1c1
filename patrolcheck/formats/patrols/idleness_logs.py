"""patrolling_sim's `Time;Robot;Node;Idleness;Interferences`.

Its monitor writes a row for every visit but a node's first. The row of the second visit says how long ago that was.
"""

import re
from bisect import bisect, insort
from fractions import Fraction
from functools import partial
from itertools import pairwise

import numpy as np

from impl.errors import RowError, listed
from impl.model.maps import Map
from impl.model.strategy import Departures, Origin, Strategy
from impl.model.time_units import SECONDS
from impl.numeric.arrays import Array
from patrolcheck.formats.patrols.logs import CUT_SHORT, Log, LogOptions, as_strategy, stated_unit, unused_columns
from patrolcheck.formats.safe_io.reading import InputFile, warn
from patrolcheck.formats.tables.csv_tables import DELIMITERS, Header, Table

VISIT_COLUMNS = {"time": ("time",), "node": ("node",), "robot": ("robot",)}

_KEYS = ["Time", "Robot", "Node", "Idleness", "Interferences"]
# With four columns, only the decimals tell it from a strategy.
_ROW = re.compile(r"(W|T) W W (W|T) W|T W W T".replace("W", r"\d+").replace("T", r"\d+[.,][\deE+-]+"))
_ROUNDING = Fraction(1, 5)  # Seconds. The monitor prints each of three times to a tenth.


def implied_header(start: str) -> Header | None:
    """Early versions of the monitor write no header."""
    first = start.splitlines()[0]
    for delimiter in DELIMITERS:
        cells = [cell.strip(' "') for cell in first.strip().rstrip(delimiter).split(delimiter)]
        if len(cells) > 1 and _ROW.fullmatch(" ".join(cells)):
            return Header(-1, delimiter, _KEYS[: len(cells)])
    return None


def _visitors(rows: Departures, visits: list[tuple[int, int]]) -> list[int]:
    """For each (time, node), the robot whose walk it fits best. Latest first, so that each walk grows backwards."""
    early = slice(0, int(np.searchsorted(rows.time, max(visits)[0], "right")))
    walks: list[list[tuple[int, int]]] = []
    for agent in range(len(rows.agents)):
        own = np.flatnonzero(rows.agent == agent)
        own = own[: np.searchsorted(own, early.stop) + 1]
        walks.append(list(zip(rows.time[own].tolist(), rows.node[own].tolist(), strict=True)))

    def misfit(walk: list[tuple[int, int]], visit: tuple[int, int]) -> tuple[int, float]:
        """How many more hops of the walk would lack an edge, and how long until its next known stop."""
        place = bisect(walk, visit)
        before, after = walk[max(place - 1, 0) : place], walk[place : place + 1]
        gaps = [
            sum((u, v) not in rows.map.edges or s == t for (s, u), (t, v) in pairwise(stops))
            for stops in ([*before, visit, *after], [*before, *after])
        ]
        return gaps[0] - gaps[1], after[0][0] - visit[0] if after else float("inf")

    robots = {}
    for visit in sorted(visits, reverse=True):
        robots[visit] = min(range(len(walks)), key=lambda agent: misfit(walks[agent], visit))
        insort(walks[robots[visit]], visit)
    return [robots[visit] for visit in visits]


def _remark_on_idleness(file: InputFile, rows: Departures, idleness: Array) -> None:
    order = np.argsort(rows.node, kind="stable")
    again = rows.node[order][1:] == rows.node[order][:-1]
    error = np.abs(np.diff(rows.time[order]) - idleness[order][1:])[again]
    in_whole_units = not (rows.time % rows.rate).any()
    allowed = 1 if in_whole_units else _ROUNDING / SECONDS[rows.map.time_unit or "s"]
    if wrong := int((error > int(allowed * rows.rate)).sum()):
        warn(
            file.path,
            f"in {wrong} rows, Idleness is not the time since the node's last row; rows may be missing. "
            "The times of the visits are used",
        )
    if absent := [rows.map.nodes[node] for node in np.setdiff1d(np.arange(len(rows.map.nodes)), rows.node)]:
        warn(
            file.path,
            f"there is no row for {listed(absent)}: read as never visited, though one visit would leave no row",
        )


def _where(table: Table, first: int, source: Array, row: int) -> str:
    return f"{table.file.path}: line {table.line_of(first + int(source[row]))}"


def _with_first_visits(table: Table, first: int, rows: Departures, idleness: Array) -> Strategy:
    seconds = np.unique(rows.node, return_index=True)[1]
    seconds = seconds[idleness[seconds] > 0]
    source = np.concatenate([seconds, np.arange(len(rows))])  # For each row, the one that tells of it.
    times, nodes = rows.time[seconds] - idleness[seconds], rows.node[seconds]
    robots = _visitors(rows, list(zip(times.tolist(), nodes.tolist(), strict=True))) if len(seconds) else []
    time, agent = np.concatenate([times, rows.time]), np.concatenate([np.array(robots, dtype=np.int64), rows.agent])
    order = np.argsort(time, kind="stable")
    whole = Departures(
        rows.map, rows.rate, time[order], np.zeros_like(time), rows.node[source[order]], agent[order], rows.agents
    )
    guessed = frozenset(np.flatnonzero(order < len(seconds)).tolist())
    return as_strategy(whole, Origin(partial(_where, table, first, source[order]), guessed))


def read_idleness_log(file: InputFile, map: Map, options: LogOptions) -> Strategy:
    """Without an Idleness column, as we write it, the rows are all the visits and are on the map's clock."""
    table, unused = Table(file, VISIT_COLUMNS, options.encoding, implied_header(file.beginning())), unused_columns()
    idle = table.column(("idleness",), SECONDS)
    unit = stated_unit(table, table.place["time"], map) or ("s" if idle >= 0 else None)
    log = Log(file.path, map, options, unit, stated_unit(table, idle, map) if idle >= 0 else None)
    with table.reading():
        for first, columns in table.chunks(len(table.keys), drop_last=True):
            time, node, robot = (columns[place] for place in table.place.values())
            log.add(first, table.numbers(first, [time])[0], node, robot)
            try:
                if idle >= 0:
                    log.extra.add(first, table.numbers(first, [columns[idle]])[0])
            except RowError as error:
                line, idle = table.line_of(error.row), -1
                warn(
                    file.path,
                    f"line {line}: Idleness is no number, so first visits are missing and costs may be too high",
                )
            for key, cells in table.others(columns, {*table.place.values(), idle}):
                unused.see(key, cells)
        for message in [CUT_SHORT] * table.cut_short + unused.messages():
            warn(file.path, message)
        with log.one_run(table.line_of, False, table.after_headers) as rows:
            idleness = log.extra.ticks(rows.rate)[log.rows] if idle >= 0 else rows.dwell
            if idle >= 0 and len(rows):
                _remark_on_idleness(file, rows, idleness)
            return _with_first_visits(table, log.rows.start, rows, idleness)
