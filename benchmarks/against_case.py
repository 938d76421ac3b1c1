"""For each line "KIND NUMBER" of input, prove that case with whichever checkout is on the path, and print the time.

It uses only public names, so that it runs on any commit.
"""

import json
import sys
import time
from fractions import Fraction
from pathlib import Path

import networkx as nx

import patrolcheck

CASES = Path(__file__).parent / "cases"


def _listed(kind):
    for case in map(json.loads, (CASES / f"{kind}.jsonl").read_text().splitlines()):
        options = {"step": Fraction(case["step"]), "objective": case["objective"]}
        yield nx.node_link_graph(case["map"], edges="edges"), case["agents"], options


def _pinwheels():
    least = [vector for vectors in json.loads((CASES / "pinwheel.json").read_text()).values() for vector in vectors]
    lowered = [[*vector[:-1], vector[-1] - 1] for vector in least]
    for periods in (*least, *lowered, (3, 4, 5, 20, 22, 35), (3, 4, 5, 20, 22, 36)):
        graph = nx.complete_graph(len(periods))
        nx.set_edge_attributes(graph, 1, "weight")
        nx.set_node_attributes(graph, dict(enumerate(periods)), "deadline")
        yield graph, 1, {"step": 1}


def questions():
    """For each kind, a list of (graph, agents, further arguments of `solve`)."""
    return {"tiny": list(_listed("tiny")), "mid": list(_listed("mid")), "pinwheel": list(_pinwheels())}


def main():
    listed = questions()
    for kind, number in map(str.split, sys.stdin):
        graph, agents, options = listed[kind][int(number)]
        site = patrolcheck.read_map(graph)
        started = time.perf_counter()
        solution = patrolcheck.solve(site, agents, jobs=2, **options)
        seconds = time.perf_counter() - started
        print(json.dumps({"seconds": seconds, "answer": f"{solution.status} {solution.cost}"}), flush=True)


if __name__ == "__main__":
    main()
