"""A pytest plugin: worker processes are forked from a server that has already imported what they need.

A fresh interpreter spends about a second on imports, which is far more than most tests' problems take. A forked worker
runs the same `serve` over the same pipes, with its parent's folder, path and environment, and is killed likewise.
Workers start as they do for a user in a test marked `fresh_workers`, in any program that a test runs, and off Linux.
"""

import gc
import os
import pickle
import select
import signal
import socket
import subprocess
import sys
import threading
import traceback
from contextlib import closing, suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from verify.portfolio import workers
from verify.registry import ENGINES

_TASKS = ("patrolcheck.studies.atlas_tasks", "patrolcheck.studies.bench_tasks")
_LIBRARIES = ("highspy", "impl.numeric.jit_cache", "pysat.solvers", "scipy.sparse.csgraph", "z3")
_LONGEST_REQUEST = 2**17


class _Forked:
    """As much of `Popen` as a `Worker` uses."""

    def __init__(self, server, command, env, **_):
        _python, _flag, _script, module, function, _packages, *path = command
        (their_input, our_input), (our_output, their_output) = os.pipe(), os.pipe()
        request = pickle.dumps((module, function, path, env, os.getcwd()))
        self._line, their_line = socket.socketpair()
        with their_line:
            socket.send_fds(server, [request], [their_line.fileno(), their_input, their_output, 2])
        os.close(their_input)
        os.close(their_output)
        self.stdin, self.stdout = os.fdopen(our_input, "wb"), os.fdopen(our_output, "rb")
        self.pid = int(self._line.recv(32))
        self._process = psutil.Process(self.pid)  # It never signals another process that gets the same id.
        self._line.sendall(b"go")

    def kill(self):
        with suppress(psutil.NoSuchProcess):
            self._process.kill()

    def wait(self):
        """The worker holds the other end of the line for as long as it lives."""
        with suppress(OSError), self._line:
            self._line.recv(1)


def _launcher(popen):
    """What stands in for the module `subprocess`."""
    return SimpleNamespace(Popen=popen, PIPE=subprocess.PIPE)


def _become_a_worker(request, line, *streams):
    module, function, path, environment, folder = pickle.loads(request)
    os.setsid()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:] = dict.fromkeys([*path, *sys.path])
    os.write(line, str(os.getpid()).encode())
    os.read(line, 2)
    workers.serve(module, function)


def _reap(*_):
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def _serve_forks(requests, server):
    """Nothing is solved here, so there is no thread for a fork to lose. It ends when its input is closed."""
    from numba.core.registry import cpu_target

    for name in (*_LIBRARIES, *_TASKS, *(entry.module for entry in ENGINES.values())):
        import_module(name)
    cpu_target.target_context.refresh()
    workers.subprocess = _launcher(partial(_Forked, server))  # Workers start workers of their own.
    gc.freeze()
    signal.signal(signal.SIGCHLD, _reap)
    while sys.stdin not in select.select([sys.stdin, requests], [], [])[0]:
        request, descriptors, _, _ = socket.recv_fds(requests, _LONGEST_REQUEST, 4)
        if os.fork() == 0:
            try:
                requests.close()
                _become_a_worker(request, *descriptors)
            except BaseException:
                traceback.print_exc()
            os._exit(1)
        for descriptor in descriptors:
            os.close(descriptor)


class _Server:
    """It starts when the first worker is asked for."""

    def __init__(self):
        self._requests, self._socket = socket.socketpair(type=socket.SOCK_SEQPACKET)
        self._process, self._lock = None, threading.Lock()
        self._environment = dict(os.environ)  # As it is before any test has changed it.

    def fork(self, command, env, **_):
        with self._lock:
            if self._process is None:
                ends = self._requests.fileno(), self._socket.fileno()
                self._process = subprocess.Popen(
                    [sys.executable, "-m", __name__, *map(str, ends)],
                    cwd=Path(__file__).parents[1],
                    env=self._environment,
                    stdin=subprocess.PIPE,
                    pass_fds=ends,
                    start_new_session=True,
                )
                self._requests.close()
        return _Forked(self._socket, command, env)

    def close(self):
        self._requests.close()
        self._socket.close()
        if self._process:
            self._process.communicate()


def pytest_configure(config):
    config.addinivalue_line("markers", "fresh_workers: the test's workers are fresh interpreters, and its own children")


@pytest.fixture(scope="session", autouse=True)
def _forked_workers():
    if sys.platform != "linux":
        yield
        return
    with closing(_Server()) as server, pytest.MonkeyPatch.context() as patch:
        patch.setattr(workers, "subprocess", _launcher(server.fork))
        yield


@pytest.fixture(autouse=True)
def _fresh_workers(request):
    if request.node.get_closest_marker("fresh_workers"):
        request.getfixturevalue("monkeypatch").setattr(workers, "subprocess", subprocess)


if __name__ == "__main__":
    _serve_forks(*(socket.socket(fileno=int(number)) for number in sys.argv[1:]))
