"""Search with Z3: fix a small pattern of visits, leave every time symbolic, and ask for a violated bound.

A pattern says which closed walks there are, in which order their departures fall within the period, and how
often each hop crosses the seam. Times are short bit-vectors, on which Z3 is far quicker than on a mix of reals and
integers, and Algorithm 1 is the shipped step. What Z3 finds is only a candidate for the claim's own check.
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

_CONFLICTS = 4000  # Counted, not timed, so that a seed repeats.
_MAX_ROWS = 25
_BITS = 12
_WIDE = 32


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


def _pattern(draw: random.Random) -> list[_Stop]:
    """Stops in their order within the period."""
    size = draw.randint(2, 5)
    walks = [list(range(size))]
    while draw.random() < 0.2:
        walks.append(draw.sample(range(size), draw.randint(2, size)))
    slots = [(walk, place) for walk, nodes in enumerate(walks) for place in range(len(nodes))]
    order, stops = [slots[0], *draw.sample(slots[1:], len(slots) - 1)], []
    typical = draw.randint(0, 2)  # The size of the team, in agents for each hop.
    for index, (walk, place) in enumerate(order):
        before = order.index((walk, (place - 1) % len(walks[walk])))
        stops.append(_Stop(walks[walk][place], walk, before, max(before > index, typical + (draw.random() < 0.2))))
    return stops


def _larger(first: Term, second: Term) -> Term:
    return z3.If(first >= second, first, second)


def _total(objective: str, idleness: list[Term]) -> Term:
    """The objective, times the number of nodes for an average."""
    return reduce(_larger, idleness) if objective == "max" else z3.Sum(idleness)


class _Encoding:
    def __init__(self, stops: list[_Stop], periods: int, step: int) -> None:
        self.stops, self.periods, self.step, self.size = stops, periods, step, 1 + max(stop.node for stop in stops)
        self.period, self.times = (
            self.number("period", 2),
            [self.number(f"time_{index}", 2) for index in range(len(stops))],
        )
        hops = [(stops[stop.before].node, stop.node) for stop in stops]
        self.edges = {hop: self.number("travel_{}_{}".format(*hop), 2) for hop in hops}
        self.travel = [self.edges[hop] for hop in hops]
        self.arrivals = [
            self.times[stop.before] - stop.seams * self.period + w for stop, w in zip(stops, self.travel, strict=True)
        ]
        self.facts = [
            self.times[0] == 0,
            self.times[-1] < self.period,
            *(early <= late for early, late in pairwise(self.times)),
            *(arrival <= time for arrival, time in zip(self.arrivals, self.times, strict=True)),
        ]

    def number(self, name: str, steps: int) -> Term:
        """A time below `steps` steps."""
        bits = (steps * self.step - 1).bit_length()
        return z3.ZeroExt(_BITS - bits, z3.BitVec(name, bits))

    def steady_idleness(self, instant: Term) -> list[Term]:
        """Each node's idleness just before `instant`, in the steady state."""
        waits: list[list[Term]] = [[] for _ in range(self.size)]
        for stop, time, arrival in zip(self.stops, self.times, self.arrivals, strict=True):
            since = instant - time  # Brought into (0, period], it is the time since this stop's last departure.
            for _ in range(1 + max(stop.seams for stop in self.stops)):
                since = z3.If(since > 0, since, since + self.period)
            waits[stop.node].append(z3.If(since <= self.period - (time - arrival), since, 0))
        return [-reduce(_larger, [-wait for wait in node]) for node in waits]

    def discrete_idleness(self) -> list[Term]:
        """Lower bounds on each node's idleness just before one instant, at which every next stop is known."""
        instant, idleness = self.number("instant", 32), [self.number(f"idle_{node}", 8) for node in range(self.size)]
        zero = previous = max_lag = z3.BitVecVal(0, _BITS)
        departures: dict[tuple[int, int], Term] = {}
        self.facts += [idle <= instant for idle in idleness]
        for lap in range(self.periods + max(stop.seams for stop in self.stops)):
            for index, stop in enumerate(self.stops):
                time, own = self.times[index] + lap * self.period, departures.get((stop.before, lap - stop.seams))
                arrival = zero if own is None else own + self.travel[index]
                if lap >= self.periods:
                    self.facts += [] if own is None else [arrival >= instant]
                    continue
                hop = time if own is None else self.times[index] - self.times[stop.before] + stop.seams * self.period
                step = z3.BitVecVal(self.step, _BITS)
                previous, _, max_lag, _ = run_step(
                    advance, time, hop, zero if own is None else own, previous, max_lag, step
                )
                departures[index, lap] = previous
                self.facts.append(
                    z3.Or(idleness[stop.node] == 0, arrival >= instant, previous <= instant - idleness[stop.node])
                )
        return idleness

    def case(self, model: z3.ModelRef, objective: str) -> Case:
        def value(term: Term) -> Fraction:
            return Fraction(model.eval(term, model_completion=True).as_long())

        map, period, loops = (
            Map(node_names(self.size), {hop: value(w) for hop, w in self.edges.items()}),
            value(self.period),
            [],
        )
        after = {stop.before: index for index, stop in enumerate(self.stops)}
        for walk in {stop.walk for stop in self.stops}:
            order, laps = [next(index for index, stop in enumerate(self.stops) if stop.walk == walk)], [0]
            while len(order) == 1 or order[-1] != order[0]:
                order.append(after[order[-1]])
                laps.append(laps[-1] + self.stops[order[-1]].seams)
            times = [value(self.times[index]) + lap * period for index, lap in zip(order[:-1], laps, strict=False)]
            loops.append(Loop([self.stops[index].node for index in order[:-1]], times, laps[-1]))
        schedule = Schedule.from_loops(map, period, loops)
        problem = Problem(map, len(schedule.agents), Objective.parse(objective))
        return Case(problem, schedule, Fraction(self.step), self.periods + 4)


