"""The lower bound that goes beside a patrol in a report or a picture: from a certificate, or found afresh."""

from dataclasses import dataclass, replace
from fractions import Fraction

from impl.model.problem import Problem, deadlines_only
from impl.numeric.costs import Cost
from verify import fleets
from verify import solve as solver
from verify.bounds.proof import Proof
from verify.certify import Certificate, FleetCertificate
from verify.solve import Settings

Answer = Certificate | FleetCertificate | solver.Solution | fleets.FewestAgents

_DRAWABLE = ("moats", "traffic")  # The arguments whose evidence lies on the map.
_DRAWABLE_ONLY = Settings(engine="bounds,heuristics", without=("counting", "one-agent", "two-agents"))
_EPSILON = Fraction(1, 100)


@dataclass(frozen=True)
class ShownBound:
    """In continuous time, no patrol for `problem` costs less than `cost`.

    For a fleet, the bound shows instead that `problem.agents` agents cannot meet the deadlines.
    """

    problem: Problem
    cost: Cost
    proofs: tuple[Proof, ...]
    of_a_fleet: bool = False
    grid: Fraction | None = None  # Set if a fleet's bound holds only for departures at multiples of this.

    @property
    def drawable_proof(self) -> Proof | None:
        return max((proof for proof in self.proofs if proof.argument in _DRAWABLE), key=lambda p: p.bound, default=None)


def bound_in(answer: Answer) -> ShownBound:
    if isinstance(answer, Certificate | solver.Solution):
        return ShownBound(answer.problem, answer.continuous_lower_bound, answer.proofs)
    problem = deadlines_only(answer.schedule.map, max(answer.at_least - 1, 1))
    proofs = answer.proofs if answer.at_least > 1 else ()
    return ShownBound(problem, Fraction(0), proofs, of_a_fleet=True, grid=answer.step if answer.grid_only else None)


def _solve_for_bound(problem: Problem, settings: Settings) -> ShownBound:
    solution = solver.solve(problem, None, _EPSILON, settings)
    if solution.interrupted:
        raise KeyboardInterrupt
    return bound_in(solution)


def bound_for(problem: Problem, seconds: float) -> ShownBound:
    return _solve_for_bound(problem, Settings(seconds))


def drawable(bound: ShownBound, seconds: float) -> ShownBound:
    """The bound itself if its evidence can be drawn. Otherwise the best that can be, which may be weaker."""
    if bound.drawable_proof or not bound.proofs:
        return bound
    if not bound.of_a_fleet:
        return _solve_for_bound(bound.problem, replace(_DRAWABLE_ONLY, time_limit=seconds))
    settings = replace(_DRAWABLE_ONLY, time_limit=seconds, enough=lambda bounds: bounds.lower > bound.problem.agents)
    fleet = fleets.fewest_agents(bound.problem.map, None, settings)
    if fleet.interrupted:
        raise KeyboardInterrupt
    return bound_in(fleet)
