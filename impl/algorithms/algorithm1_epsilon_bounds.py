"""How much discretizing may cost: the paper's ε, and the corrected bound."""

from fractions import Fraction

from impl.errors import InputError
from impl.model.maps import Map
from impl.model.problem import Objective
from impl.numeric.costs import Cost, add_costs, scaled


def table_epsilon(map: Map, step: Fraction) -> Fraction:
    """D/w̲, which the paper's tables and conclusion use for ε."""
    return step / map.min_edge


def paper_epsilon(map: Map, step: Fraction, least_idleness: Fraction | None) -> Fraction | None:
    """(1/w̲ + 2/I̲)·D, from Lemma 3. It is undefined if no node is ever idle at an arrival."""
    return None if least_idleness is None else table_epsilon(map, step) + 2 * step / least_idleness


def corrected_bound(map: Map, objective: Objective, step: Fraction, cost: Cost) -> Cost:
    """(1 + D/w̲)·J + c·D: the most that a strategy of this `cost` can cost once it is discretized."""
    if objective.over_time:
        raise InputError(f"the paper's bounds are about peaks, so {objective} has none: use average or norm:1")
    return add_costs(scaled(cost, 1 + table_epsilon(map, step)), scaled(objective.unit(map), step))


def corrected_deadline(map: Map, step: Fraction, deadline: Fraction) -> Fraction:
    """(1 + D/w̲)·T + D: the deadline that still holds after discretizing, if `deadline` held before."""
    return (1 + table_epsilon(map, step)) * deadline + step
