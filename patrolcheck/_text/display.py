"""Results as JSON, as text and as HTML, all from one summary. Users' names stay plain text in each."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from html import escape
from typing import Any, ClassVar, TypeVar

from impl.numeric.costs import Irrational, cost_text
from patrolcheck._text import layout

Summary = dict[str, Any]
T = TypeVar("T")

_MOST_ROWS = 40  # Of a table.
_MOST_ITEMS = 12  # Of a list that stands in one cell.
_DEADLINE_KEYS = ("deadline_violations", "meets_deadlines", "deadlines_missed")


def plain(value: Any) -> Any:
    """The value, ready for JSON. Exact numbers and infinity become strings."""
    if isinstance(value, Fraction | Irrational) or (isinstance(value, float) and math.isinf(value)):
        return cost_text(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value if value is None or isinstance(value, bool | int | float) else str(value)


def printable(text: str) -> str:
    """The text with its control characters escaped, so that a terminal does not act on those in a name."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def words(value: Any) -> str:
    """Any value of a summary, as a person reads it."""
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, Mapping):
        return words([f"{key}: {words(item)}" for key, item in value.items()])
    if isinstance(value, list | tuple):
        text = ", ".join(map(words, value[:_MOST_ITEMS])) or "none"
        if len(value) > _MOST_ITEMS:
            text += f" and {len(value) - _MOST_ITEMS} more"
        return text
    text = printable(str(plain(value)))
    if isinstance(value, Fraction) and "/" in text:
        text += f" (about {float(value):.6g})"
    return text


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], Mapping)


def percent(share: float) -> str:
    if share == math.inf:
        return "unbounded"
    if 0 < share < 1e-4:
        return "under 0.01%"
    return f"{100 * share:.0f}%" if share >= 1 else f"{100 * share:.3g}%"


def _value_text(key: str, value: Any) -> str:
    return percent(value) if key == "gap" and isinstance(value, float | int) else words(value)


def _label(key: str) -> str:
    return key.replace("_", " ") if key.isidentifier() else printable(key)


def _cells(rows: Sequence[Mapping[str, Any]], most: int | None = _MOST_ROWS) -> list[list[str]]:
    """The header and up to `most` rows, as text."""
    shown = rows[:most]
    keys = list(dict.fromkeys(key for row in shown for key in row))
    cells = [[_label(key) for key in keys]]
    cells += [[_value_text(key, row.get(key)) for key in keys] for row in shown]
    if len(shown) < len(rows):
        blanks = [""] * (len(keys) - 1)
        cells.append([f"and {len(rows) - len(shown)} more", *blanks])
    return cells


def _without_deadline_keys(entries: Mapping[str, Any]) -> Summary:
    kept = {key: value for key, value in entries.items() if key not in _DEADLINE_KEYS}
    for key, value in kept.items():
        if _is_table(value):
            kept[key] = [_without_deadline_keys(row) for row in value]
    return kept


def _for_people(summary: Summary) -> Summary:
    """Leave out an unknown unit, and all that would read as if a map with no deadlines had met them."""
    summary = {key: value for key, value in summary.items() if key != "time_unit" or value is not None}
    if summary.get("deadlines") == 0:
        return _without_deadline_keys(summary) | {"deadlines": "the map has none"}
    return summary


def as_text(summary: Summary, most: int | None = _MOST_ROWS) -> str:
    summary = _for_people(summary)
    facts = [[_label(key), _value_text(key, value)] for key, value in summary.items() if not _is_table(value)]
    tables = (
        "\n".join([*layout.wrapped(f"{_label(key)}:"), layout.table(_cells(value, most))])
        for key, value in summary.items()
        if _is_table(value)
    )
    return "\n\n".join(filter(None, [layout.facts(facts), *tables]))


def markdown_table(rows: Sequence[Mapping[str, Any]]) -> str:
    def line(cells: Iterable[str]) -> str:
        escaped = (escape(cell, quote=False).replace("|", "\\|").replace("[", "\\[") for cell in cells)
        return f"| {' | '.join(escaped)} |"

    header, *body = _cells(rows, None)
    rule = "|" + "---|" * len(header)
    return "\n".join([line(header), rule, *map(line, body)]) + "\n"


def _cell_html(text: str) -> str:
    """Escaped text, in which a fraction too long for a phone's line is replaced by its approximation."""
    return escape(re.sub(r"\d{8,}/\d{8,} \((about [^)]*)\)", r"\1", text))


def html_table(rows: Sequence[Mapping[str, Any]], most: int | None = _MOST_ROWS) -> str:
    header, *body = _cells(rows, most)
    lines = ["".join(f"<th>{escape(cell)}</th>" for cell in header)]
    lines += ["".join(f"<td>{_cell_html(cell)}</td>" for cell in row) for row in body]
    return '<div class="table" tabindex="0"><table>' + "".join(f"<tr>{line}</tr>" for line in lines) + "</table></div>"


def as_html(summary: Summary, most: int | None = _MOST_ROWS) -> str:
    summary = _for_people(summary)
    facts = (
        f"<tr><th>{escape(_label(key))}</th><td>{_cell_html(_value_text(key, value))}</td></tr>"
        for key, value in summary.items()
        if not _is_table(value)
    )
    tables = (
        f"<h3>{escape(_label(key))}</h3>{html_table(value, most)}" for key, value in summary.items() if _is_table(value)
    )
    fact_rows = "".join(facts)
    fact_table = f'<table class="facts">{fact_rows}</table>' if fact_rows else ""
    return fact_table + "".join(tables)


class Printable:
    """A result that prints as a table, and shows itself in a notebook."""

    _most_rows: ClassVar[int | None] = _MOST_ROWS  # How many rows of each table are shown. None shows all.

    def summary(self) -> Summary:
        """The result as plain data.

        Returns:
            A dictionary with the keys that the matching command prints with --json. Its numbers stay exact.
        """
        raise NotImplementedError

    def _brief(self) -> Summary:
        """What a person is shown."""
        return self.summary()

    def __str__(self) -> str:
        return as_text(self._brief(), self._most_rows)

    def _repr_html_(self) -> str:
        return as_html(self._brief(), self._most_rows)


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
