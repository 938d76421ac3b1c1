"""A fresh planner for each run, from a function, a class, a factory or an instance."""

import copy
import inspect
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

from impl.errors import InputError, quoted
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.planning.faults import DEFAULT_CALL_SECONDS, blame, stopping_if_stuck
from impl.planning.situation import Situation

Planner = Callable[..., Any]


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


def _copied(planner: Planner) -> Planner:
    try:
        return copy.deepcopy(planner)
    except Exception as error:
        reason = f"{planner_name(planner)} cannot be copied ({error!r}), so its runs share its memory"
        warnings.warn(f"{reason}: pass its class, or a factory", stacklevel=2)
        return planner


def fresh(planner: Planner, problem: Problem) -> Planner:
    """A class is called, with the problem if it needs an argument. So is a factory. Anything else is copied."""
    require_planner(planner)
    is_class = _is_class(planner)
    if not is_class and not _takes(planner, 0):
        return _copied(planner)
    in_doubt = not is_class and _takes(planner, 1)  # Such as a planner that takes *args.
    with stopping_if_stuck(lambda: 0, lambda: "while it was being made", None):
        try:
            made = planner() if _takes(planner, 0) else planner(problem)
        except Exception as error:
            if in_doubt:
                return _copied(planner)
            blame(error, "while it was being made")
    if callable(made) and _takes(made, 1):
        return made  # type: ignore[no-any-return]
    if in_doubt:
        return _copied(planner)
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
        raise _Asked(name in Situation.__annotations__ or name == "arrays")


def is_online(planner: Planner, made: Planner, problem: Problem) -> bool:
    """By the annotation of one that was `made` from it, or else by what a spare one first asks of its argument."""
    try:
        annotation = str(next(iter(inspect.signature(made).parameters.values()), ""))
    except ValueError:
        annotation = ""
    if annotation.rstrip("'\"").endswith(("Situation", "Problem")):
        return "Situation" in annotation
    spare = fresh(planner, problem)
    with stopping_if_stuck(lambda: 0, lambda: "when it was first called", DEFAULT_CALL_SECONDS):
        try:
            return not isinstance(spare(_Probe(problem)), Schedule)
        except _Asked as asked:
            return bool(asked.args[0])
        except Exception:
            return True  # The real run will meet the same exception, and report it.
