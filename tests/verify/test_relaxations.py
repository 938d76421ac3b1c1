"""An argument that knows nothing of time averages still settles their deadlines, and the certificate says how."""

import json
import math
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import pytest
from hypothesis import given, settings

import patrolcheck
from impl.evaluation.evaluate import evaluate
from impl.evaluation.violations import violations
from impl.model.problem import TIME_AVERAGES, Problem
from patrolcheck._api.solve import certificate_of
from patrolcheck.formats.certificates import write_certificate
from properties.search.generators import cases
from tests.support import make_map
from verify.registry import ENGINES, engines_named
from verify.relaxations import RELAXATIONS
from verify.solve import Settings, solve

TOO_TIGHT = Problem(make_map("ab1 bc1", deadlines={"a": 3, "c": 3}), 1, "time-average")
FROZEN = Path(__file__).parents[1] / "frozen"


def solved_by(engine, problem):
    others = tuple(name for name in ENGINES if name != engine)
    assert engine in engines_named("portfolio")
    return solve(problem, settings=Settings(math.inf, jobs=0, turns=200, evidence=True, without=others))


@settings(max_examples=40)
@given(cases(objectives=["max", "average", *TIME_AVERAGES], deadlines=True))
def test_a_feasible_schedule_stays_feasible_and_within_the_easier_cost(case):
    cost = evaluate(case.schedule, case.problem.objective).cost
    for relaxation in RELAXATIONS.values():
        easier = relaxation.easier(case.problem)
        schedule = replace(case.schedule, map=easier.map)
        assert violations(easier, schedule) == violations(case.problem, case.schedule) == []
        assert evaluate(schedule, easier.objective).cost <= relaxation.easier_cost(cost) <= cost


@pytest.mark.parametrize("engine", ["moats", "search", "cadical-horizon", "z3-horizon"])
def test_the_certificate_names_the_relaxation_and_fails_without_it(engine, tmp_path):
    solution = solved_by(engine, TOO_TIGHT)
    assert solution.status == "infeasible"
    write_certificate(certificate_of(solution), tmp_path)
    assert patrolcheck.certify(tmp_path).valid
    document = json.loads((tmp_path / "certificate.json").read_text())
    assert document["format"] == 3
    for other, reason in ((None, "does not support a time average"), ("wishful", "no relaxation 'wishful'")):
        proof = {key: value for key, value in document["proofs"][0].items() if key != "relaxation"}
        proof |= {"relaxation": other} if other else {}
        (tmp_path / "certificate.json").write_text(json.dumps(document | {"proofs": [proof]}))
        assert reason in patrolcheck.certify(tmp_path).reason


@pytest.mark.parametrize("engine", ["search", "cadical-periodic"])
def test_a_schedule_found_through_a_relaxation_has_its_real_cost(engine):
    problem = Problem(make_map("ab1", deadlines={"a": 2, "b": 2}), 1, "time-average")
    solution = solved_by(engine, problem)
    assert (solution.status, solution.cost, solution.lower_bound) == ("feasible", F(1), 0)


@pytest.mark.parametrize("version", [2, 3])
def test_frozen_certificates_about_a_time_averages_deadlines_hold(version):
    folders = sorted((FROZEN / f"format-{version}" / "certificates").glob("time-average-*"))
    assert [patrolcheck.certify(folder).summary()["status"] for folder in folders] == ["infeasible"] * 3
