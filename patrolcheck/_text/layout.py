"""Text within 80 columns. Lines break only at spaces, so no word or number is ever split."""

import unicodedata
from collections.abc import Sequence
from itertools import zip_longest

WIDTH = 80
_GUTTER = "  "
_NARROWEST = 22  # Rather than squeeze a column of text further, a table is split.


def _char_width(char: str) -> int:
    if unicodedata.combining(char):
        return 0
    is_wide = unicodedata.east_asian_width(char) in ("W", "F")
    return 2 if is_wide else 1


def width_of(text: str) -> int:
    """How many columns of a terminal the text takes."""
    if text.isascii():
        return len(text)
    return sum(map(_char_width, text))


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


def _aligned_lines(rows: Sequence[Sequence[str]], widths: Sequence[int]) -> list[str]:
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
    room = WIDTH - left - len(_GUTTER)
    lines = []
    for label, value in rows:
        if _longest_word([value]) <= room and width_of(label) <= left:
            lines += _aligned_lines([[label, value]], [left, room])
        else:
            lines += wrapped(label) + wrapped(value)
    return "\n".join(lines)


def _total_width(widths: Sequence[int]) -> int:
    return sum(widths) + len(_GUTTER) * (len(widths) - 1)


def _column_widths(columns: Sequence[Sequence[str]]) -> list[int] | None:
    """Widths at which the columns fit, or None. Headings are wrapped first, and then the widest cells."""
    widths = [max(map(width_of, column)) for column in columns]
    bodies = [max([_longest_word(column), *map(width_of, column[1:])]) for column in columns]
    least = [max(_longest_word(column), min(body, _NARROWEST)) for column, body in zip(columns, bodies, strict=True)]
    for floors in (bodies, least):
        while _total_width(widths) > WIDTH:
            shrinkable = [column for column, floor in enumerate(floors) if widths[column] > floor]
            if not shrinkable:
                break
            widths[max(shrinkable, key=widths.__getitem__)] -= 1
    return widths if _total_width(widths) <= WIDTH else None


def table(rows: Sequence[Sequence[str]]) -> str:
    """The first row is the header. A table that is too wide goes on below, with its first column repeated."""
    first, *rest = zip(*rows, strict=True)
    parts = [[first, *rest[:1]]]
    for column in rest[1:]:
        if _column_widths([*parts[-1], column]):
            parts[-1].append(column)
        else:
            parts.append([first, column])
    texts = []
    for part in parts:
        if widths := _column_widths(part):
            texts.append("\n".join(_aligned_lines(list(zip(*part, strict=True)), widths)))
        else:  # Even two columns are too wide.
            header, *body = zip(*part, strict=True)
            texts += [facts(list(zip(header, row, strict=True))) for row in body]
    return "\n\n".join(texts)
