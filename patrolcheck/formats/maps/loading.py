"""Recognise a map's format by its content, and read it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from impl.errors import InputError, quoted
from patrolcheck.formats.maps import json_graphs, matrices, networkx_graphs, node_tables, patrolling_sim, plain, tsplib
from patrolcheck.formats.maps.building import Loaded, build
from patrolcheck.formats.maps.draft import Draft
from patrolcheck.formats.maps.edge_lists import EDGE_COLUMNS, read_edge_table
from patrolcheck.formats.maps.graphml import read_graphml
from patrolcheck.formats.maps.options import MapOptions
from patrolcheck.formats.maps.simpatrol import needs_xgmml, read_simpatrol
from patrolcheck.formats.maps.sumo import read_sumo
from patrolcheck.formats.maps.xml_records import opening_tags
from patrolcheck.formats.names import MAP_FORMATS
from patrolcheck.formats.safe_io.json_text import read_json
from patrolcheck.formats.safe_io.reading import InputFile, PathLike, open_input
from patrolcheck.formats.tables.csv_tables import find_header
from patrolcheck.formats.tables.units import columns_called, heading

_READERS: dict[str, Callable[[InputFile, Draft], None]] = {
    "graphml": read_graphml,
    "gml": networkx_graphs.read_gml,
    "gexf": networkx_graphs.read_gexf,
    "sumo": read_sumo,
    "simpatrol": read_simpatrol,
    "graph": patrolling_sim.read_graph,
    "tsplib": tsplib.read_tsplib,
    "csv": read_edge_table,
    "waypoints": node_tables.read_waypoints,
}
_JSON_READERS = {"node-link": json_graphs.read_node_link, "m2bench": json_graphs.read_m2bench}
_PLAIN_READERS = {"edge-list": plain.read_edge_list, "matrix": matrices.read_matrix}

_XML_ROOTS = {"graphml": "graphml", "gexf": "gexf", "net": "sumo"}
_OUR_COPY = "map.json"  # In a certificate or a counterexample. It knows the name of its original.
_ALIASES = {"patrolling_sim": "graph", "patrolling-sim": "graph", "tsp": "tsplib", "edgelist": "edge-list"}


def _unknown(why: str) -> InputError:
    return InputError(f"this is not a map in a known format ({', '.join(MAP_FORMATS)}): {why}")


def _xml_format(start: str) -> str:
    """By the outermost element that holds a map. Another program's file may wrap it."""
    if not (tags := opening_tags(start)):
        raise _unknown("no XML element starts in its first 64 KiB; --format names the format")
    holder = next((tag for tag in tags if tag.name in (*_XML_ROOTS, "graph")), tags[0])
    if holder.name in _XML_ROOTS:
        return _XML_ROOTS[holder.name]
    if holder.name == "graph" and needs_xgmml(holder, tags):
        raise _unknown("it is XGMML. Export it as GraphML")
    if holder.name == "graph" and tags[0].name != "gxl":
        return "simpatrol"
    raise _unknown(f"it is XML whose root is <{tags[0].name[:40]}>. Export it as GraphML")


def _table_format(lines: list[str]) -> str | None:
    edges, waypoints = find_header(lines, EDGE_COLUMNS), node_tables.waypoint_header(lines)
    if edges and matrices.names_a_matrix(lines, edges):
        return None
    sources = columns_called(edges.keys, EDGE_COLUMNS["source"]) if edges else []
    from_start = any(heading(column.key) == "start" for column in sources)
    if edges and not (waypoints and from_start):  # Waypoints may have windows of time.
        return "csv"
    return "waypoints" if waypoints and not matrices.names_a_matrix(lines, waypoints[0]) else None


def _plain_format(rows: plain.Rows | None) -> str | None:
    if rows is None or not rows.cells:
        return None
    return "matrix" if matrices.square_of(rows) else "edge-list" if plain.is_edge_list(rows) else None


def _recognised(start: str) -> str:
    """`json` and `plain` stand for the formats that only the whole file tells apart."""
    if start[0] in "{[":
        return "json"
    if start[0] == "<":
        return _xml_format(start)
    if tsplib.is_tsplib(start):
        return "tsplib"
    if networkx_graphs.is_gml(start):
        return "gml"
    return _table_format(start.splitlines()) or ("graph" if patrolling_sim.is_graph(start) else "plain")


def _read(file: InputFile, draft: Draft, format: str) -> str:
    if format in _READERS:
        _READERS[format](file, draft)
    elif format in (*_JSON_READERS, "json"):
        document = read_json(file, draft.options.encoding)
        if format == "json" and not (format := json_graphs.json_format(document) or ""):
            raise _unknown("a map in JSON has the keys 'nodes' and 'edges'")
        _JSON_READERS[format](document, draft)
    elif format in (*_PLAIN_READERS, "plain"):
        rows = plain.rows_of(file, draft.options.encoding)
        if format == "plain" and not (format := _plain_format(rows) or ""):
            raise _unknown("a table of edges has the header source,target,weight, and one of waypoints id,x,y")
        _PLAIN_READERS[format](rows, draft)
    else:
        raise InputError(f"unknown --format {quoted(format)}: use {', '.join(MAP_FORMATS)}")
    return format


def _finished(draft: Draft, format: str, nodes: PathLike | None) -> Loaded:
    if nodes is not None:
        with open_input(nodes) as file:
            if file.beginning().startswith("{"):
                json_graphs.read_coordinates(file, draft)
            else:
                node_tables.read_node_table(file, draft)
    if draft.options.vehicle and format != "sumo":
        draft.caution("--vehicle is not used: only SUMO networks say who may use an edge")
    return build(draft, format)


def load_map(path: PathLike, options: MapOptions, format: str | None = None, nodes: PathLike | None = None) -> Loaded:
    with open_input(path) as file:
        start = file.beginning()
        file_name = Path(path).name
        draft = Draft(options, path, None if file_name == _OUR_COPY else file_name)
        draft.caution(*file.sheet_warnings)
        format = _read(file, draft, _ALIASES.get(format, format) if format else _recognised(start))
        draft.name = draft.name or file_name
        return _finished(draft, format, nodes)


def load_graph(graph: Any, options: MapOptions, nodes: PathLike | None = None) -> Loaded:
    networkx_graphs.read_graph(graph, draft := Draft(options, "the graph"))
    return _finished(draft, "networkx", nodes)


def load_node_link(document: dict[str, Any]) -> Loaded:
    json_graphs.read_node_link(document, draft := Draft(MapOptions()))
    return build(draft, "node-link")
