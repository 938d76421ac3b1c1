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
_COMPILING = "compiling"  # A worker's message that Numba has begun to compile.
_GC_THRESHOLD = 100_000  # It is high because imports make many objects and no garbage.
_STDIN, _STDOUT, _STDERR = 0, 1, 2


def _read_messages(stream: IO[bytes], deliver: Send) -> None:
    with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
        while True:
            deliver(pickle.load(stream))


def _write_message(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    stream.flush()


class Worker:
    """Runs `target(inbox, send)` in a new process. What it sends arrives in `replies` as (worker, message)."""

    def __init__(
        self, target: Callable[[SimpleQueue[Any], Send], None], replies: SimpleQueue[tuple["Worker", Any]]
    ) -> None:
        one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        script = os.path.join(os.path.dirname(__file__), "bootstrap.py")
        path = [os.path.abspath(folder) for folder in sys.path]
        self._process = subprocess.Popen(
            [sys.executable, "-P", script, target.__module__, target.__name__, " ".join(OUR_PACKAGES), *path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **one_thread},
            start_new_session=True,  # Ctrl-C is for the parent to handle.
        )
        self.pid = self._process.pid
        self._is_killed = False
        self._outbox: SimpleQueue[object] = SimpleQueue()
        threading.Thread(target=self._write_to_process, daemon=True).start()
        threading.Thread(target=self._read_from_process, args=(replies,), daemon=True).start()

    def _write_to_process(self) -> None:
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as stream:
            while (message := self._outbox.get()) is not None:
                _write_message(stream, message)

    def _read_from_process(self, replies: SimpleQueue[tuple["Worker", Any]]) -> None:
        assert self._process.stdout

        def deliver(message: object) -> None:
            if message == _COMPILING:
                compiling.announce()
            else:
                replies.put((self, message))

        with self._process.stdout as stream:
            _read_messages(stream, deliver)
        replies.put((self, (DIED,)))

    def send(self, message: object) -> None:
        self._outbox.put(message)

    def kill(self) -> None:
        """With any processes that it has started. Until it has been waited for, no other group can get its number."""
        if hasattr(os, "killpg") and not self._is_killed:
            with suppress(OSError):
                os.killpg(self.pid, signal.SIGKILL)
        self._is_killed = True
        self._process.kill()
        self._process.wait()
        self._outbox.put(None)


def cores() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def serve(module: str, function: str) -> None:
    """The worker's side: run the function, with the parent's messages coming in on stdin and its own going out."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # A scheduler sends it to all, but the parent must handle it.
    gc.set_threshold(_GC_THRESHOLD)
    channel = os.fdopen(os.dup(_STDOUT), "wb")
    os.dup2(_STDERR, _STDOUT)  # Stray printing must not garble the channel.
    target = getattr(import_module(module), function)
    inbox: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        _read_messages(os.fdopen(os.dup(_STDIN), "rb"), inbox.put)
        os._exit(0)  # The parent is gone.

    threading.Thread(target=listen, daemon=True).start()
    with suppress(BrokenPipeError), compiling.announced(lambda: _write_message(channel, _COMPILING)):
        target(inbox, lambda message: _write_message(channel, message))
    os._exit(0)
