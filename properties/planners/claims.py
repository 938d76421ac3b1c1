"""Ready-made claims about a planner, with the solver as the oracle.

An offline planner is judged by its schedule. An online one is run for a long time and judged by the second half,
so that its start does not count against it. Where that looks bad and it has fallen into a cycle, the cycle is judged.
"""

import inspect
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, partial
from itertools import islice
from typing import Any, NamedTuple, TypedDict, Unpack

from hypothesis import strategies as st
from hypothesis.strategies import SearchStrategy

from impl.errors import InputError, quoted, require_kind
from impl.evaluation.evaluate import Evaluation
from impl.model.problem import Problem
from impl.model.strategy import Strategy
from impl.numeric.costs import cost_text, scaled
from impl.numeric.exact import Number, positive
from impl.planning.cycles import settled_cycle
from impl.planning.faults import PlannerError, call_time_limit
from impl.planning.making import Planner, fresh, planner_name, require_planner
from impl.planning.memory.planner_memory import PlannerMemory
from impl.planning.memory.snapshots import Snapshot
from impl.planning.running import run_planner, start_nodes, usual_duration
from impl.planning.seeding import global_generators_seeded
from properties.claim import BuiltInClaim, Claim, NoVerdict, Outcome, PremiseNotMet, Suspicion, failed_to_run
from properties.planners.judging import SUPPORTS, LongAbsence, PlannerRun, judged
from properties.planners.oracle import Oracle
from properties.search.generators import problems
from properties.search.ranges import current_ranges
from verify.bounds.distances import rough_tour_length
from verify.portfolio.board import Bounds

Problems = SearchStrategy[Problem]

_MOST_SEEDS = 100_000
_SHORT_RUN_TOURS = 4
_LONGER = 8  # A run that is too short to judge is followed by one so many times as long.
_LONG_RUN_STOPS = 2500
_LONGEST_RUN = 4096  # In usual durations.
_LONGEST_CYCLE_SEARCH = 32  # The same. It is far slower than a run.


class Options(TypedDict, total=False):
    """The options that every claim about a planner takes."""

    time_limit: Number | None  # Seconds for the solver, and for any one call of the planner.
    duration: Number | None  # Of each run of an online planner, on the map's clock.
    seeds: int | Iterable[int]  # How many runs, or their seeds.
    start: Sequence[object] | None  # A node for each agent.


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


def _function_or_class_of(planner: Planner) -> object:
    inner = planner.func if isinstance(planner, partial) else getattr(planner, "__self__", planner)
    return inner if inspect.isfunction(inner) or inspect.isclass(inner) else type(inner)


@contextmanager
def _memory_reset_to(snapshot: _Snapshot) -> Iterator[None]:
    """Inside, the planner remembers only what it did at the snapshot. Afterwards it has its memory back."""
    with snapshot.memory.put_back_afterwards():
        snapshot.memory.restore(snapshot.contents)
        yield


def seeds_of(seeds: int | Iterable[int]) -> list[int]:
    """The seeds that a user asked for, either by their number or one by one."""
    given = range(seeds) if isinstance(seeds, int) else seeds
    listed = list(islice(given, _MOST_SEEDS + 1)) if isinstance(given, Iterable) else []
    if len(listed) > _MOST_SEEDS:
        raise InputError(f"--seeds may be at most {_MOST_SEEDS:,}")
    if not listed or not all(isinstance(seed, int) for seed in listed):
        raise InputError(f"seeds must be a positive count or a list of whole numbers, not {quoted(seeds)}")
    return listed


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
    if isinstance(result, LongAbsence):
        return length == 1 or (length < _LONGEST_RUN and len(result.outcome.patrol or ()) < _LONG_RUN_STOPS)
    # On a hunt's wide maps, a sound planner may still be settling when a run of the usual length ends.
    is_refuted_by_a_log = isinstance(result, Outcome) and result.refutes and isinstance(result.patrol, Strategy)
    return is_refuted_by_a_log and length == 1 and current_ranges().maps is not None


