"""A fresh planner for each run, from a function, a class, a factory or an instance."""

import inspect
import io
import pickle
import warnings
from collections.abc import Callable
from copy import deepcopy
from functools import partial
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from impl.errors import InputError, quoted
from impl.model.maps import Map
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.numeric.arrays import Array
from impl.planning.faults import DEFAULT_CALL_SECONDS, blame, stopping_if_stuck
from impl.planning.situation import Situation

Planner = Callable[..., Any]

# By the fields of its argument, whether a planner that asks for one is online.
_FIELDS = {
    name: kind is Situation
    for kind in (Problem, Situation)
    for name in (*kind.__annotations__, *vars(kind))
    if not name.startswith("_")
}


def planner_name(planner: object) -> str:
    inner = planner.func if isinstance(planner, partial) else planner
    return str(getattr(inner, "__name__", type(inner).__name__))


def _takes(function: Planner, count: int) -> bool:
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        return False
    except ValueError:  # Compiled code may have no signature.
        return count == 1
    return True


def require_planner(planner: object) -> None:
    if not callable(planner):
        raise InputError(f"a planner is a function, a class, a factory or a callable instance, not {quoted(planner)}")
    if not (_takes(planner, 0) or _takes(planner, 1)):
        raise InputError(
            f"{planner_name(planner)} needs more arguments than a planner is given: fix the others with "
            "functools.partial, or wrap it in a factory that takes none"
        )


def _is_class(planner: Planner) -> bool:
    return inspect.isclass(planner.func if isinstance(planner, partial) else planner)


def can_run_itself(planner: Planner) -> bool:
    """Unlike a class or a factory, which must first make the planner that runs."""
    return callable(planner) and not _is_class(planner) and _takes(planner, 1)


def _with_its_base(array: Array, memo: dict[int, Any]) -> None:
    """Enter a copy in `deepcopy`'s memo, which is a view of the copied base if the array is a view."""
    base = array.base
    if type(array) is np.ndarray and type(base) is np.ndarray and base.flags.forc and not base.dtype.hasobject:
        copied_base = memo.setdefault(id(base), base.copy(order="K"))
        offset = array.__array_interface__["data"][0] - base.__array_interface__["data"][0]
        memo[id(array)] = np.ndarray(array.shape, array.dtype, copied_base, offset, array.strides)


def _deep_copy(planner: Planner) -> Planner:
    """`deepcopy` alone would cut a NumPy view off from its base. Its first pass lists the arrays."""
    memo: dict[int, Any] = {}
    copied = deepcopy(planner, memo)
    views = [each for each in memo.get(id(memo), ()) if isinstance(each, np.ndarray) and each.base is not None]
    if not views:
        return copied
    memo = {}
    for view in views:
        _with_its_base(view, memo)
    return deepcopy(planner, memo)


def _copied(planner: Planner) -> Planner:
    try:
        return _deep_copy(planner)
    except Exception as error:
        reason = f"{planner_name(planner)} cannot be copied ({error!r}), so its runs share its memory"
        warnings.warn(f"{reason}: pass its class, or a factory", stacklevel=2)
        return planner


def fresh(planner: Planner, problem: Problem, copy: bool = True) -> Planner:
    """A class is called, with the problem if it needs an argument. So is a factory. Anything else may be copied."""
    require_planner(planner)
    is_class = _is_class(planner)
    in_doubt = not is_class and _takes(planner, 1)  # Such as a planner that takes *args.
    made = None
    if is_class or _takes(planner, 0):
        with stopping_if_stuck(lambda: 0, lambda: "while it was being made", None):
            try:
                made = planner() if _takes(planner, 0) else planner(problem)
            except Exception as error:
                if not in_doubt:
                    blame(error, "while it was being made")
    if callable(made) and _takes(made, 1):
        return made  # type: ignore[no-any-return]
    if in_doubt:
        return _copied(planner) if copy else planner
    raise InputError(
        f"{planner_name(planner)}() gives {type(made).__name__}, which cannot be called with one argument: "
        "a planner's class needs a method __call__(self, now)"
    )


class _Asked(BaseException):
    pass


class _Probe:
    """Stands in for a planner's argument, and reports the first field that tells the two kinds apart."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def __getattr__(self, name: str) -> object:
        if name in _FIELDS:
            raise _Asked(_FIELDS[name])
        raise AttributeError(name)


def is_online(planner: Planner, made: Planner, problem: Problem) -> bool:
    """By the annotation of one that was `made` from it, or else by what a spare one first asks of its argument.

    If it fails before it asks, it is offline only if it answers a real problem with a schedule.
    """
    try:
        annotation = str(next(iter(inspect.signature(made).parameters.values()), ""))
    except ValueError:
        annotation = ""
    if annotation.rstrip("'\"").endswith(("Situation", "Problem")):
        return "Situation" in annotation
    for argument in (_Probe(problem), problem):
        spare = fresh(planner, problem)
        with stopping_if_stuck(lambda: 0, lambda: "when it was first called", DEFAULT_CALL_SECONDS):
            try:
                return not isinstance(spare(argument), Schedule)
            except _Asked as asked:
                return bool(asked.args[0])
            except Exception:
                continue
    return True  # The real run will meet the same exception, and report it.


class _StatePickler(pickle.Pickler):
    def persistent_id(self, value: object) -> int | None:
        return id(value) if isinstance(value, FunctionType | type | ModuleType | Map | Problem) else None


def own_state(planner: Planner) -> bytes | None:
    """What a copy of the planner holds, and not its code's globals. None if that cannot be compared."""
    stream = io.BytesIO()
    try:
        _StatePickler(stream, pickle.HIGHEST_PROTOCOL).dump(planner)
    except Exception:  # A user's object may raise anything.
        return None
    return stream.getvalue()
