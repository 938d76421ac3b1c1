"""What "feasible" means. The solver, `certify` and the claims all ask here, so a schedule from a heuristic that knows
nothing of some feature is at worst turned down.
"""

from impl.evaluation.evaluate import Evaluation, evaluate
from impl.evaluation.supported import require_evaluable
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy


def violations(
    problem: Problem, patrol: Strategy | Schedule, evaluation: Evaluation | None = None, *, any_team: bool = False
) -> list[str]:
    """Each way in which the patrol fails the problem, as words that follow "the patrol". If none, it is feasible.

    That its moves are legal was checked when it was built. Pass its `evaluation` if that is at hand. With
    `any_team` it is judged as a fleet, which may be of any size.
    """
    require_evaluable(problem.map, problem.objective)
    if patrol.map != problem.map:
        return ["is for another map"]
    found = []
    if not any_team and len(patrol.agents) != problem.agents:
        found.append("has another number of agents")
    if not (evaluation or evaluate(patrol)).meets_deadlines:
        found.append("misses a deadline")
    return found
