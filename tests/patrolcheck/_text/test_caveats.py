"""Every result that has a cost names its objective, and warns if that ignores the map's importances."""

import shutil
from pathlib import Path

import pytest

import patrolcheck
from impl.model.problem import Objective
from patrolcheck._text.caveats import ignored_importance
from tests.support import make_map

SITE = Path(__file__).parents[2] / "faults" / "importance-ignored" / "site.csv"
UNEQUAL = make_map("ab1 bc1", importance={"a": 10})
WARNING = "the map has importances, which max ignores: --objective weighted-max uses them"


@pytest.mark.parametrize("objective", ["max", "average", "time-average"])
def test_an_objective_without_importance_is_remarked_on_if_the_map_has_some(objective):
    (note,) = ignored_importance(UNEQUAL, Objective.parse(objective))
    assert f"which {objective} ignores" in note
    assert ignored_importance(make_map("ab1"), Objective.parse(objective)) == ()


@pytest.mark.parametrize("objective", ["weighted-max", "weighted-time-average", "norm:2"])
def test_an_objective_with_importance_is_not(objective):
    assert ignored_importance(UNEQUAL, Objective.parse(objective)) == ()


def test_solve_warns(cli):
    shutil.copy(SITE, "site.csv")
    _, answer = cli("solve", "site.csv", "--speed", "1m/s", "--agents", 1)
    assert (answer["status"], answer["objective"], answer["notes"]) == ("optimal", "max", [WARNING])


def test_solve_does_not_warn_if_importances_count():
    summary = patrolcheck.solve(UNEQUAL, 1, objective="weighted-max").summary()
    assert summary["objective"] == "weighted-max"
    assert "notes" not in summary


def test_bench_warns_of_each_map_that_has_importances(tmp_path):
    maps = {"unequal": UNEQUAL, "equal": make_map("ab1")}
    result = patrolcheck.bench(maps, "cyclic", 1, seeds=1, duration=20, jobs=1, out=tmp_path)
    assert result.summary()["objective"] == "max"
    assert result.summary()["notes"] == (f"unequal: {WARNING}",)
    assert WARNING in " ".join(str(result).split())
    assert WARNING in (tmp_path / "README.md").read_text()


def test_explore_warns():
    summary = patrolcheck.explore(UNEQUAL, "conscientious_reactive", agents=1).summary()
    assert (summary["objective"], summary["notes"]) == ("max", (WARNING,))
