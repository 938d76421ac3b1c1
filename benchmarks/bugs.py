"""How soon a default hunt finds each planted bug, beside plain Hypothesis on the same generator, not widened."""

import argparse
import random
import time
from concurrent.futures import ProcessPoolExecutor
from statistics import median

import patrolcheck
from benchmarks.common import write_report
from benchmarks.planted_bugs import BUGS, PLANNERS, claim_about
from properties.search.sampling import Tally, sample

LIMIT = 20
_BATCH = 1000


def by_hunt(planner, changes, seed):
    found = patrolcheck.hunt(claim_about(planner, changes), seed=seed, time_limit=LIMIT)
    verdict = "suspect" if found.suspect else found.verdict
    size = len(found.counterexample.value.map.nodes) if found.counterexample else None
    return verdict, found.seconds, size, found.cases, found.undecided


def by_plain_hypothesis(planner, changes, seed):
    tally, draw = Tally(claim_about(planner, changes)), random.Random(seed)
    while not tally.counterexample and time.monotonic() < tally.started + LIMIT:
        sample(tally, _BATCH, draw.getrandbits(32), tally.started + LIMIT)
    return "refuted" if tally.counterexample else "suspect" if tally.suspect else "unrefuted", tally.seconds


def cell(verdict, seconds):
    return f"{seconds:.2f}" if verdict == "refuted" else {"suspect": "suspect"}.get(verdict, "missed")


def total(method, results):
    times = [seconds for verdict, seconds, *_ in results if verdict == "refuted"]
    suspects = sum(verdict == "suspect" for verdict, *_ in results)
    found = f"{len(times)} of {len(results)}, {len(times) / len(results):.0%}"
    return {
        "method": method,
        "refuted": found,
        "only suspected": suspects,
        "median of the finds (s)": round(median(times), 2),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    seed = parser.parse_args().seed
    arguments = [bug.planner for bug in BUGS], [bug.changes for bug in BUGS], [seed] * len(BUGS)
    with ProcessPoolExecutor(2) as pool:
        hunted = list(pool.map(by_hunt, *arguments))
        plain = list(pool.map(by_plain_hypothesis, *arguments))
        sound = list(pool.map(by_hunt, PLANNERS, [{}] * len(PLANNERS), [seed] * len(PLANNERS)))
    write_report(
        "bugs",
        "Planted bugs",
        "python -m benchmarks.bugs",
        f"The method is Etna's (arXiv 2603.27002). Each of {len(BUGS)} bugs is a small change to a correct planner, "
        "and is listed in `benchmarks/planted_bugs.py`. They are model-written, and were chosen before the hunt's "
        "ranges were. The claim is `starves_no_node`, or for `DoubleTree` a factor of 2 with one agent on two-way "
        f"maps. Each method has {LIMIT} s on one core, with seed {seed}. Plain Hypothesis runs the same check, on the "
        "generator's default ranges. Times are until the first find, before shrinking. A suspect makes the verdict "
        "`unknown`, and is not counted as a find.",
        [total("hunt", hunted), total("plain Hypothesis", plain)],
        "## Each bug",
        [
            {
                "planner": bug.planner,
                "bug": bug.name,
                "hunt (s)": cell(*ours[:2]),
                "nodes, shrunk": ours[2],
                "plain Hypothesis (s)": cell(*theirs),
            }
            for bug, ours, theirs in zip(BUGS, hunted, plain, strict=True)
        ],
        "## The correct planners",
        [
            {"planner": name, "verdict": verdict, "cases": cases, "undecided": undecided}
            for name, (verdict, _, _, cases, undecided) in zip(PLANNERS, sound, strict=True)
        ],
    )


if __name__ == "__main__":
    main()
