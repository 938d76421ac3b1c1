"""Mutation testing of `impl/`, and of the checkers and `certify`, on a seeded random sample of each.

`mutation_survivors.toml` gives the reasons for mutants that no test can kill. Finished work is kept in build/.
"""

import argparse
import hashlib
import json
import math
import re
import tomllib
from collections import Counter, defaultdict
from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, wait
from pathlib import Path

from benchmarks.common import write_report
from benchmarks.mutant_runs import killing_test, lines_run_by
from benchmarks.mutants import ROOT, change, mutants_of, sample
from verify.portfolio.workers import cores

SEED, SIZE = 2, 400
BUDGET = 60  # Seconds of tests for one mutant. One that outlasts them counts as a survivor.
WORK = ROOT / "build" / "mutation"
TARGETS = {
    "`impl/`": ["impl/**/*.py"],
    "the checkers and `certify`": [
        *("patrolcheck/_api/certify.py", "verify/certify.py", "verify/**/check.py"),
        *("verify/bounds/distances.py", "verify/bounds/proof.py", "verify/bounds/shortest_tour/walks.py"),
        *(
            f"verify/grid/{name}.py"
            for name in ("boolean/cnf", "boolean/sat", "instants", "limits", "states", "transfer")
        ),
    ],
}
TESTS = [
    "tests/impl/**/test_*.py",
    *("tests/verify/bounds/**/test_*.py", "tests/verify/grid/**/test_*.py"),
    *(f"tests/verify/test_{name}.py" for name in ("certify", "fleets", "relaxations", "solve")),
    *(f"tests/patrolcheck/formats/{folder}/test_*.py" for folder in ("maps", "patrols", "tables")),
    *("tests/patrolcheck/formats/test_bad_input.py", "tests/patrolcheck/_api/test_timetable.py"),
]


def files(patterns):
    found = []
    for pattern in patterns:
        matches = [str(path.relative_to(ROOT)) for path in ROOT.glob(pattern)]
        if not matches:
            raise SystemExit(f"No file matches {pattern}: mend TARGETS or TESTS in {__file__}")
        found += matches
    return sorted(set(found))


def digest(*paths):
    return hashlib.sha256(b"".join((ROOT / path).read_bytes() for path in paths)).hexdigest()[:16]


def tests_with_lines(test_file, paths):
    kept = WORK / f"{digest(test_file, *paths)}.json"
    if not kept.exists():
        kept.write_text(json.dumps(lines_run_by(test_file, paths)))
    return [{**test, "version": digest(test_file)} for test in json.loads(kept.read_text())]


