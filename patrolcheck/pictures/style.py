"""What all figures share: colours, plain-text labels, node positions, and saving."""

import warnings
from io import BytesIO
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from impl.costs import Cost
from impl.errors import InputError, quoted
from impl.kernels import Array
from impl.maps import Map
from impl.paths import Paths
from patrolcheck.display import printable
from patrolcheck.formats.files import PathLike
from patrolcheck.formats.writing import replacing

# Okabe and Ito's colours without the faint yellow, then three of Paul Tol's. Markers tell agents apart too.
COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#882255", "#999933", "#332288"]
MARKERS = "osD^vP<X>*"
MOST_IN_LEGEND = 12

_MAX_LAID_OUT = 600


def agent_style(agent: int) -> dict[str, Any]:
    return {"color": COLOURS[agent % len(COLOURS)], "marker": MARKERS[(agent + agent // 10) % len(MARKERS)]}


def label(name: str, most: int = 18) -> str:
    """A user's name as plain text: matplotlib would read a pair of dollar signs as mathematics."""
    text = printable(name)
    return (text if len(text) <= most else text[: most - 1] + "…").replace("$", r"\$")


def short(cost: Cost) -> str:
    return f"{float(cost):.6g}"


def legend_below(axes: Axes, columns: int = 5, drop: float = 0.14) -> None:
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -drop), ncols=columns, frameon=False, fontsize=8)


def positions(map: Map) -> Array:
    """The map's own coordinates, or else places whose distances imitate the travel times. Scaled to a unit box."""
    size = len(map.nodes)
    angle = np.arange(size) * 2 * np.pi / size
    places = np.column_stack([np.cos(angle), np.sin(angle)])
    if map.places and len(set(map.places)) > 1:
        places = np.array(map.places)
    elif size <= _MAX_LAID_OUT:
        wanted = Paths(map, map.travel_ticks(map.rate)).matrix
        wanted = (np.minimum(wanted, wanted.T) / int(wanted.max())).astype(float)
        wanted += np.median(np.sort(wanted)[:, 1]) / 2 * (wanted > 0)  # Keeps very close nodes apart.
        centred = np.eye(size) - 1 / size
        values, vectors = np.linalg.eigh(-centred @ wanted**2 @ centred)
        places = vectors[:, :-3:-1] * np.sqrt(np.abs(values[:-3:-1]) / 2) + places * 1e-3 * (size > 2)
        weight = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
        inverse = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight)
        for _ in range(150):  # Stress majorization.
            pull = weight * wanted / (np.linalg.norm(places[:, None] - places, axis=2) + 1e-12)
            places = inverse @ (np.diag(pull.sum(axis=1)) - pull) @ places
    scaled: Array = (places - places.min(axis=0)) / np.ptp(places, axis=0).max()
    return scaled


def new_axes(width: float = 8, height: float = 5) -> Axes:
    return Figure(figsize=(width, height), layout="constrained").subplots()


def rendered(figure: Figure, format: str) -> bytes:
    stream = BytesIO()
    metadata: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format, {})
    with warnings.catch_warnings(), matplotlib.rc_context({"svg.hashsalt": "patrolcheck"}):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(stream, format=format, dpi=120, metadata=metadata, bbox_inches="tight")
    return stream.getvalue()


def format_of(path: PathLike) -> str:
    if (format := Path(path).suffix.lower()[1:]) not in ("png", "svg", "pdf"):
        raise InputError(f"cannot write a picture as {quoted(Path(path).name)}: end the name with .png, .svg or .pdf")
    return format


def save(figure: Figure, path: PathLike) -> None:
    with replacing(path) as stream:
        stream.write(rendered(figure, format_of(path)))


def figure_of(axes: Axes) -> Figure:
    figure = axes.get_figure(root=True)
    assert figure is not None
    return figure
