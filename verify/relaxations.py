"""Relaxations: how an argument may speak of a problem with a feature that it does not support.

A relaxation gives an easier problem. Every patrol of the real problem is a patrol of the easier one, with the same
departures and at no greater cost. So a lower bound for the easier problem holds for the real one, on any grid.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from impl.model.features import PAPER_FEATURES, TIME_AVERAGE, Features
from impl.model.problem import Problem, deadlines_only
from impl.numeric.costs import Cost

DEADLINES_ONLY = "deadlines-only"


class Relaxation(NamedTuple):
    supports: Features  # Of the real problem.
    easier: Callable[[Problem], Problem]
    easier_cost: Callable[[Cost], Cost]  # The most that a feasible schedule of this cost costs in the easier problem.


RELAXATIONS = {
    DEADLINES_ONLY: Relaxation(
        PAPER_FEATURES | {TIME_AVERAGE},
        lambda problem: deadlines_only(problem.map, problem.agents),
        lambda cost: Fraction(0),
    ),
}


def apply_relaxation(name: str | None, problem: Problem) -> Problem | None:
    """The easier problem, or with no `name` the problem itself. None if no such relaxation supports the problem."""
    if name is None:
        return problem
    relaxation = RELAXATIONS.get(name)
    if relaxation is None or not problem.features <= relaxation.supports:
        return None
    return relaxation.easier(problem)
