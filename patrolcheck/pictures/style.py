"""What all figures share: colours, plain-text labels, titles, axes of time, and saving."""

import warnings
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, MultipleLocator
from matplotlib.transforms import offset_copy

from impl.errors import InputError, quoted
from impl.model.maps import Map
from impl.model.time_units import SECONDS
from patrolcheck._text.clocks import clock
from patrolcheck._text.display import printable
from patrolcheck._text.layout import wrapped
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.formats.safe_io.writing import replacing

# Okabe and Ito's colours without the faint yellow, then three of Paul Tol's. Markers tell agents apart too.
COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#882255", "#999933", "#332288"]
MARKERS = "osD^vP<X>*"
MOST_IN_LEGEND = 12

ALARM = "#C1121F"
# The one scale of idleness, from none to the worst, in the figures and in the player.
IDLENESS = ["#FFFFE5", "#FEE391", "#FE9929", "#CC4C02", "#662506"]

_NARROW = 5  # Inches.
_LETTERS_AN_INCH = 12
_LEGEND_SYMBOL = 7  # Its width, in letters.
# The intervals that the marks on a clock's axis may have, in seconds.
_CLOCK_STEPS = [
    *(1, 2, 5, 10, 15, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30)),
    *(3600 * hours for hours in (1, 2, 3, 6, 12, 24, 48)),
]


def agent_style(agent: int) -> dict[str, Any]:
    """Each time that the colours come round again, they are paired with other markers."""
    reuses, colour = divmod(agent, len(COLOURS))
    return {"color": COLOURS[colour], "marker": MARKERS[(agent + reuses) % len(MARKERS)]}


_ZERO_WIDTH_SPACE = "\u200b"


def plain_label(name: str, most: int = 18) -> str:
    """A user's name as plain text: matplotlib would read a pair of dollar signs as mathematics.

    It would also leave a name that begins with an underscore out of the legend.
    """
    text = printable(name)
    if len(text) > most:
        text = text[: most - 1] + "…"
    if text.startswith("_"):
        text = _ZERO_WIDTH_SPACE + text
    return text.replace("$", r"\$")


def width_in_inches(axes: Axes) -> float:
    """Roughly the width that the axes will get."""
    place = axes.get_subplotspec()
    share = axes.get_position().width if place is None else len(place.colspan) / place.get_gridspec().ncols
    return float(figure_of(axes).get_figwidth() * share)


def is_narrow(axes: Axes) -> bool:
    return width_in_inches(axes) < _NARROW


def node_label(axes: Axes, name: str) -> str:
    """A node's name, short enough to stand beside the vertical axis."""
    return plain_label(name, 12 if is_narrow(axes) else 18)


def set_title(axes: Axes, *lines: str) -> None:
    columns = int(width_in_inches(axes) * _LETTERS_AN_INCH)
    text = "\n".join(part for line in lines for part in wrapped(line, columns))
    axes.set_title(text, fontsize=9 if is_narrow(axes) else 10)


def legend_entry(text: str, **look: Any) -> Line2D:
    """An entry for something that has no label of its own. One with a marker has no line, unless that is asked for."""
    look.setdefault("linestyle", "none" if "marker" in look else "-")
    return Line2D([], [], label=text, **look)


def legend_below(axes: Axes, columns: int = 4, drop: float = 34, more: Sequence[Artist] = ()) -> None:
    """`drop` is in points, to clear the labels of the axis."""
    handles = [*axes.get_legend_handles_labels()[0], *more]
    widest = max((len(str(handle.get_label())) for handle in handles), default=0) + _LEGEND_SYMBOL
    columns = max(1, min(columns, int(width_in_inches(axes) * _LETTERS_AN_INCH * 1.15) // widest))
    below = offset_copy(axes.transAxes, figure_of(axes), y=-drop, units="points")
    if handles:
        place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
        axes.legend(
            handles=handles, ncols=columns, frameon=False, fontsize=8, handletextpad=1.1, labelspacing=0.8, **place
        )


def time_axis(axis: Axis, map: Map, span: float, name: str, marks: int = 6) -> None:
    """With the times of a clock, where the map's unit is known."""
    if map.time_unit is None:
        axis.set_major_locator(MaxNLocator(marks + 2, steps=[1, 2, 5, 10]))
        axis.set_label_text(name)
        return
    unit = float(SECONDS[map.time_unit])
    step = next((step for step in _CLOCK_STEPS if span * unit <= step * marks), None)
    if step is None or span * unit < 3:
        axis.set_major_locator(MaxNLocator(marks + 2, steps=[1, 2, 5, 10]))
        axis.set_label_text(f"{name} ({map.time_unit})")
        return
    axis.set_major_locator(MultipleLocator(step / unit))
    axis.set_major_formatter(lambda time, _: clock(map, time).partition(".")[0])
    axis.set_label_text(f"{name} (h:mm:ss)")


def time_along_x(axes: Axes, map: Map, span: float, name: str = "time") -> None:
    time_axis(axes.xaxis, map, span, name, marks=3 if is_narrow(axes) else 7)


def new_axes(width: float = 8, height: float = 5) -> Axes:
    return Figure(figsize=(width, height), layout="constrained").subplots()


def rendered(figure: Figure, format: str, dpi: int = 120) -> bytes:
    """The figure as a file's content, with no date or random id, so that it is the same each time."""
    stream = BytesIO()
    metadata: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format, {})
    with warnings.catch_warnings(), matplotlib.rc_context({"svg.hashsalt": "patrolcheck"}):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(stream, format=format, dpi=dpi, metadata=metadata, bbox_inches="tight")
    return stream.getvalue()


def format_of(path: PathLike) -> str:
    format = Path(path).suffix.lower()[1:]
    if format not in ("png", "svg", "pdf"):
        raise InputError(f"cannot write a picture as {quoted(Path(path).name)}: end the name with .png, .svg or .pdf")
    return format


def save(figure: Figure, path: PathLike) -> None:
    with replacing(path) as stream:
        stream.write(rendered(figure, format_of(path)))


def figure_of(axes: Axes) -> Figure:
    figure = axes.get_figure(root=True)
    assert figure is not None
    return figure
