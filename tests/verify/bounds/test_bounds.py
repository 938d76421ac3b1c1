"""No bound excludes a schedule that exists, and no evidence can be pushed past one."""

import math

import pytest
from hypothesis import assume, given, settings

from impl.evaluation.evaluate import evaluate
from tests.support import checked_proofs
from tests.verify.bounds.support import attained, require_no_more_than


@pytest.mark.parametrize("engine", ["traffic", "moats"])
def test_no_evidence_reaches_past_an_attained_cost(engine):
    """The deadlines are the schedule's own worst idleness, so they are as tight as they can be."""
    checked = []

    @settings(max_examples=50)
    @given(attained)
    def check(case):
        problem = case.problem
        cost = evaluate(case.schedule, problem.objective).cost
        assume(cost != math.inf)
        for proof in checked_proofs(problem, [engine], 12):
            require_no_more_than(cost, problem, proof)
            checked.append(proof)

    check()
    assert len(checked) >= 10
