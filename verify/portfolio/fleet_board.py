"""The board of a search for the fewest agents. Each engine works on teams at one end of the open range, or at both."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from impl.evaluation.violations import violations
from impl.model.problem import MAX_AGENTS, Problem
from impl.model.schedule import Schedule
from verify.bounds.proof import Proof, TooLarge
from verify.grid.transfer import on_grid
from verify.portfolio.board import WAITING, Board, Bounds, Contradiction, Engine, Finding, Waiting
from verify.portfolio.shares import TeamSizes, Turns


class FleetBoard(Board):
    """`bounds.cost` is the smallest fleet so far, and `bounds.lower` the fewest agents that might do.

    The task's problem asks for the deadlines alone, and its own number of agents means nothing.
    """

    @property
    def closed(self) -> bool:
        return self.ceiling <= self.bounds.lower

    def _team(self, end: TeamSizes) -> int:
        assert isinstance(self.ceiling, Fraction)
        assert isinstance(self.bounds.lower, Fraction)
        return min(int(self.ceiling - 1 if end is TeamSizes.LARGEST else self.bounds.lower), MAX_AGENTS)

    def _problem_for(self, agents: int) -> Problem:
        return replace(self.task.problem, agents=agents)

    def _attempt(self, engine: Engine, agents: int, memory: int) -> Iterator[Finding]:
        task = replace(self.task, problem=self._problem_for(agents), memory=memory)
        try:
            for finding in engine(task, Board(task)):
                if isinstance(finding, Proof):
                    finding = replace(finding, team=finding.team or agents) if finding.infeasible else None
                yield finding
        except TooLarge as limit:
            yield limit
        while True:
            yield WAITING

    def run(self, engine: Engine, turns: Turns) -> Iterator[Finding]:
        """An attempt is dropped as soon as its team is no longer at the end of the range."""
        attempts: dict[int, Iterator[Finding]] = {}
        first_floor = self._team(TeamSizes.SMALLEST)
        memory = self.task.memory // len(turns.teams)
        while True:
            while self.closed:  # Another worker has closed it, so there may be no smaller team to try.
                yield WAITING
            teams = [first_floor if end is TeamSizes.ANY else self._team(end) for end in turns.teams]
            attempts = {agents: attempts.get(agents) or self._attempt(engine, agents, memory) for agents in teams}
            idle = True
            for attempt in attempts.values():
                if not isinstance(finding := next(attempt), Waiting):
                    idle = False
                    yield finding
            if idle:
                yield WAITING

    def _post_schedule(self, schedule: Schedule, engine: str) -> bool:
        if schedule.step % self.task.step or schedule.map != self.task.problem.map:
            raise Contradiction(f"engine {engine} returned a schedule for another problem", self.task, schedule, None)
        agents = len(schedule.agents)
        if agents >= self.ceiling or violations(self.task.problem, schedule, any_team=True):
            return False
        self.schedule = schedule
        self.found_by["schedule"] = engine
        self.merge(Bounds(cost=Fraction(agents)))
        return True

    def _post_proof(self, proof: Proof, engine: str) -> bool:
        assert proof.team is not None
        if proof.team < self.bounds.lower or on_grid(proof, self.task.problem, self.task.step) != math.inf:
            return False
        self.proofs = [proof]
        self.found_by["bound"] = engine
        self.merge(Bounds(lower=Fraction(proof.team + 1)))
        return True

    def _check_against_proofs(self, schedule: Schedule) -> None:
        for proof in self.proofs:
            if (agents := len(schedule.agents)) > (proof.team or 0):
                continue
            task = replace(self.task, problem=self._problem_for(agents))
            raise Contradiction(f"the argument '{proof.argument}' excludes a fleet of {agents}", task, schedule, proof)
