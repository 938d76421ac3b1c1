"""patrolling_sim's .graph files: a stream of words, with costs in pixels."""

import re
from fractions import Fraction

from impl.errors import InputError, quoted
from impl.numeric.exact import number_text, parse, positive
from patrolcheck.formats.maps.draft import MAX_EDGES, MAX_NODES, Draft, Way, within_limit
from patrolcheck.formats.maps.options import STRAIGHT_LINE
from patrolcheck.formats.maps.places import places_of
from patrolcheck.formats.safe_io.reading import InputFile

_MAX_WORDS = 6 + 4 * MAX_NODES + 3 * MAX_EDGES

_NUMBER = r"(?:[+-]?[\d.,]+(?:[eE][+-]?\d+)?\s+)"
# A header of 4 or 6 numbers, a node's 4, and a neighbour; then the first compass direction, and a cost.
_START = re.compile(r"(?:N{2})?N{9}(?:N{4})*[A-Za-z]+\s+\d".replace("N", _NUMBER))
# The same where nodes have names. Then the direction must be a true one.
_START_WITH_NAMES = re.compile(r"(?:#{2})?#{4}(?:\S+\s+#{3})+\S+\s+[NSEW]{1,2}\s+\d".replace("#", _NUMBER))


def is_graph(start: str) -> bool:
    return bool(_START.match(start) or _START_WITH_NAMES.match(start))


def whole(word: str, what: str) -> int:
    number = parse(word, what)[0]
    if number < 0 or number.denominator != 1:
        raise InputError(f"{what} is {quoted(word)}, but must be a whole number")
    return int(number)


def _node_starts(words: list[str], header: int, size: int) -> list[int]:
    """Where each node's `id x y degree` stands. Only the right header makes them end with the file."""
    starts, place = list[int](), header
    while len(starts) < size and place + 4 <= len(words):
        starts.append(place)
        place += 4 + 3 * whole(words[place + 3], f"the degree of node {quoted(words[place])}")
    if len(starts) < size or place > len(words):
        raise InputError(
            f"the header promises {size} nodes, but the file ends in node {len(starts)}; it may be cut off"
        )
    if place < len(words):
        raise InputError(f"the header promises {size} nodes, but {len(words) - place} words follow the last")
    return starts


def _remark_on_edges(draft: Draft) -> None:
    """patrolling_zoo's files look the same, but it takes every edge as two-way and measures it by the coordinates."""
    hops = {road[:2] for road in draft.edges}
    if not draft.options.undirected and (one_sided := sum(hop[::-1] not in hops for hop in hops)):
        draft.caution(
            f"{one_sided} edges are listed at one end only, so they are one-way; --undirected makes them two-way"
        )
    if draft.options.weight is not None:
        return
    places = places_of(draft)
    known = [road for road in draft.edges if road.source in places.points and road.target in places.points]
    lengths = [float(parse(road.lengths["length"], "cost")[0]) for road in known]
    apart = [places.distance(road.source, road.target) for road in known]
    too_short = sum(2 * length < distance for length, distance in zip(lengths, apart, strict=True))
    if 2 * too_short > len(known) or (len(set(lengths)) == 1 and max(apart) > 1.5 * min(apart)):
        draft.caution(
            "the costs look like placeholders, since they do not fit the distances between the nodes: "
            f"--weight {STRAIGHT_LINE} measures those instead, as patrolling_zoo does"
        )


def read_graph(file: InputFile, draft: Draft) -> None:
    words = file.read_text(draft.options.encoding).replace(",", ".").split(None, _MAX_WORDS)
    size = whole(words[0] if words else "", "the number of nodes")
    within_limit(size, MAX_NODES, "nodes")
    within_limit(len(words), _MAX_WORDS, "or more words")
    # The first compass letter stands five words after the header, which had no offsets in 2014.
    header = 4 if len(words) > 9 and words[9].isalpha() else 6
    starts = _node_starts(words, header, size)
    if not starts:
        raise InputError("the map has no nodes")
    scale = positive(words[3], "metres per pixel")
    offset = [parse(word, "an offset")[0] for word in words[4:header]] or [Fraction(0)] * 2
    for start in starts:
        place = (
            parse(word, "a coordinate")[0] * scale + shift
            for word, shift in zip(words[start + 1 : start + 3], offset, strict=True)
        )
        draft.node(words[start], dict(zip("xy", map(float, place), strict=True)))
    in_pixels = (draft.options.weight or "").strip().lower() == "cost"
    for start, stop in zip(starts, [*starts[1:], len(words)], strict=True):
        for first in range(start + 4, stop, 3):
            target, compass, cost = words[first : first + 3]
            if not compass.isalpha():
                raise InputError(f"node {quoted(words[start])} has {quoted(compass)} where a compass direction belongs")
            length = parse(cost, f"node {quoted(words[start])}: cost")[0] * scale
            draft.edge(
                words[start], target, {"length": number_text(length), "cost": cost if in_pixels else None}, Way.ONE
            )
    draft.length_unit = "m"
    if draft.options.weight in (None, "length"):
        draft.notes.append(f"length is the cost in pixels × {number_text(scale)} metres")
    _remark_on_edges(draft)
