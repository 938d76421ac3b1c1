"""A map as a table with a row for each edge."""

from impl.errors import InputError, RowError
from impl.model.maps import loose_name
from patrolcheck.formats.maps.attributes import DIRECTIONS, length_columns, says_one_way, truth
from patrolcheck.formats.maps.draft import Draft, Way
from patrolcheck.formats.safe_io.reading import MAX_TEXT_BYTES, InputFile
from patrolcheck.formats.tables.csv_tables import Table, unguarded
from patrolcheck.formats.tables.units import columns_called, heading
from patrolcheck.formats.tables.unused import look_alikes

_ENDS = [
    *[("source", "target"), ("from", "to"), ("u", "v"), ("origin", "destination"), ("src", "dst"), ("orig", "dest")],
    *[("tail", "head"), ("emitter", "collector"), ("start", "end")],
]
_PAIRS = [
    *_ENDS,
    *((one + what, other + what) for what in ("_node", "_vertex", "_id", "_node_id", "node") for one, other in _ENDS),
    *(
        (what + one, what + other)
        for what in ("node_", "node", "vertex_", "vertex", "v")
        for one, other in ("12", "ab")
    ),
    ("node_from", "node_to"),
]
EDGE_COLUMNS = {"source": [one for one, _ in _PAIRS], "target": [other for _, other in _PAIRS]}
_MUST_SAY = ("directed", "oneway", "one_way")  # Other columns may mean something else, and are then named as unused.


def nodes_from_edges(draft: Draft, directions_given: bool) -> None:
    """Where nodes are known only from their edges, a slip of the hand makes a new one."""
    names: dict[str, str] = {}
    for spelling in dict.fromkeys(end for road in draft.edges for end in road[:2]):
        names.setdefault(loose_name(spelling), spelling)
    for name in names.values():
        draft.node(name, {})
    draft.caution(*look_alikes(draft.nodes, "nodes"))
    hops = {road[:2] for road in draft.edges if road.source != road.target}
    if hops and not (directions_given or draft.options.undirected) and not any(hop[::-1] in hops for hop in hops):
        draft.caution("every row is read as a one-way edge; if the roads run both ways, pass --undirected")


def _way(draft: Draft, key: str, cell: str) -> Way:
    one_way = truth(cell, key) if heading(key) in _MUST_SAY else says_one_way(key, cell)
    if one_way is None:
        draft.unused_of_edges.see(key, [cell])
    return Way.BACK_UNLESS_LISTED if one_way is False else Way.ONE


def read_edge_table(file: InputFile, draft: Draft) -> None:
    file.check_size(MAX_TEXT_BYTES)
    table, chosen = Table(file, EDGE_COLUMNS, draft.options.encoding), draft.options.weight
    candidates = length_columns(table.keys, chosen)
    candidates = [column for column in candidates if column.key == chosen] or candidates
    types = ["type"] if len(columns_called(table.keys, ["type"])) == 1 else []  # Gephi writes just one.
    weight, direction = table.place_of(candidates) if candidates else -1, table.column((*DIRECTIONS, *types))
    draft.line_of_edge = table.line_of
    draft.edge_keys |= {key: bool(length_columns([key], chosen)) for key in table.keys}
    with table.reading():
        for first, columns in table.chunks(max(table.place.values()) + 1):
            lengths = table.numbers(first, [columns[weight]])[0] if weight >= 0 else None
            for row, (source, target) in enumerate(zip(*(columns[end] for end in table.place.values()), strict=True)):
                try:
                    way = Way.ONE if direction < 0 else _way(draft, table.keys[direction], columns[direction][row])
                    length = {table.keys[weight]: lengths[row]} if lengths else {}
                    draft.edge(unguarded(source), unguarded(target), length, way)
                except InputError as error:
                    raise RowError(first + row, str(error)) from None
            for key, cells in table.others(columns, {*table.place.values(), weight, direction}):
                draft.unused_of_edges.see(key, cells)
    nodes_from_edges(draft, direction >= 0 and table.keys[direction] not in draft.unused_of_edges.keys)
