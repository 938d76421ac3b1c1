"""Ready-made claims about a user's own Algorithm 1 and Algorithm 2."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import Any

from hypothesis.strategies import SearchStrategy

from impl.errors import InputError, RowError, quoted, require_kind
from impl.model.features import PAPER_FEATURES
from impl.model.maps import Map
from impl.model.schedule import Schedule
from impl.model.strategy import Departure, Row, Strategy
from impl.planning.faults import DEFAULT_CALL_SECONDS, PlannerError, blame, stopping_if_stuck
from impl.planning.making import planner_name
from properties.claim import BuiltInClaim, Case, Claim, Outcome
from properties.own_algorithms.discretizing import DISCRETIZES, judge_rows, read_rows
from properties.own_algorithms.inputs import discrete_of, original_of, tight_rings
from properties.own_algorithms.recurring import RECURS, judge_schedule
from properties.search.generators import cases, with_periods

Discretizer = Callable[[Map, list[Departure], Fraction], Iterable[Row]]
Recurrer = Callable[[Map, list[Departure], Fraction], Schedule | None]

_PERIODS_TO_RECUR = 12


def _answer(function: Discretizer | Recurrer, case: Case, log: Strategy) -> object:
    """Raises `PlannerError` if the function raises."""
    try:
        with stopping_if_stuck(lambda: None, str, DEFAULT_CALL_SECONDS, who="function"):
            answer = function(case.problem.map, list(log), case.step)
            return list(answer) if isinstance(answer, Iterator) else answer
    except TimeoutError:
        raise
    except RowError as error:
        fault = f"row {error.row + 1} breaks 'a legal patrol': {error.cause.partition('. ')[0]}"
        raise PlannerError(f"in what your function made, {fault}") from error
    except Exception as error:
        blame(error, who="function")


def _claim(
    id: str, promise: str, function: Any, generator: SearchStrategy[Case], judge: Callable[[Case], Outcome]
) -> Claim:
    if not callable(function):
        raise InputError(f"{id} takes a function of (map, rows, step), not {quoted(function)}")
    require_kind("generator", generator, SearchStrategy, "a Hypothesis generator, such as cases()")

    def check(case: Case) -> Outcome:
        require_kind("the case", case, Case, "a Case, as generators.cases() makes")
        return judge(case)

    statement = f"The function {planner_name(function)} {promise}."
    return BuiltInClaim(id, statement, generator, check, supports=PAPER_FEATURES)


def discretizes(function: Discretizer, generator: SearchStrategy[Case] | None = None) -> Claim:
    """The claim that a function has the properties of the paper's Algorithm 1. It need not give our very rows.

    Its rows must be the same walks, be legal, keep Lemma 1's four constraints, and stay within the corrected bounds of
    Theorem 1 and Corollary 1.

    Args:
        function: Takes a `Map`, a list of (time, dwell, node, agent) and a step, and gives such rows. Times are
            fractions, and nodes and agents are strings. As in the paper, the first row has the time 0 and the dwell 0.
        generator: A Hypothesis generator of the cases to try. By default `cases()`, with deadlines and without, and
            rings on which the bound is nearly attained.

    Returns:
        A `Claim`, for `hunt` or `testing.assert_holds`.

    Raises:
        InputError: If `function` cannot be called, or `generator` is no generator.

    Example:
        >>> import patrolcheck as pc
        >>> found = pc.hunt(discretizes(lambda map, rows, step: rows), time_limit=60)
        >>> found.counterexample.outcome.terms["constraint"]
        'τ mod D = 0'
    """

    def judge(case: Case) -> Outcome:
        answer = _answer(function, case, original_of(case))
        try:
            rows = read_rows(answer)
        except InputError as error:
            raise PlannerError(f"your function gave no rows: {error}") from None
        return judge_rows(case, rows)

    generator = cases() | cases(deadlines=True) | tight_rings() if generator is None else generator
    return _claim(DISCRETIZES, "keeps Lemma 1's constraints and the corrected bound", function, generator, judge)


def recurs(function: Recurrer, generator: SearchStrategy[Case] | None = None) -> Claim:
    """The claim that a function has the properties of the paper's Algorithm 2. It may cut any segment.

    Its schedule must be on the grid, have the same team, and cost no more than the strategy. It may give None only if
    no state repeats.

    Args:
        function: Takes a `Map`, the rows of a discrete strategy and its step, and gives a `Schedule` or None. Make one
            with `Schedule.from_rows`, which raises unless it is legal and periodic.
        generator: A Hypothesis generator of the cases to try. The function gets what our Algorithm 1 makes of each. By
            default `cases()`, followed for 12 periods.

    Returns:
        A `Claim`, for `hunt` or `testing.assert_holds`.

    Raises:
        InputError: If `function` cannot be called, or `generator` is no generator.

    Example:
        >>> import patrolcheck as pc
        >>> pc.hunt(recurs(lambda map, rows, step: None), time_limit=60).verdict
        'refuted'
    """

    def judge(case: Case) -> Outcome:
        answer = _answer(function, case, discrete_of(case))
        if not isinstance(answer, Schedule | None):
            raise PlannerError(f"your function gave {quoted(answer)}, which is neither a Schedule nor None")
        return judge_schedule(case, answer)

    generator = with_periods(cases(), _PERIODS_TO_RECUR) if generator is None else generator
    return _claim(
        RECURS, "finds a repeat, and gives a schedule on the grid that is no dearer", function, generator, judge
    )
