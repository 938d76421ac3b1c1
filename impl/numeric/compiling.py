"""Word that Numba has started to compile, which takes seconds that would otherwise go unexplained."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

NEWS = "compiling, which can take a few seconds for each engine. The code is cached for later runs if it can be"

_listeners: list[Callable[[], object]] = []


def announce() -> None:
    for listener in _listeners.copy():
        listener()


@contextmanager
def announced(listener: Callable[[], object]) -> Iterator[None]:
    """Calls `listener` the first time that this process, or a worker of it, compiles something inside."""
    waiting = [listener]

    def once() -> None:
        while waiting:
            waiting.pop()()

    _listeners.append(once)
    try:
        yield
    finally:
        _listeners.remove(once)