class Trials:
    """Which tests each mutant has met, and which one killed it. A survivor meets only tests that are new to it."""

    def __init__(self, tests):
        self.tests = {test["test"]: test for test in tests}
        self.file = WORK / "trials.json"
        self.kills = Counter()
        self.known = json.loads(self.file.read_text()) if self.file.exists() else {}

    def entry(self, mutant):
        entry = self.known.setdefault(f"{digest(mutant.path)} {mutant.name}", {"killer": None, "passed": []})
        if entry["killer"] not in (*self.tests, "at import"):
            entry["killer"] = None
        return entry

    def tests_to_try(self, mutant):
        """The tests that run its line. The quick ones, and those that killed its neighbours, come first."""
        running = [
            test for test in self.tests.values() if any(n in mutant.lines for n in test["lines"].get(mutant.path, ()))
        ]
        turns, order = Counter(), {}
        for test in sorted(running, key=lambda test: test["seconds"]):
            name = test["test"]
            family = name.partition("[")[0]
            turns[family] += 1
            near = self.kills[mutant.path, mutant.function, name] + self.kills[mutant.path, name] / 10
            order[name] = (test["seconds"] + 0.003) * math.sqrt(turns[family]) / (1 + 20 * near)
        chosen, left, passed = {}, BUDGET, set(self.entry(mutant)["passed"])
        for name in sorted(order, key=order.get):
            is_first = left == BUDGET  # One test always runs, however slow it is.
            left -= self.tests[name]["seconds"]
            if left < 0 and not is_first:
                break
            if f"{self.tests[name]['version']} {name}" not in passed:
                chosen[name] = self.tests[name]["seconds"]
        return chosen

    def record(self, mutant, tried, found):
        entry = self.entry(mutant)
        entry["killer"] = found
        entry["passed"] = [] if found else entry["passed"] + [f"{self.tests[name]['version']} {name}" for name in tried]
        self.kills.update([(mutant.path, mutant.function, found), (mutant.path, found)])
        self.file.write_text(json.dumps(self.known))

    def run(self, pool, mutants):
        running = {}
        for mutant in [*mutants, None]:
            while running and (mutant is None or len(running) >= cores()):
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    self.record(*running.pop(future), future.result())
            if mutant and not self.entry(mutant)["killer"] and (tests := self.tests_to_try(mutant)):
                running[pool.submit(killing_test, mutant.path, mutant.source(), tests)] = mutant, tests

    def require_controls(self, pool, mutants):
        """Every test that killed must pass when the file is loaded in the same way, but unchanged."""
        killers = defaultdict(dict)
        for mutant in mutants:
            if test := self.tests.get(self.entry(mutant)["killer"]):
                killers[mutant.path][test["test"]] = test["seconds"]
        sources = [(ROOT / path).read_text() for path in killers]
        if failed := list(filter(None, pool.map(killing_test, killers, sources, killers.values()))):
            raise SystemExit(f"These tests fail with no mutant: {failed}")


def survivor_row(mutant, rules):
    row = {
        "function": f"{mutant.path.removesuffix('.py').replace('/', '.')}.{mutant.function}",
        "change": change(mutant),
    }
    text = ": ".join(row.values())
    rule = next((rule for rule in rules if any(re.search(pattern, text) for pattern in rule["match"])), None)
    return row | {"changes behaviour": "no: " + rule["reason"] if rule else "yes"}


def score_row(target, population, size, rows):
    missed = sum(row["changes behaviour"] == "yes" for row in rows)
    killed = size - len(rows)
    return {
        "code": target,
        "mutants": population,
        "sample": size,
        "killed": killed,
        "no change in behaviour": len(rows) - missed,
        "missed": missed,
        "score": f"{killed / (killed + missed):.1%}",
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument("--size", type=int, default=SIZE)
    parser.add_argument("--quick", action="store_true", help="leave out the controls")
    options = parser.parse_args()
    WORK.mkdir(parents=True, exist_ok=True)
    rules = tomllib.loads(Path(__file__).with_name("mutation_survivors.toml").read_text())["rule"]
    paths, scores, survivors = files(pattern for each in TARGETS.values() for pattern in each), [], []
    with ProcessPoolExecutor(cores()) as pool:
        suites = pool.map(tests_with_lines, files(TESTS), [paths] * len(files(TESTS)))
        trials = Trials(test for suite in suites for test in suite)
        for target, patterns in TARGETS.items():
            population = [mutant for path in files(patterns) for mutant in mutants_of(path)]
            drawn = sorted(sample(population, options.size, options.seed), key=lambda each: (each.path, each.lines[0]))
            trials.run(pool, drawn)
            if not options.quick:
                trials.require_controls(pool, drawn)
            rows = [survivor_row(mutant, rules) for mutant in drawn if not trials.entry(mutant)["killer"]]
            scores.append(score_row(target, len(population), len(drawn), rows))
            survivors += rows
    write_report(
        "mutation",
        "Mutation testing",
        "make mutate",
        f"The samples are drawn at random, with seed {options.seed}, from all that mutmut's operators make of every "
        f"function. A mutant meets the tests that run its line, for at most {BUDGET} s, and is killed if one fails, "
        "hangs or crashes. The score is the share killed of those that change behaviour, and a changed message is such "
        "a change. Which survivors change nothing is model-labelled.",
        scores,
        "## Survivors",
        sorted(survivors, key=lambda row: row["changes behaviour"] != "yes"),
    )


if __name__ == "__main__":
    main()
