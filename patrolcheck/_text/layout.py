"""Text within 80 columns. Lines break only at spaces, so no word or number is ever split."""

import unicodedata
from collections.abc import Sequence
from itertools import zip_longest

WIDTH = 80
_GUTTER = "  "
_NARROWEST = 22  # Rather than squeeze a column of text further, a table is split.


def width_of(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(char) else 1 + (unicodedata.east_asian_width(char) in "WF") for char in text)


def wrapped(text: str, width: int = WIDTH) -> list[str]:
    if width_of(text) <= width:
        return [text]
    lines: list[str] = []
    for word in text.split(" "):
        if lines and width_of(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _lines(rows: Sequence[Sequence[str]], widths: Sequence[int]) -> list[str]:
    return [
        _GUTTER.join(part + " " * (width - width_of(part)) for part, width in zip(parts, widths, strict=True)).rstrip()
        for row in rows
        for parts in zip_longest(*map(wrapped, row, widths), fillvalue="")
    ]


def _longest_word(cells: Sequence[str]) -> int:
    return max((width_of(word) for cell in cells for word in cell.split(" ")), default=0)


def facts(rows: Sequence[Sequence[str]]) -> str:
    """Each label with its value beside it, or below it if a word of the value is too long for that."""
    left = min(max((width_of(label) for label, _ in rows), default=0), WIDTH // 2)
    room, lines = WIDTH - left - len(_GUTTER), []
    for label, value in rows:
        fits = _longest_word([value]) <= room and width_of(label) <= left
        lines += _lines([[label, value]], [left, room]) if fits else [*wrapped(label), *wrapped(value)]
    return "\n".join(lines)


def _span(widths: Sequence[int]) -> int:
    return sum(widths) + len(_GUTTER) * (len(widths) - 1)


def _fitted(columns: Sequence[Sequence[str]]) -> list[int] | None:
    """Headings give way first, and then the widest cells."""
    widths = [max(map(width_of, column)) for column in columns]
    bodies = [max([_longest_word(column), *map(width_of, column[1:])]) for column in columns]
    least = [max(_longest_word(column), min(body, _NARROWEST)) for column, body in zip(columns, bodies, strict=True)]
    for floors in (bodies, least):
        while _span(widths) > WIDTH and (loose := [n for n, floor in enumerate(floors) if widths[n] > floor]):
            widths[max(loose, key=widths.__getitem__)] -= 1
    return widths if _span(widths) <= WIDTH else None


def table(rows: Sequence[Sequence[str]]) -> str:
    """The first row is the header. A table that is too wide goes on below, with its first column repeated."""
    first, *rest = zip(*rows, strict=True)
    parts = [[first, *rest[:1]]]
    for column in rest[1:]:
        if _fitted([*parts[-1], column]):
            parts[-1].append(column)
        else:
            parts.append([first, column])
    texts = []
    for part in parts:
        if widths := _fitted(part):
            texts.append("\n".join(_lines(list(zip(*part, strict=True)), widths)))
        else:  # Even two columns are too wide.
            header, *body = zip(*part, strict=True)
            texts += [facts(list(zip(header, row, strict=True))) for row in body]
    return "\n\n".join(texts)
