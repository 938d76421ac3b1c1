"""The strongest bound that given moats prove: found with floats, confirmed exactly."""

import math
from collections.abc import Iterator
from fractions import Fraction

from impl.model.problem import Problem
from verify.bounds.moats.check import agents_needed, exact_widths, too_few_agents, windows
from verify.bounds.moats.evidence import Evidence
from verify.bounds.proof import Proof

LARGEST_TEAM = 16  # An optimum is often a whole number of ticks over a team's size, so such bounds are tried first.
_PRECISION = 1e-14  # Nearly all that a float can tell apart.
_MANY_SETS = 2000  # Beyond this a probe is slow, and no bound is likely to be met exactly.
_ROUGH_PRECISION = 1e-4


def _simple_numbers(problem: Problem, evidence: Evidence, near: float) -> Iterator[Fraction]:
    """Those that are as good as equal to `near`, then some that are safely below it."""
    tick = max(problem.peak_weights[node] for node in evidence.nodes) / (evidence.scale * problem.map.rate)
    simple = {Fraction(near).limit_denominator(10**digits) for digits in range(7)}
    teams = range(1, min(problem.agents, LARGEST_TEAM) + 1)
    simple |= {round(Fraction(near) * team / tick) * tick / team for team in teams}
    yield from sorted((each for each in simple if abs(each - near) <= 1e-10 * near), key=lambda each: each.denominator)
    yield from (Fraction(f"{near * (1 - loss):.9g}") for loss in (1e-8, 1e-4))


def strongest(problem: Problem, evidence: Evidence, floor: float) -> Proof | None:
    """None unless it is above `floor`."""
    nodes, parents, exact = evidence.nodes, evidence.parents, exact_widths(problem, evidence)
    deadlines, rough = windows(problem, nodes, math.inf), [(float(width), 0.0) for width, _ in exact]
    if (team := math.ceil(agents_needed(deadlines, parents, exact)[0]) - 1) >= problem.agents:
        return Proof("moats", math.inf, None, evidence, infeasible=True, team=team)
    weights = [float(problem.peak_weights[node]) for node in nodes]
    limits = [(weight, float(deadline)) for weight, (deadline, _) in zip(weights, deadlines, strict=True)]

    def out_of_reach(cost: float) -> bool:
        spans = [(min(cost / weight if weight else math.inf, fixed) * (1 - 1e-12), 0.0) for weight, fixed in limits]
        return too_few_agents(problem.agents, spans, parents, rough)

    high = 4 * sum(width for width, _ in rough) * max(weights)
    low = max(floor, high * 1e-9)
    if not 0 < low < math.inf or not out_of_reach(low):
        return None
    while high > low * (1 + (_ROUGH_PRECISION if len(parents) > _MANY_SETS else _PRECISION)):
        low, high = (middle, high) if out_of_reach(middle := math.sqrt(low) * math.sqrt(high)) else (low, middle)
    for bound in _simple_numbers(problem, evidence, low):
        if too_few_agents(problem.agents, windows(problem, nodes, bound), parents, exact):
            return Proof("moats", bound, None, evidence)
    return None
