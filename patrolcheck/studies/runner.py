"""Run many tasks, locally or on Dask. Each result is saved at once, under a key made from its inputs."""

import hashlib
import json
import os
import platform
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from impl.errors import InputError, quoted
from impl.numeric.exact import positive
from patrolcheck import __version__
from patrolcheck.formats.safe_io.folders import check_folder
from patrolcheck.formats.safe_io.reading import PathLike, warn
from patrolcheck.formats.safe_io.writing import write_text
from verify.portfolio.workers import DIED, Send, Worker, cores

# `status` is "done", with a `result`; or "crashed" or "timed out", with an `error`.
TaskRecord = dict[str, Any]

_LIBRARIES = ("highspy", "hypothesis", "networkx", "numba", "numpy", "python-sat", "scipy", "z3-solver")
_WAIT_VARIABLE = "PATROLCHECK_WAIT_FOR_WORKERS"
_WAIT_FOR_WORKERS = 30  # Seconds, unless that variable is set.
CUT_SHORT = "cut_short"  # A result with this set lost time to compiling, so it is not reused.

_LONGEST_TIME_LIMIT = 2_000_000  # Seconds. A task may get twice that, and Windows cannot wait much longer.
_LONGEST_TIMEOUT = 2 * _LONGEST_TIME_LIMIT + 3600
_SCHEDULER_GONE = "the Dask scheduler went away: run the same command again to resume"


class TaskFailed(Exception):
    """Raised by a task that knows why it failed. The arguments are a status and the cause."""


@dataclass(frozen=True)
class StudyTask:
    """`function` lives at the top of a module. Its arguments and its result are JSON, so no disk need be shared."""

    function: Callable[..., Any]
    arguments: dict[str, Any]
    timeout: float
    runs_users_code: bool = (
        False  # It may then import or read anything, so its key cannot show that nothing has changed.
    )

    @property
    def message(self) -> tuple[str, str, dict[str, Any], float, str]:
        return self.function.__module__, self.function.__name__, self.arguments, self.timeout, source_digest()

    @property
    def key(self) -> str:
        return hashlib.sha256(json.dumps([self.message, versions()], sort_keys=True).encode()).hexdigest()[:32]


@dataclass
class Runner:
    """Runs tasks in `jobs` local processes, or on the Dask `scheduler`.

    With `retry`, tasks that crashed or timed out are run again. With `resume`, even those that run a user's code
    are not. `inputs` are files that no output may overwrite.
    """

    jobs: int | None = None
    scheduler: str | None = None
    retry: bool = False
    progress: Callable[[float], None] = lambda share: None
    inputs: Sequence[PathLike] = ()
    resume: bool = False
    reused: int = 0  # How many tasks it has not had to run.

    def run(self, tasks: Sequence[StudyTask], out: PathLike, outputs: Collection[str] = ()) -> list[TaskRecord]:
        """A record for each task, in order. Those saved in `out` by an earlier run are not run again.

        `outputs` are the files that the caller will then write in `out`.
        """
        check_folder(out, outputs, self.inputs)
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"--jobs must be 1 or more, not {self.jobs}")
        if any(task.timeout > _LONGEST_TIMEOUT for task in tasks):
            raise InputError(f"--time-limit may be at most {_LONGEST_TIME_LIMIT:,} s, which is about three weeks")
        folder = Path(out, ".patrolcheck-tasks")
        keys = [task.key for task in tasks]
        reusable = (key for key, task in zip(keys, tasks, strict=True) if self.resume or not task.runs_users_code)
        records = {key: record for key in reusable if (record := _saved_record(folder / f"{key}.json"))}
        if self.retry:
            records = {key: record for key, record in records.items() if record["status"] == "done"}
        self.reused += len(records)
        pending = {key: task for key, task in zip(keys, tasks, strict=True) if key not in records}
        write_text(folder / ".gitignore", "*\n")
        if not pending:
            return [records[key] for key in keys]
        finished = _on_dask(pending, self.scheduler) if self.scheduler else _locally(pending, self.jobs or cores())
        with closing(finished):
            for key, record in finished:
                try:
                    write_text(folder / f"{key}.json", json.dumps(record))
                except InputError:
                    warn(folder, "tasks cannot be saved here. The run goes on, but it could not be resumed")
                records[key] = record
                self.progress(len(records) / len(set(keys)))
        return [records[key] for key in keys]


@cache
def versions() -> dict[str, str]:
    return {
        "patrolcheck": __version__,
        "python": platform.python_version(),
        **{name: version(name) for name in _LIBRARIES},
    }


