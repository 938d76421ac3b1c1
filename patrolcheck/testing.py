"""Assertions for users' own pytest files. The pytest plugin saves each failure as a counterexample folder.

A check that decides nothing never passes. The test is skipped or, under Hypothesis, the case is replaced by another.
With `strict`, or with `pytest --patrolcheck-strict`, the test fails instead. Under Hypothesis it also fails if
more than a tenth of its cases decide nothing, or a long run never visits some node.
"""

from collections.abc import Sequence
from typing import Any, Unpack

from hypothesis import currently_in_test_context, reject

from impl.errors import InputError, require_kind
from impl.model.problem import Problem
from impl.numeric.exact import Number
from impl.planning.making import Planner
from patrolcheck import pytest_plugin
from patrolcheck._api.explore import explore
from patrolcheck._api.hunt import load_claim
from properties.claim import Case, Claim, Counterexample, NoVerdict, Outcome, PremiseNotMet, Suspicion
from properties.own_algorithms.claims import Discretizer, Recurrer, discretizes, recurs
from properties.planners import claims
from properties.planners.claims import Options
from properties.refuted import Refuted, Suspected

__all__ = [
    "assert_always_within",
    "assert_discretizes",
    "assert_holds",
    "assert_meets_deadlines",
    "assert_recurs",
    "assert_starves_no_node",
    "assert_valid",
    "assert_within_factor",
]


def _skip_or_fail(id: str, reason: NoVerdict, strict: bool) -> None:
    """End an undecided check. Under Hypothesis, a case that misses the premise is replaced, even if `strict`."""
    __tracebackhide__ = True
    import pytest

    message = f"{id} decided nothing: {reason}"
    under_hypothesis = currently_in_test_context()
    always_replaced = under_hypothesis and isinstance(reason, PremiseNotMet)
    if (strict or pytest_plugin.strict) and not always_replaced:
        raise AssertionError(message)
    if under_hypothesis:
        pytest_plugin.discarded.append(message)
        pytest_plugin.checks["undecided"] += not isinstance(reason, PremiseNotMet)
        reject()
    pytest.skip(message)


def assert_holds(claim: Claim | str, value: Any, *, strict: bool = False) -> None:
    """Assert that a claim holds in one case.

    Args:
        claim: A `patrolcheck.claims.Claim`, or the id of a known one, such as "lemma1".
        value: The case, of the kind that the claim's generator makes.
        strict: Whether to fail if the check decides nothing. Otherwise the test is skipped, or Hypothesis replaces the
            case.

    Raises:
        AssertionError: If the case refutes the claim, or if `strict` and nothing is decided. For a refutation, its
            `counterexample` holds the case.
    """
    __tracebackhide__ = True
    require_kind("claim", claim, Claim | str, "a Claim, or the id of a known one")
    claim = load_claim(claim)
    outcome = claim.attempt(value)
    pytest_plugin.checks["decided"] += isinstance(outcome, Outcome)
    if isinstance(outcome, Suspicion):
        suspect = Counterexample(claim.id, value, outcome.outcome, claim.statement)
        if strict or pytest_plugin.strict or currently_in_test_context():
            raise Suspected(suspect)
        pytest_plugin.suspects.append(suspect)
    if isinstance(outcome, NoVerdict):
        _skip_or_fail(claim.id, outcome, strict)
    elif outcome.refutes:
        raise Refuted(Counterexample(claim.id, value, outcome, claim.statement))


def assert_valid(planner: Planner, problem: Problem, *, strict: bool = False, **options: Unpack[Options]) -> None:
    """Assert that a planner raises nothing and makes only legal moves.

    Args:
        planner: An online or an offline planner. See `patrolcheck.planners`.
        problem: The `Problem(map, agents, objective)` to run it on.
        strict: Whether to fail if the check decides nothing. Otherwise the test is skipped, or Hypothesis replaces the
            case.
        **options: Any of `seeds` (how many runs, or a list of their seeds; default 1), `start` (a node for each agent;
            by default the seed picks them), `duration` (of each run of an online planner, in the map's unit) and
            `time_limit` (seconds for the solver, and for any one call of the planner).

    Raises:
        AssertionError: If the planner raises or moves illegally, or if `strict` and nothing is decided. For a
            refutation, its `counterexample` holds the case.
        InputError: If an argument cannot be used.

    Example:
        >>> from patrolcheck import Problem, planners, read_map
        >>> problem = Problem(read_map("example:depot"), 2)
        >>> assert_valid(planners.random, problem, seeds=2, duration=50)
    """
    __tracebackhide__ = True
    assert_holds(claims.is_valid(planner, **options), problem, strict=strict)


def assert_starves_no_node(
    planner: Planner, problem: Problem, *, strict: bool = False, **options: Unpack[Options]
) -> None:
    """Assert that a planner keeps visiting every node that counts in the cost or has a deadline.

    Only a cycle that is sure to last refutes this. A long absence alone decides nothing.

    Args:
        planner: An online or an offline planner. See `patrolcheck.planners`.
        problem: The `Problem(map, agents, objective)` to run it on.
        strict: Whether to fail if the check decides nothing. Otherwise the test is skipped, or Hypothesis replaces the
            case.
        **options: Any of `seeds` (how many runs, or a list of their seeds; default 1), `start` (a node for each agent;
            by default the seed picks them), `duration` (of each run of an online planner, in the map's unit) and
            `time_limit` (seconds for the solver, and for any one call of the planner).

    Raises:
        AssertionError: If the planner fails to run or starves a node, or if `strict` and nothing is decided. For a
            refutation, its `counterexample` holds the case.
        InputError: If an argument cannot be used.
    """
    __tracebackhide__ = True
    assert_holds(claims.starves_no_node(planner, **options), problem, strict=strict)


