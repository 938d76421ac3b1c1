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
from verify.bounds.distances import distances
from verify.bounds.two_agent_cyclic.check import best_cyclic_cost
from verify.certify import check_proof
from verify.portfolio.board import Board, Bounds, Task
from verify.portfolio.running import run_here

_ID = "cyclic-optimal"
_BOUND_TURNS = 300  # Most cases close within a few turns, but some moats on seven nodes take more than 60.
_GRID_TURNS = 40
_GRIDS = 3


class CyclicComparison(NamedTuple):
    """Confirmed if `lower`, a bound in continuous time, meets `cyclic`. Refuted if there is a `cheaper` schedule."""

    cyclic: Fraction
    lower: Cost
    cheaper: Schedule | None


def cyclic_cost(problem: Problem) -> Fraction:
    """The best over all partitions and closed walks, with continuous spacing."""
    return best_cyclic_cost(distances(problem, range(len(problem.map.nodes))), problem.agents) / problem.map.rate


def compare_with_cyclic(problem: Problem) -> CyclicComparison:
    """Try to prove the cyclic cost optimal in continuous time. Failing that, ask ever finer grids for a cheaper one."""
    cyclic = cyclic_cost(problem)
    step = common_measure([cyclic, *problem.map.edges.values()])
    board = Board(Task(problem, step, Fraction(0), engines=("counting", "moats")), Bounds(cost=cyclic))
    run_here(board, math.inf, _BOUND_TURNS)
    if not board.closed:
        board = Board(replace(board.task, engines=("traffic",)), board.bounds)
        run_here(board, math.inf, _BOUND_TURNS)
    if board.closed and board.proofs:
        check_proof(problem, board.proofs[-1])
    lower = board.bounds.continuous
    if board.closed:
        return CyclicComparison(cyclic, lower, board.schedule)
    for halvings in range(_GRIDS):
        task = Task(problem, step / 2**halvings, engines=("search", "cadical-horizon", "cadical-periodic"))
        board = Board(task, Bounds(cost=cyclic))
        run_here(board, math.inf, _GRID_TURNS)
        lower = max(lower, board.bounds.continuous)
        if board.schedule is not None or not board.closed:
            break
    return CyclicComparison(cyclic, lower, board.schedule)


def against_cyclic(problem: Problem, schedule: Schedule) -> Outcome:
    """Refutes the conjecture if this schedule is cheaper than the best cyclic solution."""
    story = "the best cyclic solution's cost, against this schedule's"
    return Outcome(evaluate(schedule).cost, cyclic_cost(problem), story, patrol=schedule, terms={"test": _ID})


def _check_conjecture(problem: Problem) -> Outcome | None:
    cyclic, lower, cheaper = compare_with_cyclic(problem)
    if cheaper is not None:
        return against_cyclic(problem, cheaper)
    if lower >= cyclic:
        return Outcome(lower, cyclic, "the best cyclic solution's cost, against a lower bound")
    return None


CYCLIC_OPTIMAL = BuiltInClaim(
    _ID,
    "On a symmetric map, no strategy has a lower maximum idleness than the best cyclic solution.",
    st.builds(Problem, maps(max_nodes=7, symmetric=True), st.integers(3, 4)),
    _check_conjecture,
    examples=40,
    supports=frozenset(),
)
