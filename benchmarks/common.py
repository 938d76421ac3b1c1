"""What the benchmarks share: the listed cases, and where results go."""

import json
import math
import os
import platform
import time
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import networkx as nx

from impl.model.maps import Map
from impl.model.problem import Objective, Problem
from patrolcheck import read_map
from patrolcheck._text.display import markdown_table
from verify.portfolio.workers import cores

CASES = Path(__file__).parent / "cases"
REPORTS = Path(__file__).parent.parent / "reports" / "benchmarks"
DATA = Path(os.environ.get("PATROLCHECK_DATA", Path(__file__).parents[2] / "shared" / "data"))


def cases(name):
    """(case, problem, step) for each line of a listed file."""
    for line in (CASES / f"{name}.jsonl").read_text().splitlines():
        case = json.loads(line)
        map = read_map(nx.node_link_graph(case["map"], edges="edges"))
        problem = Problem(map, case["agents"], Objective.parse(case["objective"]))
        yield case, problem, Fraction(case["step"])


def pinwheel(periods):
    """Pinwheel scheduling as a patrol: a complete map, unit edges, one agent, and the periods as deadlines."""
    edges = dict.fromkeys(permutations(range(len(periods)), 2), Fraction(1))
    return Problem(Map(tuple(map(str, range(len(periods)))), edges, (), tuple(map(Fraction, periods))), 1)


def timed(function, *arguments, **options):
    started = time.perf_counter()
    result = function(*arguments, **options)
    return result, time.perf_counter() - started


def geometric_mean(values):
    values = list(values)
    return math.exp(sum(map(math.log, values)) / len(values))


def write_report(name, title, command, *parts):
    """Each part is a paragraph, or a table as a list of rows."""
    machine = f"{cores()} cores, {platform.machine()}, Python {platform.python_version()}"
    body = [part + "\n" if isinstance(part, str) else markdown_table(part) for part in parts]
    text = "\n".join([f"# {title}\n", f"Rebuilt by `{command}`. Measured on {machine}.\n", *body])
    (REPORTS / f"{name}.md").write_text(text, encoding="utf-8")
    print(text)
