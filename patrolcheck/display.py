"""Results as JSON, as text and as HTML, all from one summary. Users' names stay plain text in each."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from fractions import Fraction
from html import escape
from typing import Any, TypeVar

from impl.costs import Irrational, cost_text

Summary = dict[str, Any]
T = TypeVar("T")

_MOST_ROWS = 40
_OF_DEADLINES = ("deadline_violations", "meets_deadlines")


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


def _label(key: str) -> str:
    return key.replace("_", " ")


def _cells(rows: Sequence[Mapping[str, Any]], most: int | None = _MOST_ROWS) -> list[list[str]]:
    keys = list(dict.fromkeys(key for row in rows[:most] for key in row))
    cells = [[_label(key) for key in keys], *([words(row.get(key)) for key in keys] for row in rows[:most])]
    return cells + ([[f"and {len(rows) - most} more", *[""] * (len(keys) - 1)]] if most and len(rows) > most else [])


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _for_people(summary: Summary) -> Summary:
    """Where the map has no deadlines, nothing may read as if they had been checked and met."""
    if summary.get("deadlines") != 0:
        return summary

    def without(entries: Mapping[str, Any]) -> Summary:
        kept = {key: value for key, value in entries.items() if key not in _OF_DEADLINES}
        return {key: [*map(without, value)] if _is_table(value) else value for key, value in kept.items()}

    return without(summary) | {"deadlines": "the map has none"}


def as_text(summary: Summary, most: int | None = _MOST_ROWS) -> str:
    summary = _for_people(summary)
    facts = [[_label(key), words(value)] for key, value in summary.items() if not _is_table(value)]
    tables = [f"{_label(key)}:\n{_aligned(_cells(value, most))}" for key, value in summary.items() if _is_table(value)]
    return "\n\n".join(filter(None, [_aligned(facts), *tables]))


def markdown_table(rows: Sequence[Mapping[str, Any]]) -> str:
    def line(cells: Iterable[str]) -> str:
        return (
            "| "
            + " | ".join(escape(cell, quote=False).replace("|", "\\|").replace("[", "\\[") for cell in cells)
            + " |"
        )

    header, *body = _cells(rows, None)
    return "\n".join([line(header), "|" + "---|" * len(header), *map(line, body)]) + "\n"


def html_table(rows: Sequence[Mapping[str, Any]], most: int | None = _MOST_ROWS) -> str:
    header, *body = _cells(rows, most)
    lines = ["".join(f"<th>{escape(cell)}</th>" for cell in header)]
    lines += ["".join(f"<td>{escape(cell)}</td>" for cell in row) for row in body]
    return '<div class="table" tabindex="0"><table>' + "".join(f"<tr>{line}</tr>" for line in lines) + "</table></div>"


def as_html(summary: Summary) -> str:
    summary = _for_people(summary)
    facts = (
        f"<tr><th>{escape(_label(key))}</th><td>{escape(words(value))}</td></tr>"
        for key, value in summary.items()
        if not _is_table(value)
    )
    tables = (
        f"<h3>{escape(_label(key))}</h3>{html_table(value)}" for key, value in summary.items() if _is_table(value)
    )
    return f'<table class="facts">{"".join(facts)}</table>{"".join(tables)}'


class Shown:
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


def recast(result: Any, kind: type[T]) -> T:
    """A dataclass of an inner package, as the subclass that can show itself."""
    return kind(**{field.name: getattr(result, field.name) for field in fields(result)})
