"""Whether anything is cheaper than one ceiling on a sum."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from impl.model.schedule import Schedule
from impl.numeric.arrays import Array
from impl.numeric.costs import Cost
from impl.numeric.exact import common_measure
from impl.numeric.jit import compiled
from verify.bounds.distances import distances
from verify.bounds.proof import Proof, TooLarge
from verify.continuous import jitted as shared
from verify.continuous import tables
from verify.continuous.cycles import cycle_on, near_loops
from verify.continuous.sums import jitted
from verify.continuous.sums.evidence import Evidence
from verify.continuous.sums.timing import best_times
from verify.continuous.timing import Walks
from verify.portfolio.board import Board, Finding, Task

_WORK_PER_TURN = 1_000_000
_LARGEST = 2**54  # The longest time that matters, in ticks, times the sum of the weights, in weight units.
_LEAST_WEIGHTS = (
    2**26
)  # That sum may always be this large. With more digits than fit, times and weights share the loss.
_FINE_TICKS = 2**12  # In the longest distance, so that a team's stay can be any share of it.
_SHORTEST_STAY = Fraction(1, 400)  # Of the mean idleness at the ceiling.
_MOST_STARTS = 10_000
_MOST_INTERVALS = 20
# Of the room between the ceiling and the best schedule, which a stay may forgive. Not all nodes gain a whole stay, so
# the first is mostly short enough for a proof, and it takes fewer states. With the second, any loop beats the best.
_STAY_SHARES = (Fraction(125, 100), Fraction(95, 100))


def _starts(distance: Array, agents: int) -> tuple[int, jitted.Starts]:
    """The length of an interval, and a start for each choice of a place and an interval for all agents but the first.

    Some agent has had to come from each node, so knowing when the agents arrive makes the nodes idle.
    """
    size = len(distance)
    travel = distance - np.diag(distance.diagonal())
    counts = range(1, _MOST_INTERVALS + 1)
    most = max((count for count in counts if tables.placements(size * count, agents - 1) <= _MOST_STARTS), default=1)
    interval = int(travel.max()) // most + 1
    count = int(travel.max()) // interval + 1
    places, numbers = np.divmod(tables.starts(size * count, agents, 0), count)
    idleness = np.full((len(places), size), shared.UNLIMITED)
    for agent in range(agents):
        latest_arrival = (numbers[:, agent, None] + 1) * interval if agent else 0
        idleness = np.minimum(idleness, travel[:, places[:, agent]].T - latest_arrival)
    return interval, jitted.Starts(places, numbers * interval, np.maximum(idleness, 0))


def _new_frames(size: int, agents: int) -> jitted.Frames:
    return jitted.Frames(
        clock=tables.by_depth(),
        ready=tables.by_depth(agents),
        idleness=tables.by_depth(size),
        least_ready=tables.by_depth(agents),
        least_idleness=tables.by_depth(size),
        tried=tables.by_depth(),
        arrivals=np.zeros(size, dtype=np.int64),
    )


class SumSearch:
    def __init__(self, task: Task, board: Board) -> None:
        self.task = task
        self.board = board
        problem = task.problem
        ticks = distances(problem, problem.watched)
        most_remote_first = np.argsort(-ticks.sum(axis=0), kind="stable")  # Starts on a remote node are the idlest.
        self.nodes = [problem.watched[at] for at in most_remote_first]
        weights = [problem.weights[node] for node in self.nodes]
        self.ticks = ticks[np.ix_(most_remote_first, most_remote_first)].astype(object)
        most_weight = max(_LARGEST // (self.ticks.max() * len(self.nodes)), _LEAST_WEIGHTS)
        self.weight_unit = max(common_measure(filter(None, weights)), sum(weights, Fraction(0)) / most_weight)
        self.weights = np.array([weight // self.weight_unit for weight in weights])
        self.table: shared.Table | None = None
        self.asked = (Fraction(0), Fraction(0), 0)  # The last ceiling, with its tick and its stay.

    def _choose_tick(self, ceiling: Fraction) -> Fraction:
        """One that divides every travel time, if 64 bits allow."""
        map = self.task.problem.map
        farthest = Fraction(self.ticks.max(), map.rate)
        tick = common_measure(map.edges.values())
        largest_sum = max(farthest * int(self.weights.sum()) * len(self.nodes), ceiling / self.weight_unit)
        while tick * _LARGEST < largest_sum:
            tick *= 2
        while self.task.problem.agents > 1 and tick * _FINE_TICKS > farthest and tick * _LARGEST > 2 * largest_sum:
            tick /= 2
        return tick

    def _choose_stay(self, ceiling: Fraction, tick: Fraction, share: Fraction) -> int:
        """The search forgives each node one stay of idleness."""
        if self.task.problem.agents == 1:
            return 0
        best = self.board.ceiling if isinstance(self.board.ceiling, Fraction) else 2 * ceiling
        forgiven = max(share * (best - ceiling), _SHORTEST_STAY * ceiling)
        return max(forgiven // (self.weight_unit * int(self.weights.sum()) * tick), 1)

    def _rules(self, ceiling: Fraction, tick: Fraction, stay: int) -> jitted.Rules:
        map = self.task.problem.map
        distance = np.ascontiguousarray(self.ticks // (tick * map.rate), dtype=np.int64)
        np.fill_diagonal(distance, stay)
        limits = (map.deadlines[node] for node in self.nodes)
        deadlines = [shared.UNLIMITED if limit is None else min(limit // tick, shared.UNLIMITED) for limit in limits]
        return jitted.Rules(
            distance, self.weights, np.array(deadlines), math.ceil(ceiling / self.weight_unit / tick), stay
        )

    def _table_for(self, ceiling: Fraction, tick: Fraction, rules: jitted.Rules) -> shared.Table:
        """States that are dead stay dead as the ceiling falls."""
        if self.table is None or ceiling > self.asked[0] or (tick, rules.stay) != self.asked[1:]:
            self.table = tables.new_table(len(self.nodes), self.task.problem.agents, 1, self.task.memory)
            tables.set_range(self.table, slice(None), -5 * rules.ceiling // (2 * self.weights.sum()), rules.stay)
        self.asked = ceiling, tick, rules.stay
        return self.table

    def _schedule(
        self, path: shared.Path, frames: jitted.Frames, first: int, last: int, retimed: bool
    ) -> Schedule | None:
        """Unless `retimed`, agents leave when the search sent them. That needs units that divide every travel time."""
        tick = self.asked[1]
        cycle = cycle_on(path, first, last)
        trips = [move for move in cycle.moves if move.source != move.target]
        walks = Walks(self.task, self.nodes, cycle._replace(moves=trips))
        if self.task.problem.agents == 1:
            return walks.schedule(walks.without_waits())
        if not trips or any(time % tick or time % walks.unit for time in walks.map.edges.values()):
            return None
        period = int(frames.clock[last] - frames.clock[first] + (frames.ready[last] - frames.ready[first]).max())
        ticks = {"period": period}
        for stop in walks.stops:
            ticks[stop.previous_departure] = int(frames.clock[trips[stop.move].depth]) + stop.periods * period
        times = {name: time * tick / walks.unit for name, time in ticks.items()}
        chosen = best_times(self.task.problem, walks, times) if retimed else times
        return walks.schedule(chosen) if chosen else None

    def _proof(self, table: shared.Table, interval: int, roots: Array) -> Proof:
        ceiling, tick, stay = self.asked
        size, agents = len(self.nodes), self.task.problem.agents
        entries = tables.linked_entries(table, roots, size * agents)
        vectors = entries.vectors.reshape(-1, size, agents)
        idleness = -vectors.max(axis=2)
        evidence = Evidence(
            nodes=tuple(self.nodes),
            tick=tick,
            weights=tuple(self.weights.tolist()),
            weight_unit=self.weight_unit,
            stay=stay,
            interval=interval,
            places=entries.places,
            ready=-vectors[:, 0] - idleness[:, :1],
            idleness=idleness,
            links=entries.links[:, :size],
            start_links=entries.roots,
        )
        return Proof("dead-sums", ceiling, evidence=evidence)

    def ask(self, ceiling: Cost, exact: bool) -> Iterator[Finding]:
        """Ends with a proof that nothing is cheaper, with a schedule, or with neither if it cannot tell."""
        if not isinstance(ceiling, Fraction):
            return
        tick = self._choose_tick(ceiling)
        for stay in dict.fromkeys(self._choose_stay(ceiling, tick, share) for share in _STAY_SHARES):
            for finding in self._search_below(ceiling, tick, stay):
                yield finding
                if isinstance(finding, Proof):
                    return

    def _search_below(self, ceiling: Fraction, tick: Fraction, stay: int) -> Iterator[Finding]:
        size, agents = len(self.nodes), self.task.problem.agents
        rules = self._rules(ceiling, tick, stay)
        table = self._table_for(ceiling, tick, rules)
        path = tables.new_path(table)
        frames = _new_frames(size, agents)
        interval, starts = _starts(rules.distance, agents)
        links = np.zeros(len(starts.places), dtype=np.int64)
        decide_starts = compiled(jitted.decide_starts)
        outcome = shared.WORKING
        while outcome == shared.WORKING:
            yield None
            outcome = decide_starts(
                rules, table, path, frames, starts, links, table.counts[shared.WORK] + _WORK_PER_TURN
            )
        if outcome == shared.FULL:
            raise TooLarge(tables.NO_ROOM)
        if outcome == shared.DEAD:
            yield self._proof(table, interval, links)
            return
        if agents > 1 or outcome == shared.TOO_DEEP:
            for first, last in near_loops(path, size * agents):
                yield self._schedule(path, frames, first, last, retimed=True)
        if outcome == shared.LOOP:
            first, last = path.counts[shared.LOOP_START], path.counts[shared.DEPTH]
            yield self._schedule(path, frames, first, last, retimed=False)
