"""Where an objective peaks. It only rises between arrivals, so the ends of the gaps are the only candidates."""

from fractions import Fraction

import numpy as np

from impl.evaluation.idleness import Gaps
from impl.model.problem import Objective
from impl.numeric.arrays import Array
from impl.numeric.costs import Cost
from impl.numeric.jit import jit_when_large

# Floats only shortlist the instants at which a norm may peak. They err by about 1e-16 for each node and each
# unit of P, far less than this margin, and the shortlist is then compared exactly.
_MARGIN = 1e-7
_CELLS = 1_000_000  # How much of an instants × nodes table is held at a time.


@jit_when_large
def _norms(
    node: Array, begin: Array, end: Array, weight: Array, longest: int, power: float, skip_from: int, values: Array
) -> None:
    """The norm just before each gap's end. From gap `skip_from` on, those that cannot be the peak stay 0."""
    following = np.empty(len(node), dtype=np.int64)
    current = np.full(len(weight), -1, dtype=np.int64)
    for gap in range(len(node) - 1, -1, -1):
        following[gap] = current[node[gap]]
        current[node[gap]] = gap
    slope = 0.0  # No norm rises faster than the sum of the weights.
    for other in range(len(weight)):
        slope += weight[other]
    best = 0.0
    known = -1  # The last gap from `skip_from` on whose norm was worked out.
    for gap in range(len(node)):
        now = end[gap]
        if gap > 0 and now == end[gap - 1]:
            values[gap] = values[gap - 1]
        elif known < 0 or values[known] + slope * ((now - end[known]) / longest) >= best * (1 - 2 * _MARGIN):
            total = 0.0
            for other in range(len(weight)):
                open_gap = current[other]
                if open_gap >= 0 and begin[open_gap] < now:
                    term = weight[other] * ((now - begin[open_gap]) / longest)
                    total += term * term if power == 2 else term**power
            values[gap] = total ** (1 / power)
            if gap >= skip_from:
                best = max(best, values[gap])
                known = gap
        current[node[gap]] = following[gap]


def worst_ticks(gaps: Gaps) -> Array:
    """Each node's longest counted gap."""
    worst = np.zeros(len(gaps.map.nodes), dtype=gaps.end.dtype)
    np.maximum.at(worst, gaps.node[gaps.counted], (gaps.end - gaps.begin)[gaps.counted])
    return worst


def profile(gaps: Gaps, objective: Objective, only_peak: bool = False) -> Array:
    """A float for each gap, whose maximum over a run of gaps is the peak in that stretch. It is not exact.

    With `only_peak`, a norm's values are scaled, and those that cannot be the peak may be 0.
    """
    weights = objective.weights(gaps.map)
    if objective.power is None:
        lengths: Array = (gaps.end - gaps.begin) / gaps.rate
        return np.asarray(lengths * np.array(weights, dtype=float)[gaps.node], dtype=float)
    if objective.power == 1 and not objective.uses_importance:
        return np.asarray(gaps.total / (gaps.rate * len(weights)), dtype=float)
    worst = worst_ticks(gaps)
    top = max(weight * int(length) for weight, length in zip(weights, worst, strict=True))
    values = np.zeros(len(gaps.node))
    if top:
        longest = int(worst.max())
        relative = np.array([weight * longest / top for weight in weights], dtype=float)
        skip_from = gaps.counted.start if only_peak else len(values)
        _norms(gaps.node, gaps.begin, gaps.end, relative, longest, float(objective.power), skip_from, values)
    return values if only_peak else values * float(top / gaps.rate)


def _norm_peak(gaps: Gaps, objective: Objective) -> tuple[Cost, int]:
    """The exact peak of a norm, and the first tick at which it is reached."""
    values = profile(gaps, objective, only_peak=True)[gaps.counted]
    instants = np.unique(gaps.end[gaps.counted][values >= values.max() * (1 - _MARGIN)])
    weights = objective.weights(gaps.map)
    nodes_by_weight: dict[Fraction, list[int]] = {}
    for node, weight in enumerate(weights):
        nodes_by_weight.setdefault(weight, []).append(node)
    best: tuple[Cost, int] = Fraction(0), int(instants[0])
    seen = set()
    chunks = min(len(instants), 1 + len(instants) * len(weights) // _CELLS)
    for chunk in np.array_split(instants, chunks):
        table = gaps.before(chunk)
        for weight, nodes in nodes_by_weight.items():  # Such nodes are interchangeable, so most ties vanish.
            table[:, nodes] = np.sort(table[:, nodes], axis=1) if weight else 0
        for instant, row in zip(chunk.tolist(), map(tuple, table.tolist()), strict=True):
            if row not in seen:
                seen.add(row)
                value = objective.value(gaps.map, [Fraction(length, gaps.rate) for length in row])
                if value > best[0]:
                    best = value, instant
    return best


def peak(gaps: Gaps, objective: Objective, worst: Array) -> tuple[Cost, int, int]:
    """The exact cost, the first tick at which it is reached, and the node that adds most to it then."""
    node, end = gaps.node[gaps.counted], gaps.end[gaps.counted]
    weights = objective.weights(gaps.map)
    if objective.power is None:
        terms = [weight * int(length) for weight, length in zip(weights, worst, strict=True)]
        top = max(terms)
        reaching = np.array([term == top for term in terms])
        is_longest = end - gaps.begin[gaps.counted] == worst[node]
        gap = int((reaching[node] & is_longest).argmax())
        return top / gaps.rate, int(end[gap]), int(node[gap])
    cost: Cost
    if objective.kind == "average":
        gap = int(gaps.total[gaps.counted].argmax())
        cost = Fraction(int(gaps.total[gaps.counted][gap]), gaps.rate * len(weights))
        instant = int(end[gap])
    else:
        cost, instant = _norm_peak(gaps, objective)
    idleness = gaps.idleness_before(gaps.moment(instant))
    return cost, instant, max(range(len(weights)), key=lambda other: weights[other] * idleness[other])
