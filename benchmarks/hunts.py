"""Hunts from scratch against plain uniform sampling, and the closest approach to the corrected bound."""

import math
import random
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from statistics import median

from hypothesis.control import BuildContext
from hypothesis.internal.conjecture.data import ConjectureData
from hypothesis.internal.conjecture.providers import PrimitiveProvider

from benchmarks.common import REPORTS, write_report
from patrolcheck.formats.counterexamples import write_counterexample
from properties.catalogue import LEDGER
from properties.search.hunt import hunt

LIMIT, SEEDS = 30, range(10)


class Uniform(PrimitiveProvider):
    """Makes each of a generator's choices uniformly, so that sampling has the very space that a hunt has."""

    def draw_boolean(self, p=0.5):
        return self._cd._random.random() < p

    def draw_integer(self, min_value=None, max_value=None, **_):
        return self._cd._random.randint(min_value, max_value)

    draw_float = draw_string = draw_bytes = None


def seconds_to_refute_uniformly(id, seed):
    draw, started = random.Random(seed), time.monotonic()
    while (seconds := time.monotonic() - started) < LIMIT:
        data = ConjectureData(random=draw, provider=Uniform)
        with BuildContext(data, wrapped_test=seconds_to_refute_uniformly):
            case = data.draw(LEDGER[id].generator)
        if (outcome := LEDGER[id].judge(case)) and outcome.refutes:
            return seconds
    return None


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
            row = {"claim": id, "uniform": summary(pool.map(seconds_to_refute_uniformly, ids, SEEDS))}
            row["targeted"] = summary(report.seconds for report in reports)
            if LEDGER[id].symbolic:
                with_z3 = list(pool.map(hunt_report, ids, SEEDS))
                reports += with_z3
                row["targeted, with Z3"] = summary(report.seconds for report in with_z3)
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
        f"method has {LIMIT} s a seed on one core. `uniform` and `targeted` draw from the same generator; the first "
        "makes each of its choices uniformly. For two claims `hunt` also takes turns with Z3, whose cases may have "
        "larger times and more agents, so that column is no like-for-like comparison. The smallest find for each "
        "claim is kept in `reports/counterexamples/`.",
        rows,
        f"The corrected bounds, hunted for {LIMIT} s each. The closest approach is the largest observed ÷ promised.",
        approaches,
    )


if __name__ == "__main__":
    main()
