"""Whose fault it is when a run of a planner fails, and how a planner that never returns is stopped."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from traceback import walk_tb
from typing import NoReturn

from impl.errors import InputError

OUR_PACKAGES = ("impl", "verify", "properties", "patrolcheck")
DEFAULT_CALL_SECONDS = 60.0  # Seconds for one decision of an online planner, unless a time limit says otherwise.

_LOOKS = 4  # At the planner's progress, within its allowance.
_patience: ContextVar[float | None] = ContextVar("patience", default=None)


class PlannerError(Exception):
    """A user's planner raised an exception or made an illegal move."""


class PlannerStuck(TimeoutError):
    """A planner took too long over one decision. It might yet have returned, so this refutes nothing."""


class _Interrupt(BaseException):
    """Not an Exception, so that the planner's own handlers let it through."""


def is_ours(module: str, file: str) -> bool:
    """By its file too, since a user may have a module of one of these names."""
    root = __file__[: -len("impl/planning/faults.py")]
    package = module.partition(".")[0]
    return package in OUR_PACKAGES and file.startswith((f"{root}{package}/", f"{root}{package}\\"))


def blame(error: Exception, where: str = "") -> NoReturn:
    """An error that began in our own code is ours, unless it says that we were asked something impossible."""
    *_, (frame, _) = walk_tb(error.__traceback__)
    module = frame.f_globals.get("__name__", "")
    asked_wrongly = isinstance(error, InputError) or module.startswith(__name__.rpartition(".")[0])
    if is_ours(module, frame.f_code.co_filename) and not asked_wrongly:
        raise error
    raise PlannerError(f"your planner raised {error!r} {where}".rstrip()) from error


@contextmanager
def call_time_limit(seconds: float | None) -> Iterator[None]:
    """Inside, any one call of a planner may take so long. None leaves things as they are."""
    token = _patience.set(seconds or _patience.get())
    try:
        yield
    finally:
        _patience.reset(token)


@contextmanager
def stopping_if_stuck(progress: Callable[[], object], where: Callable[[], str], usual: float | None) -> Iterator[None]:
    """Raises `PlannerStuck` once `progress` has stood still for too long. Only the main thread can be interrupted."""
    seconds = _patience.get() or usual
    possible = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    if seconds is None or seconds > 1e8 or not possible or signal.getsignal(signal.SIGALRM) is None:
        yield
        return
    started, seen, still = time.monotonic(), progress(), 0

    def look(*_: object) -> None:
        nonlocal seen, still
        seen, still = progress(), still + 1 if progress() == seen else 0
        if still >= _LOOKS:
            raise _Interrupt

    handler = signal.signal(signal.SIGALRM, look)
    delay, interval = signal.setitimer(signal.ITIMER_REAL, seconds / _LOOKS, seconds / _LOOKS)
    try:
        yield
    except _Interrupt:
        raise PlannerStuck(f"your planner did not return within {seconds:g} s {where()}".rstrip()) from None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        if delay:  # Another timer was running, such as that of a test runner.
            signal.setitimer(signal.ITIMER_REAL, max(delay - (time.monotonic() - started), 1e-3), interval)
