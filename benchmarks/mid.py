"""The road-like cases: the portfolio, each engine alone, and two plain models, all in one run."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import NamedTuple

from matplotlib.figure import Figure

from benchmarks.common import REPORTS, cases, geometric_mean, timed, write_report
from patrolcheck import solve
from verify.solve import Solution

LIMIT = 30
ALONE_LIMIT = 5
ALONE = ("bounds,heuristics", "search", "cadical", "z3")


class Attempt(NamedTuple):
    """One method on one case. With no proof, `optimum` is None and `seconds` is the time limit."""

    optimum: Fraction | None
    seconds: float
    solution: Solution | None = None

    @property
    def proved(self):
        return self.optimum is not None


def plain_attempt(model, case):
    command = [sys.executable, "-m", "benchmarks.plain_models", model, case["name"], str(LIMIT)]
    cost, seconds = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    if cost == "None":
        return Attempt(None, LIMIT)
    return Attempt(Fraction(cost), min(float(seconds), LIMIT))


def our_attempt(problem, step, engine, limit, jobs=2):
    options = {"step": step, "objective": problem.objective, "engine": engine, "time_limit": limit, "jobs": jobs}
    solution, seconds = timed(solve, problem.map, problem.agents, **options)
    if solution.status == "optimal":
        return Attempt(solution.cost, seconds, solution)
    return Attempt(None, limit, solution)


def case_row(case, attempts):
    """`attempts` has each method's. An answer that differs from another, or from the known one, stops the run."""
    low, high = (Fraction(case.get("optimum", case.get(key))) for key in ("at_least", "at_most"))
    solution = attempts["portfolio"].solution
    optima = {attempt.optimum for attempt in attempts.values() if attempt.proved}
    assert len(optima) <= 1, case["name"]
    assert solution.cost >= low, case["name"]
    assert solution.lower_bound <= high, case["name"]
    seconds = {name: round(attempt.seconds, 2) if attempt.proved else None for name, attempt in attempts.items()}
    return {"case": case["name"], "cost": solution.cost, **solution.found_by, **seconds}


def method_row(name, attempts, portfolio_attempts):
    proved = sum(attempt.proved for attempt in attempts)
    mean = ratio = None
    if 2 * proved > len(attempts):
        mean = round(geometric_mean(attempt.seconds for attempt in attempts), 2)
        pairs = zip(attempts, portfolio_attempts, strict=True)
        ratio = round(geometric_mean(own.seconds / portfolio.seconds for own, portfolio in pairs), 1)
    limit = ALONE_LIMIT if name in ALONE else LIMIT
    return {"method": name, "limit (s)": limit, "proved": proved, "geometric mean (s)": mean, "÷ portfolio": ratio}


def save_cactus_plot(runs):
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for (name, attempts), marker in zip(runs.items(), "osD^vPX", strict=False):
        times = sorted(attempt.seconds for attempt in attempts if attempt.proved)
        axes.plot(times, range(1, len(times) + 1), marker=marker, markersize=4, drawstyle="steps-post", label=name)
    axes.set(
        xscale="log", xlabel="seconds for one case", ylabel="cases proved", yticks=range(0, 21, 4), xlim=(0.1, LIMIT)
    )
    figure.legend(loc="outside right upper", frameon=False)
    REPORTS.mkdir(parents=True, exist_ok=True)
    figure.savefig(REPORTS / "cactus.png", dpi=110)


def main():
    listed = list(cases("mid"))
    for entry in (listed[5], listed[15]):  # Let Numba compile its loops.
        our_attempt(*entry[1:], "search", 20)
        our_attempt(*entry[1:], "bounds,heuristics", 20)
    runs = {"portfolio": [our_attempt(problem, step, "portfolio", LIMIT) for _, problem, step in listed]}
    runs["plain CP-SAT"] = [plain_attempt("cpsat", case) for case, _, _ in listed]
    with ThreadPoolExecutor(2) as pool:  # These use one core each.
        runs["textbook Z3"] = list(pool.map(lambda entry: plain_attempt("z3", entry[0]), listed))
        for engine in ALONE:
            runs[engine] = list(
                pool.map(lambda entry, engine=engine: our_attempt(*entry[1:], engine, ALONE_LIMIT, 1), listed)
            )
    rows = [
        case_row(case, {name: attempts[index] for name, attempts in runs.items()})
        for index, (case, _, _) in enumerate(listed)
    ]
    totals = [method_row(name, attempts, runs["portfolio"]) for name, attempts in runs.items()]
    save_cactus_plot(runs)
    write_report(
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
        f"The portfolio's slowest case took {max(each.seconds for each in runs['portfolio']):.1f} s.",
    )


if __name__ == "__main__":
    main()
