"""Hunts from scratch against plain uniform sampling, and the closest approach to the corrected bound."""

import random
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from statistics import median

from benchmarks.common import REPORTS, publish
from impl.problem import Objective
from patrolcheck.formats.counterexamples import write_counterexample
from properties.claims import LEDGER
from properties.hunt import hunt
from properties.sketches import Circuit, Sketch

LIMIT, SEEDS = 60, range(10)
UNIFORM_LIMIT = 3
FINE = 10**6


def uniform_case(claim, draw):
    """As many nodes and walks as the generators make, with every time and importance uniform."""
    size = draw.randint(2, 4)
    walks = [list(range(size))] + [draw.sample(range(size), draw.randint(2, size)) for _ in range(draw.randint(0, 2))]
    edges = {hop: draw.randint(1, FINE) for walk in walks for hop in pairwise([*walk, walk[0]])}
    period = draw.randint(FINE // 2, 2 * size * FINE)
    circuits = tuple(
        Circuit(
            tuple(walk), tuple(draw.randint(0, 2 * FINE) for _ in walk), draw.randrange(period) * (walk is not walks[0])
        )
        for walk in walks
    )
    objective = Objective.parse((*claim.objectives, "weighted-max" if claim.id == "lemma4" else "max")[0])
    importance = tuple(Fraction(draw.randint(0, FINE), FINE) for _ in range(size))
    return Sketch(
        edges, circuits, period, draw.randint(1, FINE), objective, importance, tight=claim.id == "corollary1"
    ).case()


def uniform(id, seed):
    draw, started = random.Random(seed), time.monotonic()
    while (seconds := time.monotonic() - started) < UNIFORM_LIMIT:
        if (outcome := LEDGER[id].judge(uniform_case(LEDGER[id], draw))) and outcome.refutes:
            return seconds
    return None


def hunted(id, seed, limit=LIMIT):
    return replace(hunt(replace(LEDGER[id], witness=None), seed, limit), claim=None)


def size(counterexample):
    case = counterexample.value
    return len(case.problem.map.nodes), case.problem.agents, len(case.schedule), case.schedule.period + case.step


def summary(times):
    found = [seconds for seconds in times if seconds is not None]
    return len(found), round(median(found), 2) if found else None, round(max(found), 1) if found else None


def main():
    rows = []
    with ProcessPoolExecutor(2) as pool:
        for id in [id for id, claim in LEDGER.items() if claim.expected == "refuted"]:
            reports = list(pool.map(hunted, [id] * len(SEEDS), SEEDS))
            ours, plain = (
                summary(report.seconds for report in reports),
                summary(pool.map(uniform, [id] * len(SEEDS), SEEDS)),
            )
            rows.append(
                dict(
                    zip(
                        (
                            "claim",
                            "seeds that fell",
                            "median (s)",
                            "slowest (s)",
                            "uniform: fell",
                            "uniform: median (s)",
                        ),
                        (id, *ours, *plain[:2]),
                        strict=True,
                    )
                )
            )
            write_counterexample(
                min(filter(None, (report.counterexample for report in reports)), key=size),
                REPORTS.parent / "counterexamples" / id,
            )
        ids = ["theorem1-corrected", "corollary1-corrected"]
        approaches = [
            {"claim": id, "verdict": report.verdict, "cases": report.met_premise, "closest approach": report.closest}
            for id, report in zip(ids, pool.map(hunted, ids, [0, 0]), strict=True)
        ]
    publish(
        "hunts",
        "Hunts from scratch",
        "python -m benchmarks.hunts",
        f"Seconds to the first counterexample, before shrinking, over seeds 0 to 9 with {LIMIT} s each on one "
        "core. Uniform sampling has "
        f"{UNIFORM_LIMIT} s a seed. The smallest find for each claim is kept in `reports/counterexamples/`.",
        rows,
        f"The corrected bounds, hunted for {LIMIT} s each. The closest approach is the largest observed ÷ promised.",
        approaches,
    )


if __name__ == "__main__":
    main()
