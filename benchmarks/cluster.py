"""The runner on a real Dask scheduler on loopback: the speed-up from one worker to two, and the overhead of a task."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import distributed

from benchmarks.common import timed, write_report
from patrolcheck.studies.results import map_to_json
from patrolcheck.studies.runner import Runner, StudyTask
from patrolcheck.studies.stand_ins import stand_ins
from patrolcheck.studies.study import study_cells


@contextmanager
def cluster(workers):
    """The scheduler's address and the workers' processes. Each has a folder of its own, as on separate machines."""
    with tempfile.TemporaryDirectory() as folder:
        processes, file = [], Path(folder, "scheduler.json")

        def start(*words):
            home = tempfile.mkdtemp(dir=folder)
            command = [
                sys.executable,
                "-m",
                "dask",
                *words,
                "--host",
                "127.0.0.1",
                "--no-dashboard",
                "--dashboard-address",
                "127.0.0.1:0",
            ]
            processes.append(subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL))

        try:
            start("scheduler", "--port", "0", "--scheduler-file", str(file))
            while not (file.exists() and file.read_text().rstrip().endswith("}")):
                assert processes[0].poll() is None, "the scheduler did not start"
                time.sleep(0.05)
            address = json.loads(file.read_text())["address"]
            for _ in range(workers):
                start("worker", address, "--nthreads", "1", "--no-nanny")
            with distributed.Client(address, set_as_default=False) as client:
                client.wait_for_workers(workers, timeout=120)
            yield address, processes[1:]
        finally:
            for process in processes:
                process.kill()
                process.wait()


def measured(runner):
    shared = {"duration": "432000", "steps": ["1", "3", "5"], "seed": 0, "traced": False}
    work = [
        StudyTask(study_cells, {"map": map_to_json(map), "agents": agents, **shared}, 600)
        for map in stand_ins(0).values()
        for agents in (5, 6, 7, 8)
    ]
    empty = [StudyTask(json.dumps, {"obj": number}, 60) for number in range(300)]
    with tempfile.TemporaryDirectory() as out:
        return timed(runner.run, work, out)[1], timed(runner.run, empty, out)[1] / len(empty)


def main():
    runs = {("local", jobs): measured(Runner(jobs)) for jobs in (1, 2)}
    for workers in (1, 2):
        with cluster(workers) as (address, _):
            runs["Dask", workers] = measured(Runner(scheduler=address))
    rows = [
        {
            "runner": kind,
            "workers": count,
            "study (s)": round(seconds, 1),
            "speed-up": round(runs[kind, 1][0] / seconds, 2),
            "empty task (ms)": round(1000 * empty, 1),
        }
        for (kind, count), (seconds, empty) in runs.items()
    ]
    method = (
        "The study is 24 five-day runs at three steps each. The overhead is the mean over 300 empty tasks, "
        "start-up and saving included. The scheduler shares the same cores."
    )
    write_report("cluster", "Scaling out", "python -m benchmarks.cluster", method, rows)


if __name__ == "__main__":
    main()
