"""From widths in floats to whole ones that fit, and to the strongest bound that those prove."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from impl.costs import between
from impl.kernels import Array
from impl.problem import Problem
from verify.bounds.moats.check import exact_widths, too_few_agents, windows
from verify.bounds.moats.evidence import Evidence
from verify.bounds.moats.families import Family
from verify.bounds.moats.widths import MARGIN
from verify.bounds.proof import Proof
from verify.bounds.shortest_tour.walks import Walks

SCALE = 720_720 * 4  # Parts of a tick. It has many divisors, so simple fractions are met exactly.
_SIMPLE_PARTS = 24  # Widths are also tried in these coarse parts of a tick, on which the best ones often lie.
_LARGEST_TEAM = 16  # An optimum is often a whole number of ticks over a team's size, so such bounds are tried first.
_BISECTIONS = 50  # As many as a float has bits to tell apart.


def _whole(family: Family, walks: Walks, widths: Array, grain: int) -> list[int]:
    """Widths in whole parts of a tick: near `widths`, cut back until they fit, then widened until they touch."""
    room = walks.length.astype(object) * SCALE
    crossings = [np.flatnonzero(inside[walks.source] != inside[walks.target]) for inside in family.members]
    whole = [0] * len(crossings)
    for wishes in ([round(max(width, 0) * SCALE / grain) * grain for width in widths.tolist()], None):
        for index, crossed in enumerate(crossings):
            more = min(room[crossed]) if wishes is None else min(wishes[index], *room[crossed])
            whole[index] += more
            room[crossed] -= more
    return whole


def _strongest(problem: Problem, nodes: list[int], parents: list[int], whole: list[int], floor: float) -> Proof | None:
    """The largest bound above `floor` that these moats give: found with floats, confirmed exactly."""
    tick = Fraction(1, SCALE * problem.map.rate)
    evidence = Evidence(tuple(nodes), tuple(parents), tuple(whole), SCALE)
    exact, rough = exact_widths(problem, evidence), [(float(width * tick), 0.0) for width in whole]
    if too_few_agents(problem.agents, windows(problem, nodes, math.inf), parents, exact):
        return Proof("moats", math.inf, None, evidence, infeasible=True)
    limits = [
        (float(problem.peak_weights[v]), float(fixed))
        for v, (fixed, _) in zip(nodes, windows(problem, nodes, math.inf), strict=True)
    ]

    def out_of_reach(cost: float) -> bool:
        spans = [(min(cost / weight if weight else math.inf, fixed), 0.0) for weight, fixed in limits]
        return too_few_agents(problem.agents, [(span * (1 - 1e-12), 0.0) for span, _ in spans], parents, rough)

    high = 4 * sum(width for width, _ in rough) * max(weight for weight, _ in limits)
    low = max(floor, high * 1e-9)
    if not low or not out_of_reach(low):
        return None
    for _ in range(_BISECTIONS):
        low, high = (middle, high) if out_of_reach(middle := (low + high) / 2) else (low, middle)
    heavy = max(problem.peak_weights[node] for node in nodes)
    simple = {Fraction(low).limit_denominator(10**digits) for digits in range(7)}
    simple |= {
        round(Fraction(low) * team / heavy / tick) * tick * heavy / team
        for team in range(1, min(problem.agents, _LARGEST_TEAM) + 1)
    }
    safe = [Fraction(f"{low * (1 - loss):.9g}") for loss in (1e-8, 1e-4)]
    for bound in [
        *sorted((near for near in simple if abs(near - low) <= 1e-10 * low), key=lambda near: near.denominator),
        *safe,
    ]:
        if too_few_agents(problem.agents, windows(problem, nodes, bound), parents, exact):
            return Proof("moats", bound, None, evidence)
    return None


def _limit(problem: Problem, near: Proof, rounded: list[int]) -> Proof | None:
    """The margin leaves a bound just short of a simple fraction. Rounded widths that drift towards `near` may
    reach it.
    """
    reached, nodes = between(near.bound)[0], near.evidence.nodes
    unit = max(problem.peak_weights[node] for node in nodes) / problem.map.rate
    simple = {
        math.ceil(reached / unit * team) * unit / team for team in range(1, min(problem.agents, _LARGEST_TEAM) + 1)
    }
    for bound in sorted((each for each in simple if reached < each < reached * (1 + 10 * MARGIN)), reverse=True):
        # At the full rate they would only tie, as `near` does at its own bound.
        drift = 1 / (bound - reached) / 2
        evidence = replace(near.evidence, widths=tuple(rounded), toward=near.evidence.widths, drift=drift)
        if too_few_agents(
            problem.agents, windows(problem, nodes, bound), evidence.parents, exact_widths(problem, evidence)
        ):
            return Proof("moats", bound, None, evidence)
    return None


def proofs_of(
    problem: Problem, nodes: list[int], family: Family, walks: Walks, widths: Array, floor: float
) -> Iterator[Proof]:
    fine, rounded = (_whole(family, walks, widths, grain) for grain in (1, SCALE // _SIMPLE_PARTS))
    for whole in (fine, rounded):
        if proof := _strongest(problem, nodes, family.parents, whole, floor * (1 - 10 * MARGIN)):
            yield (whole is fine and not proof.infeasible and _limit(problem, proof, rounded)) or proof
