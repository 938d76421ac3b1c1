"""How several engines take turns in one process."""

import time
from collections.abc import Callable, Iterator, Sequence
from importlib import import_module

from verify.bounds.proof import TooLarge
from verify.portfolio.board import Board, Finding
from verify.portfolio.engines import ENGINES

_TURN = 0.02  # The seconds that a turn counts for, when turns are not timed.
_FRUITFUL_TURN = _TURN / 4  # One that finds something is cheap, so that a run of finds is not broken up.
_SHORTEST_TURN = 0.002  # An engine that only waits must still fall behind the others.


def _started(board: Board, name: str) -> Iterator[Finding]:
    entry = ENGINES[name]
    engine = getattr(import_module(entry.module), entry.function)
    try:
        yield from engine(*([entry.backend] if entry.backend else []), board.task, board)
    except TooLarge:
        return


def rotate(
    board: Board, names: Sequence[str], timed: bool = False, before_turn: Callable[[str], None] = lambda name: None
) -> Iterator[tuple[str, Finding]]:
    """Give the next turn to the engine that has had least. Counting turns, not seconds, makes a run repeatable."""
    engines = {name: _started(board, name) for name in names}
    had, loaded = {name: ENGINES[name].turns.delay for name in names}, set()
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
            spent = _TURN if finding is None else _FRUITFUL_TURN
        had[name] += spent / ENGINES[name].turns.share
        loaded.add(name)
        yield name, finding
