"""The solver as the oracle of a claim about a planner. It works only as hard as the question needs."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from impl.model.problem import Problem
from properties.search.ranges import current_ranges
from verify.grid.transfer import infeasible_off_the_grid
from verify.portfolio.board import Bounds
from verify.solve import Settings, Solution, default_step, solve

_DEFAULT_SECONDS = 30.0

_FEW_NODES = 8  # Up to here the solver's turns are counted and not timed, so that a seeded test repeats.
_QUICK = Settings(math.inf, jobs=0, engine="cadical", turns=200)
_THOROUGH = Settings(math.inf, jobs=0, engine="bounds,heuristics", turns=150)
_EXACT = Settings(math.inf, jobs=0, engine="continuous", turns=1000)

# With more steps than this to an edge, as with measured lengths, SAT is slow and seldom gets far.
_FINE_GRID_STEPS = 32
_QUICK_ON_A_FINE_GRID = Settings(math.inf, jobs=0, engine="cadical,bounds", without=("traffic", "two-agents"), turns=30)


class Oracle:
    """What the solver has found out about one problem. With `any_cost` it looks only for a feasible schedule."""

    def __init__(self, problem: Problem, step: Fraction | None, seconds: float | None, any_cost: bool = False) -> None:
        self.problem = problem
        self._given_step = step
        self.seconds = seconds
        self.any_cost = any_cost
        self.answers: list[Solution] = []

    @cached_property
    def step(self) -> Fraction:
        return self._given_step or default_step(self.problem.map)

    def _settings_to_try(self, enough: Callable[[Bounds], bool]) -> Iterator[Settings]:
        timed = Settings(self.seconds or _DEFAULT_SECONDS, enough=enough)
        ranges = current_ranges()
        is_large = len(self.problem.map.nodes) > _FEW_NODES
        is_fine = max(self.problem.map.edges.values(), default=0) > _FINE_GRID_STEPS * self.step
        if ranges.maps and not self.seconds:  # A hunt's wide cases are many, so none may take long.
            if not self.answers:
                yield replace(_QUICK_ON_A_FINE_GRID, enough=enough if ranges.hurried or is_large else _QUICK.enough)
            if not is_large and not is_fine:
                yield replace(_QUICK, enough=enough)
            return
        if is_large:
            yield timed
            return
        if not self.answers:
            # It loads no Numba. Unless it is hurried it goes past `enough`, so that the ratio is the true one.
            quick = _QUICK_ON_A_FINE_GRID if is_fine else _QUICK
            yield replace(quick, enough=enough) if ranges.hurried else quick
        if self.seconds:
            yield timed
            return
        for settings in (_EXACT, _THOROUGH, _QUICK) if is_fine else (_THOROUGH, _EXACT):
            yield replace(settings, enough=enough)

    @property
    def best(self) -> Solution | None:
        found = (answer for answer in self.answers if answer.cost is not None)
        return min(found, key=lambda answer: math.inf if answer.cost is None else answer.cost, default=None)

    @property
    def bounds(self) -> Bounds:
        lower = max((answer.lower_bound for answer in self.answers), default=Fraction(0))
        continuous = max((answer.continuous_lower_bound for answer in self.answers), default=Fraction(0))
        infeasible = any(answer.status == "infeasible" for answer in self.answers)
        best = self.best
        return Bounds(None if best is None else best.cost, lower, continuous, infeasible)

    @property
    def infeasible_off_the_grid(self) -> bool:
        return any(infeasible_off_the_grid(proof, self.problem) for answer in self.answers for proof in answer.proofs)

    def solve_until(self, enough: Callable[[Bounds], bool]) -> Bounds:
        """Solve with more and more effort, until the bounds are `enough` or there is nothing left to try."""
        for settings in self._settings_to_try(enough):
            if self.answers and (self.bounds.infeasible or enough(self.bounds)):
                break
            self.answers.append(solve(self.problem, self.step, settings=settings, any_cost=self.any_cost))
            if self.answers[-1].interrupted:
                raise KeyboardInterrupt
        return self.bounds
