"""How much discretizing may cost: the paper's ε, and the corrected bound."""

from fractions import Fraction

from impl.model.features import PAPER_FEATURES, require_support
from impl.model.maps import Map
from impl.model.problem import Objective, features_of
from impl.numeric.costs import Cost, add_costs, scaled

SUPPORTS = PAPER_FEATURES


def bounds_apply(map: Map, objective: Objective) -> bool:
    return features_of(map, objective) <= SUPPORTS


def table_epsilon(map: Map, step: Fraction) -> Fraction:
    """D/w̲, which the paper's tables and conclusion use for ε."""
    return step / map.min_edge


def paper_epsilon(map: Map, step: Fraction, least_idleness: Fraction | None) -> Fraction | None:
    """(1/w̲ + 2/I̲)·D, from Lemma 3. It is undefined if no node is ever idle at an arrival."""
    return None if least_idleness is None else table_epsilon(map, step) + 2 * step / least_idleness


def corrected_bound(map: Map, objective: Objective, step: Fraction, cost: Cost) -> Cost:
    """(1 + D/w̲)·J + c·D: the most that a strategy of this `cost` can cost once it is discretized."""
    require_support("the paper's bound", SUPPORTS, features_of(map, objective))
    return add_costs(scaled(cost, 1 + table_epsilon(map, step)), scaled(objective.unit(map), step))


def corrected_deadline(map: Map, step: Fraction, deadline: Fraction) -> Fraction:
    """(1 + D/w̲)·T + D: the deadline that still holds after discretizing, if `deadline` held before."""
    return (1 + table_epsilon(map, step)) * deadline + step
