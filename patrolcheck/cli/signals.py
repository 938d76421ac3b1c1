"""Ctrl-C, and SIGTERM, which CI and cluster schedulers send in its place."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_RESEND_DELAY = 0.05  # Seconds.


@contextmanager
def interruptions() -> Iterator[list[int]]:
    """Make both signals raise `KeyboardInterrupt`, and yield the list of those received.

    The list is needed because a library may turn the exception into another one. A signal that arrives in a finalizer
    or a callback, where Python drops exceptions, is sent again.
    """
    received: list[int] = []
    if threading.current_thread() is not threading.main_thread():
        yield received
        return
    timers: list[threading.Timer] = []

    def interrupt(number: int, _: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    def on_unraisable(report: Any) -> None:
        if received and issubclass(report.exc_type, KeyboardInterrupt):
            timers.append(threading.Timer(_RESEND_DELAY, signal.raise_signal, received[-1:]))
            timers[-1].start()
        elif not received:  # Otherwise it comes from an object that the interruption left half made.
            previous_hook(report)

    numbers = [each for each in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(each) not in (signal.SIG_IGN, None)]
    previous_handlers = {number: signal.signal(number, interrupt) for number in numbers}
    previous_hook = sys.unraisablehook
    sys.unraisablehook = on_unraisable
    try:
        yield received
    finally:
        for timer in timers:
            timer.cancel()
        sys.unraisablehook = previous_hook
        for number, handler in previous_handlers.items():
            signal.signal(number, handler)