def _with_its_run(outcome: Outcome, seed: int, length: int) -> Outcome:
    """Say how to make the run again, if it is one that a hunt chose."""
    if not current_ranges().run_seed and length == 1:
        return outcome
    story = (
        f"{outcome.story} (seed {seed}, {length} times the usual duration)"
        if length > 1
        else f"{outcome.story} (seed {seed})"
    )
    return replace(outcome, story=story, terms={**outcome.terms, "run_seed": seed, "run_length": length})


@dataclass(frozen=True)
class _PlannerCheck:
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
        if isinstance(result, LongAbsence) and (self.duration or math.inf) >= usual_duration(problem):
            return Suspicion(_with_its_run(result.outcome, seed, length))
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


@st.composite
def _problems_with_deadlines(draw: st.DrawFn) -> Problem:
    """Few nodes, since the solver is often asked. A hunt may widen that."""
    return draw(problems(max_nodes=None if current_ranges().maps else 4, deadlines=True))


def _positive_or_none(value: Number | None, name: str) -> Fraction | None:
    return None if value is None else positive(value, name)


def _planner_claim(
    test: str,
    statement: str,
    planner: Planner,
    generator: Problems | None,
    options: Options,
    factor: Fraction = Fraction(1),
    step: Number | None = None,
) -> Claim:
    require_planner(planner)
    if unknown := options.keys() - Options.__annotations__.keys():
        raise InputError(f"unknown option {quoted(min(unknown))}: use {', '.join(Options.__annotations__)}")
    exact_step = _positive_or_none(step, "step")
    time_limit = _positive_or_none(options.get("time_limit"), "time_limit")
    check = _PlannerCheck(
        test,
        planner,
        factor,
        step=exact_step,
        seconds=None if time_limit is None else float(time_limit),
        duration=_positive_or_none(options.get("duration"), "duration"),
        seeds=seeds_of(options["seeds"]) if "seeds" in options else None,
        start=options.get("start"),
        first_snapshot=_first_snapshot(_function_or_class_of(planner)),
    )
    generator = problems() if generator is None else generator
    require_kind("generator", generator, SearchStrategy, "a Hypothesis generator, such as problems()")
    return BuiltInClaim(test, f"The planner {planner_name(planner)} {statement}.", generator, check, supports=SUPPORTS)


def is_valid(planner: Planner, generator: Problems | None = None, **options: Unpack[Options]) -> Claim:
    """The claim that a planner raises nothing and makes only legal moves.

    Args:
        planner: An online or an offline planner: a function, a class or an instance.
        generator: A Hypothesis generator of the problems to try. By default `problems()`.
        **options: Any of these.
            time_limit: Seconds for any one call of the planner. By default an online decision may take 60.
            duration: How long each run of an online planner lasts, on the map's clock. By default 16 times the
                edges' total length, and less on maps of over 1,000 edges.
            seeds: How many runs to make of each problem, or their seeds. By default one run.
            start: A starting node for each agent. By default the seed picks them.

    Returns:
        A `Claim`, for `hunt` or `testing.assert_holds`.

    Raises:
        InputError: If `planner` is no planner, or an option is unknown or has a bad value.

    Example:
        >>> import networkx as nx
        >>> from patrolcheck import Problem, planners, read_map
        >>> path = Problem(read_map(nx.path_graph(4), weight=1), 1)
        >>> is_valid(planners.conscientious_reactive).judge(path).refutes
        False
        >>> is_valid(lambda now: "nowhere").judge(path).refutes
        True
    """
    return _planner_claim("valid", "raises nothing and makes only legal moves", planner, generator, options)


def starves_no_node(planner: Planner, generator: Problems | None = None, **options: Unpack[Options]) -> Claim:
    """The claim that a planner keeps visiting every node that has importance or a deadline.

    An online planner is refuted only by a cycle that it is sure to repeat for ever. A long wait alone decides nothing.

    Args:
        planner: An online or an offline planner: a function, a class or an instance.
        generator: A Hypothesis generator of the problems to try. By default `problems()`.
        **options: Any of these.
            time_limit: Seconds for any one call of the planner. By default an online decision may take 60.
            duration: How long each run of an online planner lasts, on the map's clock. By default 16 times the
                edges' total length, and less on maps of over 1,000 edges.
            seeds: How many runs to make of each problem, or their seeds. By default one run.
            start: A starting node for each agent. By default the seed picks them.

    Returns:
        A `Claim`, for `hunt` or `testing.assert_holds`.

    Raises:
        InputError: If `planner` is no planner, or an option is unknown or has a bad value.

    Example:
        >>> import networkx as nx
        >>> from patrolcheck import Problem, read_map
        >>> path = Problem(read_map(nx.path_graph(4), weight=1), 1)
        >>> starves_no_node(lambda now: min(now.neighbours), start=["0"]).judge(path).story
        "node '2' is never visited"
    """
    return _planner_claim("starves-no-node", "keeps visiting every node that counts", planner, generator, options)


