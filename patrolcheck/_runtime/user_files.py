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
from patrolcheck.formats.safe_io.reading import check_size, errors_name_file
from patrolcheck.formats.safe_io.writing import write_text

USER_PREFIX = "patrolcheck_user_"


def load_file(file: str) -> ModuleType:
    with errors_name_file(file):
        check_size(file, 2**24)
        specification = importlib.util.spec_from_file_location(USER_PREFIX + Path(file).stem, file)
        assert specification and specification.loader
        module = sys.modules[specification.name] = importlib.util.module_from_spec(specification)
        if (folder := str(Path(file).resolve().parent)) not in sys.path:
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
        require_planner(found := getattr(module, name))
    return found  # type: ignore[no-any-return]


def _modules_under(folder: Path) -> dict[str, Path]:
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
    """A loaded file travels with the modules that it imported from its own folder, so that editing one is seen."""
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
def unbundled_sources(parcel: dict[str, Any]) -> Iterator[str]:
    """The name by which to load what is in the parcel."""
    with _restored(parcel["sources"], parcel["home"]) as folder:
        yield str(folder / parcel["name"]) if parcel["sources"] else parcel["name"]


@contextmanager
def _restored(sources: dict[str, str], home: str) -> Iterator[Path]:
    """A folder with these sources: `home` if it has them, so that their data is there too. Then they are forgotten."""
    with tempfile.TemporaryDirectory() as spare:
        folder = Path(home)
        if not all(
            Path(home, name).is_file() and Path(home, name).read_text("utf-8") == text for name, text in sources.items()
        ):
            folder = Path(spare).resolve()
            for name, text in sources.items():
                write_text(folder / name, text)
        path = sys.path.copy()
        sys.path[:] = [entry for entry in path if entry != home]
        try:
            yield folder
        finally:
            sys.path[:] = path
            for name in _modules_under(folder).keys() - {"__main__"} if sources else ():
                parent, _, child = name.rpartition(".")
                del sys.modules[name]
                if parent in OUR_PACKAGES:
                    vars(sys.modules[parent]).pop(child, None)
