"""Strategies in CSV."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np

from impl.errors import InputError, RowError, quoted
from impl.model.maps import Map, loose_name
from impl.model.strategy import Departures, Origin, Strategy, first_true
from patrolcheck.formats.patrols.columns import texts
from patrolcheck.formats.patrols.logs import Log, LogOptions, as_strategy, stated_unit, unused_columns
from patrolcheck.formats.safe_io.reading import InputFile, warn
from patrolcheck.formats.tables.csv_tables import Table, guarded

STRATEGY_COLUMNS = {name: (name,) for name in ("time", "dwell", "node", "agent")}
_CHUNK = 20_000


def _despite_rounding(file: InputFile, rows: Departures, resolution: Fraction) -> Strategy:
    """Times and travel times were rounded apart, so a hop may be a tick or two off. Put it back on the clock."""
    previous = rows.links[0]
    travel = rows.travel(previous)
    error = np.where(previous < 0, 0, rows.time - rows.time[previous] - travel - rows.dwell)
    if not error.any() or np.abs(error).max() > 2 * resolution * rows.rate:
        rows.check_dwells()
        rows.check_clock(
            previous, rows.time[previous] + np.where(np.abs(error) <= 2 * resolution * rows.rate, error, 0)
        )
        return as_strategy(rows)
    rows.check_dwells()
    time = rows.time.tolist()
    for row, (before, hop) in enumerate(zip(previous.tolist(), travel.tolist(), strict=True)):
        if before >= 0:
            time[row] = max(time[row], time[before] + hop)
    moved = np.array(time, dtype=rows.time.dtype)
    warn(
        file.path,
        "times carry float noise, so departures were put back on the map's clock, by at most "
        f"{rows.text((moved - rows.time).max())}",
    )
    dwell, order = (
        np.where(previous < 0, rows.dwell, moved - moved[previous] - travel),
        np.argsort(moved, kind="stable"),
    )
    return Strategy(rows.map, rows.rate, moved[order], dwell[order], rows.node[order], rows.agent[order], rows.agents)


def _where(table: Table, first: int, row: int) -> str:
    return f"{table.file.path}: line {table.line_of(first + row)}"


def _as_recorded(rows: Departures, origin: Origin) -> Strategy:
    """A hop may take any time above 0, but must still follow an edge."""
    previous = rows.links[0]
    rows.travel(previous)
    rows.check_dwells()
    if (row := first_true((previous >= 0) & (rows.time - rows.dwell <= rows.time[previous]))) is not None:
        raise RowError(row, f"agent {quoted(rows.agents[rows.agent[row]])} arrives no later than it left its last node")
    return as_strategy(rows, origin)


def _with_advice(error: RowError, rows: Departures) -> RowError:
    """Only if following it would work."""
    try:
        _as_recorded(rows, Origin(str))
    except InputError:
        return error
    return RowError(error.row, f"{error.cause}. If these are measured times, pass --as-recorded")


def _ends_in_half_a_name(file: InputFile, rows: Departures) -> bool:
    if not len(rows) or rows.links[0][-1] >= 0 or file.ends_with_newline():
        return False
    last = rows.agents[rows.agent[-1]]
    late = rows.time[-1] - rows.dwell[-1] > rows.time[0]
    return bool(late) and any(name != last and name.startswith(last) for name in rows.agents)


def read_strategy(file: InputFile, map: Map, options: LogOptions) -> Strategy:
    table, unused = Table(file, STRATEGY_COLUMNS, options.encoding), unused_columns()
    log = Log(file.path, map, options, *(stated_unit(table, table.place[key], map) for key in ("time", "dwell")))
    with table.reading():
        for first, columns in table.chunks(max(table.place.values()) + 1):
            time, dwell, node, agent = (columns[place] for place in table.place.values())
            times, dwells = table.numbers(first, [time, dwell])
            log.add(first, times, node, agent)
            log.extra.add(first, dwells)
            for key, cells in table.others(columns, table.place.values()):
                unused.see(key, cells)
        for message in unused.messages():
            warn(file.path, message)
        with log.one_run(table.line_of, True, table.after_headers) as rows:
            if _ends_in_half_a_name(file, rows):
                raise RowError(
                    len(rows) - 1,
                    "the file seems cut off inside the agent's name: complete the row, or end it with a newline",
                )
            if options.as_recorded:
                return _as_recorded(rows, Origin(partial(_where, table, log.rows.start)))
            try:
                return _despite_rounding(file, rows, options.resolution) if log.noisy else as_strategy(rows)
            except RowError as error:
                raise _with_advice(error, rows) from None


def _cell(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if any(mark in name for mark in ',"\r\n') else name


def strategy_chunks(strategy: Strategy) -> Iterator[bytes]:
    """A recorded log is not on the map's clock, so it is written in patrolling_sim's columns if it has no dwells."""
    nodes = [_cell(guarded(name)) for name in strategy.map.nodes]
    agents = [_cell("'" + name if loose_name(name) != name else guarded(name)) for name in strategy.agents]
    only_visits = strategy.recorded and not strategy.dwell.any()
    yield b"time,node,robot\n" if only_visits else b"time,dwell,node,agent\n"
    for start in range(0, len(strategy), _CHUNK):
        rows = slice(start, start + _CHUNK)
        numbers = [
            texts(column[rows], strategy.rate) for column in (strategy.time, strategy.dwell)[: 1 if only_visits else 2]
        ]
        names = (
            map(nodes.__getitem__, strategy.node[rows].tolist()),
            map(agents.__getitem__, strategy.agent[rows].tolist()),
        )
        yield ("\n".join(map(",".join, zip(*numbers, *names, strict=True))) + "\n").encode()
