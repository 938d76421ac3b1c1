"""What commands share: reading their inputs, and showing progress on standard error."""

import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from inspect import signature
from itertools import combinations
from pathlib import Path

from impl.errors import InputError
from impl.model.maps import Map
from impl.model.problem import Objective
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.exact import positive
from patrolcheck._api.read_map import loaded
from patrolcheck._text.display import Printable, Summary
from patrolcheck.formats.maps.building import Loaded
from patrolcheck.formats.maps.json_graphs import coordinates_file
from patrolcheck.formats.maps.options import map_options
from patrolcheck.formats.patrols.loading import load_patrol
from patrolcheck.formats.patrols.logs import LogOptions
from patrolcheck.formats.safe_io.folder_contents import CERTIFICATE_FILES, COUNTEREXAMPLE_FILES
from patrolcheck.formats.safe_io.folders import files_among
from patrolcheck.formats.safe_io.reading import InputWarning, PathLike
from patrolcheck.formats.safe_io.writing import check_file

CommandResult = tuple[Printable | Summary, int]  # What to print, and the exit code.
ShowProgress = Callable[[float | str], None]


def map_from(arguments: Namespace, path: str | None = None) -> Loaded:
    options = map_options(**{name: getattr(arguments, name) for name in signature(map_options).parameters})
    return loaded(path or arguments.map, options, arguments.format, arguments.nodes)


def patrol_from(arguments: Namespace, map: Map, paths: list[str] | None = None) -> Strategy | Schedule:
    options = LogOptions(
        positive(arguments.resolution, "--resolution"), arguments.encoding, arguments.run, arguments.as_recorded
    )
    return load_patrol(paths or arguments.patrol, map, options, arguments.patrol_format)


def objective_from(arguments: Namespace) -> Objective:
    return Objective.parse(arguments.objective or "max", arguments.scale)


def note(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=1)


def inputs_of(arguments: Namespace) -> list[PathLike]:
    """Every file that the command reads. Of a folder, that is those that hold a case or a certificate."""
    names: list[object] = []
    for key in ("map", "maps", "nodes", "patrol", "planner", "claim"):
        value = getattr(arguments, key, None)
        names += value if isinstance(value, list) else [value]
    paths = files_among(*names)
    stored_names = {*COUNTEREXAMPLE_FILES, *CERTIFICATE_FILES}
    in_folders = [Path(path, name) for path in paths if os.path.isdir(path) for name in stored_names]
    coordinates = [coordinates_file(path) for path in paths if os.path.isfile(path)]
    return [*paths, *in_folders, *coordinates]


def check_outputs(arguments: Namespace, *flags: str) -> None:
    """Refuse, before any long work, a file named by one of `flags` that cannot or must not be written."""
    chosen = {flag: name for flag in flags if (name := getattr(arguments, flag)) is not None}
    for name in chosen.values():
        check_file(name, inputs_of(arguments))
    for (flag, name), (other_flag, other_name) in combinations(chosen.items(), 2):
        if os.path.realpath(name) == os.path.realpath(other_name) and not Path(name).is_char_device():
            raise InputError(f"{name}: --{flag} and --{other_flag} name the same file: choose another name for one")


@contextmanager
def progress(description: str) -> Iterator[ShowProgress]:
    """A bar on a terminal, and nothing elsewhere. Give it the share that is done, or a new description."""
    if not sys.stderr.isatty():
        yield lambda state: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(description, total=None)

        def show(state: float | str) -> None:
            if isinstance(state, str):
                bar.update(task, description=state)
            else:
                bar.update(task, total=1, completed=state)

        yield show
