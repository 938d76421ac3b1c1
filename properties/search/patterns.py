"""Search with Z3: fix a small pattern of visits, leave every time symbolic, and ask for a violated bound.

A pattern says which closed walks there are, in which order their departures fall within the period, and how
often each hop crosses the seam, where one period ends and the next begins. Times are short bit-vectors, on which Z3
is far quicker than on a mix of reals and integers, and Algorithm 1 is the shipped step. What Z3 finds is only a
candidate for the claim's own check.
"""

import random
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import pairwise

import z3

from impl.algorithms.algorithm1_discretize import advance
from impl.model.maps import Map
from impl.model.problem import Objective, Problem
from impl.model.schedule import Loop, Schedule
from properties.claim import Case
from properties.search.sketches import node_names
from verify.proofs.symbolic import Term, run_step
from verify.proofs.vocabulary import larger

_MAX_CONFLICTS = 4000  # Z3's work is counted, not timed, so that a seed repeats.
_MAX_ROWS = 25
_STEP = 16  # D, in ticks. Rounding is a shift, so it is a power of two.
_TIME_BITS = 12
_PRODUCT_BITS = 32  # For a cost times a factor.
_EXTRA_CHANCE = 0.2  # Of one more walk in a pattern, and of one more seam on a hop.
_EXTRA_PERIODS = 4  # A candidate is followed for so much longer than Z3 followed it.

# How many steps each kind of unknown may span.
_PERIOD_STEPS = 2  # For departure times and travel times too.
_IDLENESS_STEPS = 8  # For the cost too.
_INSTANT_STEPS = 32


@dataclass(frozen=True)
class PromisedBound:
    """(1 + D/w̲)·J, plus 2·D·J/I̲ if `paper`, plus c·D if `corrected`."""

    objectives: tuple[str, ...]
    paper: bool = False
    corrected: bool = False


BOUNDS = {
    "theorem1-average": PromisedBound(("average",), paper=True),
    "table-epsilon": PromisedBound(("max",)),
    "theorem1-corrected": PromisedBound(("max", "average"), corrected=True),
}


@dataclass(frozen=True)
class _Stop:
    node: int
    walk: int
    before: int  # The stop before it on its walk.
    seams: int  # How many periods later than that one it departs.


def _draw_pattern(draw: random.Random) -> list[_Stop]:
    """Stops in their order within the period."""
    size = draw.randint(2, 5)
    walks = [list(range(size))]
    while draw.random() < _EXTRA_CHANCE:
        walks.append(draw.sample(range(size), draw.randint(2, size)))
    slots = [(walk, place) for walk, nodes in enumerate(walks) for place in range(len(nodes))]
    order = [slots[0], *draw.sample(slots[1:], len(slots) - 1)]
    usual_seams = draw.randint(0, 2)  # Each seam on a hop adds one agent to the team.
    stops = []
    for index, (walk, place) in enumerate(order):
        before = order.index((walk, (place - 1) % len(walks[walk])))
        seams = usual_seams
        if draw.random() < _EXTRA_CHANCE:
            seams += 1
        if before > index:  # The stop before it comes later in the period, so the hop must cross the seam.
            seams = max(seams, 1)
        stops.append(_Stop(walks[walk][place], walk, before, seams))
    return stops


def _total(objective: str, idleness: list[Term]) -> Term:
    """The objective, times the number of nodes for an average."""
    return reduce(larger, idleness) if objective == "max" else z3.Sum(idleness)


def _unknown_time(name: str, steps: int) -> Term:
    """A time below `steps` steps."""
    bits = (steps * _STEP - 1).bit_length()
    return z3.ZeroExt(_TIME_BITS - bits, z3.BitVec(name, bits))


