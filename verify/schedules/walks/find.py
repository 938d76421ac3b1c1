"""Anneal plans from many starts, and go on with the best few for longer, and let one drift."""

import math
from collections import Counter
from collections.abc import Generator, Iterator
from itertools import count

from verify.portfolio.board import Board, Finding, Task
from verify.schedules.walks import jitted
from verify.schedules.walks.parameters import ANNEALING, RUNS, STARTS
from verify.schedules.walks.plans import AnnealingState, CoolingSchedule, Plan, annealed, hops
from verify.schedules.walks.search import WalkSearch
from verify.schedules.walks.timing import timed

PlanShape = tuple[tuple[int, int], ...]  # Each team's crew, and roughly its length.


def _shape(site: jitted.Site, plan: Plan) -> PlanShape:
    lengths = (max(hops(site, route).sum(), ANNEALING.longest_pause) for route in plan.routes)
    classes = (round(math.log(length, RUNS.like_lengths)) for length in lengths)
    return tuple(sorted(zip((route.crew for route in plan.routes), classes, strict=True)))


def _worth_keeping(site: jitted.Site, plans: list[Plan]) -> list[Plan]:
    kept, shapes = list[Plan](), Counter[PlanShape]()
    for plan in sorted(plans, key=lambda plan: plan.score):
        shape, twin = _shape(site, plan), bool(kept) and math.isclose(plan.score, kept[-1].score, rel_tol=1e-6)
        if not twin and shapes[shape] < RUNS.kept_alike:
            kept.append(plan)
            shapes[shape] += 1
    return kept[: RUNS.kept]


def _favourite(studio: WalkSearch, kept: list[Plan]) -> Plan:
    return kept[int(len(kept) * studio.draw.random() ** 2)]


def _start(studio: WalkSearch, kept: list[Plan], runs: int) -> tuple[Plan, float]:
    """A fresh plan or a kept one, and the effort that it is worth."""
    draw, effort = studio.draw, min(1 + RUNS.growth * runs, RUNS.most_growth)
    favourite = _favourite(studio, kept) if runs >= RUNS.kept else None
    if favourite and draw.random() > RUNS.fresh:
        return favourite, effort * RUNS.going_on
    return studio.fresh(favourite.origin if favourite and draw.random() < STARTS.same_teams else ()), effort


def _run(studio: WalkSearch, start: Plan, regime: CoolingSchedule, runs: int) -> Generator[None, None, Plan]:
    """One annealing, and the best waits for what comes of it."""
    found = start
    for bursts, best in enumerate(annealed(studio.site, studio.goal(start), start, regime, studio.draw)):
        found = best
        if (bursts + 1) % RUNS.bursts_per_turn == 0:
            yield None
    near = found.score < studio.best * (RUNS.worth_waits if studio.best < jitted.LATENESS else RUNS.nearly_on_time)
    if near and studio.kind == jitted.LARGEST and runs >= RUNS.runs_before_waits:
        from verify.schedules.walks.retiming import retimed

        return retimed(found, AnnealingState(studio.site, studio.goal(found), found))
    return found


def find(task: Task, board: Board) -> Iterator[Finding]:
    problem = task.problem
    if len(problem.watched) <= problem.agents or problem.all_alike:
        return
    studio, kept, stale = WalkSearch(task), list[Plan](), 0
    drift: Plan | None = None
    for runs in count():
        if stale > RUNS.patience * len(problem.watched):
            return
        if runs >= RUNS.kept and studio.draw.random() < RUNS.drifting:
            start = drift if drift and drift.score < studio.best * RUNS.astray else _favourite(studio, kept)
            plan = drift = yield from _run(studio, start, studio.regime(start, RUNS.going_on, drifting=True), runs)
        else:
            start, effort = _start(studio, kept, runs)
            plan = yield from _run(studio, start, studio.regime(start, effort, drifting=False), runs)
        before = board.bounds.cost
        if plan.score <= studio.best * RUNS.runner_up and plan.score < jitted.LATENESS:
            shop = AnnealingState(studio.site, studio.goal(plan), plan)
            yield timed(plan, shop, studio.parts.paths, studio.grain, task.step)
        else:
            yield None
        kept = _worth_keeping(studio.site, [plan, *kept])
        studio.best, stale = kept[0].score, 0 if board.bounds.cost != before else stale + 1