def assert_meets_deadlines(
    planner: Planner, problem: Problem, *, step: Number | None = None, strict: bool = False, **options: Unpack[Options]
) -> None:
    """Assert that a planner meets the deadlines, if the solver can.

    An online planner is judged on the second half of its run, or on the cycle that it falls into. If the map has no
    deadlines, or no patrol can meet them, nothing is decided.

    Args:
        planner: An online or an offline planner. See `patrolcheck.planners`.
        problem: The `Problem(map, agents, objective)` to run it on.
        step: The solver's agents depart only at multiples of this. By default it is the largest that divides every
            travel time and deadline.
        strict: Whether to fail if the check decides nothing. Otherwise the test is skipped, or Hypothesis replaces the
            case.
        **options: Any of `seeds` (how many runs, or a list of their seeds; default 1), `start` (a node for each agent;
            by default the seed picks them), `duration` (of each run of an online planner, in the map's unit) and
            `time_limit` (seconds for the solver, and for any one call of the planner).

    Raises:
        AssertionError: If the planner fails to run, or misses a deadline where the solver's schedule meets them all, or
            if `strict` and nothing is decided. For a refutation, its `counterexample` holds the case.
        InputError: If an argument cannot be used.
    """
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
    """Assert that a planner costs at most `factor` times the optimum.

    An online planner is judged on the second half of its run, or on the cycle that it falls into.

    Args:
        planner: An online or an offline planner. See `patrolcheck.planners`.
        problem: The `Problem(map, agents, objective)` to run it on.
        factor: A positive number. 1 asks for an optimal patrol.
        step: The solver's agents depart only at multiples of this. By default it is the largest that divides every
            travel time and deadline.
        strict: Whether to fail if the check decides nothing. Otherwise the test is skipped, or Hypothesis replaces the
            case.
        **options: Any of `seeds` (how many runs, or a list of their seeds; default 1), `start` (a node for each agent;
            by default the seed picks them), `duration` (of each run of an online planner, in the map's unit) and
            `time_limit` (seconds for the solver, and for any one call of the planner).

    Raises:
        AssertionError: If the planner fails to run, or some schedule is cheaper by more than the factor, or if `strict`
            and nothing is decided. For a refutation, its `counterexample` holds the case.
        InputError: If an argument cannot be used.
    """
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
    """Assert that no run of an online planner ever lets the cost pass a limit. This is `explore` as an assertion.

    Args:
        planner: An online planner. Every outcome of its draws from `now.random` is followed.
        problem: The `Problem(map, agents, objective)` to run it on. The objective must be a peak, not a time average.
        limit: The highest cost allowed. The start-up counts.
        start: A node for each agent. By default every placement is tried.
        time_limit: Seconds for the search.
        strict: Whether to fail if the check decides nothing. Otherwise the test is skipped, or Hypothesis replaces the
            case.

    Raises:
        AssertionError: If some run passes the limit or makes an illegal move, or if `strict` and nothing is decided.
            For a refutation, its `counterexample` holds the case.
        InputError: If an argument cannot be used.
    """
    __tracebackhide__ = True
    if not isinstance(problem, Problem):
        raise InputError(f"this takes a Problem(map, agents), not {type(problem).__name__}")
    result = explore(
        problem.map,
        planner,
        problem.agents,
        within=limit,
        objective=problem.objective,
        start=start,
        time_limit=time_limit,
    )
    if result.interrupted:
        raise KeyboardInterrupt
    pytest_plugin.checks["decided"] += result.verdict != "unknown"
    if result.verdict == "unknown":
        _skip_or_fail("stays-within", NoVerdict(result.reason), strict)
    elif result.verdict == "refuted" and result.case:
        raise Refuted(result.case)


def assert_discretizes(function: Discretizer, case: Case, *, strict: bool = False) -> None:
    """Assert that your Algorithm 1 gives a legal strategy, keeps Lemma 1's constraints and stays within the bound.

    Args:
        function: Takes (map, rows, step) and gives rows. See `claims.discretizes`.
        case: A strategy and a step, as `generators.cases()` makes.
        strict: Whether to fail if the check decides nothing.

    Raises:
        AssertionError: If the function raises or breaks a property. Its `counterexample` holds the case.
        InputError: If an argument cannot be used.
    """
    __tracebackhide__ = True
    assert_holds(discretizes(function), case, strict=strict)


def assert_recurs(function: Recurrer, case: Case, *, strict: bool = False) -> None:
    """Assert that your Algorithm 2 finds a repeat, and gives a schedule on the grid that is no dearer.

    Args:
        function: Takes (map, rows, step) and gives a `Schedule` or None. See `claims.recurs`.
        case: A strategy and a step, as `generators.cases()` makes. The function gets it discretized.
        strict: Whether to fail if the check decides nothing, as when it gives None and no state repeats. Otherwise the
            test is skipped, or Hypothesis replaces the case.

    Raises:
        AssertionError: If the function raises or breaks a property. Its `counterexample` holds the case.
        InputError: If an argument cannot be used.
    """
    __tracebackhide__ = True
    assert_holds(recurs(function), case, strict=strict)
