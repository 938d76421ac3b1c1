"""Rebuild an unsatisfiable horizon from the problem, and refute it with the solver that did not find it."""

from impl.model.problem import Problem
from verify.bounds.proof import Proof, require
from verify.grid.boolean.cnf import Encoding
from verify.grid.boolean.evidence import Evidence
from verify.grid.boolean.sat import SOLVERS
from verify.grid.instants import Grid
from verify.grid.limits import GridLimits

_MOST_LITERALS = 200_000_000
_CONFLICTS = 20_000  # Short slices let Ctrl-C through.


def check(problem: Problem, proof: Proof, evidence: Evidence) -> None:
    assert proof.step is not None
    horizon, anchor_instant = evidence.horizon, evidence.anchor_tick
    require(0 <= anchor_instant < horizon, "the anchor is outside the horizon")
    for ban in evidence.banned:
        require(min(ban) >= 0 and problem.objective.value(problem.map, ban) >= proof.bound, "a ban is below the bound")
    limits = GridLimits(Grid(problem, proof.step), proof.bound, evidence.banned)
    require(limits.watched, "no node has to be visited")
    encoding = Encoding(limits, _MOST_LITERALS)
    other_solver = "cadical" if evidence.solver == "z3" else "z3"
    solver = SOLVERS[other_solver]()
    solver.add(encoding.symmetry_breaking(anchor_instant))
    solver.add(encoding.horizon(0, horizon))
    answer = solver.solve(_CONFLICTS)
    while answer == "unknown":
        answer = solver.solve(_CONFLICTS)
    require(answer == "unsat", "the formula has a model")
