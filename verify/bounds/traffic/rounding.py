"""The program's duals as evidence in whole numbers."""

import math
from fractions import Fraction

import numpy as np

from impl.model.problem import Problem
from impl.numeric.costs import Cost
from verify.bounds.traffic.check import longest_gap
from verify.bounds.traffic.evidence import Beat, Evidence, Need, Quorum, Region, Shadow
from verify.bounds.traffic.network import UNITS_PER_EDGE, beat_shadows
from verify.bounds.traffic.program import TrafficLP

_PRIZES = 2**26  # The largest prize. With this and the unit, the checker's sums mostly fit in 64 bits.
_MARGIN = 1e-9  # Prizes stay this much below their prices, which floats have only nearly right.
_TINY = 1e-300  # Stands in for 0 as a divisor.


def evidence_from(problem: Problem, program: TrafficLP, bound: Cost, price_worth: Fraction) -> Evidence | None:
    """Needs that must be met get their nodes' windows at `bound`. A price of 1 stands for `price_worth`."""
    network = program.network
    needs = program.needs
    unit = problem.map.min_edge / UNITS_PER_EDGE
    binding = [(row, weight) for row, weight in zip(program.rows, program.weights, strict=True) if weight > 0]
    if not binding:
        return None
    offered = np.zeros(len(needs.node))
    for row, weight in binding:
        offered[row.needs] += weight * row.shares
    prize_scale = 2 ** round(math.log2(_PRIZES / offered.max()))
    need_scale = prize_scale * np.minimum(1, needs.price / np.maximum(offered, _TINY)) * (1 - _MARGIN)
    units_per_pace = network.pace / float(unit)

    def reach(need: int) -> int:
        if np.isfinite(needs.price[need]):
            return math.ceil(float(needs.reach[need]) * units_per_pace)
        return math.ceil(longest_gap(problem, needs.node[need], bound) / unit / 2)

    regions = []
    beats = []
    quorums = []
    potentials = program.potentials * prize_scale * units_per_pace
    for row, weight in binding:
        nodes = tuple(np.flatnonzero(row.inside).tolist())
        if row.first_quorum is not None:
            if row.quorum and (prize := int(weight * prize_scale)):
                before, after = (np.ceil(times * units_per_pace) for times in (row.quorum.before, row.quorum.after))
                shadows = tuple(map(Shadow, row.quorum.nodes.tolist(), map(int, before), map(int, after)))
                quorums.append(Quorum(nodes, shadows, row.quorum.agents, prize))
        elif row.beat_shape is None:
            prizes = zip(row.needs, (weight * row.shares * need_scale[row.needs]).astype(int).tolist(), strict=True)
            priced = tuple(Need(int(needs.node[need]), reach(need), prize) for need, prize in prizes if prize)
            if priced:
                regions.append(Region(nodes, priced))
        elif prize := int(weight * prize_scale):
            before, after, _ = beat_shadows(needs, row.needs, row.beat_shape)
            pair = []
            for need, early, late in zip(row.needs, before, after, strict=True):
                length = max(0, min(math.floor((early + late) * units_per_pace), 2 * reach(need) - 2))
                units_after = round(late * units_per_pace)
                pair.append(Shadow(int(needs.node[need]), length - units_after, units_after))
            beats.append(Beat(nodes, pair[0], pair[1], prize))
            if network.two_way:  # The program paid half of this on the way in, and the checker pays all on the way out.
                potentials[row.seldom] -= prize * row.unshaded * units_per_pace / 2
    rounded = tuple(round(value) for value in potentials.tolist())
    return Evidence(unit, price_worth / Fraction(prize_scale), tuple(regions), tuple(beats), rounded, tuple(quorums))
