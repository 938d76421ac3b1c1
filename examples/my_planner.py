"""A planner of your own, and a claim about it. docs/planners.md takes it from here to a table and a figure."""

from patrolcheck.claims import within_factor
from patrolcheck.planners import Situation


class Rotor:
    """Each node sends the agents that pass it along its edges in turn."""

    def __init__(self) -> None:
        self.turn: dict[str, int] = {}

    def __call__(self, now: Situation) -> str:
        turn = self.turn.get(now.node, 0)
        self.turn[now.node] = (turn + 1) % len(now.neighbours)
        return list(now.neighbours)[turn]


near_optimal = within_factor(Rotor, "1.5")
