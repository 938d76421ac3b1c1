"""Run engines in worker processes that share the best schedule and the best bound."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from queue import Empty, SimpleQueue
from typing import Any

from verify.portfolio.board import Board, Bounds, Contradiction, Task
from verify.portfolio.engines import ENGINES, GRID_ENGINES, INSTANT_ENGINES
from verify.portfolio.shares import Lane
from verify.portfolio.turns import rotate
from verify.portfolio.workers import DIED, Send, Worker

_POLL = 0.1  # Seconds between looks at the clock and at memory.
_SEEDED = ("annealing", "moats")  # Spare cores run more of these, with other seeds.


def serve_lane(inbox: SimpleQueue[Any], send: Send) -> None:
    task, names, bounds, timed = inbox.get()
    board = Board(task, bounds)

    def before_turn(name: str) -> None:
        while not inbox.empty():
            board.merge(inbox.get())
        send(("turn", name))

    try:
        for name, finding in rotate(board, names, timed, before_turn):
            if finding is not None and board.post(finding, name):
                send(("found", name, finding))
            if board.closed:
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


def _lanes(task: Task, jobs: int) -> list[list[str]]:
    names = runnable(task)
    if jobs == 1:
        return [names]
    lanes = [lane for side in Lane if (lane := [name for name in names if ENGINES[name].turns.lane == side])]
    while len(lanes) < jobs:
        heavy = [[name for name in lane if name not in INSTANT_ENGINES] for lane in lanes]
        busiest = max(range(len(lanes)), key=lambda index: len(heavy[index]))
        if len(heavy[busiest]) < 2:
            break
        lanes.append(heavy[busiest][1::2])
        lanes[busiest] = [name for name in lanes[busiest] if name not in lanes[-1]]
    seeded = [name for name in names if name in _SEEDED]
    return lanes + [[seeded[spare % len(seeded)]] for spare in range(jobs - len(lanes)) if seeded]


@dataclass
class _Lane:
    task: Task
    names: list[str]
    running: str | None = None
    fate: str = "its process died"


def _over_the_limit(workers: list[Worker], memory_limit: int) -> Worker | None:
    import psutil

    used = {}
    for worker in workers:
        with suppress(psutil.Error):
            used[worker] = psutil.Process(worker.pid).memory_info().rss
    return max(used, key=used.__getitem__) if sum(used.values()) > memory_limit else None


def run_portfolio(
    board: Board, jobs: int, stop_at: float, memory_limit: int, watch: Callable[[Bounds], None], notes: list[str]
) -> None:
    """Until the board is closed, every engine has finished, or `stop_at` on the monotonic clock."""
    replies: SimpleQueue[tuple[Worker, Any]] = SimpleQueue()
    lanes: dict[Worker, _Lane] = {}

    def start(task: Task, names: list[str]) -> None:
        lanes[worker := Worker(serve_lane, replies)] = _Lane(task, names)
        worker.send((task, names, board.bounds, jobs > 1))

    try:
        for index, names in enumerate(_lanes(board.task, jobs)):
            start(replace(board.task, seed=board.task.seed + index), names)
        polled = time.monotonic()
        while lanes and not board.closed and (now := time.monotonic()) < stop_at:
            if now > polled + _POLL:
                polled = now
                watch(board.bounds)
                if greedy := _over_the_limit(list(lanes), memory_limit):
                    lanes[greedy].fate = "it passed the memory limit"
                    greedy.kill()
            try:
                worker, (kind, *details) = replies.get(timeout=min(_POLL, stop_at - now))
            except Empty:
                continue
            if worker not in lanes:
                continue
            if kind == "turn":
                lanes[worker].running = details[0]
            elif kind == "contradiction":
                raise details[0]
            elif kind == "found":
                if board.post(details[1], details[0]):
                    for other in lanes.keys() - {worker}:
                        other.send(board.bounds)
            else:
                worker.kill()
                lane = lanes.pop(worker)
                if kind in (DIED, "failed"):
                    notes.append(
                        f"engine {lane.running or 'start-up'} was stopped: {details[0] if details else lane.fate}"
                    )
                    if lane.running and (others := [name for name in lane.names if name != lane.running]):
                        start(lane.task, others)
    finally:
        for worker in lanes:
            worker.kill()


def run_here(board: Board, stop_at: float, turns: int | None = None) -> None:
    """The same in this process, for small problems. Limits are looked at only between turns."""
    for turn, (name, finding) in enumerate(rotate(board, runnable(board.task))):
        if finding is not None:
            board.post(finding, name)
        if board.closed or time.monotonic() > stop_at or turn == turns:
            return
