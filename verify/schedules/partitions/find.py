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
class PartitionSearchParameters:
    most_nodes: int = 1200  # It needs all distances, and an iteration takes time in proportion to the nodes.
    most_teams: int = 64
    work: int = 250_000  # Of a first restart, in stops looked at. Every few restarts add as much, up to a limit.
    overhead: int = 30  # An iteration looks at every stop, and does as much other work as for so many more.
    restarts_per_growth: int = 4
    most_growth: int = 12
    iterations_per_stop: int = 400  # More than this finds nothing new on a small map.
    log_temperatures: tuple[float, float] = (-3, -1.3)  # The range, in powers of ten, of the accepted rise in energy.
    most_squarings: int = 4
    polish_every: int = 3  # One restart in so many goes on from the best teams.
    near_enough: float = 1.02  # Rounding to the grid can make teams with this much load the best.
    patience: int = 12  # Restarts without a better schedule, for each stop. Larger maps get more, by the square.
    zero_deadline: float = 1e-3  # In steps. A deadline of 0 counts as this.
    most_doublings: float = 4  # With deadlines and no cost to beat, the gaps aimed at are doubled up to so many times.


_PARTITION_SEARCH = PartitionSearchParameters()


class Partitioner:
    """Splits the watched nodes among teams. Times are in whole steps of the task's grid.

    Stops are indices into the watched nodes. `pace` is the time between agents when all share one short `tour`.
    """

    def __init__(self, task: Task) -> None:
        self.problem = task.problem
        self.draw = random.Random(task.seed)
        if len(self.problem.map.nodes) > _PARTITION_SEARCH.most_nodes:
            raise TooLarge(f"it takes at most {_PARTITION_SEARCH.most_nodes:,} nodes")
        self.paths = Paths.in_steps(self.problem.map, task.step)
        watched = self.problem.watched
        distance = self.paths.matrix[np.ix_(watched, watched)]
        self.tour = short_tour(distance, range(len(watched)))
        self.distance = distance.astype(float)
        self.nearest = np.argsort(self.distance + self.distance.T, axis=1, kind="stable")
        self.pace = float(self.distance[self.tour, np.roll(self.tour, -1)].sum()) / self.problem.agents
        limits = (self.problem.map.deadlines[node] for node in watched)
        self.deadlines = np.array([math.inf if limit is None else float(limit / task.step) for limit in limits])
        self.weights = np.array([self.problem.weights[node] for node in watched], dtype=float)

    def random_teams(self, most_teams: int = _PARTITION_SEARCH.most_teams) -> jitted.Teams:
        """The tour from a random node, cut into runs in proportion to a random share-out of the agents."""
        agents = self.problem.agents
        size = len(self.tour)
        draw = self.draw
        slots = min(agents, most_teams)
        teams = draw.randint(1, slots)
        shift = draw.randrange(size)
        found = jitted.Teams(
            stops=np.zeros((slots, size), dtype=np.int64),
            stop_count=np.zeros(slots, dtype=np.int64),
            crew=np.zeros(slots, dtype=np.int64),
        )
        shares = [0, *sorted(draw.sample(range(1, agents), teams - 1)), agents]
        order = self.tour[shift:] + self.tour[:shift]
        for team in range(teams):
            run = order[shares[team] * size // agents : shares[team + 1] * size // agents]
            found.stops[team, : len(run)] = run
            found.stop_count[team] = len(run)
            found.crew[team] = shares[team + 1] - shares[team]
        return found

    def improve(self, teams: jitted.Teams, urgency: Array, summed: bool, growth: int = 1) -> float:
        """Anneal `teams` in place, for `growth` times the usual work. Returns their worst load, or the total."""
        size = len(self.tour)
        draw = self.draw
        iterations = min(
            growth * _PARTITION_SEARCH.work // (size + _PARTITION_SEARCH.overhead),
            _PARTITION_SEARCH.iterations_per_stop * size,
        )
        squarings = 0 if summed else draw.randint(1, _PARTITION_SEARCH.most_squarings)
        temperature = 10 ** draw.uniform(*_PARTITION_SEARCH.log_temperatures)
        cooling = jitted.PartitionCooling(iterations, temperature, squarings, draw.getrandbits(31))
        watched = jitted.WatchedNodes(self.distance, self.nearest, urgency, summed)
        return float(compiled(jitted.repartition)(watched, teams, cooling))

    def deadline_urgency(self) -> Array:
        """One over each stop's deadline."""
        return np.asarray(1 / np.maximum(self.deadlines, _PARTITION_SEARCH.zero_deadline))

    def teams_on_map(self, teams: jitted.Teams) -> list[Team]:
        """The teams that have agents, with the map's nodes for stops. One with no stops parks on the first."""
        watched = self.problem.watched
        return [
            ([watched[stop] for stop in stops[:length]] or watched[:1], int(agents))
            for stops, length, agents in zip(*teams, strict=True)
            if agents
        ]


def _urgency(task: Task, board: Board, search: Partitioner) -> Array:
    """One over each node's window in steps: the tighter of its deadline and what the cost to beat allows."""
    if board.ceiling == math.inf or task.problem.objective.power is not None:
        looser = 2 ** search.draw.uniform(0, _PARTITION_SEARCH.most_doublings) if task.problem.map.has_deadlines else 1
        by_cost = search.weights / (search.weights.max() or 1) / search.pace / looser
    else:
        by_cost = search.weights / float(between(board.ceiling)[0] / task.step)
    return np.asarray(np.maximum(by_cost, search.deadline_urgency()))


def find(task: Task, board: Board) -> Iterator[Finding]:
    problem = task.problem
    size = len(task.problem.watched)
    if size <= problem.agents:
        return
    search = Partitioner(task)
    best: jitted.Teams | None = None
    stale = 0
    # Where nodes differ, long walks beat any partition, and their search starts from partitions of its own.
    patience = size * (_PARTITION_SEARCH.patience + size // 2)
    for restart in count():
        if stale > (patience if problem.all_alike or board.bounds.cost is None else _PARTITION_SEARCH.patience):
            return
        cost_before = board.bounds.cost
        polishing = (restart + 1) % _PARTITION_SEARCH.polish_every == 0
        teams = jitted.Teams(*(part.copy() for part in best)) if best and polishing else search.random_teams()
        growth = min(1 + restart // _PARTITION_SEARCH.restarts_per_growth, _PARTITION_SEARCH.most_growth)
        load = search.improve(teams, _urgency(task, board, search), summed=False, growth=growth)
        # The load shows whether the teams beat the best schedule only if the urgencies cover all that counts.
        load_decides = task.any_cost or (problem.objective.power is None and board.ceiling != math.inf)
        if load < _PARTITION_SEARCH.near_enough or not load_decides:
            yield evenly_spaced(search.paths, task.step, search.teams_on_map(teams))
            if problem.map.has_deadlines and not problem.all_alike:
                yield spaced_within_deadlines(search.paths, task.step, search.teams_on_map(teams))
        else:
            yield None
        if best is None or board.bounds.cost != cost_before:
            best = teams
            stale = 0
        else:
            stale += 1
