"""What a user's own algorithms are given."""

from fractions import Fraction
from itertools import pairwise

import numpy as np
from hypothesis import strategies as st
from hypothesis.strategies import DrawFn

from impl.algorithms.algorithm1_discretize import discretize
from impl.model.strategy import Strategy
from properties.claim import Case
from properties.search.sketches import Circuit, Sketch

_STEP = 10
_PAST_A_STEP = st.sampled_from([0, 1, 1, 2, _STEP - 1])


def original_of(case: Case) -> Strategy:
    """The paper takes the first row to have t = r = 0. So the clock starts there, with each agent on a node."""
    log = case.original
    time = log.time - log.time[0]
    return Strategy(log.map, log.rate, time, np.minimum(log.dwell, time), log.node, log.agent, log.agents)


def discrete_of(case: Case) -> Strategy:
    return discretize(original_of(case), case.step).strategy


@st.composite
def tight_rings(draw: DrawFn) -> Case:
    """Rings on which the corrected bound is nearly attained, so that one step too many shows.

    Edges are about a step long, dwells are short, and several agents go round out of phase.
    """
    nodes = tuple(range(draw(st.integers(2, 6))))
    extra = draw(_PAST_A_STEP)
    edges = dict.fromkeys(pairwise([*nodes, 0]), _STEP + extra)
    dwells = (draw(_PAST_A_STEP),) * len(nodes)
    period = sum(edges.values()) + sum(dwells)
    agents = draw(st.integers(1, len(nodes)))
    offsets = [(agent * period // agents + draw(st.integers(0, _STEP))) % period for agent in range(agents)]
    circuits = tuple(Circuit(nodes, dwells, offset) for offset in offsets)
    return Sketch(edges, circuits, period, _STEP, unit=Fraction(1, _STEP)).case()
