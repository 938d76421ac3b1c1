"""Worker processes that can be killed at any moment, and that die with their parent.

They are fresh interpreters, not forks, so they are safe beside threads and need no `__main__` guard.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import IO, Any

Send = Callable[[object], None]
DIED = "died"  # The last message from every worker is (DIED,).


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
        home = os.path.abspath(os.path.join(__file__, "..", "..", ".."))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, target.__module__, target.__name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **threads, "PYTHONPATH": os.pathsep.join([home, *map(os.path.abspath, sys.path)])},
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
        with self._process.stdout as stream:
            _relay(stream, lambda message: replies.put((self, message)))
        replies.put((self, (DIED,)))

    def send(self, message: object) -> None:
        self._outbox.put(message)

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._outbox.put(None)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _serve(module: str, function: str) -> None:
    gc.set_threshold(100_000)  # Imports make many objects and no garbage.
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Stray printing must not garble the channel.
    target = getattr(import_module(module), function)
    inbox: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        _relay(os.fdopen(os.dup(0), "rb"), inbox.put)
        os._exit(0)  # The parent is gone.

    threading.Thread(target=listen, daemon=True).start()
    with suppress(BrokenPipeError):
        target(inbox, lambda message: _write(channel, message))
    os._exit(0)


if __name__ == "__main__":
    _serve(*sys.argv[1:])
