"""The program's duals as evidence in whole numbers."""

import math
from fractions import Fraction

import numpy as np

from impl.model.problem import Problem
from impl.numeric.costs import Cost
from verify.bounds.traffic.check import longest_gap
from verify.bounds.traffic.evidence import Beat, Evidence, Need, Region, Shadow
from verify.bounds.traffic.network import shadows
from verify.bounds.traffic.program import Program

_UNITS_PER_EDGE = 2**20  # On the shortest edge. Rounding a time then costs a millionth of the bound at most.
_PRIZES = 2**26  # The largest prize. With these two, the checker's sums mostly fit in 64 bits.
_MARGIN = 1e-9  # Prizes stay this much below their prices, which floats have only nearly right.


def evidence_from(problem: Problem, program: Program, bound: Cost, price_worth: Fraction) -> Evidence | None:
    """Needs that must be met get their nodes' windows at `bound`. A price of 1 stands for `price_worth`."""
    network, needs, unit = program.network, program.needs, problem.map.min_edge / _UNITS_PER_EDGE
    binding = [(row, weight) for row, weight in zip(program.rows, program.weights, strict=True) if weight > 0]
    if not binding:
        return None
    offered = np.zeros(len(needs.node))
    for row, weight in binding:
        offered[row.needs] += weight * row.shares
    whole = 2 ** round(math.log2(_PRIZES / offered.max()))
    kept = whole * np.minimum(1, needs.price / np.maximum(offered, 1e-300)) * (1 - _MARGIN)
    units = network.pace / float(unit)

    def reach(need: int) -> int:
        if np.isfinite(needs.price[need]):
            return math.ceil(float(needs.reach[need]) * units)
        return math.ceil(longest_gap(problem, needs.node[need], bound) / unit / 2)

    regions, beats, potentials = [], [], program.potentials * whole * units
    for row, weight in binding:
        nodes = tuple(np.flatnonzero(row.inside).tolist())
        if row.rhythm is None:
            prizes = zip(row.needs, (weight * row.shares * kept[row.needs]).astype(int).tolist(), strict=True)
            if priced := tuple(Need(int(needs.node[need]), reach(need), prize) for need, prize in prizes if prize):
                regions.append(Region(nodes, priced))
        elif prize := int(weight * whole):
            before, after, _ = shadows(needs, row.needs, row.rhythm)
            pair = []
            for need, early, late in zip(row.needs, before, after, strict=True):
                length = max(0, min(math.floor((early + late) * units), 2 * reach(need) - 2))
                pair.append(Shadow(int(needs.node[need]), length - round(late * units), round(late * units)))
            beats.append(Beat(nodes, pair[0], pair[1], prize))
            if network.two_way:  # The program paid half of this on the way in, and the checker pays all on the way out.
                potentials[row.seldom] -= prize * row.unshaded * units / 2
    rounded = tuple(round(value) for value in potentials.tolist())
    return Evidence(unit, price_worth / Fraction(whole), tuple(regions), tuple(beats), rounded)
