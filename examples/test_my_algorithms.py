"""Run with `pytest examples`."""

from hypothesis import given, settings
from my_algorithms import discretize

from patrolcheck.generators import cases
from patrolcheck.testing import assert_discretizes, assert_holds


@settings(deadline=None, derandomize=True)
@given(cases())
def test_the_paper(case):
    assert_holds("lemma1", case)
    assert_discretizes(discretize, case)
