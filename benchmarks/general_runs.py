"""The cases of the general problem, and one run of each. Runs are kept, so that an interrupted benchmark resumes."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
CASES = ROOT / "benchmarks" / "cases"
DATA = Path(os.environ.get("PATROLCHECK_DATA", ROOT.parent / "shared" / "data"))
SAVED_RUNS = ROOT / "build" / "general"


def _full_path(name):
    if not name:
        return name
    if name.startswith("data/"):
        return str(DATA / name.removeprefix("data/"))
    return str(CASES / name)


def general_cases():
    """The listed cases; those of `average` and `weighted` again as time averages; and the LCCP instances."""
    listed = [json.loads(line) for line in (CASES / "general.jsonl").read_text().splitlines()]
    plain = {"family": "time-average", "objective": "time-average", "known_cost": None}
    weighted = plain | {"family": "weighted-time-average", "objective": "weighted-time-average"}
    time_averages = [case | plain for case in listed if case["family"] == "average"]
    time_averages += [case | weighted for case in listed if case["family"] == "weighted"]
    for case in listed + time_averages:
        name = f"{case['family']}-{Path(case['map']).stem}-{case['agents']}"
        files = {key: _full_path(case[key]) for key in ("map", "nodes")}
        yield case | files | {"name": name, "seconds": 60 if case["family"] == "large" else 30}
    with open(DATA / "lccp" / "published.csv", newline="") as stream:
        for row in csv.DictReader(stream):
            name, fleet = row["instance"], int(row["cycle_partition_upper"])
            path = str(DATA / "lccp" / f"{name}.npcc")
            yield {"family": "fleets", "name": name, "map": path, "known_cost": fleet, "seconds": 30}


def run_case(case):
    command = [sys.executable, "-m", "benchmarks.general_case", json.dumps(case)]
    return json.loads(subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout)


def saved(name, compute):
    """The result saved under this name, which is computed first if there is none."""
    file = SAVED_RUNS / f"{name}.json"
    if not file.exists():
        result = compute()
        SAVED_RUNS.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(result))
    return json.loads(file.read_text())


def saved_run(case):
    return saved(case["name"], lambda: run_case(case))


def lkh_tour(case):
    """The better of two seeds, which run side by side so that LKH has two cores too."""

    def both():
        command = [sys.executable, "-m", "benchmarks.lkh", json.dumps(case)]
        runs = [subprocess.Popen([*command, seed], cwd=ROOT, stdout=subprocess.PIPE) for seed in "12"]
        return min((json.loads(each.communicate()[0].splitlines()[-1]) for each in runs), key=lambda tour: tour["cost"])

    return saved(f"lkh-{case['name']}", both)
