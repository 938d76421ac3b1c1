"""Anneal plans from many starts, and go on with the best few for longer.

Some runs *drift*: each goes on from the result of the last such run, even if that was a little worse.
"""

import math
from collections import Counter
from collections.abc import Generator, Iterator
from itertools import count

from verify.portfolio.board import Board, Finding, Task
from verify.schedules.walks import jitted
from verify.schedules.walks.parameters import ANNEALING, RUNS, STARTS
from verify.schedules.walks.plans import AnnealingState, CoolingSchedule, Plan, anneal_plan, hop_times
from verify.schedules.walks.search import WalkSearch
from verify.schedules.walks.timing import plan_to_schedule

PlanShape = tuple[tuple[int, int], ...]  # Each team's crew, and roughly its length.


def _shape(scaled_map: jitted.ScaledMap, plan: Plan) -> PlanShape:
    lengths = (max(hop_times(scaled_map, route).sum(), ANNEALING.longest_pause) for route in plan.routes)
    classes = (round(math.log(length, RUNS.like_lengths)) for length in lengths)
    return tuple(sorted(zip((route.crew for route in plan.routes), classes, strict=True)))


def _plans_to_keep(scaled_map: jitted.ScaledMap, plans: list[Plan]) -> list[Plan]:
    """The best few plans, with no two the same and not too many of one shape."""
    kept: list[Plan] = []
    shapes: Counter[PlanShape] = Counter()
    for plan in sorted(plans, key=lambda plan: plan.score):
        if kept and math.isclose(plan.score, kept[-1].score, rel_tol=RUNS.same_score):
            continue
        shape = _shape(scaled_map, plan)
        if shapes[shape] < RUNS.kept_alike:
            kept.append(plan)
            shapes[shape] += 1
    return kept[: RUNS.kept]


def _draw_kept_plan(search: WalkSearch, kept: list[Plan]) -> Plan:
    """A random one of the kept plans, the better the likelier."""
    return kept[int(len(kept) * search.draw.random() ** 2)]


def _choose_start(search: WalkSearch, kept: list[Plan], runs: int) -> tuple[Plan, float]:
    """A fresh plan or a kept one, and the effort that it is worth."""
    draw = search.draw
    effort = min(1 + RUNS.growth * runs, RUNS.most_growth)
    chosen = _draw_kept_plan(search, kept) if runs >= RUNS.kept else None
    if chosen and draw.random() > RUNS.fresh:
        return chosen, effort * RUNS.continued_effort
    if chosen and draw.random() < STARTS.same_teams:
        return search.draw_plan(chosen.origin), effort
    return search.draw_plan(), effort


def _run(search: WalkSearch, start: Plan, cooling: CoolingSchedule, runs: int) -> Generator[None, None, Plan]:
    """One annealing, and the best waits for what comes of it."""
    found = start
    plans = anneal_plan(search.scaled_map, search.draw_goal(start), start, cooling, search.draw)
    for bursts, best_plan in enumerate(plans, 1):
        found = best_plan
        if bursts % RUNS.bursts_per_turn == 0:
            yield None
    margin = RUNS.worth_waits if search.best_score < jitted.LATENESS else RUNS.nearly_on_time
    near_best = found.score < search.best_score * margin
    if near_best and search.kind == jitted.LARGEST and runs >= RUNS.runs_before_waits:
        from verify.schedules.walks.retiming import with_best_waits

        return with_best_waits(found, AnnealingState(search.scaled_map, search.draw_goal(found), found))
    return found


def find(task: Task, board: Board) -> Iterator[Finding]:
    problem = task.problem
    if len(problem.watched) <= problem.agents or problem.all_alike:
        return
    search = WalkSearch(task)
    kept: list[Plan] = []
    stale = 0
    drift: Plan | None = None
    for runs in count():
        if stale > RUNS.patience * len(problem.watched):
            return
        if runs >= RUNS.kept and search.draw.random() < RUNS.drifting:
            if drift and drift.score < search.best_score * RUNS.most_drift:
                start = drift
            else:
                start = _draw_kept_plan(search, kept)
            cooling = search.draw_cooling(start, RUNS.continued_effort, drifting=True)
            plan = drift = yield from _run(search, start, cooling, runs)
        else:
            start, effort = _choose_start(search, kept, runs)
            cooling = search.draw_cooling(start, effort, drifting=False)
            plan = yield from _run(search, start, cooling, runs)
        cost_before = board.bounds.cost
        if plan.score <= search.best_score * RUNS.runner_up and plan.score < jitted.LATENESS:
            state = AnnealingState(search.scaled_map, search.draw_goal(plan), plan)
            yield plan_to_schedule(plan, state, search.partitioner.paths, search.grain, task.step)
        else:
            yield None
        kept = _plans_to_keep(search.scaled_map, [plan, *kept])
        search.best_score = kept[0].score
        stale = 0 if board.bounds.cost != cost_before else stale + 1
