"""Maps with no header: an edge list such as networkx writes, and a matrix of distances."""

import ast
import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass

from impl.errors import InputError, RowError
from impl.maps import largest_component
from patrolcheck.formats.files import PathLike, read_text
from patrolcheck.formats.maps.draft import MAX_EDGES, MAX_NODES, Draft, Way, within_complete_limit, within_limit
from patrolcheck.formats.maps.edge_lists import nodes_from_edges
from patrolcheck.formats.numerals import Numerals
from patrolcheck.formats.tables import Header, unguarded

_NUMBER = re.compile(r"[+-]?[.,]?\d[\d.,/' \u00a0\u202f]*([eE][+-]?\d+)?")
_ABSENT = frozenset(["", "-", "inf", "infinity", "∞", "nan", "na", "n/a", "none"])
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


def _split(line: str, delimiter: str) -> list[str]:
    if line.endswith("}") and "{" in line:  # networkx's dictionary of attributes.
        ends, mark, rest = line.partition("{")
        return [*_split(ends, delimiter), mark + rest]
    try:
        cells = line.split() if delimiter == " " else next(csv.reader([line], delimiter=delimiter), [])
    except csv.Error:
        return [line]
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def _delimiter(lines: list[str]) -> str:
    """Beside spaces, a comma with a digit on each side is a decimal mark."""
    text = "\n".join(line.partition("{")[0].strip(" ") for line in lines[-3:])
    commas = "," in text and (" " not in text or re.search(r"\D,|,\D", text) or all("," in each for each in lines[-3:]))
    commas = commas and not all(re.fullmatch(r"[^,\s]+ +[^,\s]+ +\d+,\d+", each) for each in lines[-3:])
    return next((mark for mark in ";\t|" if mark in text), "," if commas else " ")


def rows_of(path: PathLike, encoding: str | None) -> Rows | None:
    text = read_text(path, encoding)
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
        cells.append(_split(line, delimiter))
        if (room := room - len(cells[-1])) < 0:
            within_limit(_MAX_CELLS - room, _MAX_CELLS, "or more cells")
    first, counts = 0, []
    while first < len(cells) - 1 and len(cells[first]) == 1 and not _is_number(cells[first][0]):
        first += 1
    top = cells[first]
    if all(cell.isascii() and cell.isdigit() and len(cell) < 30 for cell in top) and (
        (len(top) == 1 and int(top[0])) or (len(top) == 2 and [len(row) for row in cells[first + 1 :][:2]] == [3, 3])
    ):
        first, counts = first + 1, list(map(int, top))
        within_limit(counts[0], MAX_NODES, "nodes")
    return Rows(cells[first:], [number for number, _ in numbered[first:]], delimiter, counts)


@dataclass(frozen=True)
class _Square:
    names: list[str] | None
    entries: list[list[str]]


def _padded(entries: list[list[str]]) -> list[list[str]]:
    """A triangle with its diagonal, as a square."""
    size = len(entries)
    if size > 1 and all(len(row) == size - place and row[0] == entries[0][0] for place, row in enumerate(entries)):
        return [[""] * place + row for place, row in enumerate(entries)]
    return [row + [""] * (size - len(row)) for row in entries]


def _readings(rows: Rows) -> list[_Square]:
    """With names above and beside it, with none, with names above it, and with names beside it."""
    top, body = rows.cells[0], rows.cells[1:]
    side, readings = [row[0] for row in body if row], []
    named_alike = top[-len(body) :] == side and len(top) - len(body) in (0, 1)
    is_a_row = len(top) > len(body) and all(map(_is_number, side)) and [*body[0], "", ""][1] == top[0]
    if named_alike and not is_a_row:
        readings.append(_Square(side, [row[1:] for row in body]))
    readings.append(_Square(None, rows.cells))
    if len(top) == len(body):
        readings.append(_Square(top, body))
    if not any(_is_number(row[0]) for row in rows.cells):
        readings.append(_Square([row[0] for row in rows.cells], [row[1:] for row in rows.cells]))
    return readings


