"""Local search over cyclic solutions, restarted again and again from other teams."""

import math
import random
from collections.abc import Iterator
from itertools import count

import numpy as np

from impl.costs import between
from impl.kernels import Array, compiled
from impl.paths import Paths
from impl.problem import Problem
from impl.tours import Team, short_tour, spaced
from verify.portfolio.board import Board, Finding, Task
from verify.schedules.annealing_kernels import repartition, revisit
from verify.schedules.tours import MAX_MATRIX_NODES

_MAX_TEAMS = 64

Teams = tuple[Array, Array, Array]  # stops, count and crew, as the kernels take them.


def _urgency(task: Task, board: Board, pace: float, draw: random.Random) -> Array:
    """One over each node's allowance in steps: the tighter of its deadline and its share of the cost to beat."""
    problem = task.problem
    weights = np.array([problem.weights[node] for node in problem.watched], dtype=float)
    if board.ceiling == math.inf or problem.objective.power is not None:
        by_cost = weights / (weights.max() or 1) / pace / (2 ** draw.uniform(0, 4) if problem.map.has_deadlines else 1)
    else:
        by_cost = weights / float(between(board.ceiling)[0] / task.step)
    deadlines = (problem.map.deadlines[node] for node in problem.watched)
    by_deadline = [0 if limit is None else 1 / max(float(limit / task.step), 1e-3) for limit in deadlines]
    return np.asarray(np.maximum(by_cost, by_deadline))


def _fresh_teams(problem: Problem, tour: list[int], draw: random.Random) -> Teams:
    """The tour from a random node, cut into runs in proportion to a random share-out of the agents."""
    slots = min(problem.agents, _MAX_TEAMS)
    teams, shift = draw.randint(1, slots), draw.randrange(len(tour))
    stops, count, crew = np.zeros((slots, 4 * len(tour) + 8), dtype=np.int64), *np.zeros((2, slots), dtype=np.int64)
    shares = [0, *sorted(draw.sample(range(1, problem.agents), teams - 1)), problem.agents]
    order = tour[shift:] + tour[:shift]
    for team in range(teams):
        run = order[shares[team] * len(tour) // problem.agents : shares[team + 1] * len(tour) // problem.agents]
        stops[team, : len(run)], count[team], crew[team] = run, len(run), shares[team + 1] - shares[team]
    return stops, count, crew


def _named(problem: Problem, teams: Teams) -> list[Team]:
    return [
        ([problem.watched[stop] for stop in stops[:length]] or problem.watched[:1], int(agents))
        for stops, length, agents in zip(*teams, strict=True)
        if agents
    ]


def annealing(task: Task, board: Board) -> Iterator[Finding]:
    problem, draw = task.problem, random.Random(task.seed)
    size = len(problem.watched)
    if size <= problem.agents or len(problem.map.nodes) > MAX_MATRIX_NODES:
        return
    paths = Paths.in_steps(problem.map, task.step)
    distance = paths.matrix[np.ix_(problem.watched, problem.watched)]
    tour = short_tour(distance, range(size))
    distance = distance.astype(float)
    nearest = np.argsort(distance + distance.T, axis=1, kind="stable")
    pace = float(distance[tour, np.roll(tour, -1)].sum()) / problem.agents
    summed = problem.objective.power is not None
    uniform = not summed and not problem.map.has_deadlines and len({problem.weights[v] for v in problem.watched}) == 1
    best: Teams | None = None
    stale = 0
    for turn in count():
        if stale > 12 * size + 4 * size * size // 10:
            return
        urgency, before = _urgency(task, board, pace, draw), board.bounds.cost
        polishing = best is not None and turn % 3 == 2
        teams = (
            (best[0].copy(), best[1].copy(), best[2].copy())
            if best and polishing
            else _fresh_teams(problem, tour, draw)
        )
        effort = min(1 + turn // 4, 12) * 2_000_000
        heat = 10 ** draw.uniform(-3, -1.3)
        if uniform or not polishing:
            rounds = min(effort // (size + 30) // 8, 400 * size)
            squarings = draw.randint(1, 4)
            strain = compiled(repartition)(
                distance, nearest, urgency, *teams, rounds, heat, squarings, draw.getrandbits(31)
            )
            yield spaced(paths, task.step, _named(problem, teams)) if strain < 1.02 or not uniform else None
        if not uniform:
            rounds, squarings = (
                min(effort // (size + 10) // 3, 8000 * size),
                1 if summed and turn % 2 else draw.randint(3, 4),
            )
            strain = compiled(revisit)(
                distance, nearest, urgency, *teams, rounds, heat, squarings, draw.getrandbits(31)
            )
            named = _named(problem, teams)
            for laps in (1, 2, 3, 5, 12)[: 1 if len(named) == 1 else None] if summed or strain < 1.02 else ():
                yield spaced(paths, task.step, named, laps)
            yield None
        best, stale = (teams, 0) if board.bounds.cost != before or best is None else (best, stale + 1)
