"""The loop around a planner, `explore`, and how bad each baseline can be."""

import json
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import networkx as nx

import patrolcheck
from benchmarks.common import CASES, REPORTS, timed, write_report
from impl.baselines.planners import BASELINES
from patrolcheck.claims import within_factor
from patrolcheck.generators import problems

HUNT_SECONDS = 45
LOOP = """
import json, sys, time
import patrolcheck
from patrolcheck import planners
map, planner = patrolcheck.read_map(sys.argv[1]), getattr(planners, sys.argv[2], lambda now: next(iter(now.neighbours)))
hop, decisions, best = sum(map.edges.values()) / len(map.edges), int(sys.argv[3]), 0
for _ in range(3):
    started = time.perf_counter()
    log = planners.run(planner, map, 4, int(hop * decisions / 4))
    best = max(best, len(log) / (time.perf_counter() - started))
print(json.dumps([len(map.nodes), round(best, -2)]))
"""


def decisions_per_second(map, planner):
    command = [sys.executable, "-c", LOOP, str(map), planner, "100000"]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def loop_rows():
    for map in (patrolcheck.example("campus"), CASES / "general/town-1000.csv", CASES / "general/town-10000.csv"):
        for planner in ("first neighbour", "conscientious_reactive"):
            nodes, speed = decisions_per_second(map, planner)
            yield {"nodes": nodes, "planner": planner, "decisions a second": int(speed)}


def explore_rows():
    grid = patrolcheck.read_map(nx.grid_2d_graph(3, 3), weight=1)
    for name in ("conscientious_reactive", "heuristic_cognitive_coordinated", "gbs", "sebs", "random"):
        result, seconds = timed(patrolcheck.explore, grid, name, 2)
        keys = ("verdict", "worst_cost", "states")
        yield {"planner": name, **{key: result.summary()[key] for key in keys}, "seconds": round(seconds, 1)}


def worst_row(name):
    claim = within_factor(BASELINES[name], 1, problems(max_nodes=8, max_agents=3, max_time=9, symmetric=True))
    found = patrolcheck.hunt(claim, time_limit=HUNT_SECONDS, worst=True, out=REPORTS / "worst" / name)
    problem, outcome = found.worst.value, found.worst.outcome
    return {
        "planner": name,
        "cost ÷ optimum": round(outcome.ratio, 2),
        "cost": outcome.observed,
        "best schedule": outcome.promised,
        "nodes": len(problem.map.nodes),
        "agents": problem.agents,
        "witness": "a schedule or cycle" if isinstance(outcome.patrol, patrolcheck.Schedule) else "a run",
        "cases": found.cases,
    }


def main():
    loops, explored = list(loop_rows()), list(explore_rows())
    with ProcessPoolExecutor(2) as pool:
        worst = list(pool.map(worst_row, BASELINES))
    write_report(
        "planners",
        "Planners: speed, proofs and worst cases",
        "python -m benchmarks.planners",
        "## The loop around a planner",
        "`planners.run` with 4 agents, the best of three runs, from the call to the finished log. The first planner "
        "does next to nothing, so it measures the loop alone.",
        loops,
        "## Exploring",
        "`explore` with 2 agents on a 3×3 grid of unit edges, from all 81 starts. The optimum is 5.",
        explored,
        "## How bad each baseline can be",
        f"One `hunt --worst` of {HUNT_SECONDS} s on one core for each, under `max`, on two-way maps of up to 8 "
        "nodes with edges of 1 to 9 and up to 3 agents. Each ratio is attained, so the true worst is at least as high. "
        "`patrolcheck replay reports/benchmarks/worst/PLANNER` checks it.",
        worst,
    )


if __name__ == "__main__":
    main()