class _Encoding:
    """A pattern's unknown times, and in `constraints` what makes them a schedule. It is discretized for `periods`."""

    def __init__(self, stops: list[_Stop], periods: int) -> None:
        self.stops = stops
        self.periods = periods
        self.size = 1 + max(stop.node for stop in stops)
        self.most_seams = max(stop.seams for stop in stops)
        self.period = _unknown_time("period", _PERIOD_STEPS)
        self.times = [_unknown_time(f"time_{index}", _PERIOD_STEPS) for index in range(len(stops))]
        hops = [(stops[stop.before].node, stop.node) for stop in stops]
        self.edges = {(u, v): _unknown_time(f"travel_{u}_{v}", _PERIOD_STEPS) for u, v in hops}
        self.travel = [self.edges[hop] for hop in hops]
        self.arrivals = [
            self.times[stop.before] - stop.seams * self.period + travel
            for stop, travel in zip(stops, self.travel, strict=True)
        ]
        self.constraints = [
            self.times[0] == 0,
            self.times[-1] < self.period,
            *(early <= late for early, late in pairwise(self.times)),
            *(arrival <= time for arrival, time in zip(self.arrivals, self.times, strict=True)),
        ]

    def steady_idleness(self, instant: Term) -> list[Term]:
        """Each node's idleness just before `instant`, in the steady state."""
        waits_by_node: list[list[Term]] = [[] for _ in range(self.size)]
        for stop, time, arrival in zip(self.stops, self.times, self.arrivals, strict=True):
            since = instant - time  # Brought into (0, period], it is the time since this stop's last departure.
            for _ in range(1 + self.most_seams):
                since = z3.If(since > 0, since, since + self.period)
            waits_by_node[stop.node].append(z3.If(since <= self.period - (time - arrival), since, 0))
        # A node's idleness is the least of its waits.
        return [-reduce(larger, [-wait for wait in waits]) for waits in waits_by_node]

    def discrete_idleness(self) -> list[Term]:
        """Lower bounds on each node's idleness just before one instant, at which every next stop is known."""
        instant = _unknown_time("instant", _INSTANT_STEPS)
        idleness = [_unknown_time(f"idle_{node}", _IDLENESS_STEPS) for node in range(self.size)]
        zero = z3.BitVecVal(0, _TIME_BITS)
        departure = max_lag = zero
        departures: dict[tuple[int, int], Term] = {}  # After discretizing, by stop and period.
        self.constraints += [idle <= instant for idle in idleness]
        for period_number in range(self.periods + self.most_seams):
            for index, stop in enumerate(self.stops):
                time = self.times[index] + period_number * self.period
                own = departures.get((stop.before, period_number - stop.seams))  # The same agent's previous departure.
                arrival = zero if own is None else own + self.travel[index]
                if period_number >= self.periods:
                    # This stop is not discretized, so it must not begin before the instant.
                    if own is not None:
                        self.constraints.append(arrival >= instant)
                    continue
                if own is None:
                    hop = time
                    own = zero
                else:
                    hop = self.times[index] - self.times[stop.before] + stop.seams * self.period
                step = z3.BitVecVal(_STEP, _TIME_BITS)
                departure, _, max_lag, _ = run_step(advance, time, hop, own, departure, max_lag, step)
                departures[index, period_number] = departure
                idle = idleness[stop.node]
                self.constraints.append(z3.Or(idle == 0, arrival >= instant, departure <= instant - idle))
        return idleness

    def case(self, model: z3.ModelRef, objective: str) -> Case:
        """The case in which the unknown times are those of the model."""

        def value(term: Term) -> Fraction:
            return Fraction(model.eval(term, model_completion=True).as_long())

        map = Map(node_names(self.size), {hop: value(travel) for hop, travel in self.edges.items()})
        period = value(self.period)
        next_stop = {stop.before: index for index, stop in enumerate(self.stops)}
        loops = []
        for walk in {stop.walk for stop in self.stops}:
            on_walk = [index for index, stop in enumerate(self.stops) if stop.walk == walk]
            index = on_walk[0]
            seams = 0
            nodes, times = [], []
            for _ in on_walk:
                nodes.append(self.stops[index].node)
                times.append(value(self.times[index]) + seams * period)
                index = next_stop[index]
                seams += self.stops[index].seams
            loops.append(Loop(nodes, times, seams))
        schedule = Schedule.from_loops(map, period, loops)
        problem = Problem(map, len(schedule.agents), Objective.parse(objective))
        return Case(problem, schedule, Fraction(_STEP), self.periods + _EXTRA_PERIODS)


def _bound_is_passed(
    encoding: _Encoding, bound: PromisedBound, objective: str, draw: random.Random, share: Fraction
) -> list[Term]:
    """The constraints that the discrete strategy costs more than `share` of the bound.

    The bound is not linear in w̲ and I̲, so each question puts a floor under w̲, and takes I̲ as one tick.
    """
    cost = _unknown_time("cost", _IDLENESS_STEPS)
    shortest_edge = _STEP * draw.choice([1, 2, 3, 4]) // 4
    cost_of_ones = encoding.size if objective == "average" else 1  # c, on the scale of `_total`.
    vectors = [encoding.steady_idleness(arrival) for arrival in encoding.arrivals]
    entries = [idle for vector in vectors for idle in vector]
    constraints = [
        *(travel >= shortest_edge for travel in encoding.edges.values()),
        *(_total(objective, vector) <= cost for vector in vectors),
        z3.Or(*(idle > 0 for idle in entries)),
    ]
    factor = share * (1 + Fraction(_STEP, shortest_edge))
    if bound.paper:
        factor += share * 2 * _STEP
        # The corrected bound is proved, so the paper's can fail only where it is the smaller.
        constraints.append(2 * cost < cost_of_ones)
    allowance = share * _STEP * cost_of_ones if bound.corrected else Fraction(0)
    scale = factor.denominator * allowance.denominator
    discrete_cost = _total(objective, encoding.discrete_idleness())
    new, old = (z3.ZeroExt(_PRODUCT_BITS - _TIME_BITS, term) for term in (discrete_cost, cost))
    return [*constraints, new * scale > old * int(factor * scale) + int(allowance * scale)]


def find_candidate(bound: PromisedBound, draw: random.Random, share: Fraction = Fraction(1)) -> Case | None:
    """From one random pattern, a case that should pass `share` of the bound, or None if Z3 finds none."""
    stops = _draw_pattern(draw)
    objective = draw.choice(bound.objectives)
    periods = max(stop.seams for stop in stops) + draw.randint(2, 3)
    if len(stops) * periods > _MAX_ROWS:
        return None
    encoding = _Encoding(stops, periods)
    solver = z3.SolverFor("QF_FD")
    solver.set("ctrl_c", False)
    solver.set("max_conflicts", _MAX_CONFLICTS)
    violation = _bound_is_passed(encoding, bound, objective, draw, share)  # It adds to `encoding.constraints`.
    solver.add(*violation, *encoding.constraints)
    return encoding.case(solver.model(), objective) if solver.check() == z3.sat else None
