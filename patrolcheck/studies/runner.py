"""Run many tasks, locally or on Dask. Each result is saved at once, under a key made from all that it depends on."""

import hashlib
import json
import os
import platform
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

Record = dict[str, Any]  # `status` is "done", with a `result`; or "crashed" or "timed out", with an `error`.

_LIBRARIES = ("highspy", "hypothesis", "networkx", "numba", "numpy", "python-sat", "scipy", "z3-solver")
_WAIT_VARIABLE, _WAIT_FOR_WORKERS = "PATROLCHECK_WAIT_FOR_WORKERS", 30
_GONE = "the Dask scheduler went away: run the same command again to resume"


class TaskFailed(Exception):
    """For a task that can say itself what went wrong. The arguments are a status and the cause."""


@dataclass(frozen=True)
class Job:
    """`function` lives at the top of a module. Its arguments and its result are JSON, so no disk need be shared."""

    function: Callable[..., Any]
    arguments: dict[str, Any]
    timeout: float

    @property
    def message(self) -> tuple[str, str, dict[str, Any], float, str]:
        return self.function.__module__, self.function.__name__, self.arguments, self.timeout, fingerprint()

    @property
    def key(self) -> str:
        return hashlib.sha256(json.dumps([self.message, versions()], sort_keys=True).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Runner:
    """With `retry`, tasks that crashed or timed out are run again."""

    jobs: int | None = None
    scheduler: str | None = None
    retry: bool = False
    progress: Callable[[float], None] = lambda share: None
    inputs: Sequence[PathLike] = ()

    def run(self, jobs: Sequence[Job], out: PathLike, outputs: Collection[str] = ()) -> list[Record]:
        """A record for each job, in order. Those saved in `out` by an earlier run are not run again.

        `outputs` are the files that the caller will then write in `out`.
        """
        check_folder(out, outputs, self.inputs)
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"--jobs must be 1 or more, not {self.jobs}")
        folder, keys = Path(out, ".patrolcheck-tasks"), [job.key for job in jobs]
        records = {key: record for key in keys if (record := _saved(folder / f"{key}.json"))}
        records = {key: record for key, record in records.items() if record["status"] == "done" or not self.retry}
        pending = {key: job for key, job in zip(keys, jobs, strict=True) if key not in records}
        write_text(folder / ".gitignore", "*\n")
        finished = _on_dask(pending, self.scheduler) if self.scheduler else _locally(pending, self.jobs or cores())
        with closing(finished):
            for key, record in finished if pending else ():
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
def fingerprint() -> str:
    """Of patrolcheck's own source, so that no result outlives the code that made it."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for package in ("impl", "verify", "properties", "patrolcheck"):
        for path in sorted((root / package).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _saved(path: Path) -> Record | None:
    with suppress(OSError, ValueError):
        record = json.loads(path.read_bytes())
        return record if isinstance(record, dict) and "status" in record else None
    return None


def serve_jobs(inbox: SimpleQueue[Any], send: Send) -> None:
    while True:
        module, function, arguments = inbox.get()
        try:
            result = getattr(import_module(module), function)(**arguments)
            send(("done", json.loads(json.dumps(result))))
        except TaskFailed as failure:
            send(failure.args)
        except Exception as error:
            send(("crashed", repr(error)))


class _Sandboxes:
    """Worker processes, kept warm between tasks. A task that hangs or crashes takes only its own process with it."""

    def __init__(self) -> None:
        self._idle: SimpleQueue[tuple[Worker, SimpleQueue[Any]]] = SimpleQueue()
        self._all: list[Worker] = []
        self._lock, self._closed = threading.Lock(), False

    def run(self, module: str, function: str, arguments: dict[str, Any], timeout: float, source: str) -> Record:
        if source != fingerprint():
            raise InputError("a Dask worker has another version of patrolcheck: install the same one everywhere")
        with self._lock:
            if self._closed:
                return {"status": "crashed", "error": "the run was stopped"}
            if self._idle.empty():
                replies: SimpleQueue[Any] = SimpleQueue()
                self._all.append(Worker(serve_jobs, replies))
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
        return {
            "status": status,
            "result" if status == "done" else "error": details[0],
            "seconds": time.perf_counter() - started,
        }

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for worker in self._all:
            worker.kill()


def _locally(pending: dict[str, Job], jobs: int) -> Generator[tuple[str, Record], None, None]:
    sandboxes, pool = _Sandboxes(), ThreadPoolExecutor(jobs)
    try:
        futures = {pool.submit(sandboxes.run, *job.message): key for key, job in pending.items()}
        yield from ((futures[future], future.result()) for future in as_completed(futures))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        sandboxes.close()


_ON_THIS_WORKER = _Sandboxes()


def run_on_worker(message: str) -> Record:
    """As one string, since Dask would look inside tuples and lists for tasks of its own."""
    return _ON_THIS_WORKER.run(*json.loads(message))


def _as_they_finish(client: Any, futures: Collection[Any], scheduler: str) -> Iterator[Any]:
    """A scheduler with no workers would keep its tasks for ever."""
    patience = float(positive(os.environ.get(_WAIT_VARIABLE, _WAIT_FOR_WORKERS), _WAIT_VARIABLE))
    finished: SimpleQueue[Any] = SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    left, staffed_at = len(futures), time.monotonic()
    while left:
        try:
            yield finished.get(timeout=1)
            left, staffed_at = left - 1, time.monotonic()
        except Empty:
            try:
                staffed = bool(client.nthreads())
            except (OSError, RuntimeError, AttributeError):  # The last two come from a client that has closed itself.
                raise InputError(_GONE) from None
            if staffed:
                staffed_at = time.monotonic()
            elif time.monotonic() < staffed_at + patience:
                warn(scheduler, f"the Dask scheduler has no workers; waiting up to {patience:g} s for one")
            else:
                raise InputError(
                    f"the Dask scheduler has no workers: start some with `dask worker {scheduler}`, and run the same "
                    f"command again to resume. {_WAIT_VARIABLE} sets how many seconds to wait for them"
                ) from None


def _on_dask(pending: dict[str, Job], scheduler: str) -> Generator[tuple[str, Record], None, None]:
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
            client.submit(run_on_worker, json.dumps(job.message), pure=False): key for key, job in pending.items()
        }
        for future in _as_they_finish(client, futures, scheduler):
            try:
                yield futures[future], future.result()
            except distributed.KilledWorker:
                yield futures[future], {"status": "crashed", "error": "every worker that tried it died"}
            except (OSError, CancelledError):
                raise InputError(_GONE) from None
