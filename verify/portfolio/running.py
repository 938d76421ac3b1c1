"""Run engines in worker processes that share the best schedule and the best bound."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from queue import Empty, SimpleQueue
from typing import Any

from verify.portfolio.board import Board, Bounds, Contradiction, Task, Waiting
from verify.portfolio.shares import WorkerGroup
from verify.portfolio.stops import record_stop
from verify.portfolio.turns import take_turns
from verify.portfolio.workers import DIED, Send, Worker
from verify.registry import ENGINES, EXTRA_ENGINES, GRID_ENGINES, INSTANT_ENGINES, SEEDED_ENGINES

_POLL = 0.1  # Seconds between looks at the clock and at memory.
_GRACE = 1.0  # Seconds more, once within `epsilon`. The first schedule that gets there is often soon bettered.


def serve_engines(inbox: SimpleQueue[Any], send: Send) -> None:
    """What a worker does. Its first message says what to run, and each later one is the parent's bounds."""
    board, names, extra_engines, timed = inbox.get()

    def before_turn(name: str) -> None:
        while not inbox.empty():
            board.merge(inbox.get())
        send(("turn", name))

    try:
        for name, finding in take_turns(board, names, timed, before_turn, extra_engines):
            if isinstance(finding, Waiting):
                send(("waiting", board.bounds))
                board.merge(inbox.get())
            elif finding is not None and board.post(finding, name):
                send(("found", name, finding))
            if board.exhausted:
                break
    except Contradiction as contradiction:
        send(("contradiction", contradiction))
    except Exception as error:
        send(("failed", repr(error)))
    else:
        send(("finished",))


def runnable(task: Task) -> list[str]:
    """With `epsilon` there is no one grid, so the ladder runs the grid's engines."""
    return [name for name in task.engines if task.epsilon is None or name not in GRID_ENGINES]


def _engines_by_worker(task: Task, jobs: int) -> list[list[str]]:
    """One worker for each group. Further ones take half of the busiest, and then repeat engines with other seeds."""
    names = runnable(task)
    if jobs == 1:
        return [names]
    groups = ([name for name in names if ENGINES[name].turns.group == group] for group in WorkerGroup)
    shares = [group for group in groups if group]
    while len(shares) < jobs:
        heavy = [[name for name in share if name not in INSTANT_ENGINES] for share in shares]
        busiest = max(range(len(shares)), key=lambda index: len(heavy[index]))
        if len(heavy[busiest]) < 2:
            break
        shares.append(heavy[busiest][1::2])
        shares[busiest] = [name for name in shares[busiest] if name not in shares[-1]]
    if seeded := [name for name in names if name in SEEDED_ENGINES]:
        shares += [seeded] * (jobs - len(shares))
    return shares


@dataclass
class _Assignment:
    """What one worker was given, and what it last said."""

    task: Task
    names: list[str]
    extra_engines: list[str]
    running: str | None = None
    waiting_at: Bounds | None = None
    cause_of_death: str = "its process died"


def _largest_if_over_the_limit(workers: list[Worker], memory_limit: int) -> Worker | None:
    import psutil

    used = {}
    for worker in workers:
        with suppress(psutil.Error):
            used[worker] = psutil.Process(worker.pid).memory_info().rss
    return max(used, key=used.__getitem__) if sum(used.values()) > memory_limit else None


def run_portfolio(
    board: Board,
    jobs: int,
    stop_at: float,
    memory_limit: int,
    watch: Callable[[Bounds], None],
    notes: list[str],
    enough: Callable[[Bounds], bool],
) -> None:
    """Until the board is closed, every engine has finished or waits, or `stop_at` on the monotonic clock."""
    replies: SimpleQueue[tuple[Worker, Any]] = SimpleQueue()
    assignments: dict[Worker, _Assignment] = {}

    def start(task: Task, names: list[str], extra_engines: list[str]) -> None:
        worker = Worker(serve_engines, replies)
        assignments[worker] = _Assignment(task, names, extra_engines)
        worker.send((type(board)(task, board.bounds), names, extra_engines, jobs > 1))

    def restart_without_its_engine(stopped: _Assignment) -> None:
        others = [name for name in stopped.names if name != stopped.running]
        if stopped.running and others:
            start(stopped.task, others, [name for name in stopped.extra_engines if name != stopped.running])

    def is_worth_going_on() -> bool:
        some_are_busy = any(each.waiting_at != board.bounds for each in assignments.values())
        return some_are_busy and not board.exhausted and not enough(board.bounds)

    try:
        for index, names in enumerate(_engines_by_worker(board.task, jobs)):
            extra_engines = [name for name in EXTRA_ENGINES if name in board.task.engines and name not in names]
            start(replace(board.task, seed=board.task.seed + index), names, extra_engines)
        polled = time.monotonic()
        while is_worth_going_on() and (now := time.monotonic()) < stop_at:
            if board.closed:
                stop_at = min(stop_at, now + _GRACE)
            if now > polled + _POLL:
                polled = now
                watch(board.bounds)
                if largest := _largest_if_over_the_limit(list(assignments), memory_limit):
                    assignments[largest].cause_of_death = "it passed the memory limit"
                    largest.kill()
            try:
                worker, (kind, *details) = replies.get(timeout=min(_POLL, stop_at - now))
            except Empty:
                continue
            if worker not in assignments:
                continue
            if kind == "turn":
                assignments[worker].running = details[0]
            elif kind == "waiting":
                assignments[worker].waiting_at = details[0]
            elif kind == "contradiction":
                raise details[0]
            elif kind == "found":
                engine, finding = details
                if board.post(finding, engine):
                    for other in assignments.keys() - {worker}:
                        other.send(board.bounds)
            else:
                worker.kill()
                ended = assignments.pop(worker)
                if kind in (DIED, "failed"):
                    cause = details[0] if details else ended.cause_of_death
                    notes.append(record_stop(ended.running or "start-up", cause))
                    restart_without_its_engine(ended)
    finally:
        for worker in assignments:
            worker.kill()


def run_here(
    board: Board, stop_at: float, turns: int | None = None, enough: Callable[[Bounds], bool] = lambda bounds: False
) -> None:
    """The same in this process, for small problems. Limits are looked at only between turns."""
    for turn, (name, finding) in enumerate(take_turns(board, runnable(board.task))):
        if isinstance(finding, Waiting):
            return
        if finding is not None:
            board.post(finding, name)
        if board.closed or enough(board.bounds) or time.monotonic() > stop_at or turn == turns:
            return
