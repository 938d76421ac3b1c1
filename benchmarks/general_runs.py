"""The cases of the general problem, and one run of each. Runs are kept, so that an interrupted benchmark resumes."""

import csv
import json
import os
import subprocess
import sys
from itertools import product
from pathlib import Path

ROOT = Path(__file__).parent.parent
CASES = ROOT / "benchmarks" / "cases"
DATA = Path(os.environ.get("PATROLCHECK_DATA", ROOT.parent / "shared" / "data"))
KEPT = ROOT / "build" / "general"
RELEASE = "2ce726a"


def _located(name):
    return name and str(DATA / name.removeprefix("data/") if name.startswith("data/") else CASES / name)


def general_cases():
    """The listed cases; those of `average` and `weighted` again as time averages; and the LCCP instances."""
    listed = [json.loads(line) for line in (CASES / "general.jsonl").read_text().splitlines()]
    timed = {"family": "time-average", "objective": "time-average", "known_cost": None}
    weighted = timed | {"family": "weighted-time-average", "objective": "weighted-time-average"}
    again = [case | timed for case in listed if case["family"] == "average"]
    for case in listed + again + [case | weighted for case in listed if case["family"] == "weighted"]:
        name = f"{case['family']}-{Path(case['map']).stem}-{case['agents']}"
        files = {key: _located(case[key]) for key in ("map", "nodes")}
        yield case | files | {"name": name, "seconds": 60 if case["family"] == "large" else 30}
    with open(DATA / "lccp" / "published.csv", newline="") as stream:
        for row in csv.DictReader(stream):
            name, fleet = row["instance"], int(row["cycle_partition_upper"])
            path = str(DATA / "lccp" / f"{name}.npcc")
            yield {"family": "fleets", "name": name, "map": path, "known_cost": fleet, "seconds": 30}


def checkout(version):
    if version != RELEASE:
        return ROOT
    if not (folder := KEPT / "checkout").exists():
        folder.mkdir(parents=True)
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
        subprocess.run(["tar", "-x"], cwd=folder, input=archive, check=True)
    return folder


def measure(case, version, seed=0):
    script = [sys.executable, "-P", str(ROOT / "benchmarks" / "general_case.py")]
    asked = json.dumps(case | {"seed": seed, "certify": version != RELEASE})
    environment = os.environ | {"PYTHONPATH": str(checkout(version))}
    return json.loads(subprocess.run([*script, asked], env=environment, check=True, stdout=subprocess.PIPE).stdout)


def kept(name, compute):
    if not (file := KEPT / f"{name}.json").exists():
        result = compute()
        KEPT.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(result))
    return json.loads(file.read_text())


def run(case, version):
    """`version` is RELEASE or "today"."""
    return kept(f"{version}-{case['name']}", lambda: measure(case, version))


def lkh(case):
    """The better of two seeds, which run side by side so that LKH has two cores too."""

    def both():
        command = [sys.executable, "-m", "benchmarks.lkh", json.dumps(case)]
        runs = [subprocess.Popen([*command, seed], cwd=ROOT, stdout=subprocess.PIPE) for seed in "12"]
        return min((json.loads(each.communicate()[0].splitlines()[-1]) for each in runs), key=lambda tour: tour["cost"])

    return kept(f"lkh-{case['name']}", both)


def exact_times(sizes):
    """Seconds for each case with a known answer. The two versions take turns, so that both meet the same noise."""
    script, pipes = [sys.executable, "-P", str(ROOT / "benchmarks" / "exact_case.py")], subprocess.PIPE
    servers = {
        version: subprocess.Popen(
            script, env=os.environ | {"PYTHONPATH": str(checkout(version))}, stdin=pipes, stdout=pipes, text=True
        )
        for version in (RELEASE, "today")
    }

    def seconds(version, kind, number):
        print(kind, number, file=servers[version].stdin, flush=True)
        return float(servers[version].stdout.readline())

    for version, number in product(servers, (0, 15, 17, 19)):  # Let the kernels compile.
        seconds(version, "mid", number)
    times = {
        kind: [{version: seconds(version, kind, number) for version in servers} for number in range(size)]
        for kind, size in sizes.items()
    }
    for server in servers.values():
        server.communicate()
    return times
