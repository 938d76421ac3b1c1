"""mrpp_sumo's visit log."""

from collections.abc import Iterator
from functools import partial
from itertools import islice

from impl.errors import InputError, RowError, quoted
from impl.model.maps import Map
from impl.model.strategy import Origin, Strategy
from patrolcheck.formats.patrols.logs import CUT_SHORT, Log, LogOptions, as_strategy
from patrolcheck.formats.safe_io.reading import PathLike, encoding_of, ends_with_newline, open_lines, warn

_CHUNK = 20_000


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
                warn(path, CUT_SHORT)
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


def _line_of(path: PathLike, encoding: str, row: int) -> int:
    return next(islice(_visits(path, encoding), row, None))[0]


def _where(path: PathLike, encoding: str, first: int, row: int) -> str:
    return f"{path}: the record at line {_line_of(path, encoding, first + row)}"


def read_visit_log(path: PathLike, map: Map, options: LogOptions) -> Strategy:
    """Its times are in seconds."""
    log, first, encoding = Log(path, map, options, "s", None), 0, encoding_of(path, options.encoding)
    visits = _visits(path, encoding)
    try:
        while chunk := list(islice(visits, _CHUNK)):
            _, time, node, robot = zip(*chunk, strict=True)
            log.add(first, time, node, robot)
            first += len(chunk)
        with log.one_run(partial(_line_of, path, encoding), dwells=False) as rows:
            return as_strategy(rows, Origin(partial(_where, path, encoding, log.rows.start)))
    except RowError as error:
        raise InputError(f"the record at line {_line_of(path, encoding, error.row)}: {error.cause}") from None
