"""The small cases, and one run of each. Runs are kept, so that an interrupted benchmark resumes."""

import json
import subprocess
import sys
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import networkx as nx

from benchmarks.common import CASES
from benchmarks.general_runs import ROOT
from benchmarks.small_maps import FAMILIES, fresh_case, problem_of
from impl.model.problem import Problem
from patrolcheck import read_map

SAVED_RUNS = ROOT / "build" / "small"
FIRST_SEED = 2000  # Move it on once the solver has been tuned on any of these.
_REACH_SEED = 1000
TEAM_EPSILON = Fraction(1, 100)


class Case(NamedTuple):
    """`recipe` is what `case_from` takes, so that another process can make the same case."""

    recipe: tuple
    name: str
    problem: Problem
    family: str | None = None
    at_most: Fraction | None = None

    @property
    def epsilon(self):
        return TEAM_EPSILON if self.problem.agents > 1 else Fraction(0)


@cache
def listed_cases():
    cases = {}
    for line in (CASES / "small.jsonl").read_text().splitlines():
        entry = json.loads(line, parse_float=Fraction)
        map = read_map(nx.node_link_graph(entry["map"], edges="edges"))
        name, problem = entry["name"], Problem(map, entry["agents"], entry["objective"])
        cases[name] = Case(("listed", name), name, problem, entry["family"], entry["at_most"])
    return cases


def case_from(*recipe):
    match recipe:
        case ("listed", name):
            return listed_cases()[name]
        case ("fresh", family, seed):
            name, problem = fresh_case(family, seed)
            return Case(recipe, f"{name}-{problem.objective}", problem, family)
        case ("site", objective, nodes, agents):
            name = f"site-{nodes}-{agents}-reach-{objective}"
            return Case(recipe, name, problem_of("site", nodes, agents, objective, _REACH_SEED))
    raise ValueError(f"no case has the recipe {recipe}")


def fresh_cases(count):
    return [case_from("fresh", family, FIRST_SEED + index) for family in FAMILIES for index in range(count)]


def optimality_gap(run):
    """Cost ÷ bound − 1, exactly. It is infinite if either is missing."""
    if run["cost"] is None or not Fraction(run["bound"]):
        return float("inf")
    return Fraction(run["cost"]) / Fraction(run["bound"]) - 1


def _in_own_process(module, *arguments):
    command = [sys.executable, "-m", f"benchmarks.{module}", json.dumps(arguments)]
    return json.loads(subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout)


def _saved(name, seconds, compute):
    file = SAVED_RUNS / f"{seconds:g}s" / f"{name}.json"
    if not file.exists():
        run = compute()
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(run))
        print(f"{name}: gap {float(optimality_gap(run)):.2%} in {run['seconds']:.1f} s", file=sys.stderr)
    return json.loads(file.read_text())


@cache
def _warm_up_once():
    print("warming up, which takes about a minute if nothing is compiled yet", file=sys.stderr)
    _in_own_process("small_case", "warm-up")


def our_run(case, seconds):
    def solve():
        _warm_up_once()
        run = _in_own_process("small_case", "solve", case.recipe, seconds)
        if run["compiled"]:
            _in_own_process("small_case", "warm-up", case.recipe)
            run = _in_own_process("small_case", "solve", case.recipe, seconds)
        return run

    return _saved(case.name, seconds, solve)


def peer_run(case, seconds):
    """CP-SAT starts from our cost. It looks for a cheaper schedule only where our bound leaves room for one."""
    ours = our_run(case, seconds)
    arguments = (case.recipe, seconds, ours["cost"], optimality_gap(ours) > case.epsilon)
    peer = _saved(f"cpsat-{case.name}", seconds, lambda: _in_own_process("small_cpsat", *arguments))
    cheapest = min(Fraction(ours["cost"]), Fraction(peer["cost"]), case.at_most)
    for solver, run in (("patrolcheck", ours), ("CP-SAT", peer)):
        if Fraction(run["bound"]) > cheapest:
            raise AssertionError(f"{case.name}: {solver}'s bound {run['bound']} is above a known cost, {cheapest}")
    return peer
