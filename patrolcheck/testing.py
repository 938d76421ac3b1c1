"""Assertions for users' own pytest files. The pytest plugin saves each failure as a counterexample folder."""

from typing import Any

from hypothesis import currently_in_test_context, reject

from impl.costs import cost_text
from impl.exact import Number
from impl.problem import Problem
from properties import planner_claims
from properties.model import Claim, Counterexample
from properties.planner_claims import Planner

__all__ = ["assert_holds", "assert_meets_deadlines", "assert_starves_no_node", "assert_valid", "assert_within_factor"]


class Refuted(AssertionError):
    def __init__(self, counterexample: Counterexample) -> None:
        outcome = counterexample.outcome
        figures = f" (promised at most {cost_text(outcome.promised)}, observed {cost_text(outcome.observed)})"
        super().__init__(f"{counterexample.claim} is refuted: {outcome.story}{figures}")
        self.counterexample = counterexample


def assert_holds(claim: Claim, value: Any) -> None:
    """A case that misses the premise is not a pass: Hypothesis discards it, and outside Hypothesis the test skips."""
    __tracebackhide__ = True
    outcome = claim.judge(value)
    if outcome is None:
        if currently_in_test_context():
            reject()
        import pytest

        pytest.skip(f"this case does not meet the premise of {claim.id}, or the solver could not decide it")
    if outcome.refutes:
        raise Refuted(Counterexample(claim.id, value, outcome))


def assert_valid(planner: Planner, problem: Problem) -> None:
    """The planner raises nothing and makes only legal moves."""
    assert_holds(planner_claims.is_valid(planner), problem)


def assert_starves_no_node(planner: Planner, problem: Problem) -> None:
    """The planner keeps visiting every node that has importance or a deadline."""
    assert_holds(planner_claims.starves_no_node(planner), problem)


def assert_meets_deadlines(planner: Planner, problem: Problem, *, step: Number | None = None) -> None:
    """The planner meets the deadlines, if the solver can."""
    assert_holds(planner_claims.meets_deadlines(planner, step=step), problem)


def assert_within_factor(planner: Planner, problem: Problem, factor: Number, *, step: Number | None = None) -> None:
    """The planner costs at most `factor` times the optimum."""
    assert_holds(planner_claims.within_factor(planner, factor, step=step), problem)
