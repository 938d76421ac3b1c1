"""Ready-made claims about a planner, with the solver as the oracle.

An offline planner is judged by its schedule. An online one is run for a long time and judged by the second half,
so that neither its start nor the end of the log counts against it.
"""

import inspect
import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from hypothesis.strategies import SearchStrategy

from impl.costs import Cost, cost_text, scaled
from impl.evaluate import Evaluation, evaluate, evaluate_from
from impl.exact import Number, exact, positive
from impl.idleness import strategy_gaps
from impl.planners import Situation, run_offline, run_online
from impl.problem import Problem
from impl.recur import exact_recurrence
from impl.schedule import Schedule
from impl.strategy import Strategy
from properties.generators import problems
from properties.model import Claim, Outcome, faults
from verify.solve import Settings, solve

Planner = Callable[[Any], Any]
Patrol = Strategy | Schedule

_LAPS = 16  # An online planner runs for this many times the length of all the edges together.
_ORACLE = Settings(math.inf, jobs=0, engine="cadical", turns=200)


class _Asked(BaseException):
    pass


class _Probe:
    """Stands in for a planner's argument, and reports the first field that tells the two kinds apart."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def __getattr__(self, name: str) -> object:
        raise _Asked(name in Situation.__annotations__)


def is_online(planner: Planner, problem: Problem) -> bool:
    """By its parameter's annotation if it has one, else by what it first asks of its argument."""
    annotation = str(next(iter(inspect.signature(planner).parameters.values()), ""))
    if annotation.rstrip("'\"").endswith(("Situation", "Problem")):
        return "Situation" in annotation
    try:
        return not isinstance(planner(_Probe(problem)), Schedule)
    except _Asked as asked:
        return bool(asked.args[0])
    except Exception:
        return True  # The real run will meet the same exception, and report it.


def behaviour(planner: Planner, problem: Problem, seed: int = 0) -> Patrol:
    """What the planner does. Raises `PlannerError` for its exceptions and illegal moves."""
    if is_online(planner, problem):
        return run_online(planner, problem, _LAPS * sum(problem.map.edges.values(), Fraction(0)), seed)
    return run_offline(planner, problem)


def settled(problem: Problem, patrol: Patrol) -> Evaluation:
    """A schedule's steady state, or the second half of a run."""
    if isinstance(patrol, Schedule):
        return evaluate(patrol, problem.objective)
    return evaluate_from(strategy_gaps(patrol, patrol.known_until), problem.objective, patrol.known_until / 2)


def _starvation(problem: Problem, patrol: Patrol, rival: Schedule | None, factor: Fraction) -> Outcome:
    worst = settled(problem, patrol).worst_idleness
    patience: Cost = patrol.known_until / 2 if isinstance(patrol, Strategy) else math.inf
    starved = [problem.map.nodes[node] for node in problem.watched if worst[problem.map.nodes[node]] >= patience > 0]
    how = (
        "is never visited"
        if patience == math.inf
        else f"goes unvisited for half of a run of {cost_text(scaled(patience, Fraction(2)))}"
    )
    return replace(faults([f"node {name!r} {how}" for name in starved]), node=next(iter(starved), None))


def _lateness(problem: Problem, patrol: Patrol, rival: Schedule | None, factor: Fraction) -> Outcome | None:
    if not (missed := settled(problem, patrol).deadline_violations):
        return faults([]) if rival is not None else None
    if rival is None or not evaluate(rival).meets_deadlines:
        return None
    story = "the node's idleness under the planner, against its deadline; another schedule meets every deadline"
    return Outcome(missed[0].deadline, missed[0].idleness, story, missed[0].node, missed[0].until)


def _excess(problem: Problem, patrol: Patrol, rival: Schedule | None, factor: Fraction) -> Outcome | None:
    if rival is None or not (best := evaluate(rival, problem.objective)).meets_deadlines:
        return None
    result = settled(problem, patrol)
    story = f"the planner's cost, against {cost_text(factor)} times the {cost_text(best.cost)} of the solver's schedule"
    return Outcome(scaled(best.cost, factor), result.cost, story, result.peak_node, result.peak_time)