def meets_deadlines(
    planner: Planner, generator: Problems | None = None, *, step: Number | None = None, **options: Unpack[Options]
) -> Claim:
    """The claim that a planner meets the deadlines whenever some schedule does.

    Args:
        planner: An online or an offline planner: a function, a class or an instance.
        generator: A Hypothesis generator of the problems to try. By default `problems(max_nodes=4, deadlines=True)`.
        step: The grid on which the solver looks for such a schedule. By default the coarsest that fits the map.
        **options: Any of these.
            time_limit: Seconds for any one call of the planner, and for the solver. By default an online decision
                may take 60, and the solver 30, or a fixed number of turns on maps of up to 8 nodes.
            duration: How long each run of an online planner lasts, on the map's clock. By default 16 times the
                edges' total length, and less on maps of over 1,000 edges.
            seeds: How many runs to make of each problem, or their seeds. By default one run.
            start: A starting node for each agent. By default the seed picks them.

    Returns:
        A `Claim`, for `hunt` or `testing.assert_holds`.

    Raises:
        InputError: If `planner` is no planner, `step` is not positive, or an option is unknown or has a bad value.

    Example:
        >>> import networkx as nx
        >>> from patrolcheck import Problem, planners, read_map
        >>> ring = nx.cycle_graph(3)
        >>> nx.set_node_attributes(ring, 4, "deadline")
        >>> outcome = meets_deadlines(planners.cyclic).judge(Problem(read_map(ring, weight=1), 1))
        >>> print(outcome.promised, outcome.observed, outcome.refutes)
        4 3 False
    """
    generator = _problems_with_deadlines() if generator is None else generator
    statement = "meets the deadlines whenever they can be met"
    return _planner_claim("meets-deadlines", statement, planner, generator, options, step=step)


def within_factor(
    planner: Planner,
    factor: Number,
    generator: Problems | None = None,
    *,
    step: Number | None = None,
    **options: Unpack[Options],
) -> Claim:
    """The claim that a planner costs at most `factor` times the optimum.

    Args:
        planner: An online or an offline planner: a function, a class or an instance.
        factor: A positive number. With 1, the claim is that the planner is optimal.
        generator: A Hypothesis generator of the problems to try. By default `problems()`.
        step: The grid on which the solver looks for the optimum. By default the coarsest that fits the map.
        **options: Any of these.
            time_limit: Seconds for any one call of the planner, and for the solver. By default an online decision
                may take 60, and the solver 30, or a fixed number of turns on maps of up to 8 nodes.
            duration: How long each run of an online planner lasts, on the map's clock. By default 16 times the
                edges' total length, and less on maps of over 1,000 edges.
            seeds: How many runs to make of each problem, or their seeds. By default one run.
            start: A starting node for each agent. By default the seed picks them.

    Returns:
        A `Claim`, for `hunt` or `testing.assert_holds`.

    Raises:
        InputError: If `planner` is no planner, `factor` or `step` is not positive, or an option is unknown or has a
            bad value.

    Example:
        >>> import networkx as nx
        >>> from patrolcheck import Problem, planners, read_map
        >>> path = Problem(read_map(nx.path_graph(4), weight=1), 1)
        >>> outcome = within_factor(planners.cyclic, 2).judge(path)
        >>> print(outcome.promised, outcome.observed, outcome.refutes)
        12 6 False
    """
    exact_factor = positive(factor, "the factor")
    statement = f"costs at most {cost_text(exact_factor)} times the optimum"
    return _planner_claim("within-factor", statement, planner, generator, options, exact_factor, step)
