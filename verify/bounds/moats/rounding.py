"""From widths in floats to whole ones that fit between every two nodes of a sample."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from impl.model.problem import Problem
from impl.numeric.arrays import Array
from impl.numeric.costs import between
from verify.bounds.moats.check import exact_widths, node_windows_at, too_few_agents
from verify.bounds.moats.evidence import Evidence
from verify.bounds.moats.families import Family
from verify.bounds.moats.strongest import LARGEST_TEAM, strongest_proof
from verify.bounds.moats.widths import MARGIN
from verify.bounds.proof import Proof
from verify.bounds.shortest_tour.walks import Walks

SCALE = 720_720 * 4  # Parts of a tick. It has many divisors, so simple fractions are met exactly.
_SIMPLE_PARTS = 24  # Widths are also tried in these coarse parts of a tick, on which the best ones often lie.
_LIMIT_RANGE = 10 * MARGIN  # A simple fraction is tried as the limit of a bound that is within this share of it.


def _whole_widths(family: Family, walks: Walks, widths: Array, grain: int) -> list[int]:
    """Widths in whole parts of a tick: near `widths`, cut back until they fit, then widened until they touch."""
    room = walks.length.astype(object) * SCALE
    crossings = [np.flatnonzero(inside[walks.source] != inside[walks.target]) for inside in family.members]
    whole = [0] * len(crossings)
    for index, (crossed, width) in enumerate(zip(crossings, widths.tolist(), strict=True)):
        wanted = round(max(width, 0) * SCALE / grain) * grain
        whole[index] = min(wanted, *room[crossed])
        room[crossed] -= whole[index]
    for index, crossed in enumerate(crossings):
        spare = min(room[crossed])
        whole[index] += spare
        room[crossed] -= spare
    return whole


def _limit_proof(problem: Problem, near: Proof, rounded: list[int]) -> Proof | None:
    """Try to raise the bound of `near` to a simple fraction just above it, which `MARGIN` kept it from reaching.

    The evidence is the `rounded` widths, drifting towards those of `near`.
    """
    reached = between(near.bound)[0]
    nodes = near.evidence.nodes
    unit = max(problem.weights[node] for node in nodes) / problem.map.rate
    teams = range(1, min(problem.agents, LARGEST_TEAM) + 1)
    simple = {math.ceil(reached / unit * team) * unit / team for team in teams}
    just_above = [bound for bound in simple if reached < bound < reached * (1 + _LIMIT_RANGE)]
    for bound in sorted(just_above, reverse=True):
        # At twice this drift the moats would need exactly the team, as those of `near` do at its own bound.
        drift = 1 / (bound - reached) / 2
        evidence = replace(near.evidence, widths=tuple(rounded), toward=near.evidence.widths, drift=drift)
        windows = node_windows_at(problem, nodes, bound)
        if too_few_agents(problem.agents, windows, evidence.parents, exact_widths(problem, evidence)):
            return Proof("moats", bound, None, evidence)
    return None


def proofs_from_widths(
    problem: Problem, template: Evidence, family: Family, walks: Walks, widths: Array, floor: float
) -> Iterator[Proof]:
    """What the widths prove once they are rounded, first finely and then coarsely.

    `template` has the nodes, the shifts, and the unit in which `walks` and `widths` are measured.
    """
    fine = _whole_widths(family, walks, widths, 1)
    rounded = _whole_widths(family, walks, widths, SCALE // _SIMPLE_PARTS)
    shifts = template.shifts and tuple(shift * SCALE for shift in template.shifts)
    for whole in (fine, rounded):
        evidence = Evidence(template.nodes, tuple(family.parents), tuple(whole), template.scale * SCALE, shifts=shifts)
        proof = strongest_proof(problem, evidence, floor * (1 - _LIMIT_RANGE))
        if proof is None:
            continue
        if whole is fine and not proof.infeasible:
            proof = _limit_proof(problem, proof, rounded) or proof
        yield proof
