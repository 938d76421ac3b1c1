"""Ready-made claims about a planner, with the solver as the referee.

An offline planner is judged by its schedule. An online one is run for a long time and judged by the second half,
so that its start does not count against it. Where that looks bad and it has fallen into a cycle, the cycle is judged.
"""

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any, TypedDict, Unpack

from hypothesis.strategies import SearchStrategy

from impl.errors import InputError, quoted
from impl.model.problem import Problem
from impl.model.strategy import Strategy
from impl.numeric.costs import cost_text, scaled
from impl.numeric.exact import Number, positive
from impl.planning.cycles import settled_cycle
from impl.planning.faults import PlannerError, call_time_limit
from impl.planning.making import Planner, fresh, planner_name, require_planner
from impl.planning.memory import Opaque, PlannerMemory
from impl.planning.running import run_planner, start_nodes, usual_duration
from properties.claim import BuiltInClaim, Claim, NoVerdict, Outcome, PremiseNotMet, failed_to_run
from properties.planners.judging import SUPPORTS, PlannerRun, judged
from properties.planners.oracle import Oracle
from properties.search.generators import problems
from verify.portfolio.board import Bounds

Problems = SearchStrategy[Problem]


class Options(TypedDict, total=False):
    time_limit: Number | None  # Seconds for the solver, and for any one call of the planner.
    duration: Number | None  # Of each run of an online planner, on the map's clock.
    seeds: int | Iterable[int]  # How many runs, or their seeds.
    start: Sequence[object] | None  # A node for each agent.


@lru_cache(maxsize=64)
def _first_sight(code: Any) -> tuple[PlannerMemory, bytes] | None:
    """What a function or a class held before we first ran it. Copying renews an instance, but no global or closure."""
    with suppress(Opaque):
        return (memory := PlannerMemory(code)), memory.saved()
    return None


def _code_of(planner: Planner) -> object:
    inner = planner.func if isinstance(planner, partial) else getattr(planner, "__self__", planner)
    return inner if inspect.isfunction(inner) or inspect.isclass(inner) else type(inner)


@contextmanager
def _as_first_seen(first: tuple[PlannerMemory, bytes] | None) -> Iterator[None]:
    with ExitStack() as stack:
        with suppress(Opaque):
            if first and first[0].saved() != first[1]:
                stack.enter_context(first[0].borrowed(first[1]))
        yield


def seeds_of(seeds: int | Iterable[int]) -> list[int]:
    listed = list(range(seeds) if isinstance(seeds, int) else seeds if isinstance(seeds, Iterable) else ())
    if not listed or not all(isinstance(seed, int) for seed in listed):
        raise InputError(f"seeds must be a positive count or a list of whole numbers, not {quoted(seeds)}")
    return listed


