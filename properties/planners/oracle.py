"""The solver as the oracle of a claim about a planner. It works only as hard as the question needs."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from impl.model.problem import Problem
from verify.portfolio.board import Bounds
from verify.solve import Settings, Solution, solve

_DEFAULT_SECONDS = 30.0

_FEW_NODES = 8  # Up to here the solver's turns are counted and not timed, so that a seeded test repeats.
_QUICK = Settings(math.inf, jobs=0, engine="cadical", turns=200)
_THOROUGH = Settings(math.inf, jobs=0, engine="bounds,heuristics", turns=150)


class Oracle:
    """What the solver has found out about one problem. With `any_cost` it looks only for a feasible schedule."""

    def __init__(self, problem: Problem, step: Fraction | None, seconds: float | None, any_cost: bool = False) -> None:
        self.problem = problem
        self.step = step
        self.seconds = seconds
        self.any_cost = any_cost
        self.answers: list[Solution] = []

    def _settings_to_try(self, enough: Callable[[Bounds], bool]) -> Iterator[Settings]:
        timed = Settings(self.seconds or _DEFAULT_SECONDS, enough=enough)
        if len(self.problem.map.nodes) > _FEW_NODES:
            yield timed
            return
        if not self.answers:
            yield _QUICK  # It does not stop at `enough`, so that a hunt can steer by the true ratio.
        yield timed if self.seconds else replace(_THOROUGH, enough=enough)

    @property
    def best(self) -> Solution | None:
        found = (answer for answer in self.answers if answer.cost is not None)
        return min(found, key=lambda answer: math.inf if answer.cost is None else answer.cost, default=None)

    @property
    def bounds(self) -> Bounds:
        lower = max((answer.lower_bound for answer in self.answers), default=Fraction(0))
        infeasible = any(answer.status == "infeasible" for answer in self.answers)
        best = self.best
        return Bounds(None if best is None else best.cost, lower, infeasible=infeasible)

    def solve_until(self, enough: Callable[[Bounds], bool]) -> Bounds:
        """Solve with more and more effort, until the bounds are `enough` or there is nothing left to try."""
        for settings in self._settings_to_try(enough):
            if self.answers and (self.bounds.infeasible or enough(self.bounds)):
                break
            self.answers.append(solve(self.problem, self.step, settings=settings, any_cost=self.any_cost))
            if self.answers[-1].interrupted:
                raise KeyboardInterrupt
        return self.bounds
