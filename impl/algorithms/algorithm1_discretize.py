"""Algorithm 1: delay each departure to a multiple of the step, and keep the agents' lags close together."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from impl.model.features import PAPER_FEATURES, require_support
from impl.model.problem import features_of
from impl.model.recorded import at_map_speed
from impl.model.strategy import Strategy
from impl.numeric.arrays import Array, as_int_array, largest_magnitude
from impl.numeric.jit import jit_helper, jit_when_large

SUPPORTS = PAPER_FEATURES


@jit_helper
def advance(time: int, hop: int, own: int, previous: int, max_lag: int, step: int) -> tuple[int, int, int]:
    """One step of Algorithm 1: the new departure τ, its lag d, and the largest lag so far, d̄.

    `hop` is the original time since this agent last left a node, `own` is that departure's new time, and
    `previous` is the new time of the row before. The proofs run this very function on symbolic values, so it
    may use only +, -, *, // and max.
    """
    ready = own + step * -(-hop // step)
    lag = max(previous, ready) - time
    lag = lag + step * (max(max_lag - lag, 0) // step)
    return time + lag, lag, max(lag, max_lag)


@jit_when_large
def _fill_lags(time: Array, predecessor: Array, step: int, lags: Array, max_lags: Array) -> None:
    """Run `advance` on every row. `step * 0` is a zero of the same type as the ticks."""
    previous = time[0]
    max_lag = step * 0
    for row in range(len(time)):
        before = predecessor[row]
        if before < 0:
            hop = time[row]
            own = step * 0
        else:
            hop = time[row] - time[before]
            own = time[before] + lags[before]
        previous, lags[row], max_lag = advance(time[row], hop, own, previous, max_lag, step)
        max_lags[row] = max_lag


@dataclass(frozen=True, eq=False)
class Discretized:
    """`strategy` is πᴰ. Its rows match those of `original`, and both count ticks at the same rate."""

    original: Strategy
    strategy: Strategy
    step: Fraction
    lag_ticks: Array
    max_lag_ticks: Array

    @property
    def lags(self) -> list[Fraction]:
        """How much later each row departs than in the original, the paper's d."""
        return [self.strategy.moment(lag) for lag in self.lag_ticks]

    @property
    def max_lags(self) -> list[Fraction]:
        """The largest lag up to each row, the paper's d̄."""
        return [self.strategy.moment(lag) for lag in self.max_lag_ticks]


def discretize(strategy: Strategy, step: Fraction) -> Discretized:
    """Algorithm 1. `step` is the paper's D. A recorded log is first put on the map's clock."""
    require_support("Algorithm 1", SUPPORTS, features_of(strategy.map))
    original = at_map_speed(strategy).refined(step)
    ticks = int(step * original.rate)
    # Each row adds less than one step to the largest lag.
    reach = 4 * (largest_magnitude(original.time, original.dwell) + (len(original) + 2) * ticks)
    time = as_int_array(original.time, reach)
    predecessor = original.links[0]
    lags, max_lags = np.empty_like(time), np.empty_like(time)
    _fill_lags(time, predecessor, ticks, lags, max_lags)
    dwell = original.dwell + lags - np.where(predecessor < 0, 0, lags[predecessor])
    discrete = Strategy(original.map, original.rate, time + lags, dwell, original.node, original.agent, original.agents)
    return Discretized(original, discrete, step, lags, max_lags)
