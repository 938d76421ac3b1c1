"""The peer on small maps: CP-SAT over the order of visits, with whole-number times and no grid of moves.

Agents go along shortest paths, and a visit lasts from an arrival to a departure. Agents that share a node are taken
to leave it in the order in which they came, which loses nothing since they are alike. One agent never waits, as that
cannot help it. Run as a script, because CP-SAT and HiGHS cannot share a process.
"""

import json
import math
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise, permutations, product
from typing import NamedTuple

from ortools.sat.python import cp_model

from benchmarks.small_runs import case_from
from impl.evaluation.evaluate import evaluate
from impl.model.paths import Paths
from impl.model.schedule import Loop, Schedule

_TEAM_UNITS_PER_TICK = 12  # So that 2, 3 or 4 agents can be spaced evenly.
_HORIZONS = (2, 3, 4, 6, 9)  # In windows of the heaviest node.
_VISITS_PER_WINDOW = 1.5
_VISITS_IN_A_ROW = (1, 2, 3, 4, 6, 8, 11, 15, 20, 30)
_SHARE_OF_A_TRY = 0.15  # Of the whole time, for one question.
_LEAST_STEP = 0.01  # Of the known cost.
_TIME_OUT_PENALTY = 1.5
_CHECK_SECONDS = 0.5
_PERIOD_LENGTHS = 5  # How many numbers of visits in a period are tried.


class Scaled:
    """A problem in whole numbers. A "peak" is a cost, in units of `cost_unit`."""

    def __init__(self, problem):
        self.problem, self.agents = problem, problem.agents
        self.nodes = range(len(problem.map.nodes))
        self.is_sum = problem.objective.power is not None
        self.unit = Fraction(1, problem.map.rate * (1 if self.agents == 1 else _TEAM_UNITS_PER_TICK))
        self.paths = Paths.in_steps(problem.map, self.unit)
        self.distance = self.paths.matrix.tolist()
        self.between_visits = [row.copy() for row in self.distance]
        for node in self.nodes:  # An agent that visits one node twice has been elsewhere in between.
            round_trips = (self.distance[node][v] + self.distance[v][node] for v in self.nodes if v != node)
            self.between_visits[node][node] = min(round_trips)
        self.remotest = max(self.nodes, key=lambda node: sum(row[node] for row in self.distance))
        denominator = math.lcm(*(weight.denominator for weight in problem.weights))
        self.weights = [int(weight * denominator) for weight in problem.weights]
        self.cost_unit = self.unit / denominator
        # Rounding every time of a strategy down keeps it legal, and adds less than a unit to any idleness.
        self.rounding = 0 if self.agents == 1 else 1

    def window(self, node, peak):
        return peak // self.weights[node] + self.rounding


class Visit(NamedTuple):
    at: list  # A Boolean for each node.
    arrive: cp_model.IntVar
    leave: cp_model.IntVar


def _one_of(model, size):
    choices = [model.new_bool_var("") for _ in range(size)]
    model.add_exactly_one(choices)
    return choices


def _stay(model, scaled, earliest, latest):
    arrive = model.new_int_var(earliest, latest, "")
    leave = arrive if scaled.agents == 1 else model.new_int_var(earliest, latest, "")
    model.add(arrive <= leave)
    return arrive, leave


def _visits_in_order(model, scaled, length, latest):
    visits = [Visit(_one_of(model, len(scaled.nodes)), *_stay(model, scaled, 0, latest)) for _ in range(length)]
    for first, second in pairwise(visits):
        model.add(first.arrive <= second.arrive)
    return visits


def _at_node_of(visit, values):
    return cp_model.LinearExpr.weighted_sum(visit.at, values)


def _travel_time(model, table, first, second):
    travel = model.new_int_var(min(map(min, table)), max(map(max, table)), "")
    for is_here, row in zip(first.at, table, strict=True):
        model.add(travel >= _at_node_of(second, row)).only_enforce_if(is_here)
    return travel


