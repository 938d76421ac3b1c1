"""Warnings that several results share, where an answer is about another question than a reader might think."""

from fractions import Fraction

from impl.model.maps import Map
from impl.model.problem import Objective
from patrolcheck._text.display import words

# For each objective that ignores importances, the nearest one that uses them.
WEIGHTED = {"max": "weighted-max", "average": "weighted-time-average", "time-average": "weighted-time-average"}


def ignored_importance(map: Map, objective: Objective) -> tuple[str, ...]:
    """A note if the map has importances that do not count, and otherwise none."""
    if objective.uses_importance or set(map.importance) == {1}:
        return ()
    return (f"the map has importances, which {objective} ignores: --objective {WEIGHTED[objective.kind]} uses them",)


def grid_only_note(finding: str, step: Fraction) -> str:
    return (
        f"{finding} is proved only for agents that depart at multiples of {words(step)}: "
        "leave --step out for an answer that holds off that grid too"
    )
