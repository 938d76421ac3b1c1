"""Worker processes that can be killed at any moment, and that die with their parent.

They are fresh interpreters, not forks, so they are safe beside threads and need no `__main__` guard.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import IO, Any

from impl.numeric import compiling
from impl.planning.faults import OUR_PACKAGES

Send = Callable[[object], None]
DIED = "died"  # The last message from every worker is (DIED,).
_COMPILING = "compiling"


def _relay(stream: IO[bytes], deliver: Send) -> None:
    with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
        while True:
            deliver(pickle.load(stream))


def _write(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    stream.flush()


class Worker:
    """Runs `target(inbox, send)` in a new process. What it sends arrives in `replies` as (worker, message)."""

    def __init__(
        self, target: Callable[[SimpleQueue[Any], Send], None], replies: SimpleQueue[tuple["Worker", Any]]
    ) -> None:
        threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        script, path = os.path.join(os.path.dirname(__file__), "bootstrap.py"), map(os.path.abspath, sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", script, target.__module__, target.__name__, " ".join(OUR_PACKAGES), *path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **threads},
            start_new_session=True,  # Ctrl-C is for the parent to handle.
        )
        self.pid = self._process.pid
        self._outbox: SimpleQueue[object] = SimpleQueue()
        threading.Thread(target=self._feed, daemon=True).start()
        threading.Thread(target=self._listen, args=(replies,), daemon=True).start()

    def _feed(self) -> None:
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as stream:
            while (message := self._outbox.get()) is not None:
                _write(stream, message)

    def _listen(self, replies: SimpleQueue[tuple["Worker", Any]]) -> None:
        assert self._process.stdout

        def deliver(message: object) -> None:
            if message == _COMPILING:
                compiling.announce()
            else:
                replies.put((self, message))

        with self._process.stdout as stream:
            _relay(stream, deliver)
        replies.put((self, (DIED,)))

    def send(self, message: object) -> None:
        self._outbox.put(message)

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._outbox.put(None)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def serve(module: str, function: str) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # A scheduler sends it to every process, but it is the parent's.
    gc.set_threshold(100_000)  # Imports make many objects and no garbage.
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Stray printing must not garble the channel.
    target = getattr(import_module(module), function)
    inbox: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        _relay(os.fdopen(os.dup(0), "rb"), inbox.put)
        os._exit(0)  # The parent is gone.

    threading.Thread(target=listen, daemon=True).start()
    with suppress(BrokenPipeError), compiling.announced(lambda: _write(channel, _COMPILING)):
        target(inbox, lambda message: _write(channel, message))
    os._exit(0)
