"""Solve one small case, or warm up, in a process of its own, and print what happened as JSON."""

import json
import sys
import tempfile
import threading

import patrolcheck
from benchmarks.common import timed
from benchmarks.general_case import MEMORY_LIMIT, watch_memory
from benchmarks.small_runs import case_from
from impl.numeric import compiling
from verify import solve as solver

_WARM_UP_SECONDS = 120
# A listed case, the engines that compile something on it, and turns enough for them to get that far.
_WARM_UPS = (
    ("site-12-1-weighted-max", "continuous", None),  # Hard enough for the search by excursions to start.
    ("site-7-1-average", "continuous", None),
    ("site-7-2-weighted-max", "heuristics", 60),
    ("site-7-2-weighted-max", "bounds", 60),
    ("site-5-2-average", "search", 30),
    ("site-5-2-average", "portfolio", 100),
)
_TURNS_FOR_ANY_CASE = 200


def _solve_here(case, engine, turns):
    """With no workers, because the end of a solve would stop them in the middle of compiling."""
    settings = solver.Settings(_WARM_UP_SECONDS, jobs=0, engine=engine, evidence=True, turns=turns)
    solver.solve(case.problem, None, case.epsilon, settings)


def warm_up(recipe=None):
    """Compile what the small cases need, or what one case does."""
    if recipe:
        _solve_here(case_from(*recipe), "portfolio", _TURNS_FOR_ANY_CASE)
        return
    for name, engine, turns in _WARM_UPS:
        _solve_here(case_from("listed", name), engine, turns)


def solve(recipe, time_limit):
    case, peaks, compiled = case_from(*recipe), [], []
    problem = case.problem
    options = {"epsilon": case.epsilon, "time_limit": time_limit, "jobs": 2, "memory_limit": MEMORY_LIMIT}
    threading.Thread(target=watch_memory, args=(peaks,), daemon=True).start()
    with tempfile.TemporaryDirectory() as folder, compiling.announced(lambda: compiled.append(True)):
        solution, seconds = timed(
            patrolcheck.solve, problem.map, problem.agents, objective=problem.objective, certificate=folder, **options
        )
        memory = max(peaks)
        checked, certify_seconds = timed(patrolcheck.certify, folder)
    assert checked.valid, f"{case.name}: {checked.reason}"
    return {
        "cost": None if solution.cost is None else str(solution.cost),
        "bound": str(solution.continuous_lower_bound),
        "seconds": seconds,
        "engine": solution.found_by.get("bound"),
        "certify": certify_seconds,
        "memory": memory,
        "compiled": bool(compiled),
        "notes": solution.notes,
    }


if __name__ == "__main__":
    action, *arguments = json.loads(sys.argv[1])
    print(json.dumps({"solve": solve, "warm-up": warm_up}[action](*arguments)))
