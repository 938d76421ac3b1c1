"""Telling the user that Numba has started to compile. Otherwise the wait of a few seconds would go unexplained."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

NEWS = "compiling, which can take a few seconds for each engine. The code is cached for later runs if it can be"

_listeners: list[Callable[[], object]] = []


def announce() -> None:
    """Tell every listener that compiling has started."""
    for listener in _listeners.copy():
        listener()


@contextmanager
def announced(listener: Callable[[], object]) -> Iterator[None]:
    """Inside the block, calls `listener` the first time that this process, or a worker of it, compiles something."""
    uncalled = [listener]

    def call_once() -> None:
        while uncalled:
            uncalled.pop()()

    _listeners.append(call_once)
    try:
        yield
    finally:
        _listeners.remove(call_once)