def _last_seen_after(model, visit, before, latest):
    after = [model.new_int_var(-latest, latest, "") for _ in before]
    for is_here, old, new in zip(visit.at, before, after, strict=True):
        model.add(new == visit.leave).only_enforce_if(is_here)
        model.add(new == old).only_enforce_if(~is_here)
    return after


def _limit_costs(model, scaled, visits, last_seen, peak, latest, forgiven):
    """The cost just before each visit is within the peak. Returns when each node is last seen after them all."""
    for visit in visits:
        terms = []
        for weight, seen in zip(scaled.weights, last_seen, strict=True):
            idleness = model.new_int_var(0, latest, "")
            model.add(idleness >= visit.arrive - seen - forgiven)
            terms.append(weight * idleness)
        for value in [sum(terms)] if scaled.is_sum else terms:
            model.add(value <= peak)
        last_seen = _last_seen_after(model, visit, last_seen, latest)
    return last_seen


def _hop(model, scaled, first, second):
    """The travel time between two visits in a row, with a Boolean for each pair so that the LP sees a flow."""
    pairs = {pair: model.new_bool_var("") for pair in permutations(scaled.nodes, 2)}
    for node in scaled.nodes:
        model.add(first.at[node] == sum(pairs[node, v] for v in scaled.nodes if v != node))
        model.add(second.at[node] == sum(pairs[v, node] for v in scaled.nodes if v != node))
    return sum(scaled.distance[u][v] * is_taken for (u, v), is_taken in pairs.items())


