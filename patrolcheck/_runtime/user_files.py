"""A user's own claims and planners, named as FILE.py:NAME. Naming a file runs it, as importing it would."""

import importlib.util
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from impl.baselines.planners import BASELINES
from impl.errors import InputError, quoted
from impl.planning.faults import OUR_PACKAGES, is_ours
from impl.planning.making import Planner, require_planner
from patrolcheck._runtime import name_clashes
from patrolcheck.formats.safe_io.reading import errors_name_file, open_input
from patrolcheck.formats.safe_io.writing import write_text

USER_PREFIX = "patrolcheck_user_"  # Starts the module name of each file that we load.
_LARGEST_FILE = 2**24  # Bytes.


def load_file(file: str) -> ModuleType:
    with errors_name_file(file):
        with open_input(file) as source:
            source.check_size(_LARGEST_FILE)
        specification = importlib.util.spec_from_file_location(USER_PREFIX + Path(file).stem, file)
        assert specification
        assert specification.loader
        module = sys.modules[specification.name] = importlib.util.module_from_spec(specification)
        folder = str(Path(file).resolve().parent)
        if folder not in sys.path:
            sys.path.append(folder)
            name_clashes.warn_of_overlaps()
        try:
            # Not through the loader, whose cache of bytecode misses an edit made within the same second.
            exec(compile(Path(file).read_bytes(), str(Path(file).resolve()), "exec"), vars(module))
        except (Exception, SystemExit) as error:
            raise InputError(f"your file raised {error!r} while it was loading") from error
    return module


def load_planner(planner: Planner | str) -> Planner:
    """A planner, the name of a baseline, or FILE.py:NAME."""
    if not isinstance(planner, str):
        require_planner(planner)
        return planner
    file, _, name = planner.rpartition(":")
    if not file.endswith(".py"):
        if planner not in BASELINES:
            raise InputError(f"unknown planner {quoted(planner)}: use FILE.py:NAME, or one of {', '.join(BASELINES)}")
        return BASELINES[planner]
    module = load_file(file)
    with errors_name_file(file):
        if not hasattr(module, name):
            own = [key for key, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__]
            raise InputError(f"it has no {quoted(name)}; it defines {', '.join(own) or 'nothing'}")
        found: Planner = getattr(module, name)
        require_planner(found)
    return found


def _modules_under(folder: Path) -> dict[str, Path]:
    """The file of each of the user's own modules that was imported from this folder."""
    files = {name: getattr(module, "__file__", None) for name, module in list(sys.modules.items())}
    paths = {
        name: Path(file).resolve() for name, file in files.items() if isinstance(file, str) and not is_ours(name, file)
    }
    return {
        name: path
        for name, path in paths.items()
        if path.suffix == ".py" and path.is_relative_to(folder) and path.is_file()
        if "site-packages" not in path.relative_to(folder).parts
        if not path.is_relative_to(Path(sys.base_prefix, "lib"))
    }


def _sources_of(file: str) -> dict[str, str]:
    """The text of a loaded file, and of each module that it imported from its own folder, by relative path."""
    folder = Path(file).resolve().parent
    paths = {Path(file).resolve(), *_modules_under(folder).values()}
    return {str(path.relative_to(folder)): path.read_text(encoding="utf-8") for path in sorted(paths)}


def bundle_sources(named: str) -> dict[str, Any]:
    """A name, or FILE.py:NAME once it is loaded, as JSON for a worker."""
    file, _, name = named.rpartition(":")
    if not file:
        return {"name": name, "sources": {}, "home": ""}
    return {"name": f"{Path(file).name}:{name}", "sources": _sources_of(file), "home": str(Path(file).resolve().parent)}


@contextmanager
def unbundled_sources(bundle: dict[str, Any]) -> Iterator[str]:
    """Put what `bundle_sources` made on this machine's disk, and yield the name by which to load it."""
    with _folder_with(bundle["sources"], bundle["home"]) as folder:
        yield str(folder / bundle["name"]) if bundle["sources"] else bundle["name"]


def _has_sources(folder: Path, sources: dict[str, str]) -> bool:
    return all(
        (folder / name).is_file() and (folder / name).read_text("utf-8") == text for name, text in sources.items()
    )


def _forget_modules_under(folder: Path) -> None:
    for name in _modules_under(folder).keys() - {"__main__"}:
        parent, _, child = name.rpartition(".")
        del sys.modules[name]
        if parent in OUR_PACKAGES:
            vars(sys.modules[parent]).pop(child, None)


@contextmanager
def _folder_with(sources: dict[str, str], home: str) -> Iterator[Path]:
    """A folder that holds these sources. What was imported from it is forgotten afterwards.

    It is `home` if that has them unchanged, so that their data files are there too. Otherwise it is a temporary one.
    """
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(home)
        if not _has_sources(folder, sources):
            folder = Path(temporary).resolve()
            for name, text in sources.items():
                write_text(folder / name, text)
        original_path = sys.path.copy()
        sys.path[:] = [entry for entry in original_path if entry != home]
        try:
            yield folder
        finally:
            sys.path[:] = original_path
            if sources:
                _forget_modules_under(folder)
