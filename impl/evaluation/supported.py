"""The features whose meaning the evaluator knows. For a problem with any other, it works out no gap and no cost."""

from impl.model.features import PAPER_FEATURES, TIME_AVERAGE, require_support
from impl.model.maps import Map
from impl.model.problem import MAX, Objective, features_of

SUPPORTS = PAPER_FEATURES | {TIME_AVERAGE}


def require_evaluable(map: Map, objective: Objective = MAX) -> None:
    require_support("the evaluator", SUPPORTS, features_of(map, objective))
