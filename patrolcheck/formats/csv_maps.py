"""A map as a CSV edge list, and a CSV node table that can go with any map."""

from impl.errors import InputError, RowError, quoted
from impl.maps import Names, loose_name
from patrolcheck.formats.draft import NODE_FIELDS, WEIGHTS, Draft, truth
from patrolcheck.formats.files import MAX_TEXT_BYTES, PathLike, check_size, warn
from patrolcheck.formats.tables import Table, heading, unguarded

EDGE_COLUMNS = {"source": ("source", "from", "u", "origin"), "target": ("target", "to", "v", "destination")}
_NODE_COLUMNS = {"id": ("id", "node", "name", "node_id")}


def read_edge_list(path: PathLike, draft: Draft) -> None:
    check_size(path, MAX_TEXT_BYTES)
    table, chosen = Table(path, EDGE_COLUMNS, draft.options.encoding), draft.options.weight
    weight, direction = (
        table.column([heading(chosen)] if chosen else WEIGHTS),
        table.column(("directed", "oneway", "one_way")),
    )
    draft.attributes.update(table.headings)
    names: dict[str, str] = {}
    with table.reading():
        for first, columns in table.chunks(max(table.place.values()) + 1):
            lengths = table.numbers(first, [columns[weight]])[0] if weight >= 0 else None
            for row, ends in enumerate(zip(*(columns[place] for place in table.place.values()), strict=True)):
                try:
                    source, target = (names.setdefault(loose_name(unguarded(end)), unguarded(end)) for end in ends)
                    directed = direction < 0 or truth(columns[direction][row], table.headings[direction])
                    draft.edge(
                        source, target, {chosen or table.headings[weight]: lengths[row]} if lengths else {}, directed
                    )
                except InputError as error:
                    raise RowError(first + row, str(error)) from None
    for name in names.values():
        draft.node(name, {})
    hops = {(source, target) for source, target, *_ in draft.edges}
    if hops and direction < 0 and not draft.options.undirected and not any(hop[::-1] in hops for hop in hops):
        warn(path, "every row is read as a one-way edge; if the roads run both ways, pass --undirected")


def read_node_table(path: PathLike, draft: Draft) -> None:
    check_size(path, MAX_TEXT_BYTES)
    table, names = Table(path, _NODE_COLUMNS, draft.options.encoding), list(draft.nodes)
    places = {field: table.column((field, "phi") if field == "importance" else (field,)) for field in NODE_FIELDS}
    places = {field: place for field, place in places.items() if place >= 0}
    if not places:
        raise InputError(f"a node table needs one of the columns {', '.join(NODE_FIELDS)}")
    finder, seen = Names(names), set()
    with table.reading():
        for first, columns in table.chunks(table.place["id"] + 1):
            values = table.numbers(first, [columns[place] for place in places.values()])
            for row, (cell, *numbers) in enumerate(zip(columns[table.place["id"]], *values, strict=True), first):
                if (node := finder.find(unguarded(cell))) is None or node in seen:
                    fault = "is not on the map" if node is None else "is listed twice"
                    raise RowError(row, f"node {quoted(cell)} {fault}: correct the id, or remove the row")
                seen.add(node)
                draft.nodes[names[node]] |= {
                    field: value for field, value in zip(places, numbers, strict=True) if value
                }
