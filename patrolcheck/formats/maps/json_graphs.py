"""Maps in JSON: networkx's node-link form, and M2Bench's."""

import os
from pathlib import Path
from typing import Any

from impl.errors import InputError, quoted
from impl.model.maps import Names
from impl.numeric.exact import parse
from patrolcheck.formats.maps.attributes import truth
from patrolcheck.formats.maps.draft import MAX_EDGES, MAX_NODES, Draft, Value, Way, node_name, within_limit
from patrolcheck.formats.maps.networkx_graphs import with_defaults
from patrolcheck.formats.safe_io.json_text import Numeral, member, read_json
from patrolcheck.formats.safe_io.reading import InputFile, PathLike, open_input

COORDINATES = "_coords.json"  # What follows the name of an M2Bench map, in the name of its file of coordinates.

_ID = (str, int, list)


def _edge_key(document: dict[str, Any]) -> str:
    return "links" if "links" in document and "edges" not in document else "edges"


def _lists(document: dict[str, Any]) -> tuple[list[Any], list[Any]]:
    nodes, edges = member(document, "nodes", list), member(document, _edge_key(document), list)
    within_limit(len(nodes), MAX_NODES, "nodes")
    within_limit(len(edges), MAX_EDGES, "edges")
    return nodes, edges


def _is_point(value: object) -> bool:
    return isinstance(value, list) and len(value) == 2 and all(isinstance(part, int | Numeral) for part in value)


def json_format(document: dict[str, Any]) -> str | None:
    if "departures" in document and "nodes" not in document:
        raise InputError("this is a schedule, not a map: the map comes first, then the patrol")
    if document and all(map(_is_point, document.values())):
        raise InputError("these are the coordinates of a map: give the map, and this file with --nodes")
    if "nodes" not in document or _edge_key(document) not in document:
        return None
    first = next(iter(_lists(document)[1]), None)
    return "m2bench" if isinstance(first, dict) and "from" in first and "source" not in first else "node-link"


def _as_in_networkx(id: object) -> object:
    if isinstance(id, list):
        return tuple(map(_as_in_networkx, id))
    if isinstance(id, Numeral):
        number = parse(id, "a node id")[0]
        return float(id) if str(float(id)) == id or number.denominator != 1 else int(number)
    return id


def _node(draft: Draft, id: object, attributes: dict[str, Any]) -> None:
    """Stored patrols may know a node by its id as the file spells it."""
    draft.node(name := node_name(_as_in_networkx(id)), attributes)
    if (spelled := str(tuple(id)) if isinstance(id, list) else str(id)) != name:
        draft.aliases[spelled] = name


def _rest(document: dict[str, Any], *used: str) -> dict[str, Any]:
    return {key: value for key, value in document.items() if key not in ("nodes", _edge_key(document), *used)}


def read_node_link(document: dict[str, Any], draft: Draft) -> None:
    nodes, edges = _lists(document)
    way = Way.ONE if truth(document.get("directed", False), "'directed'") else Way.BOTH
    if "directed" not in document and not draft.options.undirected:
        draft.caution("there is no 'directed' key, so edges run both ways, as in networkx")
    graph = document["graph"] if isinstance(document.get("graph"), dict) else {}
    of_nodes, of_edges = with_defaults(graph | _rest(document, "directed", "multigraph", "graph"), draft)
    for number, node in enumerate(nodes, 1):
        _node(draft, member(node, "id", _ID, f"node {number}"), of_nodes | node)
    for number, edge in enumerate(edges, 1):
        source, target = (_as_in_networkx(member(edge, end, _ID, f"edge {number}")) for end in ("source", "target"))
        draft.edge(source, target, of_edges | edge, way)


def read_coordinates(file: InputFile, draft: Draft) -> None:
    """M2Bench's second file: a pair for each node."""
    names = list(draft.nodes)
    finder, places = Names(names, draft.aliases), {}
    for name, point in read_json(file, draft.options.encoding).items():
        if (node := finder.find(name)) is None or not _is_point(point):
            fault = "is not on the map" if node is None else "needs a pair of numbers, as in [1.5, 2]"
            raise InputError(f"node {quoted(name)} {fault}")
        places[names[node]] = {"x": Value(point[0]), "y": Value(point[1])}
    for name, place in places.items():
        draft.nodes[name] |= place


def coordinates_file(map: PathLike) -> Path:
    return Path(map).with_name(Path(map).name.partition(".json")[0] + COORDINATES)


def _coordinates_beside(draft: Draft) -> None:
    """They are seldom needed, so a fault in them does not keep the map from being read."""
    if os.path.isfile(beside := coordinates_file(draft.path)):
        try:
            with open_input(beside) as file:
                read_coordinates(file, draft)
            draft.notes.append(f"the coordinates are from {beside.name}")
        except InputError as error:
            draft.caution(f"the coordinates are left out: {error}")


def read_m2bench(document: dict[str, Any], draft: Draft) -> None:
    nodes, edges = _lists(document)
    for node in nodes:
        _node(draft, *((node.get("id"), node) if isinstance(node, dict) else (node, {})))
    names, phi = list(draft.nodes), member(document, "phi", (dict, list)) if "phi" in document else {}
    if isinstance(phi, list) and len(phi) != len(names):
        raise InputError(f"'phi' has {len(phi)} entries for {len(names)} nodes")
    finder = Names(names, draft.aliases)
    for name, importance in phi.items() if isinstance(phi, dict) else zip(names, phi, strict=True):
        if (found := finder.find(name)) is None:
            raise InputError(f"'phi' names the unknown node {quoted(name)}: add it to the nodes")
        if importance is not None:
            draft.nodes[names[found]]["importance"] = Value(importance)
    if phi and (absent := sum("importance" not in fields for fields in draft.nodes.values())):
        draft.caution(f"'phi' leaves out {absent} nodes, which get the importance 1")
    for number, edge in enumerate(edges, 1):
        source, target = (_as_in_networkx(member(edge, end, _ID, f"edge {number}")) for end in ("from", "to"))
        draft.edge(source, target, edge, Way.ONE)
    draft.graph(_rest(document, "phi"))
    _coordinates_beside(draft)
