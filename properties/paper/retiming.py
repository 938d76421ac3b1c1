"""Two plainer ways onto a grid than Algorithm 1. `verify/proofs/onto_the_grid.py` proves what each costs."""

import math
from collections.abc import Callable
from fractions import Fraction

from impl.algorithms.algorithm1_epsilon_bounds import table_epsilon
from impl.model.maps import Map
from impl.model.strategy import Strategy


def _retimed(log: Strategy, map: Map, step: Fraction, clock: Callable[[Fraction], Fraction]) -> Strategy:
    """Each row leaves at its time by `clock`, rounded up. Its agent travels as `map` says, and then waits."""
    rows = []
    left: dict[str, tuple[int, Fraction]] = {}
    for time, dwell, name, agent in log:
        node, leaves = map.index(name), math.ceil(clock(time) / step) * step
        if agent in left:
            source, since = left[agent]
            arrives = since + map.edges[source, node]
        else:
            arrives = clock(time - dwell)
        rows.append((leaves, leaves - arrives, name, agent))
        left[agent] = node, leaves
    return Strategy.from_rows(map, rows)


def stretched(log: Strategy, step: Fraction) -> Strategy:
    """On a clock that is slower by 1 + D/w̲. No idleness grows by more than that factor."""
    factor = 1 + table_epsilon(log.map, step)
    return _retimed(log, log.map, step, lambda time: factor * time)


def rounded_up(log: Strategy, coarse: Map, step: Fraction) -> Strategy:
    """On a map whose edges are whole steps, and no longer than the log's own."""
    return _retimed(log, coarse, step, lambda time: time)
