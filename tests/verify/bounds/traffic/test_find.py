"""How close the traffic bound comes."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

import patrolcheck
from impl.model.problem import Objective, Problem
from tests.support import checked_proofs, make_map, town


@pytest.mark.parametrize(
    ("objective", "optimum", "least"),
    [("max", 6, 0.999), ("time-average", 3, 0.99), ("average", F(7, 2), 0.99), ("norm:2", 91**0.5, 0.85)],
)
def test_traffic_is_nearly_tight_on_a_one_way_ring(objective, optimum, least):
    problem = Problem(make_map("ab1 bc1 cd1 de1 ef1 fa1", both_ways=False), 1, Objective.parse(objective))
    assert least * optimum < checked_proofs(problem, ["traffic"], 200)[-1].bound <= optimum


def test_traffic_sees_what_unequal_importance_costs():
    map = town(3)
    map = replace(map, importance=tuple(F(4 + node * 5 % 9, 12) for node in range(9)))
    problem = Problem(map, 1, Objective.parse("weighted-max"))
    moats, traffic = (checked_proofs(problem, [engine], 60)[-1].bound for engine in ("moats", "traffic"))
    assert moats < traffic


@pytest.mark.parametrize("objective", ["time-average", "weighted-time-average"])
def test_a_time_average_is_solved_and_never_called_optimal_without_a_proof(objective, tmp_path):
    """Round a one-way ring of length 6, each idleness averages 3. The traffic bound comes close, and no closer."""
    ring = make_map("ab1 bc1 cd1 de1 ef1 fa1", both_ways=False)
    solution = patrolcheck.solve(ring, 1, objective=objective, epsilon="0.02", time_limit=300, certificate=tmp_path)
    assert (solution.status, solution.cost, solution.proof, solution.epsilon_reached) == (
        "feasible",
        3,
        "traffic",
        True,
    )
    assert patrolcheck.certify(tmp_path).valid


def test_quorums_see_that_a_fraction_of_an_agent_cannot_keep_a_cluster(monkeypatch):
    """One agent keeps a star at 6. With 1.5 agents in each star, it would be 4."""
    stars = Problem(make_map("ab1 ac1 ad1 ae5 ef1 eg1 eh1", importance={"a": 0, "e": 0}), 3, "weighted-max")
    assert 5.3 < checked_proofs(stars, ["traffic"], 200)[-1].bound <= 6
    monkeypatch.setattr("verify.bounds.traffic.cutting.quorum_rows", lambda *_: [])
    assert checked_proofs(stars, ["traffic"], 200)[-1].bound <= 4
