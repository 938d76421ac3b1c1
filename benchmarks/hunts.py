"""Hunts from scratch for the paper's false claims, and the closest approach to the corrected bound."""

import math
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from statistics import median

from benchmarks.common import REPORTS, write_report
from patrolcheck.formats.counterexamples import write_counterexample
from properties.catalogue import LEDGER
from properties.search.hunt import hunt

LIMIT, SEEDS = 30, range(10)


def hunt_report(id, seed, with_z3=True):
    claim = replace(LEDGER[id], witness=None, symbolic=with_z3 and LEDGER[id].symbolic)
    return replace(hunt(claim, seed, LIMIT), claim=None)


def size(counterexample):
    case = counterexample.value
    return len(case.problem.map.nodes), case.problem.agents, len(case.schedule), case.schedule.period + case.step


def summary(times):
    """The median counts a seed that found nothing as the slowest."""
    times = [math.inf if seconds is None else seconds for seconds in times]
    found = sum(seconds < math.inf for seconds in times)
    return f"{found}, {median(times):.2f} s" if median(times) < math.inf else str(found)


def main():
    rows = []
    with ProcessPoolExecutor(2) as pool:
        for id in [id for id, claim in LEDGER.items() if claim.expected == "refuted"]:
            ids = [id] * len(SEEDS)
            reports = list(pool.map(hunt_report, ids, SEEDS, [False] * len(SEEDS)))
            row = {"claim": id, "Hypothesis": summary(report.seconds for report in reports)}
            if LEDGER[id].symbolic:
                with_z3 = list(pool.map(hunt_report, ids, SEEDS))
                reports += with_z3
                row["with Z3"] = summary(report.seconds for report in with_z3)
            rows.append(row)
            if found := [report.counterexample for report in reports if report.counterexample]:
                write_counterexample(min(found, key=size), REPORTS.parent / "counterexamples" / id)
        ids = ["theorem1-corrected", "corollary1-corrected"]
        approaches = [
            {"claim": id, "verdict": report.verdict, "cases": report.met_premise, "closest approach": report.closest}
            for id, report in zip(ids, pool.map(hunt_report, ids, [0, 0]), strict=True)
        ]
    write_report(
        "hunts",
        "Hunts from scratch",
        "python -m benchmarks.hunts",
        f"How many of {len(SEEDS)} seeds found a counterexample, and the median time to it, before shrinking. Each "
        f"method has {LIMIT} s a seed on one core. For two claims `hunt` also takes turns with Z3, whose cases "
        "may have larger times and more agents, so that column is no like-for-like comparison. The smallest find "
        "for each claim is kept in `reports/counterexamples/`.",
        rows,
        f"The corrected bounds, hunted for {LIMIT} s each. The closest approach is the largest observed ÷ promised.",
        approaches,
    )


if __name__ == "__main__":
    main()