def sums_of_one_agent(model, peak, scaled, length):
    """The last visit to each node; then `length` visits in a row, of which the middle one is to the remotest node."""
    size, latest = len(scaled.nodes), (length + 1) * peak
    visits = _visits_in_order(model, scaled, size + length, latest)
    model.add(visits[0].arrive == 0)
    for node in scaled.nodes:
        model.add_exactly_one(visit.at[node] for visit in visits[:size])
    model.add(visits[size + length // 2].at[scaled.remotest] == 1)
    hops = [_hop(model, scaled, one, other) for one, other in pairwise(visits)]
    for (one, other), hop in zip(pairwise(visits), hops, strict=True):
        model.add(other.arrive == one.leave + hop)
    # Implied, but linear: the nodes were last seen on different visits, so at best on the latest ones.
    for start in range(length):
        model.add(sum(passed * hop for passed, hop in enumerate(hops[start : start + size], 1)) <= peak)
    last_seen = [0] * size
    for visit in visits[:size]:
        last_seen = _last_seen_after(model, visit, last_seen, latest)
    _limit_costs(model, scaled, visits[size:], last_seen, peak, latest, forgiven=0)


class NeededVisit(NamedTuple):
    node: int
    made_by: list  # A Boolean for each agent. None is true if the visit does not happen.
    arrive: cp_model.IntVar
    leave: cp_model.IntVar


def _far_enough_apart(model, scaled, visits):
    """An agent that makes two of these visits has the time to travel between them."""
    for one, other in combinations(visits, 2):
        if one.node == other.node:
            continue
        before, after = model.new_bool_var(""), model.new_bool_var("")
        model.add(one.leave + scaled.distance[one.node][other.node] <= other.arrive).only_enforce_if(before)
        model.add(other.leave + scaled.distance[other.node][one.node] <= one.arrive).only_enforce_if(after)
        for makes_one, makes_other in zip(one.made_by, other.made_by, strict=True):
            model.add_bool_or(~makes_one, ~makes_other, before, after)


def sums_of_a_team(model, peak, scaled, length):
    """The last visit to each node before some arrival; then `length` arrivals in a row.

    The middle one is at the remotest node, unless an agent stays there for ever. In that case the first is at the
    node that has waited longest for an arrival, apart from occupied nodes. Every strategy has such a moment.
    """
    now = peak + scaled.rounding
    latest = (length + 1) * now
    history = [NeededVisit(v, _one_of(model, scaled.agents), *_stay(model, scaled, 0, latest)) for v in scaled.nodes]
    _far_enough_apart(model, scaled, history)
    visits = _visits_in_order(model, scaled, length, latest)
    made_by = [_one_of(model, scaled.agents) for _ in visits]
    model.add(visits[0].arrive == now)
    model.add(made_by[0][0] == 1)
    is_parked = model.new_bool_var("")
    model.add_implication(~is_parked, visits[length // 2].at[scaled.remotest])
    model.add(history[scaled.remotest].leave == latest).only_enforce_if(is_parked)
    for past in history:
        model.add(past.arrive <= now)
        is_occupied = model.new_bool_var("")
        model.add(past.leave >= now).only_enforce_if(is_occupied)
        for oldest in history:
            model.add(past.arrive >= oldest.arrive).only_enforce_if(is_parked, visits[0].at[oldest.node], ~is_occupied)
        for visit, its_agent in zip(visits, made_by, strict=True):
            travel = _at_node_of(visit, scaled.between_visits[past.node])
            for both in zip(past.made_by, its_agent, strict=True):
                model.add(visit.arrive >= past.leave + travel).only_enforce_if(both)
    for (one, its_agent), (other, other_agent) in combinations(zip(visits, made_by, strict=True), 2):
        travel = _travel_time(model, scaled.between_visits, one, other)
        for both in zip(its_agent, other_agent, strict=True):
            model.add(other.arrive >= one.leave + travel).only_enforce_if(both)
    _limit_costs(model, scaled, visits, [past.leave for past in history], peak, latest, scaled.rounding)


def _visits_to_one_node(model, scaled, node, window, seen, length, horizon):
    """Each is the last to arrive within the window that the one before opens, so that none is wasted."""
    chain, due, due_before = [], seen + window, None
    for _ in range(length):
        happens, made_by = model.new_bool_var(""), [model.new_bool_var("") for _ in range(scaled.agents)]
        arrive, leave = _stay(model, scaled, 0, horizon)
        model.add_exactly_one([~happens, *made_by])
        model.add(due < horizon).only_enforce_if(happens)
        model.add(due >= horizon).only_enforce_if(~happens)
        model.add(arrive == horizon).only_enforce_if(~happens)
        model.add(arrive <= due)
        if chain:
            model.add(arrive > due_before).only_enforce_if(happens)
            model.add(leave >= chain[-1].leave)
        chain.append(NeededVisit(node, made_by, arrive, leave))
        due, due_before = leave + window, due
    return chain


def needed_visits(model, peak, scaled, lengths, horizon):
    """A relaxation for maxima: the first few visits that some nodes need before the horizon. `lengths` counts them.

    Time 0 is a moment at which agent 0 is on the first of these nodes.
    """
    anchor = next(iter(lengths))
    visits = []
    for node, length in lengths.items():
        seen = -scaled.distance[node][anchor] if scaled.agents == 1 else 0
        if node == anchor:
            arrive, seen = _stay(model, scaled, 0, horizon)
            model.add(arrive == 0)
            made_by = [model.new_constant(int(agent == 0)) for agent in range(scaled.agents)]
            visits.append(NeededVisit(node, made_by, arrive, seen))
        visits += _visits_to_one_node(model, scaled, node, scaled.window(node, peak), seen, length, horizon)
    _far_enough_apart(model, scaled, visits)


def _heavy_and_far_apart(scaled):
    """All nodes, in the order in which the relaxations take them in."""
    order = [max(scaled.nodes, key=lambda node: (scaled.weights[node], sum(scaled.distance[node])))]

    def urgency(node):
        return scaled.weights[node] ** 2 * min(scaled.distance[node][v] + scaled.distance[v][node] for v in order)

    while len(order) < len(scaled.nodes):
        order.append(max((node for node in scaled.nodes if node not in order), key=urgency))
    return order


@dataclass
class Relaxation:
    build: Callable  # Takes a model and a peak.
    effort: float  # A guess: its number of visits, raised by each time-out.
    feasible_from: float = math.inf  # The least peak at which it is known to have a solution.


def _relaxations(scaled, ceiling):
    if scaled.is_sum:
        build = sums_of_one_agent if scaled.agents == 1 else sums_of_a_team
        return [Relaxation(partial(build, scaled=scaled, length=length), length) for length in _VISITS_IN_A_ROW]
    order, found = _heavy_and_far_apart(scaled), []
    for size, windows in product(range(scaled.agents + 1, len(order) + 1), _HORIZONS):
        horizon = int(windows * scaled.window(order[0], ceiling))
        lengths = {v: math.ceil(_VISITS_PER_WINDOW * horizon / scaled.window(v, ceiling)) for v in order[:size]}
        build = partial(needed_visits, scaled=scaled, lengths=lengths, horizon=horizon)
        found.append(Relaxation(build, sum(lengths.values())))
    return found


def _solver(seconds, subsolvers):
    """Probing, a long presolve and the newer linear propagator take more time than they save on these models."""
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_time_in_seconds, parameters.num_workers = max(seconds, 0), 2
    parameters.cp_model_probing_level, parameters.max_presolve_iterations = 0, 1
    parameters.new_linear_propagation = False
    parameters.subsolvers.extend(subsolvers)
    parameters.num_full_subsolvers = len(subsolvers)
    return solver


def _is_feasible(scaled, relaxation, peak, seconds):
    """True, False, or None on a time-out."""
    model = cp_model.CpModel()
    relaxation.build(model, peak)
    second = "max_lp" if scaled.is_sum and scaled.agents == 1 else "quick_restart_no_lp"
    status = _solver(seconds, ("no_lp", second)).solve(model)
    assert status != cp_model.MODEL_INVALID, model.validate()
    return {cp_model.OPTIMAL: True, cp_model.FEASIBLE: True, cp_model.INFEASIBLE: False}.get(status)


def lower_bound(scaled, cost, epsilon, seconds):
    """A cost that no strategy beats, and the seconds that it took. `cost` is that of a known schedule.

    It refutes ever higher peaks. A solution calls for a larger relaxation, and a time-out for a smaller step.
    """
    started, ceiling = time.monotonic(), math.ceil(cost / scaled.cost_unit)
    enough = math.ceil(cost / (1 + epsilon) / scaled.cost_unit)
    relaxations = _relaxations(scaled, ceiling)
    bound, step, refuter = 0, enough // 2, None
    least_step = math.ceil(_LEAST_STEP * enough)
    while bound < enough and (left := started + seconds - time.monotonic()) > 0:
        peak = min(bound + step, enough) - 1
        hopeful = [each for each in relaxations if peak < each.feasible_from]
        if not hopeful:
            if step == 1:
                break
            step //= 2
            continue
        relaxation = min(hopeful, key=lambda each: each.effort)
        feasible = _is_feasible(scaled, relaxation, peak, min(left, _SHARE_OF_A_TRY * seconds))
        if feasible is None:
            relaxation.effort *= _TIME_OUT_PENALTY
            step = max(step // 2, min(step, least_step))
        elif feasible:
            relaxation.feasible_from = peak
        else:
            bound, refuter = peak + 1, relaxation
            step = max(min(2 * step, (enough - bound) // 3), least_step)
    spent = time.monotonic() - started
    if refuter and _is_feasible(scaled, refuter, ceiling, _CHECK_SECONDS) is False:
        raise AssertionError(f"CP-SAT's relaxation excludes a schedule that costs {cost}")
    return bound * scaled.cost_unit, spent


def periodic_walks(model, peak, scaled, ceiling, length):
    """`length` visits in a period. Each hands its agent on to another, in the next period if that is no later."""
    latest = 2 * max(scaled.window(node, ceiling) for node in scaled.nodes)
    period = model.new_int_var(1, latest, "")
    visits = _visits_in_order(model, scaled, length, 2 * latest)
    model.add(visits[0].arrive == 0)
    model.add(visits[-1].arrive <= period)
    model.add(visits[0].at[0] == 1)
    for node in scaled.nodes:
        model.add_bool_or(visit.at[node] for visit in visits)
    follows = [_one_of(model, length) for _ in visits]
    for column in zip(*follows, strict=True):
        model.add_exactly_one(column)
    model.add(sum(follows[i][j] for i in range(length) for j in range(i + 1)) == scaled.agents)
    for (i, one), (j, other) in product(enumerate(visits), repeat=2):
        travel = 0 if i == j else _travel_time(model, scaled.distance, one, other)
        model.add(one.leave + travel <= other.arrive + (period if j <= i else 0)).only_enforce_if(follows[i][j])
    at_start = [model.new_int_var(-latest, latest, "") for _ in scaled.nodes]
    at_end = _limit_costs(model, scaled, visits, at_start, peak, 2 * latest, forgiven=0)
    for start, end in zip(at_start, at_end, strict=True):
        model.add(start == end - period)
    return period, visits, follows


def _chosen(solver, choices):
    return next(index for index, choice in enumerate(choices) if solver.value(choice))


def _schedule(scaled, solver, period, visits, follows):
    period, loops = solver.value(period), []
    following = {i: _chosen(solver, row) for i, row in enumerate(follows)}
    while following:
        index, seams, nodes, times = min(following), 0, [], []
        while index in following:
            successor = following.pop(index)
            source, target = _chosen(solver, visits[index].at), _chosen(solver, visits[successor].at)
            departure = solver.value(visits[index].leave) + seams * period
            for node in scaled.paths.route(source, target):
                nodes.append(node)
                times.append((departure + scaled.distance[source][node]) * scaled.unit)
            seams += successor <= index
            index = successor
        loops.append(Loop(nodes, times, seams) if nodes else Loop([source], [Fraction(0)], seams))
    return Schedule.from_loops(scaled.problem.map, period * scaled.unit, loops)


def cheapest_schedule(scaled, cost, seconds):
    """The cost of the best periodic schedule found, by our evaluator, or `cost` if none is cheaper."""
    stop_at = time.monotonic() + seconds
    for tried in range(_PERIOD_LENGTHS):
        ceiling = math.ceil(cost / scaled.cost_unit) - 1
        model = cp_model.CpModel()
        peak = model.new_int_var(0, ceiling, "")
        variables = periodic_walks(model, peak, scaled, ceiling, len(scaled.nodes) + 2 * tried)
        model.minimize(peak)
        solver = _solver((stop_at - time.monotonic()) / (_PERIOD_LENGTHS - tried), ("no_lp", "max_lp"))
        if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            schedule = _schedule(scaled, solver, *variables)
            cost, claimed = evaluate(schedule, scaled.problem.objective).cost, solver.value(peak) * scaled.cost_unit
            assert len(schedule.agents) == scaled.agents, f"CP-SAT's schedule has {len(schedule.agents)} agents"
            assert cost <= claimed, f"CP-SAT's schedule costs {cost}, not {claimed}"
    return cost


def main(recipe, seconds, given_cost, seek_schedule):
    case = case_from(*recipe)
    scaled, cost = Scaled(case.problem), Fraction(given_cost)
    if seek_schedule:
        cost = cheapest_schedule(scaled, cost, seconds)
    bound, spent = lower_bound(scaled, cost, case.epsilon, seconds)
    print(json.dumps({"cost": str(cost), "bound": str(bound), "seconds": spent, "sought_schedule": seek_schedule}))


if __name__ == "__main__":
    main(*json.loads(sys.argv[1]))
