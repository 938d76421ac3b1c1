"""A table with a row for each node: one that goes with any map, or a sheet of waypoints that is a map itself."""

from collections.abc import Iterator
from functools import partial

from impl.errors import InputError, RowError, quoted
from impl.model.maps import Names, loose_name
from patrolcheck.formats.maps.attributes import NODE_FIELDS, OSMNX_MARKS, OSMNX_OF_NODES, node_columns
from patrolcheck.formats.maps.draft import Draft, Value
from patrolcheck.formats.safe_io.reading import MAX_TEXT_BYTES, InputFile, PathLike
from patrolcheck.formats.tables.csv_tables import Columns, Header, Table, find_header, unguarded
from patrolcheck.formats.tables.units import columns_called, heading
from patrolcheck.formats.tables.unused import Unused, look_alikes

_IDS = ("id", "node", "name", "node_id", "waypoint", "waypoint_id", "label", "point", "checkpoint", "vertex", "osmid")
_IDS_AT_A_PINCH = ("location", "place", "site", "stop", "station", "wp")
_AXES = [("x", "y"), ("lon", "lat")]


def _coordinates(axes: tuple[str, str]) -> Columns:
    return {axis: NODE_FIELDS[axis][0] for axis in axes}


def waypoint_header(lines: list[str]) -> tuple[Header, Columns] | None:
    """A table of times and places with no names is a robot's track, and no list of waypoints."""
    for columns in map(_coordinates, _AXES):
        if header := find_header(lines, columns):
            headings = set(map(heading, header.keys))
            is_track = headings & {"t", "time", "timestamp"} and headings.isdisjoint(_IDS)
            if not is_track and not any(name[:1].isdigit() for name in headings):
                return header, columns
    return None


def _origin(table: Table, row: int) -> str:
    return f"{table.file.path}: line {table.line_of(row)}"


def _rows(table: Table, name: int, draft: Draft, about: PathLike | None) -> Iterator[tuple[int, str, dict[str, Value]]]:
    """Each row's number, its name from the column `name`, and its fields."""
    found = dict(node_columns(tuple(table.keys)))
    if "importance" not in found and (phi := columns_called(table.keys, ["phi"])):
        found["importance"] = phi[0]
    if not found:
        raise InputError(f"a node table needs one of the columns {', '.join(NODE_FIELDS)}")
    places = [table.place_of(columns_called(table.keys, [heading(column.key)])) for column in found.values()]
    unused = Unused("column", OSMNX_OF_NODES if OSMNX_MARKS.intersection(table.keys) else ())
    for first, columns in table.chunks(name + 1):
        for row, cells in enumerate(zip(*table.numbers(first, [columns[place] for place in places]), strict=True)):
            origin, filled = partial(_origin, table, first + row), zip(found.items(), cells, strict=True)
            fields = {field: Value(cell, column.unit, origin) for (field, column), cell in filled if cell.strip()}
            yield first + row, unguarded(columns[name][row]) if name >= 0 else str(first + row + 1), fields
        for key, others in table.others(columns, {name, *places}):
            unused.see(key, others)
    draft.caution(*unused.messages(": a node has only an importance, a deadline and coordinates"), about=about)


def read_node_table(file: InputFile, draft: Draft) -> None:
    file.check_size(MAX_TEXT_BYTES)
    table, names = Table(file, {"id": _IDS + _IDS_AT_A_PINCH}, draft.options.encoding), list(draft.nodes)
    draft.caution(*file.sheet_warnings, about=file.path)
    finder, seen = Names(names, draft.aliases), set()
    with table.reading():
        for row, name, fields in _rows(table, table.place["id"], draft, file.path):
            if (node := finder.find(name)) is None or node in seen:
                fault = "is not on the map" if node is None else "is listed twice"
                raise RowError(row, f"node {quoted(name)} {fault}: correct the id, or remove the row")
            seen.add(node)
            known = draft.nodes[names[node]]
            if "lon" in fields:  # The table's coordinates replace the map's.
                known = {field: value for field, value in known.items() if field not in ("x", "y")}
            draft.nodes[names[node]] = known | fields


def read_waypoints(file: InputFile, draft: Draft) -> None:
    file.check_size(MAX_TEXT_BYTES)
    if (found := waypoint_header(file.beginning().splitlines())) is None:
        raise InputError("a sheet of waypoints needs the columns x and y, or lon and lat")
    table, seen = Table(file, found[1], draft.options.encoding), set()
    if (name_column := table.column(_IDS + _IDS_AT_A_PINCH)) < 0:
        draft.notes.append("there is no column id or name, so the waypoints are numbered from 1")
    with table.reading():
        for row, name, fields in _rows(table, name_column, draft, None):
            try:
                if loose_name(name) in seen:
                    raise InputError(f"node {quoted(name)} is listed twice: give each node its own id")
                draft.node(name, {})
            except InputError as error:
                raise RowError(row, str(error)) from None
            seen.add(loose_name(name))
            draft.nodes[name] = fields or {"importance": Value(1, None, partial(_origin, table, row))}
    draft.caution(*look_alikes(draft.nodes, "nodes"))
    draft.only_places = True
