"""Maps in XML: GraphML, SUMO networks and SimPatrol graphs. Files are streamed, and entities are refused."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from xml.etree.ElementTree import Element, ParseError
from xml.sax.saxutils import quoteattr

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from impl.errors import InputError, quoted
from impl.exact import parse, positive, written
from impl.maps import Map
from patrolcheck.formats.draft import Draft, truth
from patrolcheck.formats.files import MAX_NESTING, MAX_XML_BYTES, PathLike, check_size, encoding_of, known_encoding
from patrolcheck.formats.json_maps import node_attributes

_MAX_OPEN_ELEMENTS = 100_000  # Within one node or edge.
_DECLARED = re.compile(rb"<\?xml[^>]*encoding=['\"]([\w.-]+)")
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_RECORDS = {"key", "node", "edge", "junction", "vertex"}


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _records(path: PathLike, encoding: str | None) -> Iterator[tuple[str, Element, Element]]:
    """Each record once it is whole, with its tag and its parent. Everything is then let go."""
    check_size(path, MAX_XML_BYTES)
    with open(path, "rb") as raw:
        declared = _DECLARED.search(raw.read(200))
    if encoding is None and declared and not declared[1].lower().startswith(b"utf"):
        encoding = known_encoding(declared[1].decode())
    with open(path, encoding=encoding_of(path, encoding)) as stream:
        skipped = re.match(r"[\ufeff\s]*", stream.read(4096))
        stream.seek(0)
        stream.read(skipped.end() if skipped else 0)
        ancestors: list[Element] = []
        held = open_records = 0
        try:
            for event, element in iterparse(stream, ("start", "end")):
                tag = _tag(element)
                if event == "start":
                    ancestors.append(element)
                    held, open_records = held + 1, open_records + (tag in _RECORDS)
                    if len(ancestors) > MAX_NESTING or held > _MAX_OPEN_ELEMENTS:
                        raise InputError(
                            f"its elements are past the limit of {MAX_NESTING} levels of nesting, or too many"
                        )
                    continue
                ancestors.pop()
                if tag == "hyperedge" or (tag == "graph" and open_records):
                    raise InputError("hyperedges and nested graphs have no place in the model: flatten the graph")
                if tag in _RECORDS and ancestors:
                    open_records -= 1
                    yield tag, element, ancestors[-1]
                if not open_records and ancestors:
                    held = 0
                    del ancestors[-1][:]
        except ParseError as error:
            raise InputError(f"not valid XML ({error}); it may be cut off") from None
        except DefusedXmlException:
            raise InputError("it declares XML entities, which can expand without bound: remove its DOCTYPE") from None


def _attribute(element: Element, *names: str) -> str:
    for name in names:
        if (value := element.get(name)) is not None:
            return value
    raise InputError(f"a <{_tag(element)}> has no {names[0]} attribute: add it")


def read_graphml(path: PathLike, draft: Draft) -> None:
    keys: dict[str | None, str] = {}
    defaults: dict[str, dict[str, str | None]] = {"node": {}, "edge": {}}
    for tag, element, parent in _records(path, draft.options.encoding):
        if tag == "key":
            keys[element.get("id")] = name = element.get("attr.name") or _attribute(element, "id")
            for kind, values in defaults.items():
                if element.get("for", "all") in (kind, "all") and (default := element.findtext("{*}default")):
                    values[name] = default
        elif tag in defaults:
            data = {
                keys.get(key := child.get("key", ""), key): child.text for child in element if _tag(child) == "data"
            }
            if tag == "node":
                draft.node(_attribute(element, "id"), defaults[tag] | data)
            else:
                directed = truth(element.get("directed", parent.get("edgedefault") == "directed"), "'directed'")
                draft.edge(_attribute(element, "source"), _attribute(element, "target"), defaults[tag] | data, directed)


def read_simpatrol(path: PathLike, draft: Draft) -> None:
    """Older files say vertex, emitter, collector and oriented."""
    for tag, element, _ in _records(path, draft.options.encoding):
        if tag in ("node", "vertex"):
            draft.node(_attribute(element, "id"), element.attrib)
        elif tag == "edge":
            directed = truth(element.get("directed", element.get("oriented", "false")), "'directed'")
            ends = _attribute(element, "source", "emitter"), _attribute(element, "target", "collector")
            draft.edge(*ends, element.attrib, directed)


def _point(text: str) -> tuple[float, float]:
    x, _, rest = text.partition(",")
    return float(parse(x, "a coordinate")[0]), float(parse(rest.partition(",")[0], "a coordinate")[0])


def read_sumo(path: PathLike, draft: Draft) -> None:
    """`length` is the lanes' own. `shape` runs from junction to junction, and `travel_time` is at the speed limit."""
    roads, junctions = [], {}
    for tag, element, _ in _records(path, draft.options.encoding):
        if tag == "junction" and element.get("type") != "internal":
            junctions[_attribute(element, "id")] = {"x": element.get("x"), "y": element.get("y")}
        elif tag == "edge" and element.get("function", "normal") != "normal":
            draft.dropped["internal_edges"] += 1
        elif tag == "edge":
            lane = next((child.attrib for child in element if _tag(child) == "lane"), {})
            roads.append((_attribute(element, "from"), _attribute(element, "to"), element.get("shape", ""), dict(lane)))
    for name, place in junctions.items():
        draft.node(name, place)
    for source, target, shape, lane in roads:
        lengths: dict[str, object] = {"length": lane.get("length"), "shape": None, "travel_time": None}
        if draft.options.weight == "travel_time":
            time = positive(lane.get("length"), "a lane's length") / positive(lane.get("speed"), "a lane's speed")
            lengths["travel_time"] = f"{float(time):.9f}"
        if draft.options.weight == "shape" and source in junctions and target in junctions:
            ends = ["{x},{y}".format(**junctions[end]) for end in (source, target)]
            points = map(_point, [ends[0], *shape.split(), ends[1]])
            lengths["shape"] = f"{sum(math.dist(*pair) for pair in pairwise(points)):.6f}"
        draft.edge(source, target, lengths, directed=True)
    if draft.options.weight in (None, "length"):
        draft.notes.append("lanes stop short of junctions; --weight shape measures from junction to junction")


def graphml_bytes(map: Map) -> bytes:
    for name in map.nodes:
        if _NOT_XML.search(name):
            raise InputError(f"node {quoted(name)} has a control character, which XML cannot hold: write JSON instead")
    nodes = [node_attributes(map, node) for node in range(len(map.nodes))]
    edges: list[dict[str, str | float]] = [{"weight": written(time)} for time in map.edges.values()]
    lines = ['<?xml version="1.0" encoding="utf-8"?>', '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">']
    for kind, records in (("node", nodes), ("edge", edges)):
        for key in sorted({key for record in records for key in record}):
            type_ = "string" if any("/" in str(record.get(key)) for record in records) else "double"
            lines.append(f' <key id="{key}" for="{kind}" attr.name="{key}" attr.type="{type_}"/>')

    def data(record: dict[str, str | float]) -> str:
        return "".join(f'<data key="{key}">{value}</data>' for key, value in record.items())

    ids = [quoteattr(name) for name in map.nodes]
    lines.append(' <graph edgedefault="directed">')
    lines += [f"  <node id={id_}>{data(record)}</node>" for id_, record in zip(ids, nodes, strict=True)]
    lines += [
        f"  <edge source={ids[u]} target={ids[v]}>{data(record)}</edge>"
        for (u, v), record in zip(map.edges, edges, strict=True)
    ]
    return "\n".join([*lines, " </graph>", "</graphml>", ""]).encode()
