"""The strongest bound that given moats prove: found with floats, confirmed exactly."""

import math
from collections.abc import Iterator
from fractions import Fraction

from impl.model.problem import Problem
from verify.bounds.moats.check import agents_needed, exact_widths, node_windows_at, too_few_agents
from verify.bounds.moats.evidence import Evidence
from verify.bounds.proof import Proof

LARGEST_TEAM = 16  # An optimum is often a whole number of ticks over a team's size, so such bounds are tried first.
_PRECISION = 1e-14  # Nearly all that a float can tell apart.
_MANY_SETS = 2000  # Beyond this a probe is slow, and no bound is likely to be met exactly.
_ROUGH_PRECISION = 1e-4
_DENOMINATOR_DIGITS = 7  # A simple fraction has a denominator of at most 10, 100, ..., with up to so many digits.
_AS_GOOD_AS_EQUAL = 1e-10  # A relative difference.
_SAFE_LOSSES = (1e-8, 1e-4)  # The shares of a bound that are given up if no simple fraction can be confirmed.
_JUST_UNDER = 1 - 1e-12  # In floats, this factor stands for the checker's δ.
_JUST_OVER = 1 + 1e-12  # A deadline has no δ: one that is met exactly must not seem to be missed.
_LOWEST_SHARE = 1e-9  # The bisection starts no lower than this share of its upper end.


def _candidate_bounds(problem: Problem, evidence: Evidence, near: float) -> Iterator[Fraction]:
    """Simple fractions that are as good as equal to `near`, then some that are safely below it."""
    tick = max(problem.weights[node] for node in evidence.nodes) / (evidence.scale * problem.map.rate)
    simple = {Fraction(near).limit_denominator(10**digits) for digits in range(_DENOMINATOR_DIGITS)}
    teams = range(1, min(problem.agents, LARGEST_TEAM) + 1)
    simple |= {round(Fraction(near) * team / tick) * tick / team for team in teams}
    close = [each for each in simple if abs(each - near) <= _AS_GOOD_AS_EQUAL * near]
    yield from sorted(close, key=lambda each: each.denominator)
    yield from (Fraction(f"{near * (1 - loss):.9g}") for loss in _SAFE_LOSSES)


def strongest_proof(problem: Problem, evidence: Evidence, floor: float) -> Proof | None:
    """The highest bound that these moats prove, by bisection. None unless it is above `floor`."""
    nodes = evidence.nodes
    parents = evidence.parents
    widths = exact_widths(problem, evidence)
    deadlines = node_windows_at(problem, nodes, math.inf)
    float_widths = [(float(width), 0.0) for width, _ in widths]
    team = math.ceil(agents_needed(deadlines, parents, widths)[0]) - 1  # The largest that cannot meet the deadlines.
    if team >= problem.agents:
        return Proof("moats", math.inf, None, evidence, infeasible=True, team=team)
    weights = [float(problem.weights[node]) for node in nodes]
    if not any(weights):
        return None  # These nodes have only deadlines, and the team may meet those.
    limits = [(weight, float(deadline) * _JUST_OVER) for weight, (deadline, _) in zip(weights, deadlines, strict=True)]

    def out_of_reach(cost: float) -> bool:
        below = cost * _JUST_UNDER
        windows = [(min(below / weight, deadline) if weight else deadline, 0.0) for weight, deadline in limits]
        return too_few_agents(problem.agents, windows, parents, float_widths)

    high = 4 * sum(width for width, _ in float_widths) * max(weights)
    low = max(floor, high * _LOWEST_SHARE)
    if not 0 < low < math.inf or not out_of_reach(low):
        return None
    precision = _ROUGH_PRECISION if len(parents) > _MANY_SETS else _PRECISION
    while high > low * (1 + precision):
        middle = math.sqrt(low) * math.sqrt(high)
        if out_of_reach(middle):
            low = middle
        else:
            high = middle
    for bound in _candidate_bounds(problem, evidence, low):
        if too_few_agents(problem.agents, node_windows_at(problem, nodes, bound), parents, widths):
            return Proof("moats", bound, None, evidence)
    return None
