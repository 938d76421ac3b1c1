"""Solve one case in a process of its own, and print what happened as JSON."""

import json
import sys
import tempfile
import threading
import time
from contextlib import suppress

import psutil

import patrolcheck
from impl.model.problem import Objective, Problem
from patrolcheck._api.solve import certificate_of, solve_problem
from patrolcheck.formats.certificates import write_certificate
from verify.solve import Settings

MEMORY_LIMIT = 2 * 2**30
EPSILON = "0.01"


def watch_memory(peaks):
    this_process = psutil.Process()
    while True:
        with suppress(psutil.Error):
            peaks.append(sum(process.memory_info().rss for process in (this_process, *this_process.children())))
        time.sleep(0.5)


def best_patrol(map, case, folder):
    started, trace = time.monotonic(), []

    def watch(bounds):
        point = [None if bounds.cost is None else float(bounds.cost), float(bounds.continuous)]
        if not trace or trace[-1][1:] != point:
            trace.append([round(time.monotonic() - started, 2), *point])

    settings = Settings(case["seconds"], 2, seed=0, memory_limit=MEMORY_LIMIT, evidence=True, watch=watch)
    solution = solve_problem(Problem(map, case["agents"], Objective.parse(case["objective"])), None, EPSILON, settings)
    seconds = time.monotonic() - started
    write_certificate(certificate_of(solution), folder)
    cost = None if solution.cost is None else float(solution.cost)
    bound = float(solution.continuous_lower_bound)
    trace.append([round(seconds, 2), cost, bound])
    return {"cost": cost, "bound": bound, "seconds": seconds, "trace": trace, "notes": solution.notes}


def smallest_fleet(map, case, folder):
    started = time.monotonic()
    fleet = patrolcheck.fewest_agents(map, time_limit=case["seconds"], jobs=2, certificate=folder)
    return {"cost": fleet.agents, "bound": fleet.at_least, "seconds": time.monotonic() - started}


def main(case):
    peaks = []
    threading.Thread(target=watch_memory, args=(peaks,), daemon=True).start()
    map = patrolcheck.read_map(case["map"], nodes=case.get("nodes"), largest_component=True)
    with tempfile.TemporaryDirectory() as folder:
        solve = best_patrol if "agents" in case else smallest_fleet
        result = solve(map, case, folder)
        result |= {"nodes": len(map.nodes), "memory": max(peaks)}
        started = time.monotonic()
        checked = patrolcheck.certify(folder)
        assert checked.valid, checked.reason
        result |= {"certify": time.monotonic() - started, "proofs": checked.summary()["proofs"]}
    print(json.dumps(result))


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
