"""From the draft's lengths to travel times, on one clock."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations

from impl.errors import InputError, listed, quoted
from impl.model.maps import Edge, Names
from impl.model.time_units import SECONDS
from impl.numeric.exact import number_text, rounded
from patrolcheck.formats.maps.attributes import TIMES, length_columns
from patrolcheck.formats.maps.draft import Draft, Road, Way, within_complete_limit
from patrolcheck.formats.maps.options import STRAIGHT_LINE, MapOptions
from patrolcheck.formats.maps.places import places_of
from patrolcheck.formats.tables.units import METRES, Column, heading, quantity, unsettled


@dataclass(frozen=True)
class Lengths:
    """Where the edges' lengths come from. `of` gives None for an edge that has none."""

    name: str
    unit: str | None
    of: Callable[[Road], object]


def _straight_lines(draft: Draft) -> Lengths:
    places = places_of(draft)
    if places.might_be_degrees:
        draft.caution("x and y look like degrees, but are measured on a plane: if they are, call them lon and lat")
    if draft.only_places:
        within_complete_limit(len(draft.nodes))
        draft.edges = [Road(source, target, Way.BOTH, {}) for source, target in combinations(draft.nodes, 2)]
    draft.notes.append("lengths are great circles, in metres" if places.geographic else "lengths are straight lines")
    if not places.geographic and draft.length_unit is None:
        _remark_on_unit(draft, "x and y", places.unit)
    return Lengths(STRAIGHT_LINE, places.unit, lambda road: places.distance(road.source, road.target))


def _remark_on_unit(draft: Draft, what: str, unit: str | None) -> None:
    """Of a unit that a heading states or lacks, where that might be taken wrongly."""
    speed_length = draft.options.speed_length
    if unit is None and speed_length:
        say = draft.notes.append if speed_length == "m" else draft.caution
        say(f"no unit is given for {what}, so metres are assumed; a heading such as 'length (km)' gives another")
    elif unit in METRES and not speed_length:
        say = draft.notes.append if unit == "m" else draft.caution
        say(f"lengths are in {unit}, so the speed is taken in {unit} a unit of time; --speed 5km/h would convert them")
    elif unit in SECONDS and not clock_of(draft.options, unit):
        draft.caution(unsettled(f"{what} is in {unit} and is divided by the speed"))
    elif unit is not None and unit not in SECONDS | METRES:
        draft.caution(f"{what} is in {quoted(unit)}, which is no known unit, so its numbers are taken as they are")


def _attribute(draft: Draft, columns: list[Column]) -> Lengths:
    """Keys that differ only in case are one attribute, unless some edge has both."""
    (key, unit), keys = columns[0], [column.key for column in columns if column.unit == columns[0].unit]
    if len(keys) > 1 and any(sum(each in road.lengths for each in keys) > 1 for road in draft.edges):
        keys = [key]
    others = {each: None for road in draft.edges for each in road.lengths if each not in keys}
    others |= {each: None for each in draft.unused_of_edges.keys if draft.edge_keys.get(each)}
    draft.unused_of_edges.excuse(*others)
    if others and draft.options.weight is None:
        draft.caution(f"travel times come from {quoted(key)}, not from {listed(list(others))}: --weight picks another")
    if implied := draft.time_unit or (draft.length_unit if heading(key) in ("length", "shape") else None):
        unit = unit or implied
    elif heading(key) in TIMES and unit is None and draft.options.speed_length:
        raise InputError(f"{quoted(key)} is a time already: leave --speed out, or pick a length with --weight")
    if not implied or unit != implied:
        _remark_on_unit(draft, quoted(key), unit)
    if len(keys) == 1:
        return Lengths(heading(key), unit, lambda road: road.lengths.get(key))
    return Lengths(heading(key), unit, lambda road: next((road.lengths[k] for k in keys if k in road.lengths), None))


def lengths_of(draft: Draft) -> Lengths:
    chosen = draft.options.weight
    if chosen is not None:  # The user has passed over the other lengths on purpose.
        draft.unused_of_edges.excuse(*(key for key in draft.edge_keys if length_columns([key], None)))
    if draft.only_places and chosen not in (None, STRAIGHT_LINE):
        raise InputError(f"waypoints have no edges, so there is no {quoted(chosen)} to use: leave --weight out")
    if not (draft.edges or (draft.only_places and len(draft.nodes) > 1)):
        raise InputError("the map has no edges")
    if columns := length_columns({key: None for road in draft.edges for key in road.lengths}, chosen):
        return _attribute(draft, columns)
    if draft.only_places or chosen == STRAIGHT_LINE:
        return _straight_lines(draft)
    if chosen and chosen[0].isdigit():
        return Lengths(f"the constant {chosen}", None, lambda road: chosen)
    found = sorted(key for key in draft.edge_keys if heading(key) not in ("source", "target", "from", "to", "id"))
    raise InputError(
        f"no edge has a {chosen or 'weight or length'}: pick an attribute with --weight "
        f"(the edges have {listed(found) or 'none'}), measure between coordinates with --weight {STRAIGHT_LINE}, "
        "or give every edge the length 1 with --weight 1"
    )


