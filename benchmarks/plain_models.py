"""The models that a competent user would write first, for maxima on maps whose travel times are whole steps.

Both start from the same plain tour as an upper bound, and bisect. For each ceiling they alternate a periodic model
with a finite horizon, which is what a proof for every period takes. Both break symmetry as our own encoding does:
agent 0 is pinned to the remotest node, and the others are ordered. Run as a script, so that each has a process to
itself: CP-SAT and HiGHS cannot share one.
"""

import math
import sys
import time
from fractions import Fraction

from benchmarks.common import cases
from impl.baselines.tours import evenly_spaced, short_tour
from impl.evaluation.evaluate import evaluate
from impl.model.paths import Paths

SHORT_TRY = 1  # Seconds.


def textbook_z3(problem, steps, caps, instants, periodic, pin, seconds):
    """An integer position, time to go and idleness for each instant. True, False, or None on a time-out."""
    import z3

    solver, size = z3.Solver(), len(caps)
    place = [[z3.Int(f"place_{a}_{t}") for t in range(instants + 1)] for a in range(problem.agents)]
    to_go = [[z3.Int(f"to_go_{a}_{t}") for t in range(instants + 1)] for a in range(problem.agents)]
    idle = [[z3.Int(f"idle_{v}_{t}") for t in range(instants + 1)] for v in range(size)]
    for p, g in zip(place, to_go, strict=True):
        solver.add(p[0] >= 0, p[0] < size, g[0] >= 0 if periodic else g[0] == 0)
        for t in range(instants):
            moves = [z3.And(p[t] == u, p[t + 1] == v, g[t + 1] == w - 1) for (u, v), w in steps.items()]
            stay = z3.And(p[t + 1] == p[t], g[t + 1] == 0)
            solver.add(z3.If(g[t] > 0, z3.And(p[t + 1] == p[t], g[t + 1] == g[t] - 1), z3.Or(stay, *moves)))
    for v in range(size):
        solver.add(idle[v][0] >= 0, idle[v][0] == (idle[v][instants] if periodic else 0))
        for t in range(1, instants + 1):
            here = z3.Or([z3.And(p[t] == v, g[t] == 0) for p, g in zip(place, to_go, strict=True)])
            solver.add(idle[v][t] == z3.If(here, 0, idle[v][t - 1] + 1), idle[v][t] < caps[v])
    solver.add(place[0][pin[1]] == pin[0], to_go[0][pin[1]] == 0)
    solver.add(*(place[a - 1][0] <= place[a][0] for a in range(2, problem.agents)))
    if periodic:
        takes = [z3.Int(f"takes_{a}") for a in range(problem.agents)]
        solver.add(z3.Distinct(takes))
        for a, walk in enumerate(takes):
            same = (
                z3.And(walk == b, place[a][instants] == place[b][0], to_go[a][instants] == to_go[b][0])
                for b in range(len(takes))
            )
            solver.add(z3.Or(*same))
    solver.set("timeout", int(seconds * 1000))
    return {"sat": True, "unsat": False}.get(str(solver.check()))


