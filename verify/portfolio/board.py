"""What engines are given, what they find, and the board on which findings meet."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from impl.evaluation.evaluate import evaluate
from impl.evaluation.violations import violations
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.numeric.costs import Cost, cost_text, scaled
from verify.bounds.proof import Proof, TooLarge
from verify.grid.transfer import in_continuous_time, on_grid
from verify.portfolio.shares import Turns
from verify.registry import why_inapplicable


@dataclass(frozen=True)
class Task:
    """With `epsilon`, any grid will do, and `step` is a very fine one on which heuristics can space agents."""

    problem: Problem
    step: Fraction
    epsilon: Fraction | None = None
    seed: int = 0
    memory: int = 2**30  # Bytes that one engine may plan to use.
    evidence: bool = False  # Whether to keep bulky evidence, for a certificate.
    any_cost: bool = False  # Stop at the first schedule that meets the deadlines.
    engines: tuple[str, ...] = ()
    fewest: bool = False  # The team is only a limit: a schedule with fewer agents is better.


class Bounds(NamedTuple):
    """What the engines share. `cost` is None until some schedule meets the deadlines."""

    cost: Cost | None = None
    lower: Cost = Fraction(0)
    continuous: Cost = Fraction(0)
    infeasible: bool = False


class Waiting:
    """An engine has nothing to do until the bounds change."""


WAITING = Waiting()
Finding = Schedule | Proof | TooLarge | Waiting | None
Engine = Callable[[Task, "Board"], Iterator[Finding]]
"""An engine reads the board and yields what it finds. It yields None after each short, counted slice of work."""


class Contradiction(Exception):
    """A proof and an evaluated schedule disagree, so patrolcheck has a bug."""

    def __init__(self, message: str, task: Task, schedule: Schedule, proof: Proof | None) -> None:
        super().__init__(message, task, schedule, proof)
        self.message, self.task, self.schedule, self.proof = message, task, schedule, proof

    def __str__(self) -> str:
        return self.message


@dataclass
class Board:
    """The best schedule and the best proofs so far. A schedule counts only if it has no `violations`."""

    task: Task
    bounds: Bounds = field(default_factory=Bounds)
    schedule: Schedule | None = None
    proofs: list[Proof] = field(default_factory=list)
    found_by: dict[str, str] = field(default_factory=dict)
    schedule_cost: Cost = math.inf  # `bounds.cost` may be that of a better schedule, which another process holds.
    too_large: dict[str, str] = field(default_factory=dict)  # Why each engine that gave up for size did so.

    @property
    def ceiling(self) -> Cost:
        return math.inf if self.bounds.cost is None else self.bounds.cost

    @property
    def closed(self) -> bool:
        cost, lower, continuous, infeasible = self.bounds
        if infeasible or cost is None:
            return infeasible
        if self.task.epsilon is None:
            return self.task.any_cost or cost <= lower
        return cost <= scaled(continuous, 1 + self.task.epsilon)

    @property
    def exhausted(self) -> bool:
        """Closed, and not merely within `epsilon`: nothing better can be found."""
        return self.closed and (self.task.epsilon is None or self.ceiling <= self.bounds.continuous)

    def merge(self, other: Bounds) -> None:
        cost, lower, continuous, infeasible = self.bounds
        if other.cost is not None and (cost is None or other.cost < cost):
            cost = other.cost
        self.bounds = Bounds(
            cost, max(lower, other.lower), max(continuous, other.continuous), infeasible or other.infeasible
        )

    def run(self, engine: Engine, turns: Turns) -> Iterator[Finding]:
        return engine(self.task, self)

    def post(self, finding: Schedule | Proof | TooLarge, engine: str) -> bool:
        """Returns whether the finding is news. A proof whose argument does not support the problem never is."""
        if isinstance(finding, TooLarge):
            news = engine not in self.too_large
            self.too_large[engine] = str(finding)
            return news
        if isinstance(finding, Schedule):
            news = self._post_schedule(finding, engine)
        elif why_inapplicable(finding, self.task.problem):
            news = False
        else:
            news = self._post_proof(finding, engine)
        if news and self.schedule is not None:
            self._check_against_proofs(self.schedule)
        return news

    def _post_schedule(self, schedule: Schedule, engine: str) -> bool:
        task = self.task
        off_grid = task.epsilon is None and schedule.step % task.step
        if off_grid or schedule.map != task.problem.map or len(schedule.agents) != task.problem.agents:
            raise Contradiction(f"engine {engine} returned a schedule for another problem", task, schedule, None)
        result = evaluate(schedule, task.problem.objective)
        is_no_better = self.bounds.cost is not None and result.cost >= self.bounds.cost
        if is_no_better or violations(task.problem, schedule, result):
            return False
        self.schedule = schedule
        self.schedule_cost = result.cost
        self.found_by["schedule"] = engine
        self.bounds = self.bounds._replace(cost=result.cost)
        return True

    def _post_proof(self, proof: Proof, engine: str) -> bool:
        problem = self.task.problem
        before = self.bounds
        step = self.task.step if self.task.epsilon is None else None
        continuous = in_continuous_time(proof, problem)
        lower = continuous if step is None else on_grid(proof, problem, step)
        self.merge(Bounds(None, lower, continuous, proof.infeasible and lower == math.inf))
        # With `epsilon` the grid is chosen last, so the best proof on every grid is kept.
        rivals = (other for other in self.proofs if (other.step, other.relaxed) == (proof.step, proof.relaxed))
        if self.bounds == before and (step is not None or any(other.bound >= proof.bound for other in rivals)):
            return False
        self.proofs.append(proof)
        if (self.bounds.lower, self.bounds.infeasible) != (before.lower, before.infeasible):
            self.found_by["bound"] = engine
        return True

    def _check_against_proofs(self, schedule: Schedule) -> None:
        for proof in self.proofs:
            bound = on_grid(proof, self.task.problem, schedule.step)
            if bound > self.schedule_cost or (proof.infeasible and bound == math.inf):
                excluded = f"excludes a schedule that costs {cost_text(self.schedule_cost)}"
                raise Contradiction(f"the argument '{proof.argument}' {excluded}", self.task, schedule, proof)
