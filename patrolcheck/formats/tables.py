"""CSV as people save it: any common delimiter, a title above the header, padding, and decimal commas."""

import csv
import gc
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import StringIO
from itertools import islice
from operator import itemgetter
from typing import Any

from impl.errors import InputError, RowError, quoted
from impl.strategy import MAX_ROWS
from patrolcheck.formats.files import PathLike, encoding_of, open_lines

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 50
_CHUNK = 2000
_MAX_CHUNK_CELLS = 2_000_000

_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ",."}
_SPACED = re.compile("(?<=\\d)[ \u00a0\u202f'’](?=\\d{3}(?!\\d))")

Columns = Mapping[str, Sequence[str]]  # The spellings of each column that a table must have.


def heading(cell: str) -> str:
    """`Travel Time (s)` as `travel_time`."""
    return re.sub(r"[\s_-]+", "_", re.sub(r"[(\[].*", "", cell).strip('\ufeff"# \t\u00a0\r\n').lower())


def find_header(lines: Iterable[str], columns: Columns) -> tuple[int, str, list[str]] | None:
    """The header's line from 0, the delimiter, and the headings."""
    for number, line in enumerate(islice(lines, _HEADER_WITHIN)):
        for delimiter in _DELIMITERS + " ":
            try:
                cells = next(csv.reader([line.strip("\r\n")], delimiter=delimiter, skipinitialspace=True), [])
            except csv.Error:
                continue
            headings = [heading(cell) for cell in cells]
            if all(set(spellings) & set(headings) for spellings in columns.values()):
                return number, delimiter, headings
    return None


def _needs_guard(name: str) -> bool:
    core = name.lstrip("'")
    return not core or core != core.strip() or (core[0] in "=+-@" and not _NUMBER.fullmatch(core))


def guarded(name: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a name as a formula, and a reader from trimming it."""
    return "'" + name if _needs_guard(name) else name


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _needs_guard(cell[1:]) else cell.strip()


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    text = StringIO()
    cells = ([guarded(cell) if isinstance(cell, str) and cell else cell for cell in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows(cells)
    return text.getvalue()


class Table:
    """Rows are counted from 0 below the header, leaving out empty ones."""

    def __init__(self, path: PathLike, columns: Columns, encoding: str | None) -> None:
        self.path, self.encoding = path, encoding_of(path, encoding)
        with open_lines(path, self.encoding, MAX_ROWS) as stream:
            found = find_header(stream, columns)
        if found is None:
            raise InputError(f"there is no header with the columns {', '.join(columns)}: add one")
        self._header_line, self.delimiter, self.headings = found
        while not self.headings[-1]:
            self.headings.pop()
        self.place = {key: self.column(spellings) for key, spellings in columns.items()}
        self._decimal_mark: str | None = None
        self.cut_short = False

    def column(self, spellings: Sequence[str]) -> int:
        """The place of the first spelling that the header has, or -1."""
        for spelling in spellings:
            if self.headings.count(spelling) > 1:
                raise InputError(f"the header has two columns called {quoted(spelling)}: keep one")
            if spelling in self.headings:
                return self.headings.index(spelling)
        return -1

    @contextmanager
    def _reader(self) -> Iterator[Any]:
        with open(self.path, encoding=self.encoding, newline="") as stream:
            yield csv.reader(
                islice(stream, self._header_line + 1, None), delimiter=self.delimiter, skipinitialspace=True
            )

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Turn the row of any fault found inside into its line in the file.

        Rows are many short-lived lists with no cycles, so the garbage collector, which would double the time, rests.
        """
        collecting = gc.isenabled()
        gc.disable()
        try:
            yield
        except RowError as error:
            raise InputError(f"line {self._line_of(error.row)}: {error.cause}") from None
        finally:
            if collecting:
                gc.enable()

    def _records(self) -> Iterator[list[list[str]]]:
        with self._reader() as reader:
            try:
                while rows := list(islice(reader, min(_CHUNK, 1 + _MAX_CHUNK_CELLS // len(self.headings)))):
                    yield rows
            except csv.Error as error:
                line = self._header_line + 1 + reader.line_num
                raise InputError(f"line {line} is not valid CSV ({error}): look for a stray quote") from None

    def _is_data(self, row: list[str]) -> bool:
        return bool("".join(row).strip("\x1a \t\u00a0"))

    def _line_of(self, row: int) -> int:
        with self._reader() as reader:
            next(islice(filter(self._is_data, reader), row, None), None)
            return self._header_line + 1 + int(reader.line_num)

    def chunks(self, least: int, drop_last: bool = False) -> Iterator[tuple[int, list[tuple[str, ...]]]]:
        """The first row's number, and the columns, of each run of rows. A row needs `least` cells.

        With `drop_last`, a last row that is short of them is left out, and `cut_short` says so.
        """
        width, first = len(self.headings), 0
        short: RowError | None = None
        for rows in self._records():
            if short or set(map(len, rows)) != {width} or not all(map(str.strip, map(itemgetter(0), rows))):
                rows = [row for row in rows if self._is_data(row)]
                for index, row in enumerate(rows):
                    if short:
                        raise short
                    if len(row) < least:
                        short = RowError(
                            first + index,
                            f"it has {len(row)} of {width} fields: complete it, or remove it if the file was cut off",
                        )
                    if self._is_data(row[width:]):
                        raise RowError(
                            first + index,
                            f"it has {len(row)} fields for {width} columns: quote any cell that holds "
                            f"{self.delimiter!r}",
                        )
                rows = [[*row, *[""] * width][:width] for row in rows if len(row) >= least]
            if rows:
                yield first, list(zip(*rows, strict=True))
            first += len(rows)
        if short and not drop_last:
            raise short
        self.cut_short = short is not None

    def numbers(self, first: int, columns: Sequence[Sequence[str]]) -> list[Sequence[str]]:
        """The cells with a decimal point and no grouping. Where a mark could be either, that is an error."""
        text = "".join("".join(column) for column in columns)
        if self._decimal_mark is None and "." in text and "," not in text and self.delimiter != ";":
            self._decimal_mark = "."
        if self._decimal_mark != "," and text.isascii() and not any(mark in text for mark in ", '"):
            return list(columns)
        tidy = [[_SPACED.sub("", cell.strip()).replace("\u2212", "-") for cell in column] for column in columns]
        if self._decimal_mark is None:
            plain = {
                mark
                for column in tidy
                for cell in column
                if (mark := _last_mark(cell)) and not _GROUPED[mark].fullmatch(cell)
            }
            if not plain and self.delimiter == ";" and "," in text:
                plain = {","}
            self._decimal_mark = plain.pop() if len(plain) == 1 else None
        return [[self._number(first + row, cell) for row, cell in enumerate(column)] for column in tidy]

    def _number(self, row: int, cell: str) -> str:
        mark = _last_mark(cell)
        if not mark or (mark == "." and "," not in cell and self._decimal_mark != ","):
            return cell
        whole, _, part = cell.rpartition(mark)
        other = ",."[mark == ","]
        if _GROUPED[mark].fullmatch(cell) and mark != self._decimal_mark:
            raise RowError(
                row,
                f"{quoted(cell)} could be a decimal or thousands: write numbers without grouping, and "
                "with a decimal point",
            )
        return f"{whole.replace(other, '') if _GROUPED[other].fullmatch(whole) else whole}.{part}"


def _last_mark(cell: str) -> str:
    return cell[place] if (place := max(cell.rfind(","), cell.rfind("."))) >= 0 else ""
