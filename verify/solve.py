"""The solver's front: set the task, run the engines, and say no more than has been proved."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from impl.baselines.tours import even_unit
from impl.errors import InputError
from impl.model.features import features_in_words
from impl.model.maps import Map
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.numeric import compiling
from impl.numeric.costs import Cost, scaled
from impl.numeric.exact import common_measure
from verify.bounds.proof import Proof
from verify.certify import BoundedCost
from verify.grid.transfer import in_continuous_time, on_grid
from verify.portfolio.board import Board, Bounds, Task
from verify.portfolio.running import run_here, run_portfolio
from verify.portfolio.starting import can_start
from verify.portfolio.workers import cores
from verify.registry import ENGINES, engines_named

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

MEMORY_LIMIT = 4 * 2**30
_ONLY_BY_NEGLECT = (
    "the cost is infinite because the schedule meets the deadlines by never visiting some node that counts, and no "
    "better one was found: longer deadlines or more agents may be needed"
)
_ENGINE_MEMORY_PARTS = 4  # One engine may plan to use one of so many parts of the limit.
_LEAST_ENGINE_MEMORY = 2**22


@dataclass(frozen=True)
class Settings:
    """`jobs` of 0 runs the engines in this process, where `turns` can stand in for a time limit."""

    time_limit: float = 60
    jobs: int | None = None
    engine: str = "portfolio"
    seed: int = 0
    memory_limit: int = MEMORY_LIMIT
    evidence: bool = False
    turns: int | None = None
    without: tuple[str, ...] = ()  # Single engines to leave out of the groups in `engine`.
    watch: Callable[[Bounds], None] = lambda bounds: None
    enough: Callable[[Bounds], bool] = lambda bounds: False  # Whether the caller's own question is settled.


@dataclass(frozen=True)
class Solution(BoundedCost):
    """`lower_bound` holds for every strategy on the grid of `step`, and `continuous_lower_bound` for all."""

    problem: Problem = field(repr=False)
    status: Status
    schedule: Schedule | None
    cost: Cost | None
    lower_bound: Cost
    continuous_lower_bound: Cost
    step: Fraction
    epsilon: Fraction | None = None
    proofs: tuple[Proof, ...] = field(default=(), repr=False)  # For the grid first, then for continuous time.
    found_by: dict[str, str] = field(default_factory=dict, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)
    interrupted: bool = field(default=False, repr=False)

    @property
    def period(self) -> Fraction | None:
        return None if self.schedule is None else self.schedule.period

    @property
    def proof(self) -> str | None:
        """The argument behind `lower_bound`."""
        if self.proofs:
            return self.proofs[0].argument
        return "zero-cost" if self.cost == 0 else None

    @property
    def gap(self) -> float | None:
        """The optimality gap, cost ÷ continuous_lower_bound - 1: how far from the optimum the answer can be."""
        if self.cost is None:
            return None
        if self.optimal_among_all_strategies:
            return 0.0
        if self.continuous_lower_bound == 0:
            return math.inf
        return float(self.cost) / float(self.continuous_lower_bound) - 1

    @property
    def epsilon_reached(self) -> bool | None:
        if self.epsilon is None:
            return None
        return self.cost is not None and self.cost <= scaled(self.continuous_lower_bound, 1 + self.epsilon)


def _final_step(board: Board) -> Fraction:
    """With `epsilon`: the finest grid on which the schedule is proved optimal, or else the coarsest that it lies on."""
    task, schedule = board.task, board.schedule
    if task.epsilon is None or schedule is None:
        return task.step
    steps = {proof.step for proof in board.proofs if proof.step and schedule.step % proof.step == 0}
    proved = [s for s in steps if any(on_grid(proof, task.problem, s) >= board.ceiling for proof in board.proofs)]
    return min(proved, default=common_measure([schedule.step, *task.problem.map.edges.values()]))


def _solution(board: Board, notes: list[str], interrupted: bool) -> Solution:
    problem = board.task.problem
    step = _final_step(board)
    cost = board.bounds.cost
    lower: Cost = Fraction(0)
    continuous: Cost = Fraction(0)
    proofs: tuple[Proof, ...] = ()
    if board.proofs:
        best = max(board.proofs, key=lambda proof: (on_grid(proof, problem, step), proof.infeasible))
        widest = max(board.proofs, key=lambda proof: in_continuous_time(proof, problem))
        lower, continuous = on_grid(best, problem, step), in_continuous_time(widest, problem)
        proofs = (best,) if widest is best else (best, widest)
    status: Status
    if cost is not None:
        status = "optimal" if cost <= lower else "feasible"
        if cost == math.inf and status == "feasible" and problem.map.has_deadlines:
            notes = [*notes, _ONLY_BY_NEGLECT]
    else:
        status = "infeasible" if lower == math.inf and proofs[0].infeasible else "unknown"
    return Solution(
        problem,
        status,
        board.schedule,
        cost,
        lower,
        continuous,
        step,
        board.task.epsilon,
        proofs,
        board.found_by,
        tuple(notes),
        interrupted,
    )


def default_step(map: Map) -> Fraction:
    """Deadlines that cannot be met on this grid cannot be met at all. See `verify.grid.transfer`."""
    return common_measure({*map.edges.values(), *filter(None, map.deadlines)})


def task_of(problem: Problem, step: Fraction, epsilon: Fraction | None, settings: Settings, any_cost: bool) -> Task:
    engines = tuple(name for name in engines_named(settings.engine) if name not in settings.without)
    memory = max(settings.memory_limit // _ENGINE_MEMORY_PARTS, _LEAST_ENGINE_MEMORY)
    return Task(problem, step, epsilon, settings.seed, memory, settings.evidence, any_cost, engines)


def _why_no_engine_starts(task: Task) -> str:
    features = task.problem.features
    supported = {feature for name in task.engines for feature in ENGINES[name].supports}
    if missing := features - supported:
        return f"none of the engines supports {features_in_words(missing)}"
    obstacles = {feature for name in task.engines for feature in features - ENGINES[name].supports}
    return f"none of the engines supports {features_in_words(obstacles, 'together with')}"


def _why_open(board: Board, out_of_time: bool) -> str:
    task = board.task
    if not any(can_start(name, task.problem) for name in task.engines):
        return _why_no_engine_starts(task)
    limits: dict[str, list[str]] = {}
    for engine, limit in sorted(board.too_large.items()):
        limits.setdefault(limit, []).append(engine)
    reasons = "; ".join(f"{', '.join(engines)} ({limit})" for limit, engines in limits.items())
    if out_of_time:
        too_large = f", and the problem is too large for {reasons}" if reasons else ""
        return f"the time limit came first{too_large}"
    if reasons:
        return f"the problem is too large for every engine that could settle it: {reasons}"
    return "the engines have done all they can, and more time would not help"


def run_engines(board: Board, settings: Settings, stop_at: float) -> tuple[list[str], bool]:
    """Returns the notes, and whether Ctrl-C ended the run."""
    jobs = cores() if settings.jobs is None else settings.jobs
    notes: list[str] = []
    compiled = []
    with compiling.announced(lambda: compiled.append(True)):
        if not jobs:
            run_here(board, stop_at, settings.turns, settings.enough)
        else:
            try:
                run_portfolio(board, jobs, stop_at, settings.memory_limit, settings.watch, notes, settings.enough)
            except KeyboardInterrupt:
                return notes, True
    if compiled and time.monotonic() >= stop_at and not board.closed:
        notes.append("part of the time went on compiling, so the same run again may get further")
    out_of_time = time.monotonic() >= stop_at or settings.turns is not None
    is_open = not (board.closed or settings.enough(board.bounds))
    if is_open and (board.bounds.cost is None or not out_of_time):
        notes.append(_why_open(board, out_of_time))
    return notes, False


def solve(
    problem: Problem,
    step: Fraction | None = None,
    epsilon: Fraction | None = None,
    settings: Settings | None = None,
    any_cost: bool = False,
) -> Solution:
    """With neither `step` nor `epsilon`, the step is the largest that divides every travel time and deadline."""
    settings = settings or Settings()
    started = time.monotonic()
    if step is not None and epsilon is not None:
        raise InputError("--step and --epsilon exclude each other: --epsilon chooses the step itself")
    if step is None:
        step = default_step(problem.map)
        step = step if epsilon is None else even_unit(step.denominator, problem.agents)
    board = Board(task_of(problem, step, epsilon, settings, any_cost))
    return _solution(board, *run_engines(board, settings, started + settings.time_limit))
