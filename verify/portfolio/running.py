"""Run engines in worker processes that share the best schedule and the best bound."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from queue import Empty, SimpleQueue
from typing import Any

from verify.portfolio.board import Board, Bounds, Contradiction, Task, Waiting
from verify.portfolio.engines import ENGINES, GRID_ENGINES, GUEST_ENGINES, INSTANT_ENGINES, SEEDED_ENGINES
from verify.portfolio.shares import WorkerGroup
from verify.portfolio.turns import rotate
from verify.portfolio.workers import DIED, Send, Worker

_POLL = 0.1  # Seconds between looks at the clock and at memory.
_GRACE = 1.0  # Seconds more, once within `epsilon`. The first schedule that gets there is often soon bettered.


def serve_lane(inbox: SimpleQueue[Any], send: Send) -> None:
    board, names, guests, timed = inbox.get()

    def before_turn(name: str) -> None:
        while not inbox.empty():
            board.merge(inbox.get())
        send(("turn", name))

    try:
        for name, finding in rotate(board, names, timed, before_turn, guests):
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


def _lanes(task: Task, jobs: int) -> list[list[str]]:
    names = runnable(task)
    if jobs == 1:
        return [names]
    lanes = [lane for side in WorkerGroup if (lane := [name for name in names if ENGINES[name].turns.lane == side])]
    while len(lanes) < jobs:
        heavy = [[name for name in lane if name not in INSTANT_ENGINES] for lane in lanes]
        busiest = max(range(len(lanes)), key=lambda index: len(heavy[index]))
        if len(heavy[busiest]) < 2:
            break
        lanes.append(heavy[busiest][1::2])
        lanes[busiest] = [name for name in lanes[busiest] if name not in lanes[-1]]
    seeded = [name for name in names if name in SEEDED_ENGINES]
    return lanes + [seeded] * (jobs - len(lanes)) * bool(seeded)


@dataclass
class _Lane:
    task: Task
    names: list[str]
    guests: list[str]
    running: str | None = None
    waiting_at: Bounds | None = None
    fate: str = "its process died"


def _over_the_limit(workers: list[Worker], memory_limit: int) -> Worker | None:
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
    lanes: dict[Worker, _Lane] = {}

    def start(task: Task, names: list[str], guests: list[str]) -> None:
        lanes[worker := Worker(serve_lane, replies)] = _Lane(task, names, guests)
        worker.send((type(board)(task, board.bounds), names, guests, jobs > 1))

    def busy() -> bool:
        return any(lane.waiting_at != board.bounds for lane in lanes.values())

    try:
        for index, names in enumerate(_lanes(board.task, jobs)):
            guests = [name for name in GUEST_ENGINES if name in board.task.engines and name not in names]
            start(replace(board.task, seed=board.task.seed + index), names, guests)
        polled = time.monotonic()
        while busy() and not (board.exhausted or enough(board.bounds)) and (now := time.monotonic()) < stop_at:
            if board.closed:
                stop_at = min(stop_at, now + _GRACE)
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
            elif kind == "waiting":
                lanes[worker].waiting_at = details[0]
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
                        start(lane.task, others, [name for name in lane.guests if name != lane.running])
    finally:
        for worker in lanes:
            worker.kill()


def run_here(
    board: Board, stop_at: float, turns: int | None = None, enough: Callable[[Bounds], bool] = lambda bounds: False
) -> None:
    """The same in this process, for small problems. Limits are looked at only between turns."""
    for turn, (name, finding) in enumerate(rotate(board, runnable(board.task))):
        if isinstance(finding, Waiting):
            return
        if finding is not None:
            board.post(finding, name)
        if board.closed or enough(board.bounds) or time.monotonic() > stop_at or turn == turns:
            return
