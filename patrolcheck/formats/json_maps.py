"""Maps in JSON: networkx node-link, and M2Bench."""

from typing import Any

from impl.errors import InputError, quoted
from impl.exact import written
from impl.maps import Map, Names
from patrolcheck.formats.draft import MAX_EDGES, MAX_NODES, Draft, truth, within_limit
from patrolcheck.formats.json_text import dumped, member

_ID = (str, int, list)


def _lists(document: dict[str, Any]) -> tuple[list[Any], list[Any]]:
    nodes = member(document, "nodes", list)
    edges = member(document, "links" if "links" in document and "edges" not in document else "edges", list)
    within_limit(len(nodes), MAX_NODES, "nodes")
    within_limit(len(edges), MAX_EDGES, "edges")
    return nodes, edges


def is_m2bench(document: dict[str, Any]) -> bool:
    return any(isinstance(edge, dict) and "from" in edge and "source" not in edge for edge in _lists(document)[1][:1])


def read_node_link(document: dict[str, Any], draft: Draft) -> None:
    nodes, edges = _lists(document)
    directed = truth(document.get("directed", False), "'directed'")
    if "directed" not in document:
        draft.notes.append("there is no 'directed' key, so edges run both ways, as in networkx")
    for number, node in enumerate(nodes, 1):
        draft.node(member(node, "id", _ID, f"node {number}"), node)
    for number, edge in enumerate(edges, 1):
        source, target = (member(edge, end, _ID, f"edge {number}") for end in ("source", "target"))
        draft.edge(source, target, edge, directed)


def read_m2bench(document: dict[str, Any], draft: Draft) -> None:
    nodes, edges = _lists(document)
    for node in nodes:
        draft.node(*((node.get("id"), node) if isinstance(node, dict) else (node, {})))
    names, phi = list(draft.nodes), member(document, "phi", (dict, list)) if "phi" in document else {}
    if isinstance(phi, list) and len(phi) != len(names):
        raise InputError(f"'phi' has {len(phi)} entries for {len(names)} nodes")
    finder = Names(names)
    for name, importance in phi.items() if isinstance(phi, dict) else zip(names, phi, strict=True):
        if (found := finder.find(name)) is None:
            raise InputError(f"'phi' names the unknown node {quoted(name)}: add it to the nodes")
        draft.nodes[names[found]]["importance"] = importance
    for number, edge in enumerate(edges, 1):
        source, target = (member(edge, end, _ID, f"edge {number}") for end in ("from", "to"))
        draft.edge(source, target, edge, directed=True)


def node_attributes(map: Map, node: int) -> dict[str, str | float]:
    attributes: dict[str, str | float] = {}
    if map.importance[node] != 1:
        attributes["importance"] = written(map.importance[node])
    if (deadline := map.deadlines[node]) is not None:
        attributes["deadline"] = written(deadline)
    if map.places:
        attributes["x"], attributes["y"] = map.places[node]
    return attributes


def node_link_bytes(map: Map) -> bytes:
    nodes = [{"id": name, **node_attributes(map, node)} for node, name in enumerate(map.nodes)]
    edges = [
        {"source": map.nodes[u], "target": map.nodes[v], "weight": written(time)} for (u, v), time in map.edges.items()
    ]
    return dumped({"directed": True, "multigraph": False, "graph": {}, "nodes": nodes, "edges": edges})
