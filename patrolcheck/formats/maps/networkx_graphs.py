"""networkx graphs, and the formats that networkx reads for us: GML and GEXF."""

import re
import warnings
from collections.abc import Callable
from io import BytesIO
from typing import Any

from impl.errors import InputError, quoted
from patrolcheck.formats.maps.draft import MAX_EDGES, MAX_NODES, Draft, Way, within_limit
from patrolcheck.formats.maps.xml_records import declared_encoding, records
from patrolcheck.formats.safe_io.reading import MAX_NESTING, InputFile

_GEXF = "http://www.gexf.net/1.2draft"
_GML_START = re.compile(r"""(?:\s++|#[^\r\n]*+|"[^"]*+"|[\[\]]|(?!graph\s*\[)[\w.+-]++)*+graph\s*\[""")


def with_defaults(graph: dict[Any, Any], draft: Draft) -> tuple[dict[str, Any], dict[str, Any]]:
    """Takes in what is said of the whole graph. Returns the defaults for nodes and for edges that are kept there."""
    keys = ("node_default", "edge_default")
    draft.graph({key: value for key, value in graph.items() if key not in keys})
    of_nodes, of_edges = (found if isinstance(found := graph.get(key), dict) else {} for key in keys)
    return of_nodes, of_edges


def _drawn_at(attributes: dict[Any, Any]) -> dict[str, Any]:
    """GML and GEXF keep coordinates among the hints for drawing."""
    hints = attributes.get("graphics") or attributes.get("viz")
    place = hints.get("position", hints) if isinstance(hints, dict) else None
    return {axis: place[axis] for axis in "xy" if axis in place} if isinstance(place, dict) else {}


def read_graph(graph: Any, draft: Draft) -> None:
    """From any of networkx's four graph classes."""
    about = {key: value for key, value in graph.graph.items() if (key, str(value)) != ("mode", "static")}
    of_nodes, of_edges = with_defaults(about, draft)
    for node, attributes in graph.nodes(data=True):
        draft.node(node, of_nodes | _drawn_at(attributes) | attributes)
    way = Way.ONE if graph.is_directed() else Way.BOTH
    for source, target, attributes in graph.edges(data=True):
        draft.edge(source, target, of_edges | {str(key): value for key, value in attributes.items()}, way)


def _parsed(parse: Callable[[], Any], format: str) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return parse()
    except MemoryError:
        raise
    except Exception as error:  # networkx lets errors of many kinds through.
        raise InputError(f"not valid {format} ({quoted(error)}); it may be cut off") from None


def is_gml(start: str) -> bool:
    """Keys with their values, up to the key `graph`. The same words in a table, or in Graphviz's braces, are not."""
    return bool(_GML_START.match(start) and re.search(r"\b(node|edge)\s*\[\s*[A-Za-z]", start))


def read_gml(file: InputFile, draft: Draft) -> None:
    """Nodes go by their labels, as in networkx, unless some have none or share one."""
    import networkx as nx

    text = file.read_text(draft.options.encoding)
    within_limit(text.count("["), MAX_NODES + MAX_EDGES, "nodes and edges")
    depth = 0
    for mark in re.finditer(r'"[^"]*"|[\[\]]', text):
        if (depth := depth + (mark[0] == "[") - (mark[0] == "]")) > MAX_NESTING:
            raise InputError(f"its brackets are past the limit of {MAX_NESTING} levels of nesting")
    if not re.search(r"\bmultigraph\s+1", text):  # Other writers repeat edges without saying so.
        text = re.sub(r"\bmultigraph\s+0", "", text, count=1)
        text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    text = re.sub(r"(?<=\s)([+-]?\d+)([eE][+-]?\d+)(?=[\s\]])", r"\1.\2", text)  # networkx needs the point in 1e3.
    graph = _parsed(lambda: nx.parse_gml(text, label="id"), "GML")
    labels = {node: str(label) for node, label in graph.nodes(data="label") if str(label or "").strip()}
    if len(set(labels.values())) == len(graph):
        graph = nx.relabel_nodes(graph, labels)
    elif labels:
        draft.notes.append("nodes go by their ids, since not all have labels of their own")
    graph.graph.pop("Creator", None)
    read_graph(graph, draft)


def read_gexf(file: InputFile, draft: Draft) -> None:
    import networkx as nx

    for count, _ in enumerate(records(file, draft.options.encoding, {"node", "edge"}), 1):  # This checks the XML.
        within_limit(count, MAX_NODES + MAX_EDGES, "or more nodes and edges")
    text = file.read_text(draft.options.encoding or declared_encoding(file))
    text = re.sub(r"^\s*<\?xml[^>]*>", "", text)
    # networkx knows few of the versions, and takes no graph that mixes directed and undirected edges.
    text = re.sub(r"https?://(?:www\.)?gexf\.net/[\d.]+(?:draft)?", _GEXF, text)
    if "gexf.net" not in text:
        text = text.replace("<gexf", f'<gexf xmlns="{_GEXF}"', 1)
    default = re.search(r"""defaultedgetype\s*=\s*["'](\w+)""", text)
    usual = default[1] if default else "undirected"
    text = re.sub(r"""\sdefaultedgetype\s*=\s*["']\w+["']""", "", text, count=1)
    text = re.sub(r"<graph\b", '<graph defaultedgetype="directed"', text, count=1)
    text = re.sub(r"<edge\s[^>]*>", lambda edge: _with_its_way(edge[0], usual), text)
    graph = _parsed(lambda: nx.read_gexf(BytesIO(text.encode()), version="1.2draft"), "GEXF")
    weights = [attributes.get("weight") for *_, attributes in graph.edges(data=True)]
    if None in weights and any(weight is not None for weight in weights):
        graph.graph["edge_default"] = {"weight": 1} | graph.graph.get("edge_default", {})
        draft.caution(f"{weights.count(None)} edges have no weight, and get GEXF's default of 1")
    read_graph(graph, draft)


def _with_its_way(edge: str, usual: str) -> str:
    """In a directed graph, networkx reads a mutual edge as two."""
    own = re.search(r"""\stype\s*=\s*["'](\w+)["']""", edge)
    way = "directed" if (own[1] if own else usual) == "directed" else "mutual"
    return f'<edge type="{way}"' + (edge.replace(own[0], "") if own else edge).removeprefix("<edge")
