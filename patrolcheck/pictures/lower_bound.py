"""The lower bound that goes beside a patrol in a report or a picture: from a certificate, or found afresh."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from impl.model.problem import Problem, deadlines_only
from impl.numeric.costs import Cost
from verify import fleets
from verify import solve as solver
from verify.bounds.proof import Proof
from verify.certify import Certificate, FleetCertificate
from verify.grid.transfer import in_continuous_time
from verify.solve import Settings

Answer = Certificate | FleetCertificate | solver.Solution | fleets.FewestAgents

DRAWN = ("moats", "traffic")  # The arguments whose evidence lies on the map.
_DRAWING = Settings(engine="bounds,heuristics", without=("counting", "one-agent", "two-agents"))
_CLOSE_ENOUGH = Fraction(1, 100)


@dataclass(frozen=True)
class ShownBound:
    """In continuous time no patrol costs less than `cost`. For a fleet, `problem.agents` are too few."""

    problem: Problem
    cost: Cost
    proofs: tuple[Proof, ...]
    of_a_fleet: bool = False
    grid: Fraction | None = None  # If they are too few only for departures at multiples of this.

    @property
    def drawn(self) -> Proof | None:
        return max((proof for proof in self.proofs if proof.argument in DRAWN), key=lambda p: p.bound, default=None)


def bound_in(answer: Answer) -> ShownBound:
    if isinstance(answer, Certificate | solver.Solution):
        return ShownBound(answer.problem, answer.continuous_lower_bound, answer.proofs)
    problem = deadlines_only(answer.schedule.map, max(answer.at_least - 1, 1))
    proofs = answer.proofs if answer.at_least > 1 else ()
    always = not proofs or any(in_continuous_time(proof, problem) == math.inf for proof in proofs)
    return ShownBound(problem, Fraction(0), proofs, of_a_fleet=True, grid=None if always else answer.step)


def _solved(problem: Problem, settings: Settings) -> ShownBound:
    if (solution := solver.solve(problem, None, _CLOSE_ENOUGH, settings)).interrupted:
        raise KeyboardInterrupt
    return bound_in(solution)


def bound_for(problem: Problem, seconds: float) -> ShownBound:
    return _solved(problem, Settings(seconds))


def drawable(bound: ShownBound, seconds: float) -> ShownBound:
    """The bound itself if its evidence can be drawn. Otherwise the best that can be, which may be weaker."""
    if bound.drawn or not bound.proofs:
        return bound
    if not bound.of_a_fleet:
        return _solved(bound.problem, replace(_DRAWING, time_limit=seconds))
    reached = replace(_DRAWING, time_limit=seconds, enough=lambda bounds: bounds.lower > bound.problem.agents)
    if (fleet := fleets.fewest_agents(bound.problem.map, None, reached)).interrupted:
        raise KeyboardInterrupt
    return bound_in(fleet)