@dataclass(frozen=True)
class _Check:
    test: str
    planner: Planner
    factor: Fraction
    step: Fraction | None
    seconds: float | None
    duration: Fraction | None
    seeds: list[int]
    start: Sequence[object] | None
    first_sight: tuple[PlannerMemory, bytes] | None

    def _within_factor(self, exhibit: PlannerRun, oracle: Oracle) -> Outcome:
        """Any better schedule refutes, and any proved bound that is high enough lets the planner pass."""
        cost = exhibit.settled().cost

        def passes(bounds: Bounds) -> bool:
            return cost <= scaled(bounds.lower, self.factor)

        def decided(bounds: Bounds) -> bool:
            return bounds.cost is not None and (passes(bounds) or cost > scaled(bounds.cost, self.factor))

        bounds = oracle.settle(decided)
        if bounds.infeasible:
            raise PremiseNotMet("no patrol meets the deadlines, so there is no optimum to compare with")
        if oracle.best is None and passes(bounds):
            return Outcome(scaled(bounds.lower, self.factor), cost, "the planner's cost, against a proved bound")
        if oracle.best is None or not decided(bounds):
            between = f"{float(bounds.lower):.6g} and {'inf' if bounds.cost is None else f'{float(bounds.cost):.6g}'}"
            raise NoVerdict(
                f"the planner costs {float(cost):.6g}, and the optimum is only known to lie between {between}: "
                f"pass a longer time_limit, or another factor than {cost_text(self.factor)}"
            )
        outcome = judged(self.test, exhibit._replace(rival=oracle.best.schedule))
        if outcome.refutes and exhibit.problem.objective.over_time and isinstance(exhibit.patrol, Strategy):
            raise NoVerdict(
                f"the planner's mean of {float(cost):.6g} over one stretch is too high, which is only a suspicion: it "
                "was in no cycle that is sure to last"
            )
        return outcome

    def _judged(self, exhibit: PlannerRun, oracle: Oracle) -> Outcome:
        if self.test == "within-factor":
            return self._within_factor(exhibit, oracle)
        if self.test == "meets-deadlines" and not exhibit.settled().meets_deadlines:
            if oracle.settle(lambda bounds: bounds.cost is not None).infeasible:
                raise PremiseNotMet("no patrol meets the deadlines")
            if oracle.best is None:
                raise NoVerdict("it misses a deadline, but it is open whether any patrol can meet them all")
            exhibit = exhibit._replace(rival=oracle.best.schedule)
        return judged(self.test, exhibit)

    def _run(self, problem: Problem, seed: int, oracle: Oracle) -> Outcome | NoVerdict:
        duration, start = (
            self.duration or usual_duration(problem),
            start_nodes(problem.map, problem.agents, seed, self.start),
        )
        try:
            patrol = run_planner(self.planner, problem, duration, seed, self.start)
        except PlannerError as error:
            return failed_to_run(error)
        exhibit = PlannerRun(problem, patrol, None, self.factor, (duration / 2, duration))
        result = _caught(lambda: self._judged(exhibit, oracle))
        if isinstance(patrol, Strategy) and not isinstance(result, PremiseNotMet) and not _passes(result):
            with suppress(PlannerError), _as_first_seen(self.first_sight):
                if (cycle := settled_cycle(fresh(self.planner, problem), problem, duration, seed, start)) is not None:
                    return _caught(lambda: self._judged(exhibit._replace(patrol=cycle), oracle))
        return result

    def _confirmed(self, problem: Problem, seed: int, oracle: Oracle) -> Outcome | NoVerdict:
        result = self._run(problem, seed, oracle)
        if isinstance(result, NoVerdict) or not result.refutes:
            return result
        with _as_first_seen(self.first_sight):
            again = self._run(problem, seed, oracle)
        if _passes(again):
            return NoVerdict(
                f"one run failed ({result.story}), but a fresh planner did not repeat that: keep its memory in a "
                "class, and take its random numbers from now.random"
            )
        return again

    def __call__(self, problem: Problem) -> Outcome:
        if not isinstance(problem, Problem):
            raise InputError(f"a claim about a planner takes a Problem(map, agents), not {type(problem).__name__}")
        if self.test == "meets-deadlines" and not problem.map.has_deadlines:
            raise PremiseNotMet("the map has no deadlines: generate some with problems(deadlines=True)")
        oracle, results = Oracle(problem, self.step, self.seconds, self.test == "meets-deadlines"), []
        for seed in self.seeds:
            with call_time_limit(self.seconds):
                results.append(result := self._confirmed(problem, seed, oracle))
            if isinstance(result, Outcome) and result.refutes:
                return result
        for result in results:
            if isinstance(result, NoVerdict):
                raise result
        return max((result for result in results if isinstance(result, Outcome)), key=lambda outcome: outcome.ratio)


def _caught(judge: Callable[[], Outcome]) -> Outcome | NoVerdict:
    try:
        return judge()
    except NoVerdict as reason:
        return reason


def _passes(result: Outcome | NoVerdict) -> bool:
    return isinstance(result, Outcome) and not result.refutes


def _claim(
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
    given = {"step": step, "time_limit": options.get("time_limit"), "duration": options.get("duration")}
    grid, seconds, duration = (None if value is None else positive(value, name) for name, value in given.items())
    seeds, start, limit = seeds_of(options.get("seeds", 1)), options.get("start"), seconds and float(seconds)
    check = _Check(test, planner, factor, grid, limit or None, duration, seeds, start, _first_sight(_code_of(planner)))
    generator = problems() if generator is None else generator
    return BuiltInClaim(test, f"The planner {planner_name(planner)} {statement}.", generator, check, supports=SUPPORTS)


def is_valid(planner: Planner, generator: Problems | None = None, **options: Unpack[Options]) -> Claim:
    """It raises nothing and makes only legal moves."""
    return _claim("valid", "raises nothing and makes only legal moves", planner, generator, options)


def starves_no_node(planner: Planner, generator: Problems | None = None, **options: Unpack[Options]) -> Claim:
    """It keeps visiting every node that has importance or a deadline."""
    return _claim("starves-no-node", "keeps visiting every node that counts", planner, generator, options)


def meets_deadlines(
    planner: Planner, generator: Problems | None = None, *, step: Number | None = None, **options: Unpack[Options]
) -> Claim:
    """It meets the deadlines whenever some schedule does, on the grid of `step` if one is given."""
    generator = problems(max_nodes=4, deadlines=True) if generator is None else generator
    statement = "meets the deadlines whenever they can be met"
    return _claim("meets-deadlines", statement, planner, generator, options, step=step)


def within_factor(
    planner: Planner,
    factor: Number,
    generator: Problems | None = None,
    *,
    step: Number | None = None,
    **options: Unpack[Options],
) -> Claim:
    """It costs at most `factor` times the optimum on the grid of `step`, by default the coarsest that fits the map."""
    alpha = positive(factor, "the factor")
    statement = f"costs at most {cost_text(alpha)} times the optimum"
    return _claim("within-factor", statement, planner, generator, options, alpha, step)