def clock_of(options: MapOptions, length_unit: str | None) -> str | None:
    """The unit of the map's travel times, if anything settles it."""
    if options.time_unit or options.speed_length:
        return options.time_unit or "s"
    return length_unit if length_unit in SECONDS and options.speed == 1 else None


def _factor(options: MapOptions, unit: str | None, clock: str | None) -> Fraction:
    """What turns a length in `unit` into a time on the clock."""
    if not options.speed_length:
        return (SECONDS[unit] / SECONDS[clock] if unit in SECONDS and clock else 1) / options.speed
    if unit in SECONDS:
        raise InputError("its edges hold travel times already: leave --speed out, or pick a length with --weight")
    if unit is not None and unit not in METRES:
        raise InputError(f"lengths in {quoted(unit)} cannot be converted: give --speed as a bare number")
    return METRES[unit or "m"] / options.speed / SECONDS[clock or "s"]


def _timer(options: MapOptions, lengths: Lengths) -> Callable[[str], Fraction]:
    clock = clock_of(options, lengths.unit)
    usual = _factor(options, lengths.unit, clock)
    scaled = usual != 1

    @cache
    def travel_time(text: str) -> Fraction:
        length, noisy, own = quantity(text, lengths.name)
        if own is None or own == lengths.unit:
            time = length * usual if scaled else length
        elif own in METRES and lengths.unit in METRES:
            time = length * METRES[own] / METRES[lengths.unit] * usual
        elif (own in SECONDS and clock and lengths.unit not in METRES) or (own in METRES and options.speed_length):
            time = length * _factor(options, own, clock)
        else:
            raise InputError(unsettled(f"{lengths.name} {quoted(text)} has a unit of its own"))
        if noisy or scaled or own:
            time = rounded(time, options.resolution)
        if length and not time:
            finer = f"pass a --resolution finer than {number_text(options.resolution)}"
            raise InputError(f"its travel time rounds to 0: {finer}")
        if time < 0 or not (time or options.merge_nodes):
            way_out = "correct it" if time else "correct it, or make the two nodes one with --merge-nodes"
            raise _NotPositive(f"has travel time {number_text(time)}, but the model needs a positive one: {way_out}")
        return time

    return travel_time


class _NotPositive(InputError):
    pass


def _timed_roads(draft: Draft, lengths: Lengths) -> Iterator[tuple[int, int, Way, Fraction]]:
    nodes, travel_time = list(draft.nodes), _timer(draft.options, lengths)
    names = Names(nodes, draft.aliases)
    for number, road in enumerate(draft.edges):
        try:
            start, end = names.find(road.source), names.find(road.target)
            if start is None or end is None:
                unknown = road.source if start is None else road.target
                raise InputError(f"unknown node {quoted(unknown)}: add it to the nodes")
            if start == end:
                draft.dropped["loops"] += 1
                continue
            if lengths.name == STRAIGHT_LINE:
                road = road._replace(source=nodes[start], target=nodes[end])
            if (length := lengths.of(road)) is None or not (text := str(length)).strip():
                raise InputError(f"it has no {lengths.name}: give it one, or pick another attribute with --weight")
            time = travel_time(text)
        except InputError as error:
            line = f"line {draft.line_of_edge(number)}: " if draft.line_of_edge else ""
            hop = f"{quoted(road.source)} → {quoted(road.target)}"
            raise InputError(f"{line}edge {hop}{' ' if isinstance(error, _NotPositive) else ': '}{error}") from None
        yield start, end, road.way, time


def travel_times(draft: Draft, lengths: Lengths) -> dict[Edge, Fraction]:
    """Of parallel edges the quickest is kept."""
    listed_ways: dict[Edge, Fraction] = {}
    ways_back: dict[Edge, Fraction] = {}

    def keep(times: dict[Edge, Fraction], edge: Edge, time: Fraction) -> None:
        if (known := times.get(edge)) is not None:
            draft.dropped["parallel_edges"] += 1
        times[edge] = time if known is None else min(time, known)

    for start, end, way, time in _timed_roads(draft, lengths):
        keep(listed_ways, (start, end), time)
        if way is not Way.ONE:
            keep(listed_ways if way is Way.BOTH else ways_back, (end, start), time)
    if uneven := [edge for edge, time in ways_back.items() if listed_ways.get(edge, time) != time]:
        first, second = (quoted(list(draft.nodes)[node]) for node in uneven[0])
        draft.caution(
            f"some two-way roads, such as that between {second} and {first}, are listed in each direction with "
            "different times: each direction keeps its own"
        )
    return ways_back | listed_ways