@cache
def source_digest() -> str:
    """A hash of patrolcheck's own source, so that no result outlives the code that made it."""
    root = Path(__file__).parents[2]
    digest = hashlib.sha256()
    for package in ("impl", "verify", "properties", "patrolcheck"):
        for path in sorted((root / package).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _saved_record(path: Path) -> TaskRecord | None:
    with suppress(OSError, ValueError):
        record = json.loads(path.read_bytes())
        if isinstance(record, dict) and "status" in record:
            result = record.get("result")
            return None if isinstance(result, dict) and result.get(CUT_SHORT) else record
    return None


def _end_group_with_parent() -> None:
    """A user's code may start processes, or stay in one call that no thread can break.

    A small process watches for the end of the parent's pipe, and then kills the worker's whole group.
    """
    if hasattr(os, "killpg"):
        watch = "import os, select; p = select.poll(); p.register(0, select.POLLHUP); p.poll(); os.killpg(0, 9)"
        subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", watch], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )


def serve_tasks(inbox: SimpleQueue[Any], send: Send) -> None:
    _end_group_with_parent()
    while True:
        module, function, arguments = inbox.get()
        try:
            result = getattr(import_module(module), function)(**arguments)
            send(("done", json.loads(json.dumps(result))))
        except TaskFailed as failure:
            send(failure.args)
        except Exception as error:
            send(("crashed", repr(error)))


class _WorkerPool:
    """Worker processes, kept warm between tasks. A task that hangs or crashes takes only its own process with it."""

    def __init__(self) -> None:
        self._idle: SimpleQueue[tuple[Worker, SimpleQueue[Any]]] = SimpleQueue()
        self._all: list[Worker] = []
        self._lock = threading.Lock()
        self._closed = False

    def run(self, module: str, function: str, arguments: dict[str, Any], timeout: float, source: str) -> TaskRecord:
        if source != source_digest():
            raise InputError("a Dask worker has another version of patrolcheck: install the same one everywhere")
        with self._lock:
            if self._closed:
                return {"status": "crashed", "error": "the run was stopped"}
            if self._idle.empty():
                replies: SimpleQueue[Any] = SimpleQueue()
                self._all.append(Worker(serve_tasks, replies))
                self._idle.put((self._all[-1], replies))
            worker, replies = self._idle.get()
        started = time.perf_counter()
        worker.send((module, function, arguments))
        try:
            status, *details = replies.get(timeout=timeout)[1]
        except Empty:
            worker.kill()
            return {"status": "timed out", "error": f"no result in {timeout:g} s"}
        if status == DIED:
            worker.kill()
            return {"status": "crashed", "error": "its process died"}
        self._idle.put((worker, replies))
        field = "result" if status == "done" else "error"
        return {"status": status, field: details[0], "seconds": time.perf_counter() - started}

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for worker in self._all:
            worker.kill()


def _locally(pending: dict[str, StudyTask], jobs: int) -> Generator[tuple[str, TaskRecord], None, None]:
    workers = _WorkerPool()
    threads = ThreadPoolExecutor(jobs)
    try:
        futures = {threads.submit(workers.run, *task.message): key for key, task in pending.items()}
        yield from ((futures[future], future.result()) for future in as_completed(futures))
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        workers.close()


_POOL_OF_THIS_DASK_WORKER = _WorkerPool()


def run_on_worker(message: str) -> TaskRecord:
    """The task comes as one string, since Dask would look inside tuples and lists for tasks of its own."""
    return _POOL_OF_THIS_DASK_WORKER.run(*json.loads(message))


def _as_they_finish(client: Any, futures: Collection[Any], scheduler: str) -> Iterator[Any]:
    """Yield each future when it is done. Give up on a scheduler with no workers, which would keep them for ever."""
    longest_wait = float(positive(os.environ.get(_WAIT_VARIABLE, _WAIT_FOR_WORKERS), _WAIT_VARIABLE))
    finished: SimpleQueue[Any] = SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    left = len(futures)
    workers_seen_at = time.monotonic()
    while left:
        try:
            yield finished.get(timeout=1)
            left -= 1
            workers_seen_at = time.monotonic()
        except Empty:
            try:
                has_workers = bool(client.nthreads())
            except (OSError, RuntimeError, AttributeError):  # The last two come from a client that has closed itself.
                raise InputError(_SCHEDULER_GONE) from None
            if has_workers:
                workers_seen_at = time.monotonic()
            elif time.monotonic() < workers_seen_at + longest_wait:
                warn(scheduler, f"the Dask scheduler has no workers; waiting up to {longest_wait:g} s for one")
            else:
                raise InputError(
                    f"the Dask scheduler has no workers: start some with `dask worker {scheduler}`, and run the same "
                    f"command again to resume. {_WAIT_VARIABLE} sets how many seconds to wait for them"
                ) from None


def _on_dask(pending: dict[str, StudyTask], scheduler: str) -> Generator[tuple[str, TaskRecord], None, None]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler needs Dask: install patrolcheck with its extra, as in pip install ".[cluster]"'
        ) from None
    try:
        client = distributed.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"no Dask scheduler answers at {quoted(scheduler)}: start one with `dask scheduler`") from None
    with client:
        futures = {
            client.submit(run_on_worker, json.dumps(task.message), pure=False): key for key, task in pending.items()
        }
        for future in _as_they_finish(client, futures, scheduler):
            try:
                yield futures[future], future.result()
            except distributed.KilledWorker:
                yield futures[future], {"status": "crashed", "error": "every worker that tried it died"}
            except (OSError, CancelledError):
                raise InputError(_SCHEDULER_GONE) from None
