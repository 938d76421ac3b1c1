"""For each line "KIND NUMBER" of input, prove that case with whichever checkout is on the path, and print the time."""

import json
import sys

import patrolcheck
from benchmarks.common import CASES, cases, pinwheel, timed


def listed():
    least = [vector for vectors in json.loads((CASES / "pinwheel.json").read_text()).values() for vector in vectors]
    vectors = [
        *least,
        *([*vector[:-1], vector[-1] - 1] for vector in least),
        (3, 4, 5, 20, 22, 35),
        (3, 4, 5, 20, 22, 36),
    ]
    known = {kind: [(problem, step) for _, problem, step in cases(kind)] for kind in ("tiny", "mid")}
    return known | {"pinwheel": [(pinwheel(vector), 1) for vector in vectors]}


def main():
    problems = listed()
    for kind, number in map(str.split, sys.stdin):
        problem, step = problems[kind][int(number)]
        options = {"step": step, "objective": problem.objective, "jobs": 2}
        solution, seconds = timed(patrolcheck.solve, problem.map, problem.agents, **options)
        assert solution.status in ("optimal", "infeasible")
        print(seconds, flush=True)


if __name__ == "__main__":
    main()
