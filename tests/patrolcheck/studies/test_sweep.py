"""The sweep of the cyclic conjecture."""

import pytest

from patrolcheck.studies import sweep
from patrolcheck.studies.sweep import SweepSettings
from properties.solver.cyclic_conjecture import compare_with_cyclic
from tests.patrolcheck.studies.support import table


def test_a_small_sweep(cli):
    code, summary = cli("sweep", "--max-nodes", 4, "--weighted", 2, "--out", "sweep")
    assert (code, summary["cases"], summary["confirmed"]) == (0, 22, 22)
    assert {row["cyclic"] for row in table("sweep/cases.csv") if row["kind"] == "unit"} == {"0", "4/3", "1.5", "2"}


class InThisProcess:
    """Stands in for the runner, so that a test can replace what the tasks call."""

    def run(self, tasks, out, outputs):
        return [{"status": "done", "result": task.function(**task.arguments)} for task in tasks]


def test_a_sweep_takes_a_sample_and_measured_maps(tmp_path):
    summary = sweep.sweep(SweepSettings(6, 0, 2, 3, [3], 0), tmp_path, InThisProcess())
    assert summary["confirmed"] == 5
    assert [row["kind"] for row in table(tmp_path / "cases.csv")] == ["unit"] * 3 + ["measured"] * 2


def test_a_supergraph_gives_the_bound_that_the_case_would_get_by_itself(tmp_path):
    sweep.sweep(SweepSettings(5, 0, 0, None, [3], 0), tmp_path, InThisProcess())
    inherited = [row for row in table(tmp_path / "cases.csv") if row["supergraph"]]
    cases = [([(*map(int, edge.split("-")), "1") for edge in row["edges"].split()], 3) for row in inherited]
    assert len(cases) > 10
    assert [row["lower_bound"] for row in inherited] == [found["lower_bound"] for found in sweep.verdicts(cases)]


def test_an_open_supergraph_confirms_nothing(tmp_path, monkeypatch):
    def open_if_complete(problem):
        found = compare_with_cyclic(problem)
        return found._replace(lower=found.lower / 2) if len(problem.map.edges) == 12 else found

    monkeypatch.setattr(sweep, "compare_with_cyclic", open_if_complete)
    summary = sweep.sweep(SweepSettings(4, 0, 0, None, [3], 0), tmp_path, InThisProcess())
    assert summary["open"] == 1
    assert "G18" not in {row.get("supergraph") for row in table(tmp_path / "cases.csv")}


@pytest.mark.parametrize("flag", ["--max-nodes=9", "--sample=-1", "--measured=-1"])
def test_a_sweep_refuses_a_count_out_of_range(cli, flag):
    assert flag.split("=")[0] in cli("sweep", flag, "--out", "sweep")[1]["error"]
