"""Living beside a user's own module named `impl`, `verify` or `properties`.

Ours takes the name, and passes on to theirs whatever it lacks itself. A name that both have is ours, with a warning.
Nothing happens until patrolcheck is used: pytest loads our plugin into every project.
"""

import os
import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib.abc import Loader
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import module_from_spec, spec_from_file_location
from types import ModuleType
from typing import Any

_SHARED = ("impl", "verify", "properties")
_ROOT = os.path.abspath(os.path.join(__file__, "..", "..", ".."))
_THEIRS = "patrolcheck_user_own_"  # Before the name under which their module is kept.

_taken: set[str] = set()


def _is_ours(name: str, file: str | None) -> bool:
    return file is not None and os.path.realpath(file) == os.path.realpath(os.path.join(_ROOT, name, "__init__.py"))


def _their_spec(name: str) -> ModuleSpec | None:
    if loaded := sys.modules.get(_THEIRS + name):
        return loaded.__spec__
    ours = os.path.realpath(_ROOT)
    found = PathFinder.find_spec(name, [entry for entry in sys.path if os.path.realpath(entry) != ours])
    if found is None or found.origin is None:
        folders = [os.path.join(entry, name) for entry in sys.path if os.path.realpath(entry) != ours]
        found = ModuleSpec(name, None)  # A folder with no __init__.py is a package too.
        found.submodule_search_locations = list(filter(os.path.isdir, folders))
        return found if found.submodule_search_locations else None
    return None if _is_another_copy(found.origin) else found


def _is_another_copy(file: str) -> bool:
    return os.path.isfile(os.path.join(os.path.dirname(os.path.dirname(file)), "patrolcheck", "pytest_plugin.py"))


def _modules_in(folders: Sequence[str] | None) -> set[str]:
    import pkgutil

    return {module.name for module in pkgutil.iter_modules(folders or [])}


def _names_in(file: str | None) -> set[str]:
    """Those that it binds, found without running it. `*` stands for any."""
    import symtable

    try:
        with open(file or os.devnull, encoding="utf-8", errors="replace") as stream:
            symbols = symtable.symtable(source := stream.read(), "theirs", "exec").get_symbols()
    except (OSError, SyntaxError, ValueError):
        return {"*"}
    names = {symbol.get_name() for symbol in symbols if symbol.is_assigned() or symbol.is_imported()}
    return names | ({"*"} if "import *" in source else set())


def _their_module(name: str, specification: ModuleSpec) -> ModuleType:
    if _THEIRS + name not in sys.modules:
        sys.modules[_THEIRS + name] = module = module_from_spec(specification)
        try:
            if specification.origin and specification.loader:
                specification.loader.exec_module(module)
        except BaseException:
            del sys.modules[_THEIRS + name]
            raise
    return sys.modules[_THEIRS + name]


def _their_attribute(name: str, key: str) -> Any:
    """Libraries probe every module for attributes, so theirs is run only for a name that it has."""
    wanted = key == "__all__" or not (key.startswith("__") or key in _modules_in([os.path.join(_ROOT, name)]))
    if wanted and (theirs := _their_spec(name)):
        if key == "__all__":
            module = _their_module(name, theirs)
            return getattr(module, key, [each for each in vars(module) if not each.startswith("_")])
        is_running = theirs.origin == os.path.abspath(getattr(sys.modules["__main__"], "__file__", None) or "")
        if _THEIRS + name in sys.modules or (_names_in(theirs.origin) & {key, "*"} and not is_running):
            return getattr(_their_module(name, theirs), key)
    raise AttributeError(f"module {name!r} has no attribute {key!r}")


def warn_of_overlaps() -> None:
    for name in _SHARED:
        if theirs := _their_spec(name):
            own = _modules_in(theirs.submodule_search_locations) | _names_in(theirs.origin)
            if both := sorted(own & _modules_in([os.path.join(_ROOT, name)])):
                warnings.warn(
                    f"your {theirs.origin or name} clashes with patrolcheck's own package {name}: importing "
                    f"{', '.join(f'{name}.{each}' for each in both)} gives ours. Rename yours to use it",
                    stacklevel=1,
                )


def _take(name: str) -> None:
    held = sys.modules.get(name)
    if held is None or not _is_ours(name, getattr(held, "__file__", None)):
        if held is not None:  # Whoever imported theirs still holds it, and its submodules.
            sys.modules[_THEIRS + name] = held
            ours = _modules_in([os.path.join(_ROOT, name)])
            for key in [key for key in sys.modules if key.partition(".")[0] == name]:
                if key == name or key.split(".")[1] in ours:
                    del sys.modules[key]
        specification = spec_from_file_location(name, os.path.join(_ROOT, name, "__init__.py"))
        assert specification
        assert specification.loader
        sys.modules[name] = module_from_spec(specification)
        specification.loader.exec_module(sys.modules[name])
    vars(sys.modules[name])["__getattr__"] = partial(_their_attribute, name)


def take_our_names() -> None:
    if not _taken:
        _taken.update(_SHARED)
        for name in _SHARED:
            _take(name)
        warn_of_overlaps()


class _Loaded(Loader):
    """Hands over a module that has run already."""

    def __init__(self, module: ModuleType) -> None:
        self._module = module

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return self._module

    def exec_module(self, module: ModuleType) -> None:
        pass


class Finder:
    """On `sys.meta_path`, it sees our first use, and finds the submodules of theirs."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, rest = name.rpartition(".")
        if package == "patrolcheck" and rest != "pytest_plugin":
            take_our_names()
        elif package in _taken and rest not in _modules_in([os.path.join(_ROOT, package)]):
            theirs = _their_spec(package)
            if theirs and (folders := theirs.submodule_search_locations):
                _their_module(package, theirs)  # As for any package, its __init__.py runs first.
                if loaded := sys.modules.pop(name, None):
                    return ModuleSpec(name, _Loaded(loaded))
                return PathFinder.find_spec(name, list(folders))
        return None
