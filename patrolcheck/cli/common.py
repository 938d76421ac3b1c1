"""What commands share: reading their inputs, and showing progress on standard error."""

import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from impl.errors import InputError
from impl.exact import positive
from impl.maps import Map
from impl.problem import Objective
from impl.schedule import Schedule
from impl.strategy import Strategy
from patrolcheck.display import Shown, Summary
from patrolcheck.formats.draft import Loaded, MapOptions
from patrolcheck.formats.files import InputWarning
from patrolcheck.formats.patrols import load_patrol
from patrolcheck.inputs import loaded

Result = tuple[Shown | Summary, int]  # What to print, and the exit code.
Update = Callable[[float | str], None]


def map_from(arguments: Namespace, path: str | None = None) -> Loaded:
    speed, resolution = positive(arguments.speed, "--speed"), positive(arguments.resolution, "--resolution")
    options = MapOptions(
        speed, arguments.weight, resolution, arguments.largest_component, arguments.undirected, arguments.encoding
    )
    return loaded(path or arguments.map, options, arguments.format, arguments.nodes)


def patrol_from(arguments: Namespace, map: Map, paths: list[str] | None = None) -> Strategy | Schedule:
    resolution = positive(arguments.resolution, "--resolution")
    return load_patrol(paths or arguments.patrol, map, resolution, arguments.encoding, arguments.patrol_format)


def objective_from(arguments: Namespace) -> Objective:
    return Objective.parse(arguments.objective, arguments.scale)


def note(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=1)


def check_outputs(arguments: Namespace, files: tuple[str, ...] = ("out",), folders: tuple[str, ...] = ()) -> None:
    """Before any long work: an output must be possible to write, and must not replace an input."""
    inputs = [getattr(arguments, "map", None), getattr(arguments, "nodes", None), *getattr(arguments, "patrol", [])]
    for flag in files + folders:
        if (name := getattr(arguments, flag)) is None:
            continue
        path = Path(name).resolve()
        if any(path == Path(source).resolve() for source in inputs if source):
            raise InputError(f"{name}: --{flag} would overwrite an input: choose another name")
        if path.exists() and path.is_dir() != (flag in folders):
            raise InputError(f"{name}: --{flag} must name a {'folder' if flag in folders else 'file'}")
        if not (parent := next(folder for folder in path.parents or [path] if folder.exists())).is_dir():
            raise InputError(f"{name}: {parent} is a file, not a folder: choose another path")


@contextmanager
def progress(description: str) -> Iterator[Update]:
    """A bar on a terminal, and nothing elsewhere. Give it the share that is done, or a new description."""
    if not sys.stderr.isatty():
        yield lambda news: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(description, total=None)
        yield (
            lambda news: (
                bar.update(task, description=news)
                if isinstance(news, str)
                else bar.update(task, total=1, completed=news)
            )
        )
