"""How lower bounds carry between grids and continuous time. docs/bounds.md has the arguments.

Each rule lists the features that it supports. Where none applies, the bound that follows is 0.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from impl.model.features import DEADLINES, IMPORTANCE, ONE_WAY, PAPER_FEATURES, SUM, TIME_AVERAGE
from impl.model.maps import Map
from impl.model.problem import Problem, deadlines_only
from impl.numeric.costs import Cost, between
from verify.bounds.proof import Proof, with_short_denominator
from verify.relaxations import apply_relaxation

RULES = {
    "coarsening is a relaxation": PAPER_FEATURES | {TIME_AVERAGE},
    "rounding departures up keeps the deadlines and the visits": PAPER_FEATURES | {TIME_AVERAGE},
    "rounding departures up costs less than c·D": PAPER_FEATURES,
    "the corrected Theorem 1": frozenset({IMPORTANCE, ONE_WAY, SUM}),
    "a cost on the grid is a travel time plus whole steps": frozenset({DEADLINES, IMPORTANCE, ONE_WAY}),
}


def _holds(rule: str, problem: Problem) -> bool:
    return problem.features <= RULES[rule]


def coarsened(problem: Problem, step: Fraction) -> Problem:
    """Travel times rounded down and deadlines rounded up to multiples of `step`, which must not exceed w̲."""
    edges = {edge: time // step * step for edge, time in problem.map.edges.items()}
    deadlines = tuple(None if limit is None else -(-limit // step) * step for limit in problem.map.deadlines)
    return replace(problem, map=replace(problem.map, edges=edges, deadlines=deadlines))


def grid_divides_all_times(problem: Problem, step: Fraction) -> bool:
    """Whether all travel times and deadlines are multiples of `step`."""
    return not any(time % step for time in {*problem.map.edges.values(), *problem.map.deadlines} if time)


def _off_the_grid(bound: Cost, problem: Problem, step: Fraction, times_are_multiples: bool) -> Cost:
    if not times_are_multiples:
        rule = "the corrected Theorem 1"
    elif bound == math.inf:
        rule = "rounding departures up keeps the deadlines and the visits"
    else:
        rule = "rounding departures up costs less than c·D"
    if not _holds(rule, problem):
        return Fraction(0)
    if bound == math.inf:
        return math.inf
    cost_of_a_step = between(problem.objective.unit(problem.map))[1] * step
    lower = max(between(bound)[0] - cost_of_a_step, Fraction(0))
    if not times_are_multiples:
        lower /= 1 + step / problem.map.min_edge
    return with_short_denominator(lower)


def in_continuous_time(proof: Proof, problem: Problem) -> Cost:
    """The bound that follows for every strategy, on a grid or not."""
    if proof.step is None:
        return proof.bound
    easier = apply_relaxation(proof.relaxation, problem)
    if easier is None or (proof.relaxed and not _holds("coarsening is a relaxation", problem)):
        return Fraction(0)
    return _off_the_grid(proof.bound, easier, proof.step, proof.relaxed or grid_divides_all_times(easier, proof.step))


def infeasible_off_the_grid(proof: Proof, problem: Problem) -> bool:
    """Whether the proof shows that no strategy meets the deadlines, on a grid or not."""
    return proof.infeasible and in_continuous_time(proof, problem) == math.inf


def floor_is_grid_only(map: Map, at_least: int, proofs: Iterable[Proof]) -> bool:
    """Whether the proofs leave open that, off their grid, fewer than `at_least` agents meet the deadlines."""
    if at_least <= 1:
        return False
    too_few = deadlines_only(map, at_least - 1)
    return not any(infeasible_off_the_grid(proof, too_few) for proof in proofs)


def rounded_up_to_grid(bound: Cost, problem: Problem, step: Fraction) -> Cost:
    """For a maximum, the least cost that the grid can produce at or above `bound`.

    A gap begins on the grid, and ends a travel time after another instant of the grid.
    """
    if not _holds("a cost on the grid is a travel time plus whole steps", problem):
        return bound
    if not isinstance(bound, Fraction) or bound <= 0:
        return bound
    arrivals = {(problem.weights[target], time) for (_, target), time in problem.map.edges.items()}
    costs = (weight * (time + math.ceil((bound / weight - time) / step) * step) for weight, time in arrivals if weight)
    return min(costs, default=bound)


def on_grid(proof: Proof, problem: Problem, step: Fraction) -> Cost:
    """The bound that follows for the grid of `step`. A strategy on it is also on every grid whose step divides that."""
    holds_as_it_is = proof.step is not None and not proof.relaxed and step % proof.step == 0
    return rounded_up_to_grid(proof.bound if holds_as_it_is else in_continuous_time(proof, problem), problem, step)
