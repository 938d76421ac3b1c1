"""LKH's tour of a case's map, through elkai. LKH is for non-commercial use, so it is a peer here and no dependency."""

import json
import sys
import time
from fractions import Fraction

import numpy as np
from elkai import _elkai

import patrolcheck
from impl.model.paths import Paths

# With its default candidates and ascent, LKH's preparation alone takes time in proportion to the nodes squared.
PARAMETERS = """PROBLEM_FILE = :stdin:
RUNS = 1
MAX_TRIALS = 1000000
TIME_LIMIT = {seconds}
SEED = {seed}
CANDIDATE_SET_TYPE = {candidates}
INITIAL_PERIOD = 100
PRECISION = 10
"""


def main(case, seed):
    """Prints the cost of that tour with the agents evenly spaced. The distance matrix is not on LKH's clock."""
    map = patrolcheck.read_map(case["map"], largest_component=True)
    distance = Paths(map, map.travel_ticks(map.rate)).matrix
    kind, candidates = ("TSP", "POPMUSIC") if map.two_way else ("ATSP", "ALPHA")  # POPMUSIC needs symmetry.
    rows = (str(row.tolist())[1:-1].replace(",", "") for row in distance)
    head = f"TYPE: {kind}\nDIMENSION: {len(distance)}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX"
    problem, started = "\n".join([head, "EDGE_WEIGHT_SECTION", *rows, ""]), time.monotonic()
    parameters = PARAMETERS.format(seconds=case["seconds"], seed=seed, candidates=candidates)
    tour = np.array(_elkai.solve_problem(parameters, problem)) - 1
    assert sorted(tour) == list(range(len(distance)))
    cost = Fraction(int(distance[tour, np.roll(tour, -1)].sum()), map.rate * case["agents"])
    print(json.dumps({"cost": float(cost), "seconds": time.monotonic() - started}))


if __name__ == "__main__":
    main(json.loads(sys.argv[1]), int(sys.argv[2]))
