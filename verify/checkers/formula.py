"""Rebuild an unsatisfiable horizon from the problem, and refute it with the solver that did not find it."""

from fractions import Fraction

from impl.problem import Problem
from verify.checkers.evidence import require, whole_numbers
from verify.cnf import Encoding
from verify.limits import Grid, Limits
from verify.sat import SOLVERS
from verify.transfer import Proof

_MOST_LITERALS = 200_000_000


def check_horizon(problem: Problem, proof: Proof) -> None:
    assert proof.step is not None
    horizon, anchor_tick = proof.evidence["horizon"], proof.evidence["anchor_tick"]
    require(whole_numbers([horizon, anchor_tick]) and 0 <= anchor_tick < horizon, "the anchor is outside the horizon")
    banned = tuple([Fraction(idle) for idle in ban] for ban in proof.evidence["banned"])
    for ban in banned:
        require(min(ban) >= 0 and problem.objective.value(problem.map, ban) >= proof.bound, "a ban is below the bound")
    limits = Limits(Grid(problem, proof.step), proof.bound, banned)
    require(limits.watched, "no node has to be visited")
    encoding, solver = (
        Encoding(limits, _MOST_LITERALS),
        SOLVERS["cadical" if proof.evidence["solver"] == "z3" else "z3"](),
    )
    solver.add(encoding.without_symmetry(anchor_tick))
    solver.add(encoding.horizon(0, horizon))
    while (answer := solver.solve(20_000)) == "unknown":
        pass  # Short slices let Ctrl-C through.
    require(answer == "unsat", "the formula has a model")
