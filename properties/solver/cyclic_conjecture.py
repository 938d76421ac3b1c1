"""An open question of Afshani et al. (arXiv 2203.07280): is some cyclic solution always optimal for maximum idleness?

In a cyclic solution the nodes are split into groups, and each group's agents are evenly spaced on one closed walk.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from hypothesis import strategies as st

from impl.evaluation.evaluate import evaluate
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.numeric.costs import Cost
from impl.numeric.exact import common_measure
from properties.claim import BuiltInClaim, Outcome
from properties.search.generators import maps
from properties.solver.cyclic_recheck import beats_every_cyclic_solution
from verify.bounds.distances import distances
from verify.bounds.two_agent_cyclic.check import best_cyclic_cost
from verify.certify import check_proof
from verify.portfolio.board import Board, Bounds, Task
from verify.portfolio.running import run_here

_ID = "cyclic-optimal"
_BOUND_TURNS = 50  # Moats that take longer than this seldom close a case sooner than the search would.
_SEARCH_TURNS = 4000


class CyclicComparison(NamedTuple):
    """Confirmed if `lower`, a bound in continuous time, meets `cyclic`. Refuted if there is a `cheaper` schedule."""

    cyclic: Fraction
    lower: Cost
    cheaper: Schedule | None
    proof: str | None  # The argument behind `lower`.


def cyclic_cost(problem: Problem) -> Fraction:
    """The best over all partitions and closed walks, with continuous spacing."""
    return best_cyclic_cost(distances(problem, range(len(problem.map.nodes))), problem.agents) / problem.map.rate


def compare_with_cyclic(problem: Problem) -> CyclicComparison:
    """Prove the cyclic cost optimal among all strategies, or find a cheaper one.

    Moats go first: they settle most cases, sooner than the search of zones and without loading Numba.
    """
    cyclic = cyclic_cost(problem)
    if cyclic == 0:
        return CyclicComparison(cyclic, cyclic, None, "zero-cost")
    step = common_measure([cyclic, *problem.map.edges.values()])
    board = Board(Task(problem, step, Fraction(0), engines=("counting", "moats")), Bounds(cost=cyclic))
    run_here(board, math.inf, _BOUND_TURNS)
    if not board.closed:
        board.task = replace(board.task, engines=("moats", "zones"))
        run_here(board, math.inf, _SEARCH_TURNS)
    if board.schedule is not None and not beats_every_cyclic_solution(problem, board.schedule):
        raise AssertionError("a schedule seems to beat every cyclic solution, but a second check disagrees")
    best = max(board.proofs, key=lambda proof: proof.bound)
    if best.argument != "dead-zones":  # The search has checked its own proofs, and kept no evidence.
        check_proof(problem, best)
    return CyclicComparison(cyclic, board.bounds.continuous, board.schedule, best.argument)


def against_cyclic(problem: Problem, schedule: Schedule) -> Outcome:
    """Refutes the conjecture if this schedule is cheaper than the best cyclic solution."""
    story = "the best cyclic solution's cost, against this schedule's"
    return Outcome(evaluate(schedule).cost, cyclic_cost(problem), story, patrol=schedule, terms={"test": _ID})


def _check_conjecture(problem: Problem) -> Outcome | None:
    cyclic, lower, cheaper, _ = compare_with_cyclic(problem)
    if cheaper is not None:
        return against_cyclic(problem, cheaper)
    if lower >= cyclic:
        return Outcome(lower, cyclic, "the best cyclic solution's cost, against a lower bound")
    return None


CYCLIC_OPTIMAL = BuiltInClaim(
    _ID,
    "On a symmetric map, no strategy has a lower maximum idleness than the best cyclic solution.",
    st.builds(Problem, maps(max_nodes=7, max_time=4, symmetric=True), st.integers(3, 4)),
    _check_conjecture,
    examples=40,
    supports=frozenset(),
)
