"""GraphML, as networkx, OSMnx and mrpp_sumo write it."""

from xml.etree.ElementTree import Element

from patrolcheck.formats.maps.attributes import truth
from patrolcheck.formats.maps.draft import Draft, Way
from patrolcheck.formats.maps.xml_records import attribute, records, tag_of
from patrolcheck.formats.safe_io.reading import InputFile

_OF_THE_STANDARD = ("directed", "sourceport", "targetport", "parse.indegree", "parse.outdegree")


def read_graphml(file: InputFile, draft: Draft) -> None:
    names: dict[tuple[str, str], str] = {}  # By the kind of element and the key's id.
    defaults: dict[str, dict[str, object]] = {"node": {}, "edge": {}, "graph": {}}
    graphs: dict[Element, None] = {}

    def data(kind: str, elements: list[Element]) -> dict[str, object]:
        keys = ((child.get("key", ""), child.text) for child in elements if tag_of(child) == "data")
        return {names.get((kind, key)) or names.get(("all", key), key): text for key, text in keys}

    for tag, element, parent in records(file, draft.options.encoding, {"key", "node", "edge", "data"}):
        if tag == "key":
            name = element.get("attr.name") or attribute(element, "id")
            names[element.get("for", "all"), element.get("id", "")] = name
            names.setdefault(("all", element.get("id", "")), name)
            for kind, values in defaults.items():
                if element.get("for", "all") in (kind, "all") and (default := element.findtext("{*}default")):
                    values[name] = default
            continue
        if tag == "data":
            defaults["graph"] |= data("graph", [element])
            continue
        graphs[parent] = None
        unused = draft.unused_of_nodes if tag == "node" else draft.unused_of_edges
        for key in element.attrib.keys() - _OF_THE_STANDARD:
            unused.see(key, [element.get(key)])
        attributes = defaults[tag] | data(tag, list(element))
        if tag == "node":
            draft.node(attribute(element, "id"), attributes)
        else:
            one_way = truth(element.get("directed", parent.get("edgedefault") == "directed"), "'directed'")
            ends = attribute(element, "source"), attribute(element, "target")
            draft.edge(*ends, attributes, Way.ONE if one_way else Way.BOTH)
    draft.graph(defaults["graph"])
    if len(graphs) > 1:
        draft.caution(f"the file holds {len(graphs)} graphs, which are read as one")
    if any(graph.get("edgedefault") not in ("directed", "undirected") for graph in graphs):
        draft.caution("the graph has no edgedefault, so edges that do not say otherwise run both ways")
