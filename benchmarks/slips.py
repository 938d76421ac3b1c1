"""How soon a default hunt refutes each plausible slip in `examples/my_algorithms.py`."""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import patrolcheck
from benchmarks.common import write_report

SOURCE = (Path(__file__).parent.parent / "examples" / "my_algorithms.py").read_text()
LIMIT, SEEDS = 15, range(3)

# The claim, and one change to the text.
SLIPS = {
    "rounds to the nearest step": ("discretizes", "math.ceil((time", "round((time"),
    "rounds down": ("discretizes", "math.ceil((time", "math.floor((time"),
    "drops the catch-up of lags": ("discretizes", "while leaves - time <= largest_lag - step", "while False"),
    "catches up one step too few": ("discretizes", "time <= largest_lag - step", "time < largest_lag - step"),
    "forgets the agent's own lag": ("discretizes", "(time + inherited) / step", "time / step"),
    "adds the whole lag to the dwell": ("discretizes", "lags[agent] - inherited, node", "lags[agent], node"),
    "keeps the last lag, not the largest": ("discretizes", "max(largest_lag, lags[agent])", "lags[agent]"),
    "catches up a step too far": ("discretizes", "time <= largest_lag - step", "time < largest_lag"),
    "compares positions alone": ("recurs", "state = idleness, tuple", "state = tuple"),
    "compares idleness alone": ("recurs", "idleness, tuple(sorted(positions.values()))", "idleness"),
    "ignores progress along an edge": ("recurs", "node, instant - previous[agent][1]", "node, 0"),
    "never hands over": ("recurs", "tuple(sorted(positions.values()))", "tuple(sorted(positions.items()))"),
    "hands over the wrong way": (
        "recurs",
        "key=after.get), sorted(others, key=before.get)",
        "key=before.get), sorted(others, key=after.get)",
    ),
    "keeps the segment's last instant": (
        "recurs",
        "agent in rows if begin <= time < end]",
        "agent in rows if begin <= time <= end]",
    ),
    "takes the idlest node of the whole map": ("is_valid", "max(now.neighbours,", "max(now.idleness,"),
    "draws a delay that may be negative": ("is_valid", "expovariate(1)", "gauss(1, 1)"),
}
# These differ from our algorithms, but keep every property.
SOUND = {
    "none, in Algorithm 1": ("discretizes",),
    "none, in Algorithm 2": ("recurs",),
    "none: the other constraints imply the order": ("discretizes", "max(leaves, latest)", "leaves"),
    "none: it always waits for a later step": (
        "discretizes",
        "math.ceil((time + inherited) / step)",
        "((time + inherited) // step + 1)",
    ),
}


def claim_with(id, old="", new=""):
    assert old in SOURCE, old
    exec(compile(SOURCE.replace(old, new), "slipped.py", "exec"), names := {"__name__": "slipped"})
    return names[id]


def row(name, slip):
    hunts = [patrolcheck.hunt(claim_with(*slip), seed=seed, time_limit=LIMIT) for seed in SEEDS]
    finds = [found for found in hunts if found.verdict == "refuted"]
    return {
        "claim": slip[0],
        "slip": name,
        "refuted": f"{len(finds)} of {len(SEEDS)}",
        "slowest (s)": max((round(found.seconds, 2) for found in finds), default=None),
        "the first finding": finds[0].counterexample.outcome.story if finds else None,
    }


def main():
    with ProcessPoolExecutor(2) as pool:
        rows = list(pool.map(row, SLIPS | SOUND, (SLIPS | SOUND).values()))
    write_report(
        "slips",
        "Slips in Algorithms 1 to 3",
        "python -m benchmarks.slips",
        f"Each slip is one model-written change to `examples/my_algorithms.py`. Each hunt has {LIMIT} s on one core, "
        f"and there is one for each of {len(SEEDS)} seeds. Times are until the first find, before shrinking. The last "
        "rows are correct. Two of them were written as slips, and turned out to keep every property.",
        rows,
    )


if __name__ == "__main__":
    main()
