"""Results as JSON, as text and as HTML, all from one summary. Users' names stay plain text in each."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from html import escape
from typing import Any, TypeVar

from impl.numeric.costs import Irrational, cost_text
from patrolcheck._text import layout

Summary = dict[str, Any]
T = TypeVar("T")

_MOST_ROWS = 40
_OF_DEADLINES = ("deadline_violations", "meets_deadlines", "deadlines_missed")


def plain(value: Any) -> Any:
    """Ready for JSON: exact numbers become strings."""
    if isinstance(value, Fraction | Irrational) or (isinstance(value, float) and math.isinf(value)):
        return cost_text(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value if value is None or isinstance(value, bool | int | float) else str(value)


def printable(text: str) -> str:
    """With control characters spelled out, so that no name can steer a terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def words(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return "-" if value is None else "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, Mapping):
        return words([f"{key}: {words(item)}" for key, item in value.items()])
    if isinstance(value, list | tuple):
        more = f" and {len(value) - 12} more" if len(value) > 12 else ""
        return (", ".join(map(words, value[:12])) or "none") + more
    text = printable(str(plain(value)))
    return f"{text} (about {float(value):.6g})" if isinstance(value, Fraction) and "/" in text else text


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], Mapping)


def percent(gap: float) -> str:
    if gap == math.inf:
        return "unbounded"
    return "under 0.01%" if 0 < gap < 1e-4 else f"{100 * gap:.0f}%" if gap >= 1 else f"{100 * gap:.3g}%"


def _value(key: str, value: Any) -> str:
    return percent(value) if key == "gap" and isinstance(value, float | int) else words(value)


def _label(key: str) -> str:
    return key.replace("_", " ") if key.isidentifier() else printable(key)


def _cells(rows: Sequence[Mapping[str, Any]], most: int | None = _MOST_ROWS) -> list[list[str]]:
    keys = list(dict.fromkeys(key for row in rows[:most] for key in row))
    cells = [[_label(key) for key in keys], *([_value(key, row.get(key)) for key in keys] for row in rows[:most])]
    return cells + ([[f"and {len(rows) - most} more", *[""] * (len(keys) - 1)]] if most and len(rows) > most else [])


def _for_people(summary: Summary) -> Summary:
    """Where the map has no deadlines, nothing may read as if they had been checked and met."""
    summary = {key: value for key, value in summary.items() if (key, value) != ("time_unit", None)}
    if summary.get("deadlines") != 0:
        return summary

    def without(entries: Mapping[str, Any]) -> Summary:
        kept = {key: value for key, value in entries.items() if key not in _OF_DEADLINES}
        return {key: [*map(without, value)] if _is_table(value) else value for key, value in kept.items()}

    return without(summary) | {"deadlines": "the map has none"}


def as_text(summary: Summary, most: int | None = _MOST_ROWS) -> str:
    summary = _for_people(summary)
    facts = [[_label(key), _value(key, value)] for key, value in summary.items() if not _is_table(value)]
    tables = (
        "\n".join([*layout.wrapped(f"{_label(key)}:"), layout.table(_cells(value, most))])
        for key, value in summary.items()
        if _is_table(value)
    )
    return "\n\n".join(filter(None, [layout.facts(facts), *tables]))


def markdown_table(rows: Sequence[Mapping[str, Any]]) -> str:
    def line(cells: Iterable[str]) -> str:
        return (
            "| "
            + " | ".join(escape(cell, quote=False).replace("|", "\\|").replace("[", "\\[") for cell in cells)
            + " |"
        )

    header, *body = _cells(rows, None)
    return "\n".join([line(header), "|" + "---|" * len(header), *map(line, body)]) + "\n"


def _html(text: str) -> str:
    """A fraction too long for a phone's line is left to its approximation."""
    return escape(re.sub(r"\d{8,}/\d{8,} \((about [^)]*)\)", r"\1", text))


def html_table(rows: Sequence[Mapping[str, Any]], most: int | None = _MOST_ROWS) -> str:
    header, *body = _cells(rows, most)
    lines = ["".join(f"<th>{escape(cell)}</th>" for cell in header)]
    lines += ["".join(f"<td>{_html(cell)}</td>" for cell in row) for row in body]
    return '<div class="table" tabindex="0"><table>' + "".join(f"<tr>{line}</tr>" for line in lines) + "</table></div>"


def as_html(summary: Summary, most: int | None = _MOST_ROWS) -> str:
    summary = _for_people(summary)
    facts = (
        f"<tr><th>{escape(_label(key))}</th><td>{_html(_value(key, value))}</td></tr>"
        for key, value in summary.items()
        if not _is_table(value)
    )
    tables = (
        f"<h3>{escape(_label(key))}</h3>{html_table(value, most)}" for key, value in summary.items() if _is_table(value)
    )
    listed = "".join(facts)
    return f'<table class="facts">{listed}</table>' * bool(listed) + "".join(tables)


class Printable:
    """A result that prints as a table, and shows itself in a notebook."""

    def summary(self) -> Summary:
        """The keys that the matching command prints with --json."""
        raise NotImplementedError

    def _brief(self) -> Summary:
        """What a person is shown."""
        return self.summary()

    def __str__(self) -> str:
        return as_text(self._brief())

    def _repr_html_(self) -> str:
        return as_html(self._brief())


@dataclass(frozen=True)
class ResultWithExtras(Printable):
    """A result with more keys, as a command adds them."""

    result: Printable
    more: Summary

    def summary(self) -> Summary:
        return self.result.summary() | self.more

    def _brief(self) -> Summary:
        return self.result._brief() | self.more


def as_subclass(result: Any, kind: type[T]) -> T:
    """A dataclass of an inner package, as the subclass that can show itself."""
    return kind(**{field.name: getattr(result, field.name) for field in fields(result)})
