"""Whose fault it is when a run of a planner fails, and how a planner that never returns is stopped."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from traceback import walk_tb
from types import FrameType
from typing import NoReturn

from impl.errors import InputError

OUR_PACKAGES = ("impl", "verify", "properties", "patrolcheck")
DEFAULT_CALL_SECONDS = 60.0  # Seconds for one decision of an online planner, unless a time limit says otherwise.

_CLEAN_UPS = ("gc_callback", "__del__")  # Python prints an exception that is raised in these, and then drops it.
_PROGRESS_CHECKS = 4  # How often progress is checked within the time that one call may take.
_LONGEST_TIMER = 1e8  # Seconds. A system's timer may refuse more, and such a limit is as good as none.
_SHORTEST_TIMER = 1e-3  # Seconds. A delay of 0 would switch the timer off.

_call_seconds: ContextVar[float | None] = ContextVar("call_seconds", default=None)
_is_overdue: ContextVar[Callable[[], bool]] = ContextVar("is_overdue", default=lambda: False)


class PlannerError(Exception):
    """A user's planner raised an exception or made an illegal move."""


class PlannerStuck(TimeoutError):
    """A planner took too long over one decision. It might yet have returned, so this refutes nothing."""


class _Interrupt(BaseException):
    """Not an Exception, so that the planner's own handlers let it through."""


class Overdue(BaseException):
    """The work within `giving_up_when` has taken too long, though no one call of a planner has."""


def is_ours(module: str, file: str) -> bool:
    """Whether a module is part of patrolcheck. Its file counts too, since a user may have a module of that name."""
    root = __file__[: -len("impl/planning/faults.py")]
    package = module.partition(".")[0]
    return package in OUR_PACKAGES and file.startswith((f"{root}{package}/", f"{root}{package}\\"))


def blame(error: Exception, where: str = "", who: str = "planner") -> NoReturn:
    """Raise the error again as a `PlannerError` if it is the planner's fault, or else unchanged.

    An error that began in our own code is ours, unless it says that we were asked something impossible.
    """
    *_, (frame, _) = walk_tb(error.__traceback__)
    module = frame.f_globals.get("__name__", "")
    this_package = __name__.rpartition(".")[0]  # It has the views, which raise if a planner asks for an unknown node.
    asked_wrongly = isinstance(error, InputError) or module.startswith(this_package)
    if is_ours(module, frame.f_code.co_filename) and not asked_wrongly:
        raise error
    raise PlannerError(f"your {who} raised {error!r} {where}".rstrip()) from error


@contextmanager
def call_time_limit(seconds: float | None) -> Iterator[None]:
    """Inside the block, one call of a planner may take at most `seconds`. None keeps the present limit."""
    token = _call_seconds.set(seconds or _call_seconds.get())
    try:
        yield
    finally:
        _call_seconds.reset(token)


def _can_interrupt() -> bool:
    if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        return False
    return signal.getsignal(signal.SIGALRM) is not None  # A handler that was not set from Python cannot be put back.


@contextmanager
def stopping_if_stuck(
    progress: Callable[[], object], where: Callable[[], str], usual: float | None, who: str = "planner"
) -> Iterator[None]:
    """Raises `PlannerStuck` once `progress` has stood still for too long. Only the main thread can be interrupted.

    The limit is that of `call_time_limit`, or else `usual` seconds. `where` gives the end of the message.
    """
    seconds = _call_seconds.get() or usual
    if seconds is None or seconds > _LONGEST_TIMER or not _can_interrupt():
        yield
        return
    started = time.monotonic()
    last_progress = progress()
    checks_without_progress = 0

    def check_progress(_: int, frame: FrameType | None) -> None:
        nonlocal last_progress, checks_without_progress
        if frame and frame.f_code.co_name in _CLEAN_UPS:
            return
        if _is_overdue.get()():
            raise Overdue
        current = progress()
        checks_without_progress = checks_without_progress + 1 if current == last_progress else 0
        last_progress = current
        if checks_without_progress >= _PROGRESS_CHECKS:
            raise _Interrupt

    handler = signal.signal(signal.SIGALRM, check_progress)
    delay, interval = signal.setitimer(signal.ITIMER_REAL, seconds / _PROGRESS_CHECKS, seconds / _PROGRESS_CHECKS)
    try:
        yield
    except _Interrupt:
        raise PlannerStuck(f"your {who} did not return within {seconds:g} s {where()}".rstrip()) from None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        if delay:  # Another timer was running, such as that of a test runner.
            signal.setitimer(signal.ITIMER_REAL, max(delay - (time.monotonic() - started), _SHORTEST_TIMER), interval)


@contextmanager
def giving_up_when(is_overdue: Callable[[], bool]) -> Iterator[None]:
    """Raises `Overdue` once that is so. It is asked whenever a planner's progress is checked, and as often outside."""
    token = _is_overdue.set(is_overdue)
    try:
        with stopping_if_stuck(time.monotonic, str, DEFAULT_CALL_SECONDS):
            yield
    finally:
        _is_overdue.reset(token)
