"""Numbers as spreadsheets write them: with a decimal comma, or with their digits in groups."""

import re
from collections.abc import Sequence

from impl.errors import RowError, quoted

_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ",."}
_SPACED = re.compile("(?<=\\d)[ \u00a0\u202f'’](?=\\d{3}(?!\\d))")


class Numerals:
    """Those of one file, whose decimal mark is learnt as it is read."""

    def __init__(self, delimiter: str) -> None:
        self._delimiter = delimiter
        self._mark: str | None = None

    def plain(self, first: int, columns: Sequence[Sequence[str]]) -> list[Sequence[str]]:
        """The cells with a decimal point and no grouping. Where a mark could be either, that is an error."""
        text = "".join("".join(column) for column in columns)
        if self._mark is None and "." in text and "," not in text and self._delimiter != ";":
            self._mark = "."
        if self._mark != "," and text.isascii() and not any(mark in text for mark in ", '"):
            return list(columns)
        tidy = [[_SPACED.sub("", cell.strip()).replace("\u2212", "-") for cell in column] for column in columns]
        if self._mark is None:
            plain = {
                mark
                for column in tidy
                for cell in column
                if (mark := _last_mark(cell)) and not _GROUPED[mark].fullmatch(cell)
            }
            if not plain and self._delimiter == ";" and "," in text:
                plain = {","}
            self._mark = plain.pop() if len(plain) == 1 else None
        return [[self._number(first + row, cell) for row, cell in enumerate(column)] for column in tidy]

    def _number(self, row: int, cell: str) -> str:
        mark = _last_mark(cell)
        if not mark or (mark == "." and "," not in cell and self._mark != ","):
            return cell
        whole, _, part = cell.rpartition(mark)
        other = ",."[mark == ","]
        if _GROUPED[mark].fullmatch(cell) and mark != self._mark:
            raise RowError(
                row,
                f"{quoted(cell)} could be a decimal or thousands: write numbers without grouping, and "
                "with a decimal point",
            )
        return f"{whole.replace(other, '') if _GROUPED[other].fullmatch(whole) else whole}.{part}"


def _last_mark(cell: str) -> str:
    return cell[place] if (place := max(cell.rfind(","), cell.rfind("."))) >= 0 else ""
