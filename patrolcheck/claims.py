"""Claims for `hunt`: ready-made ones about a planner or your own algorithms, and the parts to write any other."""

from properties.claim import Case, Claim, Outcome
from properties.own_algorithms.claims import discretizes, recurs
from properties.planners.claims import is_valid, meets_deadlines, starves_no_node, within_factor

__all__ = [
    "Case",
    "Claim",
    "Outcome",
    "discretizes",
    "is_valid",
    "meets_deadlines",
    "recurs",
    "starves_no_node",
    "within_factor",
]
