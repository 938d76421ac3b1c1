"""The check behind every claim about a planner, with the solver as the oracle.

An offline planner is judged by its schedule. An online one is run for a long time and judged by the second half,
so that its start does not count against it. Where that looks bad and it has fallen into a cycle, the cycle is judged.
"""

import inspect
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any, NamedTuple

from impl.errors import InputError
from impl.evaluation.evaluate import Evaluation
from impl.model.problem import Problem
from impl.model.strategy import Strategy
from impl.numeric.costs import cost_text, scaled
from impl.planning.cycles import settled_cycle
from impl.planning.faults import PlannerError, call_time_limit
from impl.planning.making import Planner, fresh
from impl.planning.memory.planner_memory import PlannerMemory
from impl.planning.memory.snapshots import Snapshot
from impl.planning.running import run_planner, start_nodes, usual_duration
from impl.planning.seeding import global_generators_seeded
from properties.claim import NoVerdict, Outcome, PremiseNotMet, Suspicion, failed_to_run
from properties.planners.judging import LongAbsence, PlannerRun, judged
from properties.planners.oracle import Oracle
from properties.search.ranges import current_ranges
from verify.bounds.distances import rough_tour_length
from verify.portfolio.board import Bounds

_SHORT_RUN_TOURS = 4
_LONGER = 8  # A run that is too short to judge is followed by one so many times as long.
_LONG_RUN_STOPS = 2500
_LONG_WIDE_RUN_STOPS = 12_000  # On a hunt's wide maps, a sound planner may take far longer to reach a node.
_LONGEST_RUN = 4096  # In usual durations.
_LONGEST_CYCLE_SEARCH = 32  # The same. It is far slower than a run.


class _Snapshot(NamedTuple):
    """A planner's globals, closures and class attributes, and what they held at one moment."""

    memory: PlannerMemory
    contents: Snapshot


@lru_cache(maxsize=64)
def _first_snapshot(code: Any) -> _Snapshot:
    """What a function or a class held before we first ran it, as far as that can be captured.

    Copying a planner gives a fresh instance, but does not reset its globals or closures.
    """
    memory = PlannerMemory(code)
    return _Snapshot(memory, memory.snapshot())


def snapshot_before_first_run(planner: Planner) -> _Snapshot:
    inner = planner.func if isinstance(planner, partial) else getattr(planner, "__self__", planner)
    code: Any = inner if inspect.isfunction(inner) or inspect.isclass(inner) else type(inner)
    return _first_snapshot(code)


@contextmanager
def _memory_reset_to(snapshot: _Snapshot) -> Iterator[None]:
    """Inside, the planner remembers only what it did at the snapshot. Afterwards it has its memory back."""
    with snapshot.memory.put_back_afterwards():
        snapshot.memory.restore(snapshot.contents)
        yield


def _passes(result: Outcome | NoVerdict) -> bool:
    return isinstance(result, Outcome) and not result.refutes


def _scope(oracle: Oracle, for_all_strategies: bool) -> str:
    """Which patrols a verdict has ruled out."""
    return "among all strategies" if for_all_strategies else f"on the grid of step {cost_text(oracle.step)}"


def _no_patrol_meets_the_deadlines(oracle: Oracle) -> str:
    return f"no patrol meets the deadlines {_scope(oracle, oracle.infeasible_off_the_grid)}"


