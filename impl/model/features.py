"""Features: what a problem may have beyond the plain one, which is maximum idleness on a two-way map.

Every engine, argument, claim and algorithm lists the features that it supports, and stands aside from a problem with
any other. So a new feature is at first supported by nothing. For that reason there is no name for "all features".
"""

from collections.abc import Callable, Set
from typing import TYPE_CHECKING, NamedTuple

from impl.errors import InputError
from impl.model.maps import Map

if TYPE_CHECKING:
    from impl.model.problem import Objective

Features = frozenset[str]

DEADLINES = "deadlines"
IMPORTANCE = "importance"
ONE_WAY = "one-way"
SUM = "sum"
TIME_AVERAGE = "time-average"

PAPER_FEATURES: Features = frozenset({DEADLINES, IMPORTANCE, ONE_WAY, SUM})
"""Those of the paper's Problem 1."""


class Feature(NamedTuple):
    """Its data is on `Map`, or on `Objective` if it changes only the cost. Code rebuilds problems from those two."""

    words: str  # For a message: "it does not support …".
    is_present: Callable[[Map, "Objective"], bool]


FEATURES = {
    DEADLINES: Feature("deadlines", lambda map, objective: map.has_deadlines),
    IMPORTANCE: Feature("importance", lambda map, objective: objective.uses_importance and set(map.importance) != {1}),
    ONE_WAY: Feature("edges that differ by direction", lambda map, objective: not map.two_way),
    SUM: Feature("a sum over the nodes", lambda map, objective: objective.power is not None),
    TIME_AVERAGE: Feature("a time average", lambda map, objective: objective.over_time),
}

COSMETIC_FIELDS = frozenset({"places", "time_unit", "geographic", "aliases", "name"})
"""The fields of `Map` on which no answer depends. Any other must be in the fingerprint and in a certificate."""


class Unsupported(InputError):
    """The problem has a feature that is not among those supported."""


def features_in_words(features: Set[str], conjunction: str = "or") -> str:
    return f" {conjunction} ".join(FEATURES[feature].words for feature in sorted(features))


def require_support(subject: str, supported: Features, present: Features, advice: str = "") -> None:
    """Raises `Unsupported` unless `subject` supports every feature that is `present`."""
    if missing := present - supported:
        complaint = f"{subject} does not support {features_in_words(missing)}"
        raise Unsupported(f"{complaint}: {advice}" if advice else complaint)
