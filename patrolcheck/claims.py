"""Claims for `hunt`: ready-made ones about a planner, and the parts to write any other."""

from properties.claim import Case, Claim, Outcome
from properties.planners.claims import is_valid, meets_deadlines, starves_no_node, within_factor

__all__ = ["Case", "Claim", "Outcome", "is_valid", "meets_deadlines", "starves_no_node", "within_factor"]
