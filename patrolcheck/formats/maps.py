"""Recognise a map's format by its content, read it, and write it."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from impl.errors import InputError, quoted
from impl.maps import Map
from patrolcheck.formats import csv_maps, graph_files, json_maps, tsplib, xml_maps
from patrolcheck.formats.draft import Draft, Loaded, MapOptions
from patrolcheck.formats.files import PathLike, beginning, blaming, replacing
from patrolcheck.formats.json_text import read_json
from patrolcheck.formats.tables import find_header

READERS: dict[str, Callable[[PathLike, Draft], None]] = {
    "graphml": xml_maps.read_graphml,
    "sumo": xml_maps.read_sumo,
    "simpatrol": xml_maps.read_simpatrol,
    "graph": graph_files.read_graph,
    "tsplib": tsplib.read_tsplib,
    "csv": csv_maps.read_edge_list,
}
JSON_READERS = {"node-link": json_maps.read_node_link, "m2bench": json_maps.read_m2bench}
WRITERS = {"node-link": json_maps.node_link_bytes, "graphml": xml_maps.graphml_bytes}

_XML_ROOTS = {"graphml": "graphml", "net": "sumo", "graph": "simpatrol"}
_ALIASES = {"patrolling_sim": "graph", "patrolling-sim": "graph", "tsp": "tsplib"}


def _recognised(start: str) -> str:
    if start[0] in "{[":
        return "json"
    if start[0] == "<":
        root = re.search(r"<(?:\w+:)?(graphml|net|graph)[\s>/]", re.sub(r"<!--.*?(-->|$)", "", start, flags=re.DOTALL))
        return _XML_ROOTS[root[1]] if root else "graphml"
    if re.search(
        r"^[ \t]*(DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*[: ]", start.replace("\r", "\n"), re.MULTILINE | re.IGNORECASE
    ):
        return "tsplib"
    if find_header(start.splitlines(), csv_maps.EDGE_COLUMNS):
        return "csv"
    if re.match(r"(-?\d[\d.,]*\s+){4}", start + " "):
        return "graph"
    raise InputError(
        f"this is not a map in a known format ({', '.join([*JSON_READERS, *READERS])}). "
        "A CSV edge list needs the header source,target,weight; --format overrides the guess"
    )


def _finished(draft: Draft, format: str, nodes: PathLike | None) -> Loaded:
    if nodes is not None:
        with blaming(nodes):
            csv_maps.read_node_table(nodes, draft)
    return draft.finish(format)


def load_map(path: PathLike, options: MapOptions, format: str | None = None, nodes: PathLike | None = None) -> Loaded:
    with blaming(path):
        start, draft = beginning(path), Draft(options)
        format = _ALIASES.get(format, format) if format else _recognised(start)
        if format in READERS:
            READERS[format](path, draft)
        elif format in (*JSON_READERS, "json"):
            document = read_json(path, options.encoding)
            if format == "json":
                format = "m2bench" if json_maps.is_m2bench(document) else "node-link"
            JSON_READERS[format](document, draft)
        else:
            raise InputError(f"unknown --format {quoted(format)}: use {', '.join([*JSON_READERS, *READERS])}")
        return _finished(draft, format, nodes)


def load_graph(graph: Any, options: MapOptions, nodes: PathLike | None = None) -> Loaded:
    """From any of networkx's four graph classes."""
    draft = Draft(options)
    for node, attributes in graph.nodes(data=True):
        draft.node(node, attributes)
    for source, target, attributes in graph.edges(data=True):
        draft.edge(source, target, attributes, graph.is_directed())
    return _finished(draft, "networkx", nodes)


def write_map(map: Map, path: PathLike, format: str | None = None) -> str:
    """GraphML if the name ends in .graphml or .xml, else node-link JSON. Returns the format."""
    format = format or ("graphml" if Path(path).suffix.lower() in (".graphml", ".xml") else "node-link")
    with replacing(path) as stream:
        stream.write(WRITERS[format](map))
    return format