def _is_matrix(entries: list[list[str]]) -> bool:
    """The diagonal says that no node has an edge to itself: it is 0, empty, negative, or larger than all else."""
    if any(len(row) != len(entries) for row in entries):
        return False
    diagonal = {row[place].lower() for place, row in enumerate(entries)}
    others = {cell.lower() for place, row in enumerate(entries) for cell in row[:place] + row[place + 1 :]} - _ABSENT
    if not others or not all(map(_is_number, others | (diagonal - _ABSENT))):
        return False
    if all(cell in _ABSENT or re.fullmatch(r"-.*|[0.,]+(e.*)?", cell) for cell in diagonal):
        return True
    return len(diagonal) == 1 and diagonal.pop().startswith("999") and len(entries) > 2


def square_of(rows: Rows) -> _Square | None:
    size = len(rows.cells)
    if size < 2 or not all(rows.cells) or max(map(len, rows.cells)) not in range(size - 2, size + 2):
        return None
    within_complete_limit(size - 1)
    for reading in _readings(rows):
        entries = _padded(reading.entries)
        if set(rows.counts) <= {len(entries)} and len(entries) > 1 and _is_matrix(entries):
            if entries[0][0] and not entries[-1][-1]:
                raise InputError(f"line {rows.lines[-1]}: the matrix's last row is short; it may be cut off")
            return _Square(reading.names, entries)
    return None


def read_matrix(rows: Rows | None, draft: Draft) -> None:
    """An entry is the length from its row's node to its column's."""
    if rows is None or (square := square_of(rows)) is None:
        raise InputError("this is not a square matrix of numbers with 0 on its diagonal")
    size, zeros = len(square.entries), 0
    names = [unguarded(name) for name in square.names or map(str, range(size))]
    for name in names:
        draft.node(name, {})
    lengths = {}
    for source, row in enumerate(rows.numbers(square.entries)):
        for target, cell in enumerate(row):
            if source == target or cell.lower() in _ABSENT:
                continue
            if re.fullmatch(r"-1(\.0*)?", cell) or (
                re.fullmatch(r"[0.]+(e.*)?", cell) and not draft.options.merge_nodes
            ):
                zeros += 1
            else:
                lengths[source, target] = cell
    one_side = size > 2 and len({source < target for source, target in lengths}) == 1
    for (source, target), cell in lengths.items():
        draft.edge(names[source], names[target], {"distance": cell}, Way.BOTH if one_side else Way.ONE)
    sources, above = [source for source, _ in lengths], len(rows.lines) - size
    draft.line_of_edge = lambda edge: rows.lines[above + sources[edge]]
    if square.names is None:
        draft.notes.append("the matrix has no names, so its nodes are numbered from 0")
    if one_side:
        draft.notes.append("only one triangle of the matrix is filled, so its edges run both ways")
    if zeros and not (one_side and len(lengths) == size * (size - 1) // 2):
        draft.caution("entries of 0 or -1 are read as no edge; if 0 means the same place, pass --merge-nodes")


def is_edge_list(rows: Rows) -> bool:
    """Most of its nodes hang together, which those of a table of names and coordinates would not."""
    cells = rows.cells
    if {len(row) for row in cells} not in ({2}, {3}) or not all(map(all, cells)):
        return False
    if len(cells[0]) == 3 and not all(_is_number(row[2]) or row[2][0] == "{" for row in cells):
        return False
    names = {name: None for row in cells for name in row[:2]}
    if rows.counts not in ([], [len(names)], [len(cells)], [len(names), len(cells)]) or len(cells) + len(cells[0]) < 4:
        return False
    place = {name: number for number, name in enumerate(names)}
    edges = [(place[one], place[other]) for row in cells for one, other in (row[:2], row[1::-1])]
    return 2 * len(largest_component(len(place), edges)) > len(place)


def plain_format(rows: Rows | None) -> str | None:
    if rows is None or not rows.cells:
        return None
    return "matrix" if square_of(rows) else "edge-list" if is_edge_list(rows) else None


def names_a_matrix(lines: list[str], header: Header) -> bool:
    """Nodes may be called x and y, or u and v. The rows then start with the same names."""
    firsts = [_split(line, header.delimiter)[:1] for line in lines[header.line + 1 :][:2]]
    return firsts in ([[key] for key in header.keys[:2]], [[key] for key in header.keys[1:3]])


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