def plain_cpsat(problem, steps, caps, instants, periodic, pin, seconds):
    """A Boolean for each agent, move and instant, on two workers. This beat integer flows of agents on these cases."""
    from ortools.sat.python import cp_model

    model, nodes, team = cp_model.CpModel(), range(len(caps)), range(problem.agents)
    arcs = {**steps, **{(v, v): 1 for v in nodes}}
    go = {(a, arc, t): model.new_bool_var("") for a in team for arc in arcs for t in range(instants)}
    at = {(a, v, t): model.new_bool_var("") for a in team for v in nodes for t in range(instants)}
    for (a, v, t), here in at.items():
        model.add_exactly_one([~here, *(go[a, arc, t] for arc in arcs if arc[0] == v)])
        if periodic or t:
            ways = [(arc, t - w) for arc, w in arcs.items() if arc[1] == v and (periodic or t >= w)]
            if t >= max(arcs.values()) or not periodic:
                model.add_exactly_one([~here, *(go[a, arc, left] for arc, left in ways)])
            elif a == 0:  # Across the seam, any agent may take over any walk.
                model.add(
                    sum(at[b, v, t] for b in team)
                    == sum(go[b, arc, left % instants] for b in team for arc, left in ways)
                )
    for a in team:
        for t in range(max(arcs.values()) - 1 if periodic else 0, instants):
            under_way = [go[a, arc, left] for arc, w in arcs.items() for left in range(max(t - w + 1, 0), t + 1)]
            model.add_exactly_one(under_way)
    for v in nodes:
        for start in range(instants if periodic else instants - caps[v] + 1):
            model.add_bool_or(
                at[a, v, t % instants] for a in team for t in range(start, start + min(caps[v], instants))
            )
    model.add(at[0, *pin] == 1)
    if not periodic:
        for a in team[2:]:
            model.add(sum(v * at[a - 1, v, 0] for v in nodes) <= sum(v * at[a, v, 0] for v in nodes))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 2
    solver.parameters.linearization_level = 0
    return {cp_model.OPTIMAL: True, cp_model.INFEASIBLE: False}.get(solver.solve(model))


def cheaper_exists(model, problem, paths, step, ceiling, effort, stop_at):
    """Whether some strategy costs less than the ceiling. None if this effort does not settle it."""
    steps = dict(zip(problem.map.edges, paths.lengths.tolist(), strict=True))
    caps = [math.ceil(ceiling / weight / step) - 1 for weight in problem.weights]
    anchor, longest = int(paths.matrix.sum(axis=0).argmax()), max(caps)
    if min(caps) < 1:
        return None
    periods = sorted({*range(longest, max(longest - 2 * effort, 1), -1), min(caps), effort * longest}, reverse=True)
    horizon = (effort + 1) * longest + 1
    for instants, periodic in [(horizon, False), *((period, True) for period in periods)]:
        if (left := stop_at - time.monotonic()) <= 0:
            return None
        pin = anchor, 0 if periodic else horizon // 2
        answer = model(problem, steps, caps, instants, periodic, pin, min(left, effort * (2 if periodic else 25)))
        if periodic and answer is True:  # A schedule exists.
            return True
        if not periodic and answer is False:  # No strategy lasts even this long.
            return False
    return None


def optimum(model, problem, step, limit):
    """The proved optimum, or None when time runs out."""
    stop_at, paths = time.monotonic() + limit, Paths.in_steps(problem.map, step)
    tour = short_tour(paths.matrix, problem.watched)
    cost = evaluate(evenly_spaced(paths, step, [(tour, problem.agents)]), problem.objective).cost
    levels = sorted({w * n * step for w in set(problem.weights) for n in range(2, int(cost / w / step) + 1)} | {cost})
    low, high, effort = 0, len(levels) - 1, 1  # The optimum is among levels[low : high + 1].
    while low < high and time.monotonic() < stop_at:
        # A tour is often optimal or nearly so, and refuting the top level settles all below it. So the middle gets
        # only a short try.
        middle = (low + high + 1) // 2
        tries = {middle: min(stop_at, time.monotonic() + effort * SHORT_TRY), high: stop_at}
        for level, until in tries.items():
            if (answer := cheaper_exists(model, problem, paths, step, levels[level], effort, until)) is not None:
                low, high = (low, level - 1) if answer else (level, high)
                break
        else:
            effort += 1
    return levels[high] if low >= high else None


if __name__ == "__main__":
    chosen = {"z3": textbook_z3, "cpsat": plain_cpsat}[sys.argv[1]]
    _, listed_problem, listed_step = next(entry for entry in cases("mid") if entry[0]["name"] == sys.argv[2])
    began = time.perf_counter()
    proved = optimum(chosen, listed_problem, listed_step, float(Fraction(sys.argv[3])))
    print(proved, time.perf_counter() - began)
