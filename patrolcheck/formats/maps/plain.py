"""Lines of cells with no header, and the edge lists among them, such as networkx writes."""

import ast
import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass

from impl.errors import InputError, RowError
from impl.model.maps import largest_component
from patrolcheck.formats.maps.draft import MAX_EDGES, MAX_NODES, Draft, Way, within_limit
from patrolcheck.formats.maps.edge_lists import nodes_from_edges
from patrolcheck.formats.safe_io.reading import InputFile
from patrolcheck.formats.tables.csv_tables import unguarded
from patrolcheck.formats.tables.numerals import Numerals

_NUMBER = re.compile(r"[+-]?[.,]?\d[\d.,/' \u00a0\u202f]*([eE][+-]?\d+)?")
_MAX_CELLS = 4 * MAX_EDGES


@dataclass(frozen=True)
class Rows:
    """The cells of each line that is not a comment, a title or a count. `counts` are those of a line above them."""

    cells: list[list[str]]
    lines: list[int]
    delimiter: str
    counts: list[int]

    def numbers(self, rows: Sequence[Sequence[str]]) -> list[Sequence[str]]:
        """With decimal points. The mark is learnt from all of them together."""
        flat = [cell for row in rows for cell in row]
        try:
            cells = iter(Numerals(self.delimiter).plain(0, [flat])[0])
        except RowError as error:
            row = next(row for row, cells in enumerate(rows) if flat[error.row] in cells)
            raise InputError(f"line {self.lines[row + len(self.lines) - len(rows)]}: {error.cause}") from None
        return [[next(cells) for _ in row] for row in rows]


def split(line: str, delimiter: str) -> list[str]:
    if line.endswith("}") and "{" in line:  # networkx's dictionary of attributes.
        ends, mark, rest = line.partition("{")
        return [*split(ends, delimiter), mark + rest]
    try:
        cells = line.split() if delimiter == " " else next(csv.reader([line], delimiter=delimiter), [])
    except csv.Error:
        return [line]
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def _delimiter(lines: list[str]) -> str:
    """Beside spaces, a comma with a digit on each side is a decimal mark."""
    text = "\n".join(line.partition("{")[0].strip(" ") for line in lines[-3:])
    commas = "," in text and (" " not in text or re.search(r"\D,|,\D", text) or all("," in each for each in lines[-3:]))
    commas = commas and not all(re.fullmatch(r"[^,\s]+ +[^,\s]+ +\d+,\d+", each) for each in lines[-3:])
    return next((mark for mark in ";\t|" if mark in text), "," if commas else " ")


def rows_of(file: InputFile, encoding: str | None) -> Rows | None:
    text = file.read_text(encoding)
    within_limit(text.count("\n"), MAX_EDGES, "lines")
    within_limit(max(map(text.count, ",;\t|")), _MAX_CELLS, "cells")
    numbered = [(n, line.rstrip()) for n, line in enumerate(text.split("\n"), 1) if line.strip(",;| \t")]
    numbered = [(number, line) for number, line in numbered if line.lstrip()[:1] not in "#%"]
    if not numbered or text.startswith("%%MatrixMarket"):
        return None
    delimiter, room = _delimiter([line for _, line in numbered[-3:]]), _MAX_CELLS
    cells = []
    for _, line in numbered:
        within_limit(len(line), 2**20, "characters in one line")
        cells.append(split(line, delimiter))
        if (room := room - len(cells[-1])) < 0:
            within_limit(_MAX_CELLS - room, _MAX_CELLS, "or more cells")
    first, counts = 0, []
    while first < len(cells) - 1 and len(cells[first]) == 1 and not is_number(cells[first][0]):
        first += 1
    top = cells[first]
    if all(cell.isascii() and cell.isdigit() and len(cell) < 30 for cell in top) and (
        (len(top) == 1 and int(top[0])) or (len(top) == 2 and [len(row) for row in cells[first + 1 :][:2]] == [3, 3])
    ):
        first, counts = first + 1, list(map(int, top))
        within_limit(counts[0], MAX_NODES, "nodes")
    return Rows(cells[first:], [number for number, _ in numbered[first:]], delimiter, counts)


def is_edge_list(rows: Rows) -> bool:
    """Most of its nodes hang together, which those of a table of names and coordinates would not."""
    cells = rows.cells
    if {len(row) for row in cells} not in ({2}, {3}) or not all(map(all, cells)):
        return False
    if len(cells[0]) == 3 and not all(is_number(row[2]) or row[2][0] == "{" for row in cells):
        return False
    if (
        len(cells[0]) == 2
        and any(not row[1].isdigit() for row in cells)
        and all(is_number(row[1]) for row in cells[1:])
    ):
        return False  # A table of nodes, with one figure for each.
    names = {name: None for row in cells for name in row[:2]}
    if rows.counts not in ([], [len(names)], [len(cells)], [len(names), len(cells)]) or len(cells) + len(cells[0]) < 4:
        return False
    place = {name: number for number, name in enumerate(names)}
    edges = [(place[one], place[other]) for row in cells for one, other in (row[:2], row[1::-1])]
    return 2 * len(largest_component(len(place), edges)) > len(place)


def _attributes(cell: str, line: int) -> dict[str, object]:
    if not cell.startswith("{"):
        return {"weight": cell}
    try:
        found = ast.literal_eval(re.sub(r"np\.\w+\(([^()]*)\)", r"\1", cell)) if len(cell) < 10_000 else None
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        found = None
    if not isinstance(found, dict):
        raise InputError(f"line {line}: the attributes are not a dictionary of plain values, such as {{'weight': 5}}")
    return {str(key): value for key, value in found.items()}


def read_edge_list(rows: Rows | None, draft: Draft) -> None:
    if rows is None or not rows.cells:
        raise InputError("the map has no edges")
    for row, line in zip(rows.cells, rows.lines, strict=True):
        if len(row) not in (2, 3):
            raise InputError(f"line {line}: it has {len(row)} fields, not a source, a target and a length")
    plain = rows.numbers([[cell for cell in row[2:] if cell[0] != "{"] for row in rows.cells])
    for row, number, line in zip(rows.cells, plain, rows.lines, strict=True):
        attributes = _attributes(number[0] if number else row[2], line) if row[2:] else {}
        draft.edge(unguarded(row[0]), unguarded(row[1]), attributes, Way.ONE)
    draft.line_of_edge = rows.lines.__getitem__
    draft.notes.append("there is no header, so each line is read as a source, a target and a length")
    nodes_from_edges(draft, directions_given=False)
