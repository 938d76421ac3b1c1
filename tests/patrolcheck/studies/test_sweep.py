"""The sweep of the cyclic conjecture."""

from tests.patrolcheck.studies.support import table


def test_a_small_sweep(cli):
    code, summary = cli("sweep", "--max-nodes", 4, "--weighted", 2, "--out", "sweep")
    assert (code, summary["cases"], summary["confirmed"]) == (0, 22, 22)
    assert {row["cyclic"] for row in table("sweep/cases.csv") if row["kind"] == "unit"} == {"0", "4/3", "1.5", "2"}
