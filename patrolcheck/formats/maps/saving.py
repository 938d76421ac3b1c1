"""Maps as node-link JSON and as GraphML, in a form that networkx can compute with and that we read back exactly."""

import re
from fractions import Fraction
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from impl.errors import InputError, quoted
from impl.model.maps import Map
from impl.numeric.exact import exact, number_text
from patrolcheck.formats.maps.attributes import EXACT
from patrolcheck.formats.safe_io.json_text import dumped
from patrolcheck.formats.safe_io.reading import PathLike, errors_name_file
from patrolcheck.formats.safe_io.writing import write_bytes

Record = dict[str, str | float]

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def _number(key: str, value: Fraction) -> Record:
    if value.denominator == 1 and value.numerator < 2**53:
        return {key: value.numerator}
    near = float(value)
    return {key: near} if 1e-90 < near < 1e90 and exact(near) == value else {key: near, EXACT + key: number_text(value)}


def _node(map: Map, node: int) -> Record:
    record = {} if map.importance[node] == 1 else _number("importance", map.importance[node])
    if (deadline := map.deadlines[node]) is not None:
        record |= _number("deadline", deadline)
    if map.places:
        record["x"], record["y"] = map.places[node]
    return record


def node_link_bytes(map: Map) -> bytes:
    nodes = [{"id": name, **_node(map, node)} for node, name in enumerate(map.nodes)]
    edges = [
        {"source": map.nodes[u], "target": map.nodes[v], **_number("weight", time)}
        for (u, v), time in map.edges.items()
    ]
    return dumped(
        {"directed": True, "multigraph": False, "graph": map.graph_attributes, "nodes": nodes, "edges": edges}
    )


def graphml_bytes(map: Map) -> bytes:
    for name in map.nodes:
        if _NOT_XML.search(name):
            raise InputError(f"node {quoted(name)} has a control character, which XML cannot hold: write JSON instead")
    nodes = [_node(map, node) for node in range(len(map.nodes))]
    edges = [_number("weight", time) for time in map.edges.values()]
    lines = ['<?xml version="1.0" encoding="utf-8"?>', '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">']
    for kind, records in (("graph", [map.graph_attributes]), ("node", nodes), ("edge", edges)):
        for key in sorted({key for record in records for key in record}):
            type_ = "string" if kind == "graph" or key.startswith(EXACT) else "double"
            lines.append(f' <key id="{key}" for="{kind}" attr.name="{key}" attr.type="{type_}"/>')

    def data(record: Record) -> str:
        return "".join(f'<data key="{key}">{escape(str(value))}</data>' for key, value in record.items())

    ids = [quoteattr(name) for name in map.nodes]
    lines.append(f' <graph edgedefault="directed">{data(map.graph_attributes)}')
    lines += [f"  <node id={id_}>{data(record)}</node>" for id_, record in zip(ids, nodes, strict=True)]
    lines += [
        f"  <edge source={ids[u]} target={ids[v]}>{data(record)}</edge>"
        for (u, v), record in zip(map.edges, edges, strict=True)
    ]
    return "\n".join([*lines, " </graph>", "</graphml>", ""]).encode()


def write_map(map: Map, path: PathLike, format: str | None = None) -> str:
    """GraphML if the name ends in .graphml or .xml, else node-link JSON. Returns the format."""
    format = format or ("graphml" if Path(path).suffix.lower() in (".graphml", ".xml") else "node-link")
    with errors_name_file(path):
        write_bytes(path, {"node-link": node_link_bytes, "graphml": graphml_bytes}[format](map))
    return format
