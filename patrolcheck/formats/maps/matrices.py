"""A matrix of distances. An entry is the length from its row's node to its column's."""

import re
from typing import NamedTuple

from impl.errors import InputError, quoted
from impl.model.maps import loose_name
from patrolcheck.formats.maps.draft import Draft, Way, within_complete_limit
from patrolcheck.formats.maps.plain import Rows, is_number, split
from patrolcheck.formats.tables.csv_tables import Header, unguarded

_NO_EDGE = frozenset(["", "-", "inf", "infinity", "∞"])
_MISSING = frozenset(["nan", "na", "n/a", "none", "-1", "-1.0"])  # These probably mean no edge too.
_ZERO = re.compile(r"[0.,]+(e.*)?")


class _Square(NamedTuple):
    names: list[str] | None
    entries: list[list[str]]


def names_a_matrix(lines: list[str], header: Header) -> bool:
    """Nodes may be called x and y, or u and v. The rows then start with the same names, and go on with entries."""
    rows = [split(line, header.delimiter) for line in lines[header.line + 1 :][:2]]
    if [row[:1] for row in rows] not in ([[key] for key in header.keys[:2]], [[key] for key in header.keys[1:3]]):
        return False
    return all(is_number(cell) or cell.lower() in _NO_EDGE | _MISSING for row in rows[:1] for cell in row[1:2])


def _padded(entries: list[list[str]]) -> list[list[str]]:
    """A triangle with its diagonal, as a square."""
    size = len(entries)
    if size > 1 and all(len(row) == size - place and row[0] == entries[0][0] for place, row in enumerate(entries)):
        return [[""] * place + row for place, row in enumerate(entries)]
    return [row + [""] * (size - len(row)) for row in entries]


def _named_twice(rows: Rows) -> _Square | None:
    """With the same names above it and beside it, perhaps in another order."""
    top, body = rows.cells[0], rows.cells[1:]
    side = [row[0] for row in body]
    above, beside = ([loose_name(name).casefold() for name in names] for names in (top[-len(body) :], side))
    if len(top) - len(body) not in (0, 1) or sorted(above) != sorted(beside):
        return None
    if len(top) > len(body) and all(map(is_number, side)) and [*body[0], ""][1] == top[0]:
        return None  # It is the first row of a symmetric matrix.
    entries = _padded([row[1:] for row in body])
    if above != beside and all(len(row) == len(body) for row in entries):
        column = {name: place for place, name in enumerate(above)}
        entries = [[row[column[name]] for name in beside] for row in entries]
    return _Square(side, entries)


def _readings(rows: Rows) -> list[_Square]:
    """With no names, with names above it, and with names beside it."""
    readings = [_Square(None, _padded(rows.cells))]
    if len(rows.cells[0]) == len(rows.cells) - 1:
        readings.append(_Square(rows.cells[0], _padded(rows.cells[1:])))
    if not any(is_number(row[0]) for row in rows.cells):
        readings.append(_Square([row[0] for row in rows.cells], _padded([row[1:] for row in rows.cells])))
    return readings


def _has_its_diagonal(entries: list[list[str]]) -> bool:
    """Which says that no node has an edge to itself."""
    if len(entries) < 2 or any(len(row) != len(entries) for row in entries):
        return False
    diagonal = {row[place].lower() for place, row in enumerate(entries)}
    if all(cell in _NO_EDGE | _MISSING or _ZERO.fullmatch(cell) for cell in diagonal):
        return True
    return len(diagonal) == 1 and diagonal.pop().startswith("999") and len(entries) > 2


def _holds_numbers(entries: list[list[str]]) -> bool:
    cells = {cell.lower() for row in entries for cell in row} - _NO_EDGE - _MISSING
    return bool(cells) and all(map(is_number, cells))


def square_of(rows: Rows) -> _Square | None:
    size = len(rows.cells)
    if size < 2 or not all(rows.cells) or max(map(len, rows.cells)) not in range(size - 2, size + 2):
        return None
    within_complete_limit(size - 1)
    named = _named_twice(rows)
    for square in [named, *_readings(rows)] if named else _readings(rows):
        entries = square.entries
        fits = set(rows.counts) <= {len(entries)} and _has_its_diagonal(entries)
        if fits and (square is named or _holds_numbers(entries)):
            if entries[0][0] and not entries[-1][-1]:
                raise InputError(f"line {rows.lines[-1]}: the matrix's last row is short; it may be cut off")
            return square
    if not rows.cells[0][0] and size > 2 and not any(is_number(row[0]) for row in rows.cells):
        above, beside = rows.cells[0][1:], [row[0] for row in rows.cells[1:]]
        odd = next((name for name in above + beside if (name in above) != (name in beside)), None)
        fault = "its diagonal is not 0" if odd is None else f"{quoted(odd)} does not name both a row and a column"
        raise InputError(f"this looks like a matrix of distances, but {fault}")
    return None


def read_matrix(rows: Rows | None, draft: Draft) -> None:
    if rows is None or (square := square_of(rows)) is None:
        raise InputError("this is not a square matrix of numbers with 0 on its diagonal")
    size, doubtful, lengths = len(square.entries), set(), {}
    names = [unguarded(name) for name in square.names or map(str, range(size))]
    for name in names:
        draft.node(name, {})
    for source, row in enumerate(rows.numbers(square.entries)):
        for target, cell in enumerate(row):
            if source == target or cell.lower() in _NO_EDGE:
                continue
            if cell.lower() in _MISSING or (_ZERO.fullmatch(cell) and not draft.options.merge_nodes):
                doubtful.add("0" if _ZERO.fullmatch(cell) else cell)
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
    if doubtful and not (one_side and len(lengths) == size * (size - 1) // 2):
        advice = "; if 0 means the same place, pass --merge-nodes" * ("0" in doubtful)
        draft.caution(f"entries of {' or '.join(sorted(doubtful))} are read as no edge{advice}")
