"""Telling whether two maps are the same, whatever their format and the order of their nodes."""

import hashlib
import json
from fractions import Fraction

from impl.errors import quoted
from impl.model.maps import Map
from impl.numeric.exact import number_text

_DIGITS = 32


def _nodes(map: Map) -> dict[str, tuple[Fraction, Fraction | None]]:
    return dict(zip(map.nodes, zip(map.importance, map.deadlines, strict=True), strict=True))


def _edges(map: Map) -> dict[tuple[str, str], Fraction]:
    return {(map.nodes[source], map.nodes[target]): time for (source, target), time in map.edges.items()}


def fingerprint(map: Map) -> str:
    """Of all that an answer depends on. docs/certificates.md gives the recipe."""
    nodes = sorted([name, str(weight), "" if due is None else str(due)] for name, (weight, due) in _nodes(map).items())
    edges = sorted([*ends, str(time)] for ends, time in _edges(map).items())
    return hashlib.sha256(json.dumps([nodes, edges], separators=(",", ":")).encode()).hexdigest()[:_DIGITS]


def _differing(what: str, certified: Fraction | None, given: Fraction | None) -> str:
    one, other = ("none" if value is None else number_text(value) for value in (certified, given))
    return f"{what} is {one} in the certificate, and {other} in the map given"


def difference(certified: Map, given: Map) -> str | None:
    """The first thing in which the two differ."""
    ours, theirs = _nodes(certified), _nodes(given)
    for name in ours | theirs:
        if name not in ours or name not in theirs:
            return f"node {quoted(name)} is only in {'the certificate' if name in ours else 'the map given'}"
        for what, one, other in zip(("importance", "deadline"), ours[name], theirs[name], strict=True):
            if one != other:
                return _differing(f"the {what} of {quoted(name)}", one, other)
    times, others = _edges(certified), _edges(given)
    for edge in times | others:
        if times.get(edge) != others.get(edge):
            return _differing(f"the time of {' → '.join(map(quoted, edge))}", times.get(edge), others.get(edge))
    return None
