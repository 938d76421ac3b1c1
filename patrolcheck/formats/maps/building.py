"""The one set of rules that turns a draft into a `Map`."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from impl.errors import InputError, listed, quoted
from impl.model.maps import Edge, Map, Names, largest_component
from impl.model.time_units import SECONDS
from impl.numeric.exact import exact, rounded
from patrolcheck.formats.maps import merging
from patrolcheck.formats.maps.attributes import OSMNX_MARKS, OSMNX_OF_EDGES, OSMNX_OF_GRAPH, OSMNX_OF_NODES
from patrolcheck.formats.maps.draft import Draft, Value
from patrolcheck.formats.maps.places import Places, errors_name_node, places_of
from patrolcheck.formats.maps.travel import clock_of, lengths_of, travel_times
from patrolcheck.formats.tables.units import METRES, quantity, unsettled


@dataclass(frozen=True)
class Loaded:
    map: Map
    format: str
    weight: str
    dropped: dict[str, int]
    notes: list[str]


class _Demand(NamedTuple):
    importance: Fraction
    deadline: Fraction | None


def _not_negative(number: Fraction, field: str) -> Fraction:
    if number < 0:
        raise InputError(f"it has a negative {field}: use 0 or more")
    return number


def _deadline(draft: Draft, value: Value, clock: str | None) -> Fraction | None:
    if str(value.written).strip().lower() in ("inf", "infinity"):
        return None
    number, noisy, own = quantity(value.written, "deadline")
    if own in METRES:
        raise InputError(f"deadline {quoted(value.written)} is a length: write minutes as min")
    if own and not clock:
        raise InputError(unsettled(f"deadline {quoted(value.written)} has a unit of its own"))
    if clock and (unit := own or value.unit or draft.time_unit) in SECONDS:
        number *= SECONDS[unit] / SECONDS[clock]
    return _not_negative(rounded(number, draft.options.resolution) if noisy else number, "deadline")


def _demand(draft: Draft, name: str, clock: str | None) -> _Demand:
    fields, importance, deadline = draft.nodes[name], Fraction(1), None
    if value := fields.get("importance"):
        with errors_name_node(name, value):
            importance = _not_negative(exact(value.written, "importance", draft.options.resolution), "importance")
    if value := fields.get("deadline"):
        with errors_name_node(name, value):
            deadline = _deadline(draft, value, clock)
    return _Demand(importance, deadline)


def _remark_on_deadlines(draft: Draft, clock: str | None) -> None:
    units = {fields["deadline"].unit or draft.time_unit for fields in draft.nodes.values() if "deadline" in fields}
    for unit in sorted(filter(None, units)):
        if unit not in SECONDS:
            draft.caution(f"deadlines are in {quoted(unit)}, which is no known unit of time, so they are not converted")
        elif not clock:
            say = draft.notes.append if unit == "s" else draft.caution
            say(unsettled(f"deadlines are in {unit}, and are not converted") + f". It is taken to be {unit}")
        elif unit != clock:
            draft.notes.append(f"deadlines are converted from {unit} to {clock}")


def _merge(draft: Draft, times: dict[Edge, Fraction], demands: list[_Demand]) -> tuple[dict[Edge, Fraction], set[int]]:
    """The times, and the nodes that remain. Each takes the greatest importance and the least deadline of its group."""
    names, leader = list(draft.nodes), merging.leaders(len(demands), times)
    if merging.has_one_way_zeros(times):
        draft.caution("some merged nodes are at distance 0 in one direction only, so costs may come out too low")
    for node, first in enumerate(leader):
        if node != first:
            both = demands[node], demands[first]
            least = min((each.deadline for each in both if each.deadline is not None), default=None)
            demands[first] = _Demand(max(each.importance for each in both), least)
            draft.aliases[names[node]] = names[first]
    if gone := [names[node] for node, first in enumerate(leader) if node != first]:
        draft.dropped["merged_nodes"] = len(gone)
        draft.notes.append(f"merged into the first node at distance 0: {listed(gone)}")
    return merging.merged_times(times, leader), set(leader)


def _largest(draft: Draft, times: dict[Edge, Fraction], demands: list[_Demand], nodes: set[int]) -> set[int]:
    kept, names = largest_component(len(demands), times), list(draft.nodes)
    inside = sum(source in kept and target in kept for source, target in times)
    draft.dropped.update(outside_nodes=len(nodes - kept), outside_edges=len(times) - inside)
    if due := [names[node] for node in sorted(nodes - kept) if demands[node].deadline is not None]:
        draft.caution(f"--largest-component drops nodes that have deadlines: {listed(due)}")
    return kept


def _name_the_unused(draft: Draft, times: dict[Edge, Fraction]) -> None:
    names = Names(list(draft.nodes), draft.aliases)
    ways_back = ((names.find(draft.edges[n].target), names.find(draft.edges[n].source)) for n in draft.said_two_way)
    if lacking := sum(back[0] != back[1] and back not in times for back in ways_back):
        draft.caution(
            f"{lacking} edges of this directed graph are marked as two-way, but have no edge back, so they are read "
            "as one-way: add those edges"
        )
    if draft.from_osmnx or OSMNX_MARKS & {*draft.edge_keys, *draft.unused_of_nodes.keys}:
        draft.unused_of_nodes.excuse(*OSMNX_OF_NODES)
        draft.unused_of_edges.excuse(*OSMNX_OF_EDGES)
        draft.unused_of_graph.excuse(*OSMNX_OF_GRAPH)
    draft.caution(
        *draft.unused_of_nodes.messages(": a node has only an importance, a deadline and coordinates"),
        *draft.unused_of_edges.messages(": an edge has only a length and a direction"),
        *draft.unused_of_graph.messages(),
    )


def _places(draft: Draft) -> Places | None:
    """Coordinates that no length depends on serve only pictures, and those can lay a map out themselves."""
    try:
        return places_of(draft)
    except InputError as error:
        if any(fields.keys() & {"x", "y", "lon", "lat"} for fields in draft.nodes.values()):
            draft.notes.append(f"the coordinates are left out: {error}")
        return None


def build(draft: Draft, format: str) -> Loaded:
    lengths = lengths_of(draft)
    times, clock = travel_times(draft, lengths), clock_of(draft.options, lengths.unit)
    names = list(draft.nodes)
    demands, nodes = [_demand(draft, name, clock) for name in names], set(range(len(names)))
    _remark_on_deadlines(draft, clock)
    _name_the_unused(draft, times)
    if draft.options.merge_nodes:
        times, nodes = _merge(draft, times, demands)
    if draft.options.largest_component:
        nodes = _largest(draft, times, demands, nodes)
    if len(nodes) < len(names):
        place = {node: number for number, node in enumerate(sorted(nodes))}
        times = {(place[u], place[v]): time for (u, v), time in times.items() if u in place and v in place}
        names, demands = [names[node] for node in place], [demands[node] for node in place]
    places = _places(draft)
    map = Map(
        tuple(names),
        times,
        tuple(demand.importance for demand in demands),
        tuple(demand.deadline for demand in demands),
        tuple(places.points[name] for name in names) if places else None,
        time_unit=clock,
        geographic=bool(places and places.geographic),
        aliases=draft.aliases,
        name=draft.name and "".join(filter(str.isprintable, draft.name)),
    )
    return Loaded(map, format, lengths.name, dict(+draft.dropped), draft.notes)
