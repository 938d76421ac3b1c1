"""Assertions for users' own pytest files. The pytest plugin saves each failure as a counterexample folder.

Those about a planner take the options `time_limit`, `duration`, `seeds` and `start`. With `strict`, a check that
decides nothing fails.
"""

from collections.abc import Sequence
from typing import Any, Unpack

from hypothesis import currently_in_test_context, reject

from impl.errors import InputError
from impl.model.problem import Problem
from impl.numeric.exact import Number
from impl.planning.making import Planner
from patrolcheck import pytest_plugin
from patrolcheck._api.explore import explore
from properties.claim import Claim, Counterexample, NoVerdict, PremiseNotMet
from properties.planners import claims
from properties.planners.claims import Options
from properties.refuted import Refuted

__all__ = [
    "assert_always_within",
    "assert_holds",
    "assert_meets_deadlines",
    "assert_starves_no_node",
    "assert_valid",
    "assert_within_factor",
]


def _undecided(id: str, reason: NoVerdict, strict: bool) -> None:
    """That is never a pass. Under Hypothesis, a case that misses the premise is replaced, even if `strict`."""
    __tracebackhide__ = True
    import pytest

    message, generated = f"{id} decided nothing: {reason}", currently_in_test_context()
    if (strict or pytest_plugin.strict) and not (generated and isinstance(reason, PremiseNotMet)):
        raise AssertionError(message)
    if generated:
        pytest_plugin.discarded.append(message)
        reject()
    pytest.skip(message)


def assert_holds(claim: Claim, value: Any, *, strict: bool = False) -> None:
    """The claim holds in this case."""
    __tracebackhide__ = True
    outcome = claim.attempt(value)
    if isinstance(outcome, NoVerdict):
        _undecided(claim.id, outcome, strict)
    elif outcome.refutes:
        raise Refuted(Counterexample(claim.id, value, outcome, claim.statement))


def assert_valid(planner: Planner, problem: Problem, *, strict: bool = False, **options: Unpack[Options]) -> None:
    """The planner raises nothing and makes only legal moves."""
    __tracebackhide__ = True
    assert_holds(claims.is_valid(planner, **options), problem, strict=strict)


def assert_starves_no_node(
    planner: Planner, problem: Problem, *, strict: bool = False, **options: Unpack[Options]
) -> None:
    """The planner keeps visiting every node that has importance or a deadline."""
    __tracebackhide__ = True
    assert_holds(claims.starves_no_node(planner, **options), problem, strict=strict)


def assert_meets_deadlines(
    planner: Planner, problem: Problem, *, step: Number | None = None, strict: bool = False, **options: Unpack[Options]
) -> None:
    """The planner meets the deadlines, if the solver can."""
    __tracebackhide__ = True
    assert_holds(claims.meets_deadlines(planner, step=step, **options), problem, strict=strict)


def assert_within_factor(
    planner: Planner,
    problem: Problem,
    factor: Number,
    *,
    step: Number | None = None,
    strict: bool = False,
    **options: Unpack[Options],
) -> None:
    """The planner costs at most `factor` times the optimum."""
    __tracebackhide__ = True
    assert_holds(claims.within_factor(planner, factor, step=step, **options), problem, strict=strict)


def assert_always_within(
    planner: Planner,
    problem: Problem,
    limit: Number,
    *,
    start: Sequence[object] | None = None,
    time_limit: Number = 60,
    strict: bool = False,
) -> None:
    """From every start, and whatever it draws, the planner never lets the cost pass `limit`. See `explore`."""
    __tracebackhide__ = True
    if not isinstance(problem, Problem):
        raise InputError(f"this takes a Problem(map, agents), not {type(problem).__name__}")
    options: dict[str, Any] = {"objective": problem.objective, "start": start, "time_limit": time_limit}
    result = explore(problem.map, planner, problem.agents, within=limit, **options)
    if result.verdict == "unknown":
        _undecided("stays-within", NoVerdict(result.reason), strict)
    elif result.verdict == "refuted" and result.case:
        raise Refuted(result.case)
