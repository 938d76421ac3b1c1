"""Re-check an answer without the engines that found it."""

import math
from dataclasses import dataclass
from fractions import Fraction
from importlib import import_module

from impl.evaluation.evaluate import Evaluation, evaluate
from impl.evaluation.violations import violations
from impl.model.features import Unsupported
from impl.model.problem import MAX_AGENTS, Problem, deadlines_only
from impl.model.schedule import Schedule
from impl.numeric.costs import Cost, cost_text
from verify.bounds.proof import Proof, Rejected, TooLarge, Unreadable, require
from verify.grid.transfer import coarsened, floor_is_grid_only, in_continuous_time, on_grid
from verify.registry import ARGUMENTS, why_inapplicable
from verify.relaxations import apply_relaxation


def evidence_record(argument: str) -> type | None:
    """The class of an argument's evidence, or None if there is no such argument."""
    return import_module(f"{ARGUMENTS[argument].package}.evidence").Evidence if argument in ARGUMENTS else None


def check_proof(problem: Problem, proof: Proof) -> None:
    """Raises `Rejected` unless the argument supports the problem, and the evidence shows the bound."""
    _require_applicable(problem, proof)
    _check_evidence(problem, proof)


def _require_applicable(problem: Problem, proof: Proof) -> None:
    if reason := why_inapplicable(proof, problem):
        raise Rejected(reason)


def _check_evidence(problem: Problem, proof: Proof) -> None:
    """The proof must be known to be applicable."""
    if isinstance(proof.evidence, Unreadable):
        raise Rejected(f"the evidence for {proof.argument} is malformed ({proof.evidence.reason})")
    require(type(proof.evidence) is evidence_record(proof.argument), "the evidence is that of another argument")
    require(proof.bound == math.inf or not proof.infeasible, "an infeasible problem has no finite bound")
    require(proof.bound > 0 or proof.argument == "counting", "there is nothing below 0 to refute")
    subject = apply_relaxation(proof.relaxation, problem)
    assert subject is not None
    if proof.relaxed:
        if proof.step is None or proof.step > subject.map.min_edge:
            raise Rejected("the coarse step exceeds an edge")
        subject = coarsened(subject, proof.step)
    try:
        import_module(f"{ARGUMENTS[proof.argument].package}.check").check(subject, proof, proof.evidence)
    except (LookupError, TypeError, ValueError, ArithmeticError, TooLarge) as error:
        raise Rejected(f"the evidence for {proof.argument} is malformed ({error!r})") from None


def _check_schedule(problem: Problem, schedule: Schedule, step: Fraction, any_team: bool = False) -> Evaluation:
    try:
        result = evaluate(schedule, problem.objective)
        found = violations(problem, schedule, result, any_team=any_team)
    except Unsupported as error:
        raise Rejected(str(error)) from None
    if found:
        raise Rejected(f"the schedule {found[0]}")
    require(schedule.step % step == 0, "the schedule is off the grid")
    return result


class BoundedCost:
    """What a solution and a certificate share: a cost, if there is a schedule, and a bound for all strategies."""

    cost: Cost | None
    continuous_lower_bound: Cost

    @property
    def optimal_among_all_strategies(self) -> bool:
        """Whether no strategy at all, on a grid or not, meets the deadlines and is cheaper."""
        return self.cost is not None and self.cost <= self.continuous_lower_bound


@dataclass(frozen=True)
class Certificate(BoundedCost):
    """What an answer claims, and the evidence for it."""

    problem: Problem
    status: str
    schedule: Schedule | None
    cost: Cost | None
    lower_bound: Cost
    continuous_lower_bound: Cost
    step: Fraction
    proofs: tuple[Proof, ...]


def check_certificate(claim: Certificate) -> None:
    """Raises `Rejected` unless every claim follows from the evidence."""
    problem, schedule = claim.problem, claim.schedule
    zero = Fraction(0)
    require(claim.status in ("optimal", "feasible", "infeasible", "unknown"), "the status is not a known one")
    require((schedule is not None) == (claim.status in ("optimal", "feasible")), "the status does not fit the schedule")
    if schedule is not None:
        result = _check_schedule(problem, schedule, claim.step)
        require(result.cost == claim.cost, f"the schedule costs {cost_text(result.cost)}, which is not the stated cost")
        require(claim.status != "optimal" or result.cost <= claim.lower_bound, "the cost is above the lower bound")
    for proof in claim.proofs:
        _require_applicable(problem, proof)
    lower = [on_grid(proof, problem, claim.step) for proof in claim.proofs]
    require(max([zero, *lower]) >= claim.lower_bound, "the proofs give less than the stated lower bound")
    continuous = [in_continuous_time(proof, problem) for proof in claim.proofs]
    require(max([zero, *continuous]) >= claim.continuous_lower_bound, "the proofs give less than the continuous bound")
    excluded = any(proof.infeasible and bound == math.inf for proof, bound in zip(claim.proofs, lower, strict=True))
    require(claim.status != "infeasible" or excluded, "no proof shows that the deadlines cannot be met")
    for proof in claim.proofs:
        _check_evidence(problem, proof)


@dataclass(frozen=True)
class FleetCertificate:
    """What an answer to "how few agents meet the deadlines?" claims. A proof is about `at_least` - 1 agents."""

    status: str
    agents: int
    at_least: int
    schedule: Schedule
    step: Fraction
    proofs: tuple[Proof, ...]

    @property
    def grid_only(self) -> bool:
        return floor_is_grid_only(self.schedule.map, self.at_least, self.proofs)


def check_fleet(claim: FleetCertificate) -> None:
    """Raises `Rejected` unless every claim follows from the evidence. A spare agent never hurts, so a proof for one
    team holds for all smaller ones.
    """
    schedule = claim.schedule
    require(claim.status == ("optimal" if claim.agents == claim.at_least else "feasible"), "the status does not fit")
    require(1 <= claim.at_least <= min(claim.agents, MAX_AGENTS + 1), "the floor does not fit the fleet")
    require(len(schedule.agents) == claim.agents, "the schedule has another number of agents")
    _check_schedule(Problem(schedule.map, 1), schedule, claim.step, any_team=True)
    problem = deadlines_only(schedule.map, max(claim.at_least - 1, 1))
    excluded = any(proof.infeasible and on_grid(proof, problem, claim.step) == math.inf for proof in claim.proofs)
    require(claim.at_least == 1 or excluded, "no proof shows that fewer agents cannot meet the deadlines")
    for proof in claim.proofs:
        check_proof(problem, proof)
