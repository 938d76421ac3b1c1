"""The models that a competent user would write first, for maxima on maps whose travel times are whole steps.

Both start from the same plain tour as an upper bound, and alternate a periodic model with a finite horizon, which
is what a proof for every period takes. Run as a script, so that each has a process to itself: CP-SAT and HiGHS
cannot share one.
"""

import math
import sys
import time
from fractions import Fraction
from itertools import count

from benchmarks.common import cases
from impl.evaluate import evaluate
from impl.paths import Paths
from impl.tours import short_tour, spaced


def textbook_z3(problem, steps, caps, ticks, periodic, seconds):
    """An integer position, time to go and idleness for each tick. True, False, or None on a time-out."""
    import z3

    solver, size = z3.Solver(), len(caps)
    place = [[z3.Int(f"place_{a}_{t}") for t in range(ticks + 1)] for a in range(problem.agents)]
    to_go = [[z3.Int(f"to_go_{a}_{t}") for t in range(ticks + 1)] for a in range(problem.agents)]
    idle = [[z3.Int(f"idle_{v}_{t}") for t in range(ticks + 1)] for v in range(size)]
    for p, g in zip(place, to_go, strict=True):
        solver.add(p[0] >= 0, p[0] < size, g[0] >= 0 if periodic else g[0] == 0)
        for t in range(ticks):
            moves = [z3.And(p[t] == u, p[t + 1] == v, g[t + 1] == w - 1) for (u, v), w in steps.items()]
            stay = z3.And(p[t + 1] == p[t], g[t + 1] == 0)
            solver.add(z3.If(g[t] > 0, z3.And(p[t + 1] == p[t], g[t + 1] == g[t] - 1), z3.Or(stay, *moves)))
    for v in range(size):
        solver.add(idle[v][0] >= 0, idle[v][0] == (idle[v][ticks] if periodic else 0))
        for t in range(1, ticks + 1):
            here = z3.Or([z3.And(p[t] == v, g[t] == 0) for p, g in zip(place, to_go, strict=True)])
            solver.add(idle[v][t] == z3.If(here, 0, idle[v][t - 1] + 1), idle[v][t] < caps[v])
    if periodic:
        takes = [z3.Int(f"takes_{a}") for a in range(problem.agents)]
        solver.add(z3.Distinct(takes))
        for a, walk in enumerate(takes):
            same = (
                z3.And(walk == b, place[a][ticks] == place[b][0], to_go[a][ticks] == to_go[b][0])
                for b in range(len(takes))
            )
            solver.add(z3.Or(*same))
    solver.set("timeout", int(seconds * 1000))
    return {"sat": True, "unsat": False}.get(str(solver.check()))


def plain_cpsat(problem, steps, caps, ticks, periodic, seconds):
    """A Boolean for each agent, move and tick, on two workers. This beat integer flows of agents on these cases."""
    from ortools.sat.python import cp_model

    model, nodes, team = cp_model.CpModel(), range(len(caps)), range(problem.agents)
    arcs = {**steps, **{(v, v): 1 for v in nodes}}
    go = {(a, arc, t): model.new_bool_var("") for a in team for arc in arcs for t in range(ticks)}
    at = {(a, v, t): model.new_bool_var("") for a in team for v in nodes for t in range(ticks)}
    for (a, v, t), here in at.items():
        model.add_exactly_one([~here, *(go[a, arc, t] for arc in arcs if arc[0] == v)])
        if periodic or t:
            ways = [(arc, t - w) for arc, w in arcs.items() if arc[1] == v and (periodic or t >= w)]
            if t >= max(arcs.values()) or not periodic:
                model.add_exactly_one([~here, *(go[a, arc, left] for arc, left in ways)])
            elif a == 0:  # Across the seam, any agent may take over any walk.
                model.add(
                    sum(at[b, v, t] for b in team) == sum(go[b, arc, left % ticks] for b in team for arc, left in ways)
                )
    for a in team:
        for t in range(max(arcs.values()) - 1 if periodic else 0, ticks):
            under_way = [go[a, arc, left] for arc, w in arcs.items() for left in range(max(t - w + 1, 0), t + 1)]
            model.add_exactly_one(under_way)
    for v in nodes:
        for start in range(ticks if periodic else ticks - caps[v] + 1):
            model.add_bool_or(at[a, v, t % ticks] for a in team for t in range(start, start + min(caps[v], ticks)))
    if not periodic:
        for a in team[1:]:
            model.add(sum(v * at[a - 1, v, 0] for v in nodes) <= sum(v * at[a, v, 0] for v in nodes))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 2
    solver.parameters.linearization_level = 0
    return {cp_model.OPTIMAL: True, cp_model.INFEASIBLE: False}.get(solver.solve(model))


def optimum(model, problem, step, limit):
    """The proved optimum, or None when time runs out."""
    stop_at, paths = time.monotonic() + limit, Paths.in_steps(problem.map, step)
    steps = dict(zip(problem.map.edges, paths.lengths.tolist(), strict=True))
    tour = short_tour(paths.matrix, problem.watched)
    cost = evaluate(spaced(paths, step, [(tour, problem.agents)]), problem.objective).cost
    while True:
        caps = [math.ceil(cost / weight / step) - 1 for weight in problem.weights]
        for effort in count(1):
            longest, found = max(caps), False
            periods = sorted(
                {*range(longest, max(longest - 2 * effort, 1), -1), min(caps), effort * longest}, reverse=True
            )
            for ticks, periodic in [((effort + 1) * longest, False), *((period, True) for period in periods)]:
                if (left := stop_at - time.monotonic()) <= 0:
                    return None
                answer = model(problem, steps, caps, ticks, periodic, min(left, effort * (2 if periodic else 25)))
                if answer is False and not periodic:
                    return cost
                if found := answer and periodic:
                    break
            if found:
                cost = max(weight * cap * step for weight, cap in zip(problem.weights, caps, strict=True))
                break


if __name__ == "__main__":
    chosen = {"z3": textbook_z3, "cpsat": plain_cpsat}[sys.argv[1]]
    _, listed_problem, listed_step = next(entry for entry in cases("mid") if entry[0]["name"] == sys.argv[2])
    began = time.perf_counter()
    proved = optimum(chosen, listed_problem, listed_step, float(Fraction(sys.argv[3])))
    print(proved, time.perf_counter() - began)
