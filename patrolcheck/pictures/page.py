"""What every report is made of: one HTML file that works offline, with figures for wide and for narrow screens."""

from base64 import b64encode
from collections.abc import Callable
from html import escape
from pathlib import Path

from matplotlib.axes import Axes

from patrolcheck.pictures.style import figure_of, new_axes, rendered

_WIDE_INCHES = 8
_WIDE_DPI = 120
_PHONE_INCHES = 3.7
_PHONE_DPI = 190
_PHONE_PIXELS = 560  # The widest screen that gets the narrow figures.


def read_asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def data_link(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{b64encode(content).decode()}"


def _png_link(draw: Callable[[Axes], None], width: float, height: float, dpi: int) -> str:
    axes = new_axes(width, height)
    draw(axes)
    return data_link("image/png", rendered(figure_of(axes), "png", dpi))


def figure_html(description: str, draw: Callable[[Axes], None], height: float = 5) -> str:
    """The figure as HTML. It is drawn twice, since one that is shrunk to a phone's width cannot be read."""
    large = _png_link(draw, _WIDE_INCHES, height, _WIDE_DPI)
    small = _png_link(draw, _PHONE_INCHES, height, _PHONE_DPI)
    source = f'<source media="(max-width: {_PHONE_PIXELS}px)" srcset="{small}">'
    return f'<figure><picture>{source}<img alt="{escape(description)}" src="{large}"></picture></figure>'


def page_html(title: str, verdict: str, good: bool, *parts: str) -> str:
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<title>{escape(title)}</title><style>{read_asset('report.css')}</style></head><body><main><h1>{escape(title)}</h1>"
        f'<p class="verdict {"good" if good else "bad"}">{escape(verdict)}</p>{"".join(parts)}</main></body></html>\n'
    )