def _judge_factor(run: PlannerRun, evaluation: Evaluation, oracle: Oracle) -> Outcome:
    """The optimum need not be known: a cheap enough schedule refutes, and a high enough bound lets the planner pass."""
    cost = evaluation.cost

    def passes(bounds: Bounds) -> bool:
        return cost <= scaled(bounds.lower, run.factor)

    def is_decided(bounds: Bounds) -> bool:
        return bounds.cost is not None and (passes(bounds) or cost > scaled(bounds.cost, run.factor))

    bounds = oracle.solve_until(is_decided)
    if bounds.infeasible:
        raise PremiseNotMet(f"{_no_patrol_meets_the_deadlines(oracle)}, so there is no optimum to compare with")
    scope = _scope(oracle, cost <= scaled(bounds.continuous, run.factor))
    if oracle.best is None and passes(bounds):
        return Outcome(scaled(bounds.lower, run.factor), cost, f"the planner's cost, against a proved bound {scope}")
    if oracle.best is None or not is_decided(bounds):
        upper = math.inf if bounds.cost is None else float(bounds.cost)
        raise NoVerdict(
            f"the planner costs {float(cost):.6g}, and the optimum is only known to lie between "
            f"{float(bounds.lower):.6g} and {upper:.6g}: "
            f"pass a longer time_limit, or another factor than {cost_text(run.factor)}"
        )
    outcome = judged("within-factor", run._replace(rival=oracle.best.schedule), evaluation)
    if outcome.refutes and run.problem.objective.over_time and isinstance(run.patrol, Strategy):
        raise NoVerdict(
            f"the planner's mean of {float(cost):.6g} over one stretch is too high, which is only a suspicion: it "
            "was in no cycle that is sure to last"
        )
    return outcome if outcome.refutes else replace(outcome, story=f"{outcome.story}; the claim holds {scope}")


def _judge_deadlines(run: PlannerRun, evaluation: Evaluation, oracle: Oracle) -> Outcome:
    """The solver is asked only if the planner misses a deadline."""
    if not evaluation.meets_deadlines:
        if oracle.solve_until(lambda bounds: bounds.cost is not None).infeasible:
            raise PremiseNotMet(_no_patrol_meets_the_deadlines(oracle))
        if oracle.best is None:
            raise NoVerdict("it misses a deadline, but it is open whether any patrol can meet them all")
        run = run._replace(rival=oracle.best.schedule)
    return judged("meets-deadlines", run, evaluation)


def _needs_a_longer_run(result: Outcome | NoVerdict, length: int) -> bool:
    is_wide = current_ranges().maps is not None
    if isinstance(result, LongAbsence):
        is_short = len(result.outcome.patrol or ()) < (_LONG_WIDE_RUN_STOPS if is_wide else _LONG_RUN_STOPS)
        return length == 1 or (length < _LONGEST_RUN and is_short)
    # On a hunt's wide maps, a sound planner may still be settling when a run of the usual length ends.
    is_refuted_by_a_log = isinstance(result, Outcome) and result.refutes and isinstance(result.patrol, Strategy)
    return is_refuted_by_a_log and length == 1 and is_wide


def _with_its_run(outcome: Outcome, seed: int, length: int) -> Outcome:
    """Say how to make the run again, if it is one that a hunt chose."""
    if not current_ranges().run_seed and length == 1:
        return outcome
    longer = f", {length} times the usual duration" if length > 1 else ""
    story = f"{outcome.story} (seed {seed}{longer})"
    return replace(outcome, story=story, terms={**outcome.terms, "run_seed": seed, "run_length": length})


