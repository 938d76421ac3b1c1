"""mrpp_sumo's visit log."""

from collections.abc import Iterator
from functools import partial
from itertools import islice

from impl.errors import InputError, RowError, quoted
from impl.model.maps import Map
from impl.model.strategy import Origin, Strategy
from patrolcheck.formats.patrols.logs import CUT_SHORT, Log, LogOptions, as_strategy
from patrolcheck.formats.safe_io.reading import InputFile, warn

_CHUNK = 20_000


def _visits(file: InputFile, encoding: str) -> Iterator[tuple[int, str, str, str]]:
    """(line, time, node, robot) from records of three lines."""
    robots: set[str] = set()
    whole_lines = file.ends_with_newline()
    file.check_lines()
    with file.text_stream(encoding, newline="") as stream:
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
                warn(file.path, CUT_SHORT)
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


def _line_of(file: InputFile, encoding: str, row: int) -> int:
    return next(islice(_visits(file, encoding), row, None))[0]


def _where(file: InputFile, encoding: str, first: int, row: int) -> str:
    return f"{file.path}: the record at line {_line_of(file, encoding, first + row)}"


def read_visit_log(file: InputFile, map: Map, options: LogOptions) -> Strategy:
    """Its times are in seconds."""
    log, first, encoding = Log(file.path, map, options, "s", None), 0, file.detect_encoding(options.encoding)
    visits = _visits(file, encoding)
    try:
        while chunk := list(islice(visits, _CHUNK)):
            _, time, node, robot = zip(*chunk, strict=True)
            log.add(first, time, node, robot)
            first += len(chunk)
        with log.one_run(partial(_line_of, file, encoding), dwells=False) as rows:
            return as_strategy(rows, Origin(partial(_where, file, encoding, log.rows.start)))
    except RowError as error:
        raise InputError(f"the record at line {_line_of(file, encoding, error.row)}: {error.cause}") from None
