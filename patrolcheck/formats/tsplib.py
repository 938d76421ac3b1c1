"""TSPLIB95 (Reinelt), with its own rounding rules. Nodes are numbered from 1."""

import math
import re
from collections.abc import Callable, Iterator, Sequence

from impl.errors import InputError, quoted
from impl.exact import parse
from patrolcheck.formats.draft import MAX_EDGES, Draft, within_limit
from patrolcheck.formats.files import PathLike, read_text

Point = Sequence[float]

_KEYWORD = re.compile(r"^[ \t]*([A-Za-z][A-Za-z_]{2,40})(?![\w.])[ \t]*:?", re.MULTILINE)


def _radians(value: float) -> float:
    """DDD.MM, with TSPLIB's own value of π."""
    return 3.141592 * (int(value) + 5 * (value - int(value)) / 3) / 180


def _geo(one: Point, other: Point) -> int:
    (latitude, longitude), (other_latitude, other_longitude) = (map(_radians, point[:2]) for point in (one, other))
    across = math.cos(longitude - other_longitude)
    cosine = (1 + across) * math.cos(latitude - other_latitude) - (1 - across) * math.cos(latitude + other_latitude)
    return int(6378.388 * math.acos(max(-1, min(1, cosine / 2))) + 1)


def _apart(one: Point, other: Point) -> list[float]:
    return [abs(a - b) for a, b in zip(one, other, strict=True)]


_METRICS: dict[str, Callable[[Point, Point], int]] = {
    "CEIL_2D": lambda one, other: math.ceil(math.dist(one, other)),
    "GEO": _geo,
    "ATT": lambda one, other: math.ceil(math.sqrt(sum(side * side for side in _apart(one, other)) / 10)),
    **dict.fromkeys(("EUC_2D", "EUC_3D"), lambda one, other: int(math.dist(one, other) + 0.5)),
    **dict.fromkeys(("MAN_2D", "MAN_3D"), lambda one, other: int(sum(_apart(one, other)) + 0.5)),
    **dict.fromkeys(("MAX_2D", "MAX_3D"), lambda one, other: int(max(_apart(one, other)) + 0.5)),
}


def _cells(layout: str, size: int) -> Iterator[tuple[int, int]]:
    """The matrix entries in the order listed. One triangle by columns is the other one by rows."""
    shape = re.fullmatch(r"FULL_MATRIX|(UPPER|LOWER)(_DIAG)?_(ROW|COL)", layout)
    if not shape:
        raise InputError(
            f"unknown EDGE_WEIGHT_FORMAT {quoted(layout)}: use FULL_MATRIX or a triangle such as UPPER_ROW"
        )
    upper, diagonal = (shape[1] == "UPPER") == (shape[3] == "ROW"), bool(shape[2])
    for row in range(size):
        columns = range(size) if not shape[1] else range(row + 1 - diagonal, size) if upper else range(row + diagonal)
        yield from ((row, column) for column in columns)


def _points(words: list[str], size: int, axes: int) -> dict[str, Point]:
    if len(words) != size * (axes + 1):
        raise InputError(
            f"{size} nodes need {size * (axes + 1)} numbers of coordinates, not {len(words)}; it may be cut off"
        )
    rows = (words[start : start + axes + 1] for start in range(0, len(words), axes + 1))
    points: dict[str, Point] = {
        str(parse(row[0], "a node number")[0]): [float(parse(word, "a coordinate")[0]) for word in row[1:]]
        for row in rows
    }
    if len(points) < size:
        raise InputError("two nodes have the same number")
    return points


def _deadlines(fields: dict[str, str], size: int) -> list[dict[str, object]]:
    """The instances of the length-constrained cycle partition problem list one for each node, in order."""
    if "CRITICAL_TIMES" not in fields:
        return [{}] * size
    if len(words := fields["CRITICAL_TIMES"].split()) != size:
        raise InputError(f"{size} nodes need {size} CRITICAL_TIMES, not {len(words)}; it may be cut off")
    return [{"deadline": word} for word in words]


def read_tsplib(path: PathLike, draft: Draft) -> None:
    parts = _KEYWORD.split(read_text(path, draft.options.encoding), 200)
    fields = {key.upper(): value.strip() for key, value in zip(parts[1::2], parts[2::2], strict=True)}
    if fields.get("TYPE", "TSP").upper().split()[:1] not in (["TSP"], ["ATSP"]):
        raise InputError(f"TYPE {quoted(fields['TYPE'])} is not a map: only TSP and ATSP are")
    if not re.fullmatch(r"[0-9]{1,30}", fields.get("DIMENSION", "")):
        raise InputError("DIMENSION is missing, or is not a whole number")
    size, metric = int(fields["DIMENSION"]), fields.get("EDGE_WEIGHT_TYPE", "").upper()
    within_limit(size * (size - 1), MAX_EDGES, f"edges, between {size:,} nodes,")
    deadlines = _deadlines(fields, size)
    if metric in _METRICS:
        points = _points(fields.get("NODE_COORD_SECTION", "").split(), size, 3 if "3D" in metric else 2)
        names = list(points)
        for (name, point), deadline in zip(points.items(), deadlines, strict=True):
            draft.node(name, deadline | dict(zip("yx" if metric == "GEO" else "xy", point, strict=False)))
        for row, column in _cells("UPPER_ROW", size):
            length = _METRICS[metric](points[names[row]], points[names[column]])
            draft.edge(names[row], names[column], {"distance": length}, directed=False)
    elif metric == "EXPLICIT":
        shown = _points(fields["DISPLAY_DATA_SECTION"].split(), size, 2) if "DISPLAY_DATA_SECTION" in fields else {}
        for node, deadline in enumerate(deadlines, 1):
            draft.node(node, deadline | dict(zip("xy", shown.get(str(node), ()), strict=False)))
        layout, words = (
            fields.get("EDGE_WEIGHT_FORMAT", "").upper(),
            fields.get("EDGE_WEIGHT_SECTION", "").split(None, size**2),
        )
        if (needed := sum(1 for _ in _cells(layout, size))) != len(words):
            raise InputError(f"{layout} for {size} nodes needs {needed} weights, not {len(words)}; it may be cut off")
        for (row, column), word in zip(_cells(layout, size), words, strict=True):
            if row != column:
                draft.edge(row + 1, column + 1, {"distance": word}, directed=layout == "FULL_MATRIX")
    else:
        raise InputError(f"unknown EDGE_WEIGHT_TYPE {quoted(metric)}: use EXPLICIT or one of {', '.join(_METRICS)}")
