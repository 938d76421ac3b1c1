"""The best times for a team's cycle. With the order of arrivals kept, a sum is linear in them, so Z3 finds them."""

import math
from collections.abc import Iterator
from fractions import Fraction

from impl.model.problem import Problem
from verify.continuous.timing import Stop, Times, Walks, real


def _arrival(stop: Stop, times: Times) -> Fraction:
    return times[stop.previous_departure] + stop.travel - stop.periods * times["period"]


def _rules(problem: Problem, walks: Walks, times: Times) -> Iterator[str]:
    """Just before each arrival, a node is no idler than since the end of the last stop that began there."""
    period = times["period"]
    unparked = [node for node in problem.watched if node not in walks.parked]
    for stop in walks.stops:
        terms = []
        for node in unparked:
            earlier = []
            for visit in (visit for visit in walks.stops if visit.node == node):
                periods, rest = divmod(_arrival(stop, times) - _arrival(visit, times), period)
                if rest == 0 and visit.move >= stop.move:  # Of arrivals at one instant, the first move comes first.
                    periods -= 1
                earlier.append((times[visit.departure] + periods * period, periods, visit))
            _, periods, visit = max(earlier)
            shift = f"(* (- 0 {-periods}) period)" if periods < 0 else f"(* {periods} period)"
            idleness = f"i{stop.move}_{node}"
            yield f"(<= (+ {visit.arrival} {shift}) {stop.arrival})"
            yield f"(>= {idleness} (- {stop.arrival} {visit.departure} {shift}))"
            yield f"(>= {idleness} 0)"
            if (deadline := problem.map.deadlines[node]) is not None:
                yield f"(<= {idleness} {real(deadline / walks.unit)})"
            terms.append(f"(* {real(problem.weights[node])} {idleness})")
        yield f"(<= (+ 0 {' '.join(terms)}) cost)"


def best_times(problem: Problem, walks: Walks, times: Times) -> Times | None:
    """None if the cycle leaves out a node or cannot meet the deadlines. On a grid, the period is made whole."""
    if not set(problem.watched) <= {*walks.parked, *(stop.node for stop in walks.stops)}:
        return None
    rules = list(_rules(problem, walks, times))
    idleness = [f"i{stop.move}_{node}" for stop in walks.stops for node in problem.watched]
    best = walks.best_times(rules, "cost", idleness)
    if best and walks.on_grid:
        return walks.best_times([*rules, f"(= period {math.ceil(best['period'])})"], "cost", idleness)
    return best
