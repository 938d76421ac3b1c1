"""SimPatrol's graphs. Older files say vertex, emitter, collector and oriented."""

from patrolcheck.formats.maps.attributes import as_truth, truth
from patrolcheck.formats.maps.draft import Draft, Value, Way
from patrolcheck.formats.maps.xml_records import OpeningTag, attribute, records
from patrolcheck.formats.safe_io.reading import InputFile

_SOURCE, _TARGET = ("source", "emitter", "emitter_id"), ("target", "collector", "collector_id")
_DIRECTED = ("directed", "oriented")
_BOOKKEEPING = ("is_in_dynamic_emitter_memory", "is_in_dynamic_collector_memory")


def needs_xgmml(graph: OpeningTag, tags: list[OpeningTag]) -> bool:
    """XGMML has a <graph> of nodes and edges too. Its <att> values and its graph's direction would be lost here."""
    if any(tag.name == "att" for tag in tags):
        return True
    edges = [tag for tag in tags if tag.name == "edge"]
    if as_truth(graph.attributes.get("directed", "false")) is not False:
        return not edges or not all(edge.attributes.keys() & _DIRECTED for edge in edges)
    namespaces = (value for key, value in graph.attributes.items() if key.startswith("xmlns"))
    return not edges and any("xgmml" in name.lower() for name in namespaces)


def read_simpatrol(file: InputFile, draft: Draft) -> None:
    draft.unused_of_edges.excuse(*_BOOKKEEPING)
    priorities = {}
    for tag, element, _ in records(file, draft.options.encoding, {"node", "vertex", "edge"}):
        if tag == "edge":
            one_way = truth(next(filter(None, map(element.get, _DIRECTED)), "false"), "'directed'")
            rest = {key: value for key, value in element.items() if key not in _SOURCE + _TARGET + _DIRECTED}
            draft.edge(
                attribute(element, *_SOURCE), attribute(element, *_TARGET), rest, Way.ONE if one_way else Way.BOTH
            )
            continue
        if priority := element.attrib.pop("priority", "").strip():
            priorities[attribute(element, "id")] = priority
        draft.node(attribute(element, "id"), element.attrib)
    zeros = [name for name, priority in priorities.items() if not priority.strip("0.")]
    if priorities and len(zeros) == len(priorities):
        draft.notes.append("every priority is 0, which is SimPatrol's default, so every node has the importance 1")
        return
    for name, priority in priorities.items():
        draft.nodes[name].setdefault("importance", Value(priority))
    if zeros:
        draft.caution(f"{len(zeros)} nodes have the priority 0, so weighted objectives leave them out")
    if priorities and len(priorities) < len(draft.nodes):
        draft.caution(f"{len(draft.nodes) - len(priorities)} nodes have no priority, and get the importance 1")
