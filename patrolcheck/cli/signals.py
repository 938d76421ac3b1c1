"""Ctrl-C, and SIGTERM, which CI and cluster schedulers send in its place."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_AGAIN_AFTER = 0.05  # Seconds.


@contextmanager
def interruptions() -> Iterator[list[int]]:
    """Inside, both raise `KeyboardInterrupt`. The list has those that came: a library may turn one into another error.

    One that was raised in a finalizer or a callback, where Python drops it, is sent again.
    """
    received: list[int] = []
    if threading.current_thread() is not threading.main_thread():
        yield received
        return
    timers: list[threading.Timer] = []

    def interrupt(number: int, _: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    def dropped(report: Any) -> None:
        if received and issubclass(report.exc_type, KeyboardInterrupt):
            timers.append(threading.Timer(_AGAIN_AFTER, signal.raise_signal, received[-1:]))
            timers[-1].start()
        elif not received:  # Otherwise it comes from an object that the interruption left half made.
            hook(report)

    numbers = [each for each in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(each) not in (signal.SIG_IGN, None)]
    before = {number: signal.signal(number, interrupt) for number in numbers}
    hook, sys.unraisablehook = sys.unraisablehook, dropped
    try:
        yield received
    finally:
        for timer in timers:
            timer.cancel()
        sys.unraisablehook = hook
        for number, handler in before.items():
            signal.signal(number, handler)
