"""How lower bounds carry between grids and continuous time. docs/bounds.md has the arguments."""

import math
from dataclasses import replace
from fractions import Fraction

from impl.model.problem import Problem
from impl.numeric.costs import Cost, between
from verify.bounds.proof import Proof


def coarsened(problem: Problem, step: Fraction) -> Problem:
    """Travel times rounded down and deadlines rounded up to multiples of `step`, which must not exceed w̲."""
    edges = {edge: time // step * step for edge, time in problem.map.edges.items()}
    deadlines = tuple(None if limit is None else -(-limit // step) * step for limit in problem.map.deadlines)
    return replace(problem, map=replace(problem.map, edges=edges, deadlines=deadlines))


def grid_divides_all_times(problem: Problem, step: Fraction) -> bool:
    """Whether all travel times and deadlines are multiples of `step`."""
    return not any(time % step for time in {*problem.map.edges.values(), *problem.map.deadlines} if time)


def in_continuous_time(proof: Proof, problem: Problem) -> Cost:
    """The bound that follows for every strategy, on a grid or not."""
    if proof.step is None:
        return proof.bound
    rounds_up = proof.relaxed or grid_divides_all_times(problem, proof.step)
    if not rounds_up and problem.map.has_deadlines:
        return Fraction(0)
    if proof.bound == math.inf:
        return math.inf
    bound = max(between(proof.bound)[0] - between(problem.objective.unit(problem.map))[1] * proof.step, Fraction(0))
    if not rounds_up:
        bound /= 1 + proof.step / problem.map.min_edge
    return bound if bound.denominator < 10**9 else Fraction(math.floor(bound * 10**12), 10**12)


def rounded_up_to_grid(bound: Cost, problem: Problem, step: Fraction) -> Cost:
    """For a maximum, the least cost that the grid can produce at or above `bound`.

    A gap begins on the grid, and ends a travel time after another instant of the grid.
    """
    if problem.objective.power is not None or not isinstance(bound, Fraction) or bound <= 0:
        return bound
    kinds = {(problem.weights[target], time) for (_, target), time in problem.map.edges.items()}
    levels = (weight * (time + math.ceil((bound / weight - time) / step) * step) for weight, time in kinds if weight)
    return min(levels, default=bound)


def on_grid(proof: Proof, problem: Problem, step: Fraction) -> Cost:
    """The bound that follows for the grid of `step`."""
    direct = proof.step is not None and not proof.relaxed and step % proof.step == 0
    return rounded_up_to_grid(proof.bound if direct else in_continuous_time(proof, problem), problem, step)
