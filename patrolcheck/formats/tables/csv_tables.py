"""CSV as people save it: any common delimiter, a title above the header, padding, and decimal commas."""

import csv
import gc
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import StringIO
from itertools import islice, product
from operator import itemgetter
from typing import Any, NamedTuple

from impl.errors import InputError, RowError, quoted
from impl.model.strategy import MAX_ROWS
from impl.model.time_units import SECONDS
from patrolcheck.formats.safe_io.reading import InputFile
from patrolcheck.formats.tables.numerals import Numerals
from patrolcheck.formats.tables.units import DEGREES, METRES, Column, columns_called, heading

DELIMITERS = ",;\t|"
_UNITS = {*SECONDS, *METRES, DEGREES}
_HEADER_WITHIN = 50
_CHUNK = 2000
_MAX_CHUNK_CELLS = 2_000_000

_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")

Columns = Mapping[str, Sequence[str]]  # The spellings of each column that a table must have.


class Header(NamedTuple):
    line: int  # From 0, or -1 if the file has none.
    delimiter: str
    keys: list[str]


def find_header(lines: Iterable[str], columns: Columns) -> Header | None:
    """Spaces are tried last, or a title such as "Roads from gate to dock" would pass for a header."""
    first = [re.sub(r"^\ufeff?#+\s+(?=\w)", "", line.strip("\r\n")) for line in islice(lines, _HEADER_WITHIN)]
    for delimiters in (DELIMITERS, " "):
        for (number, line), delimiter in product(enumerate(first), delimiters):
            try:
                keys = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            except csv.Error:
                continue
            if all(columns_called(keys, spellings, _UNITS) for spellings in columns.values()):
                return Header(number, delimiter, [key.strip("\ufeff \t\u00a0") for key in keys])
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
    """Rows are counted from 0 below the header, leaving out empty ones and those that repeat the header."""

    def __init__(self, file: InputFile, columns: Columns, encoding: str | None, header: Header | None = None) -> None:
        """`header` stands in for one that the file lacks."""
        self.file = file
        self.encoding = file.detect_encoding(encoding)
        file.check_lines(MAX_ROWS)
        with file.text_stream(self.encoding, newline="") as stream:
            header = find_header(stream, columns) or header
        if header is None:
            raise InputError(f"there is no header with the columns {', '.join(columns)}: add one")
        self._header_line, self.delimiter, self.keys = header
        while not self.keys[-1]:
            self.keys.pop()
        self.place = {key: self.column(spellings, _UNITS) for key, spellings in columns.items()}
        self.numbers = Numerals(self.delimiter).plain
        self.cut_short = False
        self.after_headers: list[int] = []  # The rows that follow a repeat of the header.

    def column(self, spellings: Sequence[str], units: Collection[str] = ()) -> int:
        """The place of the first spelling that the header has, or -1."""
        found = columns_called(self.keys, spellings, units)
        return self.place_of(found) if found else -1

    def place_of(self, found: Sequence[Column]) -> int:
        if len(found) > 1 or self.keys.count(found[0].key) > 1:
            raise InputError(f"the header has two columns called {quoted(heading(found[0].key))}: keep one")
        return self.keys.index(found[0].key)

    def others(self, columns: Sequence[Sequence[str]], used: Collection[int]) -> Iterator[tuple[str, Sequence[str]]]:
        """Each column that is not used, by its key. A first one with no key is the index that pandas writes."""
        for place, (key, cells) in enumerate(zip(self.keys, columns, strict=True)):
            if place not in used and (place or key):
                yield key or f"column {place + 1}", cells

    @contextmanager
    def _reader(self) -> Iterator[Any]:
        with self.file.text_stream(self.encoding, newline="") as stream:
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
            raise InputError(f"line {self.line_of(error.row)}: {error.cause}") from None
        finally:
            if collecting:
                gc.enable()

    def _records(self) -> Iterator[list[list[str]]]:
        with self._reader() as reader:
            try:
                while rows := list(islice(reader, min(_CHUNK, 1 + _MAX_CHUNK_CELLS // len(self.keys)))):
                    yield rows
            except csv.Error as error:
                line = self._header_line + 1 + reader.line_num
                raise InputError(f"line {line} is not valid CSV ({error}): look for a stray quote") from None

    def _is_header(self, row: list[str]) -> bool:
        return [cell.strip("\ufeff \t\u00a0") for cell in row[: len(self.keys)]] == self.keys

    def _is_data(self, row: list[str]) -> bool:
        return bool("".join(row).strip("\x1a \t\u00a0")) and not self._is_header(row)

    def line_of(self, row: int) -> int:
        with self._reader() as reader:
            next(islice(filter(self._is_data, reader), row, None), None)
            return self._header_line + 1 + int(reader.line_num)

    def _is_plain(self, rows: list[list[str]]) -> bool:
        """A quick look, which nearly every run of rows passes."""
        if set(map(len, rows)) != {len(self.keys)}:
            return False
        firsts = set(map(str.strip, map(itemgetter(0), rows)))
        return firsts.isdisjoint(("", self.keys[0], "\ufeff" + self.keys[0]))

    def _data_rows(self, first: int, rows: list[list[str]]) -> list[list[str]]:
        kept: list[list[str]] = []
        for row in rows:
            if self._is_data(row):
                kept.append(row)
            elif self._is_header(row):
                self.after_headers.append(first + len(kept))
        return kept

    def chunks(self, least: int, drop_last: bool = False) -> Iterator[tuple[int, list[tuple[str, ...]]]]:
        """The first row's number, and the columns, of each run of rows. A row needs `least` cells.

        With `drop_last`, a last row that is short of them is left out, and `cut_short` says so.
        """
        width, first = len(self.keys), 0
        short: RowError | None = None
        for rows in self._records():
            if short or not self._is_plain(rows):
                rows = self._data_rows(first, rows)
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
