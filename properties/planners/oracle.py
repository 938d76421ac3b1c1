"""The solver as a referee: it works only as hard as a question about a planner needs."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from impl.model.problem import Problem
from verify.portfolio.board import Bounds
from verify.solve import Settings, Solution, solve

USUAL_SECONDS = 30.0

_FEW_NODES = 8  # Up to here the solver's turns are counted and not timed, so that a seeded test repeats.
_QUICK = Settings(math.inf, jobs=0, engine="cadical", turns=200)
_THOROUGH = Settings(math.inf, jobs=0, engine="bounds,heuristics", turns=150)


class Oracle:
    def __init__(self, problem: Problem, step: Fraction | None, seconds: float | None, any_cost: bool = False) -> None:
        self.problem, self.step, self.seconds, self.any_cost = problem, step, seconds, any_cost
        self.answers: list[Solution] = []

    def _efforts(self, enough: Callable[[Bounds], bool]) -> Iterator[Settings]:
        timed = Settings(self.seconds or USUAL_SECONDS, enough=enough)
        if len(self.problem.map.nodes) > _FEW_NODES:
            yield timed
            return
        if not self.answers:
            yield _QUICK  # To the end, so that a hunt can steer by the true ratio.
        yield timed if self.seconds else replace(_THOROUGH, enough=enough)

    @property
    def best(self) -> Solution | None:
        found = (answer for answer in self.answers if answer.cost is not None)
        return min(found, key=lambda answer: math.inf if answer.cost is None else answer.cost, default=None)

    @property
    def bounds(self) -> Bounds:
        lower = max((answer.lower_bound for answer in self.answers), default=Fraction(0))
        infeasible = any(answer.status == "infeasible" for answer in self.answers)
        return Bounds(None if self.best is None else self.best.cost, lower, infeasible=infeasible)

    def settle(self, enough: Callable[[Bounds], bool]) -> Bounds:
        for settings in self._efforts(enough):
            if self.answers and (self.bounds.infeasible or enough(self.bounds)):
                break
            self.answers.append(solve(self.problem, self.step, settings=settings, any_cost=self.any_cost))
            if self.answers[-1].interrupted:
                raise KeyboardInterrupt
        return self.bounds
