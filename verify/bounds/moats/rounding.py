"""From widths in floats to whole ones that fit between every two nodes of a sample."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from impl.model.problem import Problem
from impl.numeric.arrays import Array
from impl.numeric.costs import between
from verify.bounds.moats.check import exact_widths, too_few_agents, windows
from verify.bounds.moats.evidence import Evidence
from verify.bounds.moats.families import Family
from verify.bounds.moats.strongest import LARGEST_TEAM, strongest
from verify.bounds.moats.widths import MARGIN
from verify.bounds.proof import Proof
from verify.bounds.shortest_tour.walks import Walks

SCALE = 720_720 * 4  # Parts of a tick. It has many divisors, so simple fractions are met exactly.
_SIMPLE_PARTS = 24  # Widths are also tried in these coarse parts of a tick, on which the best ones often lie.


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


def _limit(problem: Problem, near: Proof, rounded: list[int]) -> Proof | None:
    """The margin leaves a bound just short of a simple fraction. Rounded widths that drift towards `near` may
    reach it.
    """
    reached, nodes = between(near.bound)[0], near.evidence.nodes
    unit = max(problem.peak_weights[node] for node in nodes) / problem.map.rate
    simple = {
        math.ceil(reached / unit * team) * unit / team for team in range(1, min(problem.agents, LARGEST_TEAM) + 1)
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
    problem: Problem, frame: Evidence, family: Family, walks: Walks, widths: Array, floor: float
) -> Iterator[Proof]:
    """`frame` has the nodes, the shifts, and the unit in which `walks` and `widths` are measured."""
    fine, rounded = (_whole(family, walks, widths, grain) for grain in (1, SCALE // _SIMPLE_PARTS))
    shifts = frame.shifts and tuple(shift * SCALE for shift in frame.shifts)
    for whole in (fine, rounded):
        evidence = Evidence(frame.nodes, tuple(family.parents), tuple(whole), frame.scale * SCALE, shifts=shifts)
        if proof := strongest(problem, evidence, floor * (1 - 10 * MARGIN)):
            yield (whole is fine and not proof.infeasible and _limit(problem, proof, rounded)) or proof
