"""SUMO's road networks, as one class of vehicle may use them."""

import math
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from xml.etree.ElementTree import Element

from impl.errors import InputError, quoted
from impl.numeric.exact import parse, positive
from patrolcheck.formats.maps.draft import MAX_EDGES, Draft, Way, within_limit
from patrolcheck.formats.maps.xml_records import attribute, records, tag_of
from patrolcheck.formats.safe_io.reading import InputFile

_CAR, _ANYTHING, _WALKER = "passenger", "ignoring", "pedestrian"
_CLASSES = (
    "passenger private emergency authority army vip pedestrian hov taxi bus coach delivery truck trailer motorcycle "
    "moped bicycle scooter wheelchair evehicle tram rail_urban rail rail_electric rail_fast subway cable_car ship "
    "aircraft drone container custom1 custom2 ignoring"
)
_NICKNAMES = {"car": _CAR, "cars": _CAR, "all": _ANYTHING, "any": _ANYTHING}


@dataclass(frozen=True)
class _Road:
    source: str
    target: str
    shape: str
    type: str | None
    lanes: dict[str, dict[str, str]]  # The open ones, by index.


@dataclass
class _Net:
    roads: dict[str, _Road] = field(default_factory=dict)
    junctions: dict[str, dict[str, str | None]] = field(default_factory=dict)
    turns: list[tuple[str, str, str, str]] = field(default_factory=list)  # From an edge and lane, to an edge and lane.
    restrictions: dict[str | None, str | None] = field(default_factory=dict)  # Our speed limit on each type of road.
    lights: int = 0


def _is_open(element: Element, vehicle: str) -> bool:
    if vehicle == _ANYTHING:
        return True
    if allowed := element.get("allow", "").split():
        return not {vehicle, "all"}.isdisjoint(allowed)
    return {vehicle, "all"}.isdisjoint(element.get("disallow", "").split())


def _net(file: InputFile, draft: Draft, vehicle: str) -> _Net:
    net = _Net()
    for tag, element, _ in records(file, draft.options.encoding, {"edge", "junction", "connection", "type"}):
        if tag == "junction" and element.get("type") != "internal":
            net.junctions[attribute(element, "id")] = {"x": element.get("x"), "y": element.get("y")}
            net.lights += element.get("type", "").startswith("traffic_light")
        elif tag == "edge" and element.get("function", "normal") != "normal":
            draft.dropped["internal_edges"] += 1
        elif tag == "edge":
            within_limit(len(net.roads) + 1, MAX_EDGES, "or more edges")
            lanes = [child for child in element if tag_of(child) == "lane"] or [Element("lane")]
            usable = {str(index): dict(lane.attrib) for index, lane in enumerate(lanes) if _is_open(lane, vehicle)}
            ends = attribute(element, "from"), attribute(element, "to")
            name = element.get("id", "")
            name = name if name and name not in net.roads else f" {len(net.roads)}"
            net.roads[name] = _Road(*ends, element.get("shape", ""), element.get("type"), usable)
        elif tag == "connection" and not element.get("from", ":").startswith(":"):
            source, lane, target, onto = (element.get(key, "0") for key in ("from", "fromLane", "to", "toLane"))
            net.turns.append((source, lane, target, onto if _is_open(element, vehicle) else ""))
        elif tag == "type":
            limits = (child.get("speed") for child in element if child.get("vClass") == vehicle)
            net.restrictions[element.get("id")] = next(limits, None)
    return net


def _point(text: str) -> tuple[float, float]:
    x, _, rest = text.partition(",")
    return float(parse(x, "a coordinate")[0]), float(parse(rest.partition(",")[0], "a coordinate")[0])


def _travel_time(net: _Net, road: _Road) -> Fraction:
    """On the quickest lane."""
    return min(
        positive(lane.get("length"), "a lane's length")
        / positive(net.restrictions.get(road.type) or lane.get("speed"), "a lane's speed")
        for lane in road.lanes.values()
    )


def _length(net: _Net, road: _Road, weight: str | None) -> dict[str, object]:
    if weight == "travel_time":
        return {"travel_time (s)": f"{float(_travel_time(net, road)):.9f}"}
    if weight == "shape" and road.source in net.junctions and road.target in net.junctions:
        start, end = ("{x},{y}".format(**net.junctions[name]) for name in (road.source, road.target))
        points = map(_point, [start, *road.shape.split(), end])
        return {"shape": f"{sum(math.dist(*pair) for pair in pairwise(points)):.6f}"}
    return {"length": next(iter(road.lanes.values())).get("length"), "shape": None, "travel_time": None}


def _forbidden_turns(net: _Net, roads: dict[str, _Road]) -> int:
    leaving = Counter(road.source for road in roads.values())
    allowed = {
        (source, target)
        for source, lane, target, onto in net.turns
        if source in roads and target in roads and lane in roads[source].lanes and onto in roads[target].lanes
    }
    return sum(leaving[road.target] for road in roads.values()) - len(allowed)


def read_sumo(file: InputFile, draft: Draft) -> None:
    """`length` is the lanes' own. `shape` runs from junction to junction, and `travel_time` is at the speed limit."""
    asked = (draft.options.vehicle or _CAR).strip().lower()
    if (vehicle := _NICKNAMES.get(asked, asked)) not in _CLASSES.split():
        raise InputError(f"unknown --vehicle {quoted(asked)}: use one of SUMO's classes: {_CLASSES}")
    net, weight = _net(file, draft, vehicle), draft.options.weight and draft.options.weight.strip().lower()
    roads = {name: road for name, road in net.roads.items() if road.lanes}
    if net.roads and not roads:
        raise InputError(f"no edge is open to the class {vehicle}: choose another with --vehicle")
    reached, touched = (
        {end for road in each.values() for end in (road.source, road.target)} for each in (roads, net.roads)
    )
    for name, place in net.junctions.items():
        if name in reached or name not in touched:
            draft.node(name, place)
    for road in roads.values():
        way = Way.BOTH if vehicle == _WALKER else Way.ONE  # SUMO's pedestrians walk either way along a pavement.
        draft.edge(road.source, road.target, _length(net, road, weight), way)
    draft.length_unit = "m"
    draft.dropped.update(closed_edges=len(net.roads) - len(roads), closed_nodes=len(touched - reached))
    if closed := len(net.roads) - len(roads):
        draft.caution(
            f"{closed} edges are closed to the class {vehicle}, and are left out with the {len(touched - reached)} "
            "junctions that only they reach: --vehicle chooses another class"
        )
    if net.turns and vehicle != _WALKER and (forbidden := _forbidden_turns(net, roads)) > 0:
        draft.caution(
            f"the network forbids {forbidden} turns or U-turns, which are ignored: an agent may leave a junction by "
            "any edge, so a patrol may be cheaper here than any that SUMO can drive"
        )
    if net.lights:
        draft.caution(f"waits at the {net.lights} traffic lights are ignored")
    if weight in (None, "length"):
        draft.notes.append(
            "lanes stop short of junctions, and speed limits are not used: --weight shape measures from junction to "
            "junction, and --weight travel_time drives at the limit"
        )
