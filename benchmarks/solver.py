"""The solver on the tiny cases, pinwheels, unit grids and maps with known optima."""

import json
from fractions import Fraction

import networkx as nx

import patrolcheck
from benchmarks.common import CASES, DATA, cases, pinwheel, timed, write_report
from impl.model.problem import Problem
from impl.numeric.exact import common_measure
from tests.support import powered

# For one agent, shortest closed walks by integer programming; for two, best cyclic solutions.
KNOWN = {
    "patrolling_sim/1r5.graph": ("85", "42.5"),
    "patrolling_sim/ctcv.graph": ("119.6", "58.5"),
    "patrolling_sim/move_base_arena.graph": ("53.85",),
    "patrolling_sim/grid.graph": ("148.2",),
    "patrolling_sim/cumberland.graph": ("387.075",),
    "patrolling_sim/broughton.graph": ("1086.6",),
    "tsplib/burma14.tsp": ("3323",),
    "tsplib/gr17.tsp": ("2085",),
    "tsplib/berlin52.tsp": ("7542",),
}


def summary_row(name, questions):
    """Each question is (problem, step, a test of the solution). A wrong proof stops the run."""
    proved, times = 0, []
    for problem, step, is_right in questions:
        solution, seconds = timed(
            patrolcheck.solve, problem.map, problem.agents, step=step, objective=problem.objective, jobs=2
        )
        if solution.status in ("optimal", "infeasible"):
            assert is_right(solution), (name, problem, solution)
            proved += 1
        times.append(seconds)
    return {
        "work": name,
        "cases": len(times),
        "proved": proved,
        "median (s)": round(sorted(times)[len(times) // 2], 2),
        "slowest (s)": round(max(times), 2),
    }


def tiny():
    for case, problem, step in cases("tiny"):
        answer = None if case.get("infeasible") else Fraction(case.get("optimum") or case["optimum_squared"])
        yield problem, step, lambda s, answer=answer: (s.cost and powered(s.cost, s.problem.objective)) == answer


def with_one_period_lowered(periods):
    places = range(len(periods))
    return {tuple(sorted([*periods[:place], periods[place] - 1, *periods[place + 1 :]])) for place in places}


def pinwheels():
    for vectors in json.loads((CASES / "pinwheel.json").read_text()).values():
        for vector in vectors:
            yield pinwheel(vector), 1, lambda solution: solution.status == "optimal"
            for lowered in with_one_period_lowered(vector):
                yield pinwheel(lowered), 1, lambda solution: solution.status == "infeasible"


def grids():
    for height, width in ((h, w) for h in range(2, 7) for w in range(h, 7)):
        map = patrolcheck.read_map(nx.grid_2d_graph(height, width), weight=1)
        for agents in (2, 3, 4):
            yield (
                Problem(map, agents),
                1,
                lambda solution, tour=height * width + 1, agents=agents: solution.cost <= -(-tour // agents),
            )


def known():
    for file, costs in KNOWN.items():
        map = patrolcheck.read_map(DATA / file)
        for agents, cost in enumerate(Fraction(text) for text in costs):
            yield (
                Problem(map, agents + 1),
                common_measure([cost, *map.edges.values()]),
                lambda solution, cost=cost: solution.cost == cost,
            )


def main():
    for engine in ("search", "heuristics"):  # Let Numba compile its loops.
        patrolcheck.solve("example:depot", 2, engine=engine, time_limit=30)
    rows = [summary_row("tiny.jsonl", tiny()), summary_row("pinwheel.json, and each period lowered", pinwheels())]
    for last, status in ((35, "infeasible"), (36, "optimal")):
        rows.append(
            summary_row(
                f"pinwheel (3,4,5,20,22,{last}), five times",
                [(pinwheel((3, 4, 5, 20, 22, last)), 1, lambda s, status=status: s.status == status)] * 5,
            )
        )
    rows.append(summary_row("unit grids 2×2 to 6×6, 2 to 4 agents", grids()))
    if DATA.is_dir():
        rows.append(summary_row("known optima", known()))
    method = (
        "Each is one call of `solve` on two cores, with a limit of 60 s. Times include starting the "
        "workers, with compiled code cached. Every proved answer matches the known one."
    )
    write_report("solver", "The solver on cases with known answers", "python -m benchmarks.solver", method, rows)


if __name__ == "__main__":
    main()
