"""The road-like cases: the portfolio, each engine alone, and two plain models, all in one run."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

from matplotlib.figure import Figure

from benchmarks.common import REPORTS, cases, geometric_mean, publish, timed
from patrolcheck import solve

LIMIT = 30
ALONE_LIMIT = 5
ALONE = ("bounds,heuristics", "search", "cadical", "z3")


def plain(model, case):
    command = [sys.executable, "-m", "benchmarks.plain_models", model, case["name"], str(LIMIT)]
    cost, seconds = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    return (None, LIMIT) if cost == "None" else (Fraction(cost), min(float(seconds), LIMIT))


def ours(problem, step, engine, limit, jobs=2):
    options = {"step": step, "objective": problem.objective, "engine": engine, "time_limit": limit, "jobs": jobs}
    solution, seconds = timed(solve, problem.map, problem.agents, **options)
    return (solution.cost, seconds, solution) if solution.status == "optimal" else (None, limit, solution)


def mostly_solved(run):
    return 2 * sum(result[0] is not None for result in run) > len(run)


def cactus(runs):
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for (name, results), marker in zip(runs.items(), "osD^vPX", strict=False):
        times = sorted(result[1] for result in results if result[0] is not None)
        axes.plot(times, range(1, len(times) + 1), marker=marker, markersize=4, drawstyle="steps-post", label=name)
    axes.set(
        xscale="log", xlabel="seconds for one case", ylabel="cases proved", yticks=range(0, 21, 4), xlim=(0.1, LIMIT)
    )
    figure.legend(loc="outside right upper", frameon=False)
    REPORTS.mkdir(parents=True, exist_ok=True)
    figure.savefig(REPORTS / "cactus.png", dpi=110)


def main():
    listed = list(cases("mid"))
    for entry in (listed[5], listed[15]):  # Let the kernels compile.
        ours(*entry[1:], "search", 20), ours(*entry[1:], "bounds,heuristics", 20)
    runs = {"portfolio": [ours(problem, step, "portfolio", LIMIT) for _, problem, step in listed]}
    runs["plain CP-SAT"] = [plain("cpsat", case) for case, _, _ in listed]
    with ThreadPoolExecutor(2) as pool:  # These use one core each.
        runs["textbook Z3"] = list(pool.map(lambda entry: plain("z3", entry[0]), listed))
        for engine in ALONE:
            runs[engine] = list(pool.map(lambda entry, engine=engine: ours(*entry[1:], engine, ALONE_LIMIT, 1), listed))
    rows = []
    for index, (case, _, _) in enumerate(listed):
        low, high = (Fraction(case.get("optimum", case.get(key))) for key in ("at_least", "at_most"))
        solution, proved = runs["portfolio"][index][2], {run[index][0] for run in runs.values()} - {None}
        assert len(proved) <= 1, case["name"]
        assert solution.cost >= low, case["name"]
        assert solution.lower_bound <= high, case["name"]
        seconds = {name: round(run[index][1], 2) if run[index][0] is not None else None for name, run in runs.items()}
        rows.append({"case": case["name"], "cost": solution.cost, **solution.found_by, **seconds})
    totals = [
        {
            "method": name,
            "limit (s)": ALONE_LIMIT if name in ALONE else LIMIT,
            "proved": sum(result[0] is not None for result in run),
            "geometric mean (s)": round(geometric_mean(result[1] for result in run), 2) if mostly_solved(run) else None,
            "÷ portfolio": round(geometric_mean(a[1] / b[1] for a, b in zip(run, runs["portfolio"], strict=True)), 1)
            if mostly_solved(run)
            else None,
        }
        for name, run in runs.items()
    ]
    cactus(runs)
    publish(
        "mid",
        "The solver on 20 road-like cases",
        "python -m benchmarks.mid",
        "A time-out counts at its limit, so a longer limit could only raise the ratios. A method that mostly times "
        "out gets no mean and no ratio. Our times include "
        "starting the workers, with compiled code cached. The "
        "portfolio and CP-SAT have two cores; the textbook Z3 model and each `--engine` alone have one. "
        "`benchmarks/plain_models.py` holds both plain models, which pin an agent and bisect. "
        "Wherever two methods proved an optimum, they agree.",
        totals,
        "![Cases proved against time](cactus.png)",
        "Seconds to a proof, and the engines that found the portfolio's schedule and bound:",
        rows,
        f"The portfolio's slowest case took {max(result[1] for result in runs['portfolio']):.1f} s.",
    )


if __name__ == "__main__":
    main()
