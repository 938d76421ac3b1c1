"""Re-check a proof without the engine that found it."""

import math
from collections.abc import Callable

from impl.problem import Problem
from verify.checkers.counting import check_counting
from verify.checkers.evidence import Rejected, require
from verify.checkers.formula import check_horizon
from verify.checkers.moats import check_moats
from verify.checkers.states import check_dead_states, check_neglect
from verify.checkers.tours import check_cyclic, check_tour
from verify.limits import TooLarge
from verify.transfer import Proof, coarsened

Checker = Callable[[Problem, Proof], None]

ON_A_GRID: dict[str, Checker] = {
    "dead-states": check_dead_states,
    "finite-horizon": check_horizon,
    "forced-neglect": check_neglect,
}
IN_CONTINUOUS_TIME: dict[str, Checker] = {
    "counting": check_counting,
    "moats": check_moats,
    "shortest-tour": check_tour,
    "two-agent-cyclic": check_cyclic,
}


def check_proof(problem: Problem, proof: Proof) -> None:
    """Raises `Rejected` unless the evidence shows the bound."""
    checkers = IN_CONTINUOUS_TIME if proof.step is None else ON_A_GRID
    require(proof.argument in checkers, f"no checker knows the argument {proof.argument!r} in this setting")
    require(proof.bound == math.inf or not proof.infeasible, "an infeasible problem has no finite bound")
    require(proof.bound > 0 or proof.argument == "counting", "there is nothing below 0 to refute")
    if proof.relaxed:
        require(proof.step is not None and proof.step <= problem.map.min_edge, "the coarse step exceeds an edge")
        problem = coarsened(problem, proof.step or problem.map.min_edge)
    try:
        checkers[proof.argument](problem, proof)
    except (LookupError, TypeError, ValueError, ArithmeticError, TooLarge) as error:
        raise Rejected(f"the evidence for {proof.argument} is malformed ({error!r})") from None
