"""How several engines take turns in one process."""

import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib import import_module

from impl.model.schedule import Schedule
from verify.bounds.proof import Proof, TooLarge
from verify.portfolio.board import Board, Bounds, Finding, Waiting
from verify.portfolio.engines import ENGINES

_TURN = 0.02  # The seconds that a turn counts for, when turns are not timed.
_FRUITFUL_TURN = _TURN / 4  # One that finds something is cheap, so that a run of finds is not broken up.
_SHORTEST_TURN = 0.002  # An engine that only waits must still fall behind the others.
_GUEST_DELAY = 0.5


def _started(board: Board, name: str) -> Iterator[Finding]:
    entry = ENGINES[name]
    engine = getattr(import_module(entry.module), entry.function)
    try:
        yield from board.run(partial(engine, entry.backend) if entry.backend else engine, entry.turns)
    except TooLarge as limit:
        yield limit


def rotate(
    board: Board,
    names: Sequence[str],
    timed: bool = False,
    before_turn: Callable[[str], None] = lambda name: None,
    guests: Sequence[str] = (),
) -> Iterator[tuple[str, Finding]]:
    """Give the next turn to the engine that has had least. Counting turns, not seconds, makes a run repeatable.

    It passes on `WAITING` only when every engine waits. `guests` are at home in another lane, and start late.
    """
    problem, on_one_grid = board.task.problem, board.task.epsilon is None and not board.task.problem.objective.over_time
    turns = {name: ENGINES[name].turns.fitted(len(problem.watched), on_one_grid) for name in (*names, *guests)}
    had = {name: each.delay + _GUEST_DELAY * (name in guests) for name, each in turns.items()}
    engines, loaded = {name: _started(board, name) for name in had}, set()
    waiting: dict[str, Bounds | None] = {}
    while engines:
        name = min(engines, key=had.__getitem__)
        before_turn(name)
        started = time.perf_counter()
        try:
            finding = next(engines[name])
        except StopIteration:
            del engines[name]
            continue
        # A first turn is mostly spent loading code, which says nothing about the engine.
        if timed and name in loaded:
            spent = max(time.perf_counter() - started, _SHORTEST_TURN)
        else:
            spent = _FRUITFUL_TURN if isinstance(finding, Schedule | Proof) else _TURN
        had[name] += spent / turns[name].share
        loaded.add(name)
        waiting[name] = board.bounds if isinstance(finding, Waiting) else None
        if isinstance(finding, Waiting) and any(waiting.get(other) != board.bounds for other in engines):
            finding = None
        yield name, finding
