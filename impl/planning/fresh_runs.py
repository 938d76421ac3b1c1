"""Runs of a planner that has never been run, copied or restored, to confirm what a search of its states has found.

Each is made in a fork of this process as it was before the search. A system that cannot fork puts the planner's memory
back instead.
"""

import os
import random
import signal
import sys
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import partial
from itertools import chain, cycle
from multiprocessing.connection import Connection, Pipe
from typing import Any, NamedTuple, NoReturn

from impl.model.problem import Problem
from impl.model.strategy import Strategy
from impl.planning.draws import Scripted
from impl.planning.faults import DEFAULT_CALL_SECONDS, PlannerError, PlannerStuck
from impl.planning.making import Planner, fresh
from impl.planning.memory.planner_memory import PlannerMemory
from impl.planning.running import run_online
from impl.planning.situation import Situation, legal_move

CAN_FORK = hasattr(os, "fork")

_RUN_SECONDS = 2 * DEFAULT_CALL_SECONDS
_RANDOM_RUN_SECONDS = 1.0  # A slow planner's random run is cut short.
_RANDOM_OUTCOME_BITS = 40


class Script(NamedTuple):
    """One run: where it starts, how long it lasts, and the outcome of each draw. With a `seed`, they are random."""

    start: tuple[str, ...]
    duration: Fraction
    draws: tuple[int, ...] = ()
    repeated_draws: tuple[int, ...] = ()  # These follow the others, again and again.
    seed: int | None = None


class Answer(NamedTuple):
    """What the planner drew and decided at one stop. A `dwell` of None is for ever."""

    draws: tuple[int, ...]
    target: int
    dwell: Fraction | None


class FreshRun(NamedTuple):
    answers: list[Answer]
    log: Strategy | None  # None if the planner failed, or the run was a random one.
    fault: str | None = None


RunFresh = Callable[[Script], FreshRun]


class _CutShort(BaseException):
    pass


def run_script(planner: Planner, problem: Problem, script: Script) -> FreshRun:
    """By the ordinary loop, in this process. An instance runs itself, and no copy of it."""
    if script.seed is None:
        draws = Scripted(chain(script.draws, cycle(script.repeated_draws)))
    else:
        draws = Scripted(iter(partial(random.Random(script.seed).getrandbits, _RANDOM_OUTCOME_BITS), None))
    answers: list[Answer] = []
    stop_at = time.monotonic() + _RANDOM_RUN_SECONDS

    def noting(now: Situation) -> Any:
        if script.seed is not None and time.monotonic() > stop_at:
            raise _CutShort
        draws.taken.clear()
        answer = made(now)
        with suppress(PlannerError):  # The loop reports an illegal move, with where it happened.
            move = legal_move(problem.map, problem.map.index(now.node), answer)
            answers.append(Answer(tuple(outcome for outcome, _ in draws.taken), *move))
        return answer

    try:
        made = fresh(planner, problem, copy=False)
        log = run_online(noting, problem, script.duration, 0, script.start, draws=draws, pending=True)
    except PlannerError as fault:
        return FreshRun(answers, None, str(fault))
    except _CutShort:
        return FreshRun(answers, None)
    return FreshRun(answers, log if script.seed is None else None)


def _fork() -> int:
    with warnings.catch_warnings():
        # A fork beside threads may hang. That only leaves a run unconfirmed, since nobody waits for ever.
        warnings.simplefilter("ignore", DeprecationWarning)
        return os.fork()


def _serve(connection: Connection, run: RunFresh) -> NoReturn:
    """Stay as the process was, and fork again for each run."""
    try:
        os.setpgid(0, 0)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)
        sys.stdout = sys.stderr = open(os.devnull, "w")  # noqa: SIM115
        while True:
            script = connection.recv()
            if child := _fork():
                if os.waitpid(child, 0)[1]:
                    connection.send("its process died")
                continue
            try:
                connection.send(run(script))
            except BaseException as error:  # Even `sys.exit` in the planner.
                connection.send(traceback.format_exception_only(error)[-1].strip())
            os._exit(0)
    finally:
        os._exit(0)


@contextmanager
def _forked_runs(planner: Planner, problem: Problem) -> Iterator[RunFresh]:
    ours, theirs = Pipe()
    if not (server := _fork()):
        ours.close()
        _serve(theirs, partial(run_script, planner, problem))
    theirs.close()

    def run(script: Script) -> FreshRun:
        try:
            ours.send(script)
            result = ours.recv() if ours.poll(_RUN_SECONDS) else f"it took more than {_RUN_SECONDS:g} s"
        except (EOFError, OSError):
            result = "its process died"
        if isinstance(result, FreshRun):
            return result
        raise PlannerStuck(f"a fresh planner could not repeat a run: {result}")

    try:
        yield run
    finally:
        ours.close()
        for kill in (os.killpg, os.kill):  # It may not lead its group yet.
            with suppress(OSError):
                kill(server, signal.SIGKILL)
        with suppress(OSError):
            os.waitpid(server, 0)


@contextmanager
def fresh_runs(planner: Planner, problem: Problem) -> Iterator[RunFresh]:
    """Gives a function that runs a script on the planner as it is now. It raises `PlannerStuck` if a run has no end."""
    if CAN_FORK:
        with _forked_runs(planner, problem) as run:
            yield run
        return
    memory = PlannerMemory(planner)
    untouched = memory.snapshot()

    def run_here(script: Script) -> FreshRun:
        with memory.put_back_afterwards():
            memory.restore(untouched)
            return run_script(planner, problem, script)

    yield run_here
