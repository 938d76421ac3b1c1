"""Tasks that fail, runs that resume, and schedulers that cannot serve."""

import socket

from distributed import LocalCluster

from patrolcheck.studies.runner import Runner, StudyTask
from tests.patrolcheck.studies.tasks import act


def test_failed_tasks_are_recorded_and_finished_ones_are_not_repeated(tmp_path):
    def task(action, timeout=120):
        return StudyTask(act, {"action": action, "trace": str(tmp_path / "trace")}, timeout)

    tasks = [task("a"), task("hang", 2), task("die"), task("raise"), task("b")]
    records = Runner(1).run(tasks, tmp_path)
    assert [record["status"] for record in records] == ["done", "timed out", "crashed", "crashed", "done"]
    assert Runner(2).run(tasks, tmp_path) == records
    assert Runner(1).run([task("a"), task("c")], tmp_path)[1]["result"] == "c"
    Runner(1, retry=True).run([task("a"), task("raise")], tmp_path)
    assert (tmp_path / "trace").read_text().split() == ["a", "hang", "die", "raise", "b", "c", "raise"]


def test_a_missing_scheduler_is_bad_input(cli):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        code, answer = cli("sweep", "--max-nodes", 2, "--scheduler", f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
    assert code == 2
    assert "dask scheduler" in answer["error"]


def test_a_scheduler_with_no_workers_is_not_waited_on_for_ever(cli, monkeypatch):
    monkeypatch.setenv("PATROLCHECK_WAIT_FOR_WORKERS", "1.5")
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as empty:
        code, answer = cli("sweep", "--max-nodes", 2, "--weighted", 0, "--scheduler", empty.scheduler_address)
    assert code == 2
    assert "has no workers: start some" in answer["error"]
