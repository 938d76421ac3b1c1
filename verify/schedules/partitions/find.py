"""Local search over cyclic solutions, restarted again and again from other teams."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from impl.baselines.tours import Team, evenly_spaced, short_tour, spaced_within_deadlines
from impl.model.paths import Paths
from impl.numeric.arrays import Array
from impl.numeric.costs import between
from impl.numeric.jit import compiled
from verify.bounds.proof import TooLarge
from verify.portfolio.board import Board, Finding, Task
from verify.schedules.partitions import jitted


@dataclass(frozen=True)
class Parameters:
    most_nodes: int = 1200  # It needs all distances, and a round takes time in proportion to the nodes.
    most_teams: int = 64
    work: int = (
        250_000  # Of a first restart, in stops looked at. It grows by as much every few restarts, up to a limit.
    )
    restarts_per_growth: int = 4
    most_growth: int = 12
    rounds_per_stop: int = 400  # More than this finds nothing new on a small map.
    heats: tuple[float, float] = (-3, -1.3)  # The range, in powers of ten, of the rise in energy that is let through.
    most_squarings: int = 4
    polish_every: int = 3  # One restart in so many goes on from the best teams.
    near_enough: float = 1.02  # Rounding to the grid can make teams with this much strain the best.
    patience: int = 12  # Restarts without news, for each stop. Larger maps get more, by the square.


_SEARCH = Parameters()


class Partitioner:
    """Splits the watched nodes among teams. Times are in whole steps of the task's grid."""

    def __init__(self, task: Task) -> None:
        self.problem, self.draw = task.problem, random.Random(task.seed)
        if len(self.problem.map.nodes) > _SEARCH.most_nodes:
            raise TooLarge(f"it takes at most {_SEARCH.most_nodes:,} nodes")
        self.paths, watched = Paths.in_steps(self.problem.map, task.step), self.problem.watched
        distance = self.paths.matrix[np.ix_(watched, watched)]
        self.tour, self.distance = short_tour(distance, range(len(watched))), distance.astype(float)
        self.nearest = np.argsort(self.distance + self.distance.T, axis=1, kind="stable")
        self.pace = float(self.distance[self.tour, np.roll(self.tour, -1)].sum()) / self.problem.agents
        limits = (self.problem.map.deadlines[node] for node in watched)
        self.deadlines = np.array([math.inf if limit is None else float(limit / task.step) for limit in limits])
        self.weights = np.array([self.problem.weights[node] for node in watched], dtype=float)

    def fresh(self, most_teams: int = _SEARCH.most_teams) -> jitted.Teams:
        """The tour from a random node, cut into runs in proportion to a random share-out of the agents."""
        agents, size, draw = self.problem.agents, len(self.tour), self.draw
        slots = min(agents, most_teams)
        teams, shift = draw.randint(1, slots), draw.randrange(size)
        found = jitted.Teams(np.zeros((slots, size), dtype=np.int64), *np.zeros((2, slots), dtype=np.int64))
        shares = [0, *sorted(draw.sample(range(1, agents), teams - 1)), agents]
        order = self.tour[shift:] + self.tour[:shift]
        for team in range(teams):
            run = order[shares[team] * size // agents : shares[team + 1] * size // agents]
            found.stops[team, : len(run)], found.held[team] = run, len(run)
            found.crew[team] = shares[team + 1] - shares[team]
        return found

    def improve(self, teams: jitted.Teams, urgency: Array, summed: bool, growth: int = 1) -> float:
        size, draw = len(self.tour), self.draw
        rounds = min(growth * _SEARCH.work // (size + 30), _SEARCH.rounds_per_stop * size)
        squarings = 0 if summed else draw.randint(1, _SEARCH.most_squarings)
        cooling = jitted.PartitionCooling(rounds, 10 ** draw.uniform(*_SEARCH.heats), squarings, draw.getrandbits(31))
        site = jitted.Stops(self.distance, self.nearest, urgency, summed)
        return float(compiled(jitted.repartition)(site, teams, cooling))

    def by_deadline(self) -> Array:
        """A deadline of 0 counts as a very short one."""
        return np.asarray(1 / np.maximum(self.deadlines, 1e-3))

    def named(self, teams: jitted.Teams) -> list[Team]:
        watched = self.problem.watched
        return [
            ([watched[stop] for stop in stops[:length]] or watched[:1], int(agents))
            for stops, length, agents in zip(*teams, strict=True)
            if agents
        ]


def _urgency(task: Task, board: Board, search: Partitioner) -> Array:
    """One over each node's allowance in steps: the tighter of its deadline and its share of the cost to beat."""
    if board.ceiling == math.inf or task.problem.objective.power is not None:
        looser = 2 ** search.draw.uniform(0, 4) if task.problem.map.has_deadlines else 1
        by_cost = search.weights / (search.weights.max() or 1) / search.pace / looser
    else:
        by_cost = search.weights / float(between(board.ceiling)[0] / task.step)
    return np.asarray(np.maximum(by_cost, search.by_deadline()))


def find(task: Task, board: Board) -> Iterator[Finding]:
    problem, size = task.problem, len(task.problem.watched)
    if size <= problem.agents:
        return
    search, best, stale = Partitioner(task), None, 0
    # Where nodes differ, long walks beat any partition, and their search starts from partitions of its own.
    patience = size * (_SEARCH.patience + size // 2)
    for restart in count():
        if stale > (patience if problem.all_alike or board.bounds.cost is None else _SEARCH.patience):
            return
        before, polishing = board.bounds.cost, restart % _SEARCH.polish_every == _SEARCH.polish_every - 1
        teams = jitted.Teams(*(part.copy() for part in best)) if best and polishing else search.fresh()
        growth = min(1 + restart // _SEARCH.restarts_per_growth, _SEARCH.most_growth)
        strain = search.improve(teams, _urgency(task, board, search), False, growth)
        # The strain says whether teams are news only if it is measured against all that counts.
        telling = task.any_cost or (problem.objective.power is None and board.ceiling != math.inf)
        if strain < _SEARCH.near_enough or not telling:
            yield evenly_spaced(search.paths, task.step, search.named(teams))
            if problem.map.has_deadlines and not problem.all_alike:
                yield spaced_within_deadlines(search.paths, task.step, search.named(teams))
        else:
            yield None
        best, stale = (teams, 0) if board.bounds.cost != before or best is None else (best, stale + 1)