@dataclass(frozen=True)
class PlannerCheck:
    """The check of a claim about a planner. It runs the planner on a problem once for each seed."""

    test: str
    planner: Planner
    factor: Fraction
    step: Fraction | None
    seconds: float | None
    duration: Fraction | None
    seeds: list[int] | None  # None leaves the seed to a hunt, and is otherwise 0.
    start: Sequence[object] | None
    first_snapshot: _Snapshot

    def _judge(self, run: PlannerRun, oracle: Oracle) -> Outcome | NoVerdict:
        try:
            if self.test == "within-factor":
                return _judge_factor(run, run.settled(), oracle)
            if self.test == "meets-deadlines":
                return _judge_deadlines(run, run.settled(), oracle)
            return judged(self.test, run)
        except NoVerdict as reason:
            return reason

    def _run_and_judge(self, problem: Problem, seed: int, length: int, oracle: Oracle) -> Outcome | NoVerdict:
        """If a log does not pass, and the planner has fallen into a cycle, the cycle is judged in its place."""
        duration = self.duration or length * usual_duration(problem)
        start = start_nodes(problem.map, problem.agents, seed, self.start)
        try:
            patrol = run_planner(self.planner, problem, duration, seed, self.start)
        except PlannerError as error:
            return failed_to_run(error)
        run = PlannerRun(problem, patrol, factor=self.factor, window=(duration / 2, duration))
        result = self._judge(run, oracle)
        if not isinstance(patrol, Strategy) or isinstance(result, PremiseNotMet) or _passes(result):
            return result
        if isinstance(result, LongAbsence) and length >= _LONGER * _LONGEST_CYCLE_SEARCH > current_ranges().run_length:
            return result  # After a shorter run, the same search has found no cycle.
        with suppress(PlannerError), _memory_reset_to(self.first_snapshot):
            searched = self.duration or min(duration, _LONGEST_CYCLE_SEARCH * usual_duration(problem))
            with global_generators_seeded(seed, "making"):
                made = fresh(self.planner, problem)
            cycle = settled_cycle(made, problem, searched, seed, start)
            if cycle is not None:
                return self._judge(run._replace(patrol=cycle), oracle)
        return result

    def _pass_in_a_short_run(self, problem: Problem, seed: int, oracle: Oracle) -> Outcome | None:
        """The usual duration allows for every edge. On a wide map, most sound planners pass far sooner."""
        duration = _SHORT_RUN_TOURS * max(rough_tour_length(problem), problem.map.mean_edge)
        while duration < usual_duration(problem):
            try:
                patrol = run_planner(self.planner, problem, duration, seed, self.start)
            except PlannerError:
                return None
            result = self._judge(
                PlannerRun(problem, patrol, factor=self.factor, window=(duration / 2, duration)), oracle
            )
            if isinstance(result, Outcome) and not result.refutes:
                return result
            if not isinstance(result, LongAbsence):
                return None
            duration *= _SHORT_RUN_TOURS
        return None

    def _check_seed(self, problem: Problem, seed: int, oracle: Oracle) -> Outcome | NoVerdict:
        """A failure counts only if the planner repeats it with no memory of earlier cases."""
        ranges = current_ranges()
        length = ranges.run_length
        may_be_short = ranges.maps and ranges.hurried and length == 1 and not self.duration
        if may_be_short and (passed := self._pass_in_a_short_run(problem, seed, oracle)):
            return passed
        result = self._run_and_judge(problem, seed, length, oracle)
        while not self.duration and _needs_a_longer_run(result, length):
            length *= _LONGER
            with _memory_reset_to(self.first_snapshot):
                result = self._run_and_judge(problem, seed, length, oracle)
        if isinstance(result, LongAbsence):
            is_long_run = (self.duration or math.inf) >= usual_duration(problem)
            return Suspicion(_with_its_run(result.outcome, seed, length)) if is_long_run else NoVerdict(str(result))
        if isinstance(result, NoVerdict) or not result.refutes:
            return result
        with _memory_reset_to(self.first_snapshot):
            again = self._run_and_judge(problem, seed, length, oracle)
        if _passes(again):
            return NoVerdict(
                f"one run failed ({result.story}), but a fresh planner did not repeat that: keep its memory in a "
                "class, and take its random numbers from now.random"
            )
        return _with_its_run(again, seed, length) if isinstance(again, Outcome) else again

    def __call__(self, problem: Problem) -> Outcome:
        if not isinstance(problem, Problem):
            raise InputError(f"a claim about a planner takes a Problem(map, agents), not {type(problem).__name__}")
        about_deadlines = self.test == "meets-deadlines"
        if about_deadlines and not problem.map.has_deadlines:
            raise PremiseNotMet("the map has no deadlines: generate some with problems(deadlines=True)")
        oracle = Oracle(problem, self.step, self.seconds, any_cost=about_deadlines)
        passed: list[Outcome] = []
        undecided: list[NoVerdict] = []
        for seed in self.seeds or [current_ranges().run_seed]:
            with call_time_limit(self.seconds):
                result = self._check_seed(problem, seed, oracle)
            if isinstance(result, NoVerdict):
                undecided.append(result)
            elif result.refutes:
                return result
            else:
                passed.append(result)
        if undecided:
            raise next((each for each in undecided if isinstance(each, Suspicion)), undecided[0])
        return max(passed, key=lambda outcome: outcome.ratio)
