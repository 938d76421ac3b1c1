"""TSPLIB95 (Reinelt), with its own rounding rules. Nodes are numbered from 1."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from impl.errors import InputError, quoted
from impl.numeric.exact import common_rate, parse
from patrolcheck.formats.maps.draft import Draft, Way, within_complete_limit
from patrolcheck.formats.safe_io.reading import InputFile

Point = Sequence[Fraction]

_KEYWORD = re.compile(r"^[ \t]*([A-Za-z][A-Za-z_]{2,40})(?![\w.])[ \t]*:?", re.MULTILINE)
_TELLTALE = re.compile(
    r"^[ \t]*(DIMENSION[ \t]*(:|\d+[ \t]*$)|EDGE_WEIGHT_TYPE[ \t]*[: ])", re.MULTILINE | re.IGNORECASE
)
_ACCOUNTED_FOR = {
    *("TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "CRITICAL_TIMES", "EOF"),
    *("NODE_COORD_TYPE", "NODE_COORD_SECTION", "DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION"),
}


def _radians(value: float) -> float:
    """DDD.MM, with TSPLIB's own value of π."""
    return 3.141592 * (int(value) + 5 * (value - int(value)) / 3) / 180


def _geo(one: Sequence[float], other: Sequence[float]) -> int:
    (latitude, longitude), (other_latitude, other_longitude) = (map(_radians, point[:2]) for point in (one, other))
    across = math.cos(longitude - other_longitude)
    cosine = (1 + across) * math.cos(latitude - other_latitude) - (1 - across) * math.cos(latitude + other_latitude)
    return int(6378.388 * math.acos(max(-1, min(1, cosine / 2))) + 1)


def _nearest_root(square: int, rate: int) -> int:
    return (math.isqrt(4 * square // rate**2) + 1) // 2


def _root_rounded_up(square: int, divisor: int) -> int:
    return math.isqrt(-(-square // divisor) - 1) + 1 if square else 0


def _square(sides: list[int]) -> int:
    return sum(side * side for side in sides)


# From the differences along each axis, in whole parts of 1/rate. Floats would round some exact halves down.
_METRICS: dict[str, Callable[[list[int], int], int]] = {
    "CEIL_2D": lambda sides, rate: _root_rounded_up(_square(sides), rate**2),
    "ATT": lambda sides, rate: _root_rounded_up(_square(sides), 10 * rate**2),
    **dict.fromkeys(("EUC_2D", "EUC_3D"), lambda sides, rate: _nearest_root(_square(sides), rate)),
    **dict.fromkeys(("MAN_2D", "MAN_3D"), lambda sides, rate: (2 * sum(sides) + rate) // (2 * rate)),
    **dict.fromkeys(("MAX_2D", "MAX_3D"), lambda sides, rate: (2 * max(sides) + rate) // (2 * rate)),
}


def _distances(metric: str, points: list[Point]) -> Callable[[int, int], int]:
    if metric == "GEO":
        floats = [list(map(float, point)) for point in points]
        return lambda one, other: _geo(floats[one], floats[other])
    rate, measure = common_rate(value for point in points for value in point), _METRICS[metric]
    whole = [[int(value * rate) for value in point] for point in points]
    return lambda one, other: measure([abs(a - b) for a, b in zip(whole[one], whole[other], strict=True)], rate)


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
        str(parse(row[0], "a node number")[0]): [parse(word, "a coordinate")[0] for word in row[1:]] for row in rows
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


def is_tsplib(start: str) -> bool:
    return bool(_TELLTALE.search(start.replace("\r", "\n")))


def is_tour(start: str) -> bool:
    return bool(re.search(r"^[ \t]*TOUR_SECTION", start.replace("\r", "\n"), re.MULTILINE | re.IGNORECASE))


def tsplib_fields(file: InputFile, encoding: str | None) -> dict[str, str]:
    parts = _KEYWORD.split(file.read_text(encoding), 200)
    return {key.upper(): value.strip() for key, value in zip(parts[1::2], parts[2::2], strict=True)}


def _place(point: Point, geographic: bool) -> dict[str, object]:
    if not geographic:
        return dict(zip("xy", map(float, point), strict=False))
    degrees = (int(value) + (value - int(value)) * Fraction(5, 3) for value in point)
    return dict(zip(("lat", "lon"), map(float, degrees), strict=True))


def _measured(fields: dict[str, str], size: int, metric: str, draft: Draft) -> None:
    points = _points(fields.pop("NODE_COORD_SECTION", "").split(), size, 3 if "3D" in metric else 2)
    names, distance = list(points), _distances(metric, list(points.values()))
    for (name, point), deadline in zip(points.items(), _deadlines(fields, size), strict=True):
        draft.node(name, deadline | _place(point, metric == "GEO"))
    for row, column in _cells("UPPER_ROW", size):
        draft.edge(names[row], names[column], {"distance": distance(row, column)}, Way.BOTH)


def _explicit(fields: dict[str, str], size: int, draft: Draft) -> None:
    drawn = fields.get("DISPLAY_DATA_SECTION", "").split() or fields.get("NODE_COORD_SECTION", "").split()
    shown = _points(drawn, size, 2) if "DISPLAY_DATA_SECTION" in fields or len(drawn) == 3 * size else {}
    for node, deadline in enumerate(_deadlines(fields, size), 1):
        draft.node(node, deadline | _place(shown.get(str(node), ()), geographic=False))
    layout, words = (
        fields.get("EDGE_WEIGHT_FORMAT", "").upper(),
        fields.pop("EDGE_WEIGHT_SECTION", "").split(None, size**2),
    )
    if (needed := sum(1 for _ in _cells(layout, size))) != len(words):
        raise InputError(f"{layout} for {size} nodes needs {needed} weights, not {len(words)}; it may be cut off")
    for (row, column), word in zip(_cells(layout, size), words, strict=True):
        if row != column:
            draft.edge(row + 1, column + 1, {"distance": word}, Way.ONE if layout == "FULL_MATRIX" else Way.BOTH)


def read_tsplib(file: InputFile, draft: Draft) -> None:
    fields = tsplib_fields(file, draft.options.encoding)
    if (kind := fields.get("TYPE", "TSP").upper().split()[:1]) == ["TOUR"]:
        raise InputError("this is a tour, not a map: the map comes first, then the patrol")
    if kind not in (["TSP"], ["ATSP"]):
        raise InputError(f"TYPE {quoted(fields['TYPE'])} is not a map: only TSP and ATSP are")
    if not re.fullmatch(r"[0-9]{1,30}", fields.get("DIMENSION", "")):
        raise InputError("DIMENSION is missing, or is not a whole number")
    size, metric = int(fields["DIMENSION"]), fields.get("EDGE_WEIGHT_TYPE", "").upper()
    within_complete_limit(size)
    if metric in (*_METRICS, "GEO"):
        _measured(fields, size, metric, draft)
    elif metric == "EXPLICIT":
        _explicit(fields, size, draft)
    else:
        raise InputError(
            f"unknown EDGE_WEIGHT_TYPE {quoted(metric)}: use EXPLICIT, GEO or one of {', '.join(_METRICS)}"
        )
    draft.graph({key: value for key, value in fields.items() if key not in _ACCOUNTED_FOR})
