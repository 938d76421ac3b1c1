"""One sheet of an xlsx workbook as CSV, so that every reader of tables takes workbooks too."""

import csv
import warnings
from codecs import BOM_UTF8
from contextlib import closing
from datetime import time, timedelta
from io import StringIO
from typing import IO, Any, NamedTuple

from impl.errors import InputError, quoted

_MAX_CELLS = 12_000_000
_MAX_ROWS = 2**20  # Excel's own limit.
_LOOKED_AT = 60  # Rows, to tell a table from a page of notes.


class Sheet(NamedTuple):
    name: str
    csv: bytes  # Its lines are the sheet's rows.
    others: list[str]


def _text(value: object) -> str:
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second, microseconds=value.microsecond)
    if isinstance(value, timedelta):
        if value < timedelta(0):
            return "-" + _text(-value)
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return "" if value is None else " ".join(str(value).splitlines())


def _filled_rows(sheet: Any, least: int) -> int:
    """How many of the first rows have at least so many cells."""
    rows = sheet.iter_rows(max_row=_LOOKED_AT, values_only=True)
    return sum(sum(value is not None for value in row) >= least for row in rows)


def _as_csv(values: Any, formulas: Any, most_bytes: int) -> bytes:
    text, cells = StringIO(), 0
    writer = csv.writer(text, lineterminator="\n")
    for number, (row, typed) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        if (cells := cells + len(row)) > _MAX_CELLS or number > _MAX_ROWS or text.tell() > most_bytes:
            raise InputError(f"the sheet is past the limit of {_MAX_CELLS:,} cells, or they hold too much text")
        for cell, source in zip(row, typed, strict=True):
            if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                raise InputError(
                    f"cell {source.coordinate} has a formula that was never calculated: open the workbook in a "
                    "spreadsheet, and save it"
                )
        writer.writerow([_text(cell.value) for cell in row])
    return BOM_UTF8 + text.getvalue().encode()


def _first_table(stream: IO[bytes], most_bytes: int) -> Sheet:
    from zipfile import ZipFile

    from openpyxl import load_workbook

    archive = ZipFile(stream)
    if not any(name.startswith("xl/") for name in archive.namelist()):
        raise InputError("this is an archive, but no xlsx workbook: unpack it, or export it as CSV or xlsx")
    if sum(entry.file_size for entry in archive.infolist()) > most_bytes:
        raise InputError(f"once unpacked, it is past the limit of {most_bytes // 2**20} MiB for a workbook")
    with (
        closing(load_workbook(stream, read_only=True, data_only=True)) as values,
        closing(load_workbook(stream, read_only=True)) as formulas,
    ):
        sheets: list[Any] = [*values.worksheets, *formulas.worksheets]
        for sheet in sheets:
            sheet.reset_dimensions()  # Some writers state them wrongly.
        filled = {sheet.title: _filled_rows(sheet, 2) for sheet in values.worksheets}
        name = min(filled, key=lambda name: (filled[name] < 2, values[name].sheet_state != "visible"))
        others = [other for other in filled if other != name and _filled_rows(values[other], 1)]
        return Sheet(name, _as_csv(values[name], formulas[name], most_bytes), others)


def first_table(stream: IO[bytes], most_bytes: int) -> Sheet:
    """The first visible sheet that holds a table."""
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles and charts.
            return _first_table(stream, most_bytes)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl each raise their own kinds.
        raise InputError(f"the workbook is damaged ({quoted(error)}): save it again, or export it as CSV") from None