TESTS: dict[str, Callable[[Problem, Patrol, Schedule | None, Fraction], Outcome | None]] = {
    "valid": lambda problem, patrol, rival, factor: faults([]),  # Patrols are valid on construction.
    "starves-no-node": _starvation,
    "meets-deadlines": _lateness,
    "within-factor": _excess,
}


def judged(test: str, problem: Problem, patrol: Patrol, rival: Schedule | None, factor: Number = 1) -> Outcome | None:
    """The comparison itself. It needs neither the planner nor the solver, so `replay` can redo it."""
    outcome = TESTS[test](problem, patrol, rival, exact(factor, "the factor"))
    return outcome and replace(outcome, patrol=patrol, rival=rival, terms={"test": test, "factor": str(factor)})


def _claim(
    test: str,
    statement: str,
    planner: Planner,
    generator: SearchStrategy[Problem],
    factor: Fraction = Fraction(1),
    step: Number | None = None,
) -> Claim:
    grid = None if step is None else positive(step, "step")

    def check(problem: Problem) -> Outcome | None:
        patrol = behaviour(planner, problem)
        if test in ("valid", "starves-no-node"):
            return judged(test, problem, patrol, None)
        best = solve(problem, grid, settings=_ORACLE, any_cost=test == "meets-deadlines")
        outcome = judged(test, problem, patrol, best.schedule, factor)
        if (
            outcome
            and outcome.refutes
            and isinstance(patrol, Strategy)
            and (cycle := exact_recurrence(patrol, problem.objective))
        ):
            # A cycle that the run fell into makes the shorter witness, if it is as bad.
            shorter = judged(test, problem, cycle.schedule, best.schedule, factor)
            outcome = shorter if shorter and shorter.refutes else outcome
        if test == "within-factor" and problem.objective.over_time and outcome and outcome.refutes:
            # A stretch of a run can lie above the mean that the run settles on, so only a whole cycle refutes.
            return outcome if isinstance(outcome.patrol, Schedule) else None
        # Any better schedule refutes, but only a proved optimum lets a case count in the planner's favour.
        undecided = test == "within-factor" and best.status != "optimal"
        return None if undecided and outcome and not outcome.refutes else outcome

    return Claim(test, f"The planner {getattr(planner, '__name__', '')} {statement}.", generator, check)


def is_valid(planner: Planner, generator: SearchStrategy[Problem] | None = None) -> Claim:
    """It raises nothing and makes only legal moves."""
    return _claim(
        "valid", "raises nothing and makes only legal moves", planner, problems() if generator is None else generator
    )


def starves_no_node(planner: Planner, generator: SearchStrategy[Problem] | None = None) -> Claim:
    """It keeps visiting every node that has importance or a deadline."""
    return _claim(
        "starves-no-node",
        "keeps visiting every node that counts",
        planner,
        problems() if generator is None else generator,
    )


def meets_deadlines(
    planner: Planner, generator: SearchStrategy[Problem] | None = None, *, step: Number | None = None
) -> Claim:
    """It meets the deadlines whenever some schedule on the grid of `step` does."""
    generator = problems(max_nodes=4, deadlines=True) if generator is None else generator
    return _claim("meets-deadlines", "meets the deadlines whenever they can be met", planner, generator, step=step)


def within_factor(
    planner: Planner, factor: Number, generator: SearchStrategy[Problem] | None = None, *, step: Number | None = None
) -> Claim:
    """It costs at most `factor` times the optimum on the grid of `step`, by default the coarsest that fits the map."""
    alpha = positive(factor, "the factor")
    statement = f"costs at most {cost_text(alpha)} times the optimum"
    return _claim("within-factor", statement, planner, problems() if generator is None else generator, alpha, step)
