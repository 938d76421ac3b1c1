"""A planner of your own, and a claim about it.

patrolcheck hunt examples/my_planner.py:near_optimal --out found
"""

from patrolcheck.claims import within_factor
from patrolcheck.planners import Situation


def idlest_neighbour(now: Situation) -> str:
    return max(now.neighbours, key=lambda node: now.idleness[node])


near_optimal = within_factor(idlest_neighbour, "1.5")
