"""Telling whether two maps are the same, whatever their format and the order of their nodes."""

import hashlib
import json
from dataclasses import fields
from fractions import Fraction

from impl.errors import quoted
from impl.model.features import COSMETIC_FIELDS
from impl.model.maps import Map
from impl.numeric.exact import number_text

_DIGITS = 32
_COMPARED_BY_NAME = frozenset({"nodes", "edges", "importance", "deadlines"})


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


def _other_fields(map: Map) -> dict[str, object]:
    """The fields that are neither cosmetic nor compared by name, where they differ from those of the bare graph."""
    names = sorted({each.name for each in fields(map)} - COSMETIC_FIELDS - _COMPARED_BY_NAME)
    if not names:
        return {}
    bare = type(map)(map.nodes, map.edges)
    return {name: getattr(map, name) for name in names if getattr(map, name) != getattr(bare, name)}


def _difference_in_other_fields(certified: Map, given: Map) -> str | None:
    """Such a field may go by node numbers, so equal values mean the same only if the nodes are in the same order."""
    ours, theirs = _other_fields(certified), _other_fields(given)
    for name in ours | theirs:
        if name not in ours or name not in theirs or ours[name] != theirs[name]:
            return f"its {quoted(name)} is not that of the map given"
        if certified.nodes != given.nodes:
            return f"its {quoted(name)} cannot be compared, since the map given lists the nodes in another order"
    return None


def difference(certified: Map, given: Map) -> str | None:
    """The first thing in which the two differ. None only if they differ at most in order and in cosmetic fields."""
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
    return _difference_in_other_fields(certified, given)
