"""The arguments that public functions share, checked by name before any work begins.

Maps, patrols, planners, objectives and exact numbers are not here: each is checked by the function that reads it.
"""

import inspect
import os
from collections.abc import Callable, Iterable, Sized
from functools import wraps
from numbers import Integral, Real
from typing import NamedTuple, ParamSpec, TypeVar

from impl.errors import require_kind

P = ParamSpec("P")
R = TypeVar("R")


class _Kind(NamedTuple):
    classes: tuple[type, ...]
    words: str


_PATH = _Kind((str, os.PathLike), "a path")
_TEXT = _Kind((str,), "a string")
_WHOLE = _Kind((Integral,), "a whole number")
_FUNCTION = _Kind((Callable,), "a function")  # type: ignore[arg-type]

_KINDS = {
    **dict.fromkeys(("folder", "out", "certificate", "nodes"), _PATH),
    **dict.fromkeys(("name", "format", "encoding", "engine", "scheduler"), _TEXT),
    **dict.fromkeys(("jobs", "run"), _WHOLE),
    **dict.fromkeys(("progress", "watch"), _FUNCTION),
    "seed": _Kind((Integral, float, str, bytes, type(None)), "a whole number"),  # What `random.Random` takes.
    "memory_limit": _Kind((Real,), "a number of bytes"),
    "start": _Kind((Sized,), "a list with a node for each agent"),
    "claims": _Kind((Iterable,), "a claim's id, or a list of them"),
}


def require_path(value: object, name: str) -> None:
    require_kind(name, value, *_PATH)


def _checked(name: str, value: object) -> object:
    """A whole number of another type, such as NumPy's or 2.0, becomes an int."""
    kind = _KINDS[name]
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if is_whole and Integral in kind.classes:
        return int(value)  # type: ignore[call-overload]
    require_kind(name, value, *kind)
    return value


def checks_arguments(function: Callable[P, R]) -> Callable[P, R]:
    """Makes a function raise `InputError` for a shared argument of the wrong kind."""
    signature = inspect.signature(function)

    @wraps(function)
    def checking(*args: P.args, **kwargs: P.kwargs) -> R:
        __tracebackhide__ = True
        try:
            call = signature.bind(*args, **kwargs)
        except TypeError as error:
            raise TypeError(f"{function.__name__}(): {error}") from None
        for name, value in call.arguments.items():
            if name in _KINDS and value is not signature.parameters[name].default:
                call.arguments[name] = _checked(name, value)
        return function(*call.args, **call.kwargs)

    return checking
