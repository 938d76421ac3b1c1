"""How several engines take turns in one process."""

import time
import traceback
from collections.abc import Callable, Iterator, Sequence

from impl.model.schedule import Schedule
from verify.bounds.proof import Proof
from verify.portfolio.board import Board, Bounds, Finding, Waiting
from verify.portfolio.starting import start_engine
from verify.portfolio.stops import record_stop
from verify.registry import ENGINES, grids_bound_the_cost

_TURN = 0.02  # The seconds that a turn counts for, when turns are not timed.
_FRUITFUL_TURN = _TURN / 4  # One that finds something is cheap, so that a run of finds is not broken up.
_SHORTEST_TURN = 0.002  # An engine that only waits must still fall behind the others.
_EXTRA_ENGINE_DELAY = 0.5


def take_turns(
    board: Board,
    names: Sequence[str],
    timed: bool = False,
    before_turn: Callable[[str], None] = lambda name: None,
    extra_engines: Sequence[str] = (),
) -> Iterator[tuple[str, Finding]]:
    """Give the next turn to the engine that has had least. Counting turns, not seconds, makes a run repeatable.

    It passes on `WAITING` only when every engine waits. `extra_engines` also run in another worker, and start late.
    """
    problem = board.task.problem
    on_one_grid = board.task.epsilon is None and grids_bound_the_cost(problem)
    turns = {
        name: ENGINES[name].turns.for_size(len(problem.watched), problem.agents, on_one_grid)
        for name in (*names, *extra_engines)
    }
    time_used = {name: each.delay for name, each in turns.items()}
    for name in extra_engines:
        time_used[name] += _EXTRA_ENGINE_DELAY
    engines = {name: start_engine(name, board) for name in turns}
    loaded = set()
    waiting_at: dict[str, Bounds | None] = {}
    while engines:
        name = min(engines, key=time_used.__getitem__)
        before_turn(name)
        started = time.perf_counter()
        try:
            finding = next(engines[name])
        except StopIteration:
            del engines[name]
            continue
        except Exception:
            record_stop(name, traceback.format_exc())
            raise
        # A first turn is mostly spent loading code, which says nothing about the engine.
        if timed and name in loaded:
            spent = max(time.perf_counter() - started, _SHORTEST_TURN)
        else:
            spent = _FRUITFUL_TURN if isinstance(finding, Schedule | Proof) else _TURN
        time_used[name] += spent / turns[name].share
        loaded.add(name)
        waiting_at[name] = board.bounds if isinstance(finding, Waiting) else None
        if isinstance(finding, Waiting) and any(waiting_at.get(other) != board.bounds for other in engines):
            finding = None
        yield name, finding
