"""Whose a function, a class or a module is: the user's, a trusted library's, or foreign.

The user's code is followed into all that it can name. A trusted library is taken to answer from its arguments alone.
Nothing is known of foreign code, so a planner that uses any gets no verdict.
"""

import builtins
import sys
import sysconfig
from enum import Enum
from types import BuiltinFunctionType, FunctionType, ModuleType

import numpy as np

from impl.planning.faults import is_ours

_INSTALLED = tuple({sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")})

# `random` and NumPy's generators are safe only because chance.py sees their draws.
_LIBRARIES = """
    abc argparse array bisect builtins cmath collections contextlib copy dataclasses decimal enum fractions functools
    graphlib heapq itertools json logging math numbers operator pprint queue random re reprlib statistics string struct
    textwrap types typing warnings networkx numpy scipy
"""
_BUILT_IN_FUNCTIONS = """
    __build_class__ abs all any ascii bin callable chr delattr dir divmod format getattr globals hasattr hash hex id
    isinstance issubclass iter len locals max min next oct ord pow print repr round setattr sorted sum vars
"""
TRUSTED_LIBRARIES = frozenset(_LIBRARIES.split())
_TRUSTED_BUILT_INS = frozenset(_BUILT_IN_FUNCTIONS.split())
_IMMUTABLE_TYPE = 1 << 8  # Among a class's flags.
_OUR_TRUSTED_MODULES = ("patrolcheck", "patrolcheck.planners")  # And all of `impl`.


class Origin(Enum):
    USER = "user"
    TRUSTED = "trusted"
    FOREIGN = "foreign"


def module_of(code: object) -> str:
    if isinstance(code, ModuleType):
        return str(vars(code).get("__name__"))
    if isinstance(code, FunctionType):  # Its `__module__` may be that of a function which it wraps.
        return str(code.__globals__.get("__name__"))
    return str(getattr(code, "__module__", None))


def library_of(code: object) -> str:
    """The top package. A standard module's compiled half, such as `_heapq`, counts as that module."""
    return module_of(code).partition(".")[0].lstrip("_")


def _file_of(code: object, module: str) -> str | None:
    """The file that defines `code`: None if it is built in, and "" if it was run without being imported."""
    if isinstance(code, FunctionType):
        file = code.__code__.co_filename
        is_generated = file.startswith(("<string>", "<class")) and isinstance(code.__globals__.get("__file__"), str)
        return str(code.__globals__["__file__"]) if is_generated else file
    if isinstance(code, ModuleType):
        folders = vars(code).get("__path__") or [None if sys.modules.get(module) is code else ""]
        path: str | None = vars(code).get("__file__") or next(iter(folders))
        return path
    if module not in sys.modules:
        return "" if isinstance(code, type) else None
    # A class that is made by a call, or under `exec`, may name a library as its module.
    is_made_up = isinstance(code, type) and not is_immutable(code) and not is_exported(code)
    if is_made_up and library_of(code) in ("builtins", "abc", "types", "collections"):
        return ""
    return getattr(sys.modules[module], "__file__", None)


def is_immutable(cls: type) -> bool:
    """Only a compiled class can be."""
    return bool(cls.__flags__ & _IMMUTABLE_TYPE)


def is_exported(code: object) -> bool:
    """Whether this is the very object that its module has under its name."""
    try:
        return vars(sys.modules[code.__module__])[code.__name__] is code  # type: ignore[attr-defined]
    except Exception:  # A user's `__getattr__` may raise anything.
        return False


class Origins:
    def __init__(self, package: str) -> None:
        """`package` is the planner's own, which is the user's even if it is installed."""
        self._package = None if package in TRUSTED_LIBRARIES | sys.stdlib_module_names else package

    def of(self, code: object) -> Origin:
        """For a function, a class, a module, or something else that a module exports."""
        module = module_of(code)
        file = _file_of(code, module)
        if file is not None and is_ours(module, file):
            is_trusted = module.partition(".")[0] == "impl" or module in _OUR_TRUSTED_MODULES
            return Origin.TRUSTED if is_trusted else Origin.FOREIGN
        if file is None:
            is_users = module == "__main__"
        else:
            is_installed = file.startswith((*_INSTALLED, "<frozen")) or "site-packages" in file
            is_users = not is_installed or module.partition(".")[0] == self._package
        if is_users:
            is_compiled = not isinstance(code, FunctionType | type | ModuleType) or str(file).endswith((".so", ".pyd"))
            return Origin.FOREIGN if is_compiled else Origin.USER
        if isinstance(code, BuiltinFunctionType) and code.__self__ is builtins:
            return Origin.TRUSTED if code.__name__ in _TRUSTED_BUILT_INS else Origin.FOREIGN
        return Origin.TRUSTED if library_of(code) in TRUSTED_LIBRARIES else Origin.FOREIGN

    def is_library_code(self, value: object) -> bool:
        """Whether it is a trusted library's module, class or function, and so the same for every planner."""
        if isinstance(value, np.ufunc):
            return not value.__name__.endswith("(vectorized)")  # That kind hides a user's function.
        if isinstance(value, ModuleType | type):
            return self.of(value) is Origin.TRUSTED
        if callable(value) and is_exported(value):
            return {self.of(sys.modules[value.__module__]), self.of(value)} == {Origin.TRUSTED}
        is_no_closure = isinstance(value, FunctionType) and "<locals>" not in value.__code__.co_qualname
        return is_no_closure and self.of(value) is Origin.TRUSTED
