"""Rows of results as CSV and as LaTeX."""

from collections.abc import Sequence
from fractions import Fraction

from impl.numeric.exact import number_text
from patrolcheck._text.display import Summary, plain, printable
from patrolcheck.formats.tables.csv_tables import csv_text

_LATEX = {char: "\\" + char for char in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "±": r"$\pm$",
    "÷": r"$\div$",
    "∞": r"$\infty$",
}


def _cell(value: object) -> object:
    """A spreadsheet would take 1/3 for a date, so a number whose decimals never end gets a float's digits."""
    return float(value) if isinstance(value, Fraction) and "/" in number_text(value) else plain(value)


def table_text(rows: Sequence[Summary]) -> str:
    keys = list(dict.fromkeys(key for row in rows for key in row))
    return csv_text([keys, *([_cell(row.get(key)) for key in keys] for row in rows)])


def latex_table(rows: Sequence[Sequence[str]], alignment: str) -> str:
    """A `tabular` that needs no package. The first row is the header."""
    head, *body = (
        " & ".join(printable(cell).translate(str.maketrans(_LATEX)) for cell in row) + r" \\" for row in rows
    )
    return "\n".join(
        [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}", ""]
    )