def _violation(
    encoding: _Encoding, bound: PromisedBound, objective: str, draw: random.Random, share: Fraction
) -> list[Term]:
    """The bound is not linear in w̲ and I̲, so each question puts a floor under w̲, and takes I̲ as one tick."""
    step, cost = encoding.step, encoding.number("cost", 8)
    shortest = step * draw.choice([1, 2, 3, 4]) // 4
    vectors = [encoding.steady_idleness(arrival) for arrival in encoding.arrivals]
    entries = [idle for vector in vectors for idle in vector]
    facts = [
        *(travel >= shortest for travel in encoding.edges.values()),
        *(_total(objective, vector) <= cost for vector in vectors),
        z3.Or(*(idle > 0 for idle in entries)),
    ]
    if bound.paper:  # The corrected bound is proved, so the paper's can fail only where it is the smaller.
        facts.append(2 * cost < (encoding.size if objective == "average" else 1))
    factor = share * (1 + Fraction(step, shortest) + 2 * step * bound.paper)
    allowance = share * step * (encoding.size if objective == "average" else 1) * bound.corrected
    scale = factor.denominator * allowance.denominator
    new, old = (z3.ZeroExt(_WIDE - _BITS, term) for term in (_total(objective, encoding.discrete_idleness()), cost))
    return [*facts, new * scale > old * int(factor * scale) + int(allowance * scale)]


def candidate(bound: PromisedBound, draw: random.Random, share: Fraction = Fraction(1)) -> Case | None:
    """From one random pattern, a case that should pass `share` of the bound."""
    stops, objective = _pattern(draw), draw.choice(bound.objectives)
    if len(stops) * (periods := max(stop.seams for stop in stops) + draw.randint(2, 3)) > _MAX_ROWS:
        return None
    encoding, solver = _Encoding(stops, periods, 16), z3.SolverFor("QF_FD")
    solver.set("ctrl_c", False)
    solver.set("max_conflicts", _CONFLICTS)
    solver.set("ctrl_c", False)
    solver.add(*_violation(encoding, bound, objective, draw, share), *encoding.facts)
    return encoding.case(solver.model(), objective) if solver.check() == z3.sat else None
