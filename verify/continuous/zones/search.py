"""Whether anything is cheaper than one ceiling, asked of a growing set of nodes."""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from impl.evaluation.evaluate import evaluate
from impl.evaluation.violations import violations
from impl.model.schedule import Schedule
from impl.numeric.arrays import Array
from impl.numeric.costs import Cost
from impl.numeric.jit import compiled
from verify.bounds.proof import Proof, TooLarge
from verify.continuous import jitted, tables
from verify.continuous.cycles import cycle_on, near_loops
from verify.continuous.scales import Scale, choose_scale
from verify.continuous.zones.evidence import NO_LIMIT, Evidence
from verify.continuous.zones.jitted import depth_first, excursions, moves
from verify.continuous.zones.timing import schedule_of
from verify.portfolio.board import Finding, Task

_MOST_NODES = 40  # In one search. A set of them must fit a word.
_WORK_PER_TURN = 1_000_000
_TURNS_BEFORE_EXCURSIONS = 8
_MOST_EXCURSIONS = 200
_LAST_MOVES = 80  # Of a path that closes no loop, so many show which node it neglects.
_NEARLY_THE_SAME = Fraction(98, 100)  # Of a ceiling. Further below it, other nodes may matter, so the search restarts.
_RETREATS = (Fraction(999, 1000), Fraction(99, 100))  # Of a ceiling at which the path grew too deep.
_ALIVE_PARTS = 4  # The zones that survive get one of so many parts of the memory, an excursion's queue at most one.
_QUEUED_MOVE_BYTES = 24


class Tactics(NamedTuple):
    """For one agent. No choice is quickest on every map, so two searches that race make different ones."""

    window_power: int  # How strongly a long window delays a node. If it comes early, all later searches count it down.
    excursion_turns: int  # For each turn of the depth-first search, which goes on since only it finds loops.


class ZoneSearch:
    """Nodes are counted by their place in `problem.watched`, except in the compiled search, which counts `chosen`."""

    dead: jitted.Table
    alive: jitted.Table

    def __init__(self, task: Task, ticks: Array, tactics: Tactics) -> None:
        """`ticks` has the travel times between the watched nodes."""
        self.task = task
        self.ticks = ticks
        self.lengths = (ticks / ticks.max()).astype(float)
        self.tactics = tactics
        agents = task.problem.agents
        sizes = range(1, min(len(ticks), _MOST_NODES) + 1)
        self.capacity = max(size for size in sizes if tables.placements(size, agents) <= tables.MOST_PLACEMENTS)
        if self.capacity <= agents:
            raise TooLarge(f"it takes at most {tables.MOST_PLACEMENTS:,} placements of the agents")
        self.ceiling: Cost = Fraction(0)
        self.scale = Scale(Fraction(1))
        self.chosen: list[int] = []
        self.windows: dict[int, int] = {}

    def _set_ceiling(self, ceiling: Cost, exact: bool) -> None:
        """Zones that are dead stay dead as the ceiling falls."""
        problem = self.task.problem
        deadlines = {at: problem.map.deadlines[node] for at, node in enumerate(problem.watched)}
        up_to = {at: deadline for at, deadline in deadlines.items() if deadline is not None}
        weights = {at: problem.weights[node] for at, node in enumerate(problem.watched) if problem.weights[node]}
        below = {at: ceiling / weight for at, weight in weights.items()} if isinstance(ceiling, Fraction) else {}
        limits = [*up_to.values(), *below.values()]
        longest = max([*limits, Fraction(int(self.ticks.max()), problem.map.rate)])
        scale = choose_scale(self.task, limits, longest, sorted(below.values()) if exact and below else None)
        self.windows = {at: scale.up_to(limit) for at, limit in up_to.items()}
        for at, limit in below.items():
            self.windows[at] = min(scale.below(limit), self.windows.get(at, jitted.UNLIMITED))
        is_near = isinstance(self.ceiling, Fraction) and _NEARLY_THE_SAME * self.ceiling <= ceiling <= self.ceiling
        keeps_zones = is_near and scale == self.scale and not tables.is_half_full(self.dead)
        self.ceiling, self.scale = ceiling, scale
        if not keeps_zones:
            self.chosen = []
            self.dead = self._new_table(self.task.memory - self.task.memory // _ALIVE_PARTS)
        self.alive = self._new_table(self.task.memory // _ALIVE_PARTS)

    def _new_table(self, memory: int) -> jitted.Table:
        agents = self.task.problem.agents
        shelves = self.capacity + 1 + (_MOST_EXCURSIONS if agents == 1 else 0)
        return tables.new_table(self.capacity, agents, shelves, memory)

    def _in_numbers(self, ticks: Array) -> Array:
        whole: Array = ticks.astype(object) // (self.scale.tick * self.task.problem.map.rate) * self.scale.radix
        return np.ascontiguousarray(whole, dtype=np.int64)

    def _new_search(self) -> depth_first.Search:
        agents = self.task.problem.agents
        rules = moves.Rules(
            distance=self._in_numbers(self.ticks[np.ix_(self.chosen, self.chosen)]),
            farthest=self._in_numbers(self.ticks[self.chosen].max(axis=1)),
            windows=np.array([self.windows[node] for node in self.chosen]),
            radix=self.scale.radix,
            fewest_nodes=agents + 1,
        )
        for at, window in enumerate(rules.windows):
            coordinates = slice(at * agents, (at + 1) * agents)
            highest = window if agents == 1 else window + rules.farthest.max() // 2
            if not self.dead.heights_per_tick[coordinates].any():
                tables.set_range(self.dead, coordinates, 0, highest)
            if not self.alive.heights_per_tick[coordinates].any():
                tables.set_range(self.alive, coordinates, -highest, 0)
        by_depth = tables.by_depth
        branching = moves.Branching(
            by_depth(), by_depth(), by_depth(agents), by_depth(self.capacity), by_depth(), by_depth()
        )
        return depth_first.Search(rules, self.dead, self.alive, tables.new_path(self.dead), branching)

    def _add_most_neglected(self, hops: set[tuple[int, int]]) -> None:
        """Add the node that takes the longest detour from these hops, for the length of its window."""
        sources, targets = np.array(self.chosen)[np.array(sorted(hops))].T
        direct = np.where(sources == targets, 0, self.lengths[sources, targets])
        detours = (self.lengths[sources] + self.lengths[:, targets].T - direct[:, None]).min(axis=0)
        on_the_way = self.lengths.min() / 100  # So that of nodes with no detour, the most urgent is taken.
        others = [node for node in self.windows if node not in self.chosen]
        windows = np.array([self.windows[node] for node in others]) + 1.0
        power = self.tactics.window_power if self.task.problem.agents == 1 else 1
        neglect = (detours[others] + on_the_way) / windows**power
        self.chosen.append(others[neglect.argmax()])

    def _work_limit(self) -> int:
        return int(self.dead.counts[jitted.WORK] + self.alive.counts[jitted.WORK]) + _WORK_PER_TURN

    def _by_excursions(self) -> Iterator[Proof | None]:
        """The anchor is a node that lies far from its two nearest, since few patrols can afford to go there."""
        size = len(self.chosen)
        lengths = self.lengths[np.ix_(self.chosen, self.chosen)]
        apart = np.sort(lengths + lengths.T + np.diag(np.full(size, np.inf)))[:, :2].sum(axis=1)
        anchor = int(apart.argmax())
        room = self.task.memory // _ALIVE_PARTS // _QUEUED_MOVE_BYTES
        queue = excursions.Excursions(
            np.array([1, jitted.NONE]), anchor, size, self.capacity + 1, np.zeros(room), *np.zeros((2, room), np.int64)
        )
        queue.parents[0], queue.targets[0] = jitted.NONE, anchor
        self.dead.newest[queue.first_shelf :] = 0
        search = self._new_search()
        while (outcome := compiled(excursions.run_excursions)(search, queue, self._work_limit())) == jitted.WORKING:
            yield None
        if outcome == jitted.DEAD:
            yield self._proof(search.rules, anchor, queue.counts[excursions.ROOT :])

    def _decide(self, search: depth_first.Search) -> Generator[Finding, None, int]:
        """Search the chosen nodes. If they are dead, the last finding is the proof."""
        size, agents = len(self.chosen), self.task.problem.agents
        starts = tables.starts(size, agents, 0)
        links = np.zeros(len(starts), dtype=np.int64)
        by_excursions = self._by_excursions() if agents == 1 and size > search.rules.fewest_nodes else iter(())
        decide_starts = compiled(depth_first.decide_starts)
        turns = 0
        while (outcome := decide_starts(search, size, starts, links, self._work_limit())) == jitted.WORKING:
            yield None
            turns += 1
            excursion_turns = self.tactics.excursion_turns if turns >= _TURNS_BEFORE_EXCURSIONS else 0
            for _, proof in zip(range(excursion_turns), by_excursions, strict=False):
                yield proof
                if proof:
                    return jitted.DEAD
        if outcome == jitted.DEAD:
            yield self._proof(search.rules, 0, links)
        return int(outcome)

    def _proof(self, rules: moves.Rules, anchor: int, roots: Array) -> Proof:
        problem = self.task.problem
        size = len(self.chosen)
        entries = tables.linked_entries(self.dead, roots, size * problem.agents)
        count = len(entries.shelf)
        excursions_left = len(self.dead.newest) - entries.shelf
        evidence = Evidence(
            nodes=tuple(problem.watched[node] for node in self.chosen),
            anchor=anchor,
            tick=self.scale.tick,
            radix=self.scale.radix,
            windows=tuple(rules.windows.tolist()),
            farthest=tuple(rules.farthest.tolist()),
            places=entries.places,
            zones=np.where(entries.vectors < jitted.UNLIMITED, entries.vectors, NO_LIMIT).reshape(
                count, size, problem.agents
            ),
            ranks=np.where(entries.shelf > self.capacity, count + excursions_left, np.arange(count)),
            links=entries.links.reshape(count, size, problem.agents),
            start_links=entries.roots,
        )
        proof = Proof("dead-zones", self.ceiling, self.scale.step, evidence, infeasible=self.ceiling == math.inf)
        if self.scale.has_few_infinitesimals(evidence.zones[evidence.zones != NO_LIMIT]):
            return proof
        return self._without_infinitesimals(proof)

    def _without_infinitesimals(self, proof: Proof) -> Proof:
        """The same zones, with each infinitesimal read as a tiny tick. They then prove a bound just short of it."""
        problem, evidence = self.task.problem, proof.evidence
        tick = self.scale.tick / self.scale.radix
        bounds = [proof.bound]
        for node, window in zip(evidence.nodes, evidence.windows, strict=True):
            deadline = problem.map.deadlines[node]
            if deadline is None or window * tick < deadline:
                bounds.append(problem.weights[node] * window * tick)
        return replace(proof, bound=min(bounds), evidence=replace(evidence, tick=tick, radix=1))

    def _near_loops_below(self, ceiling: Cost, nodes: list[int], path: jitted.Path) -> Iterator[Schedule]:
        problem = self.task.problem
        for first, last in near_loops(path, len(nodes) * problem.agents):
            if (schedule := schedule_of(self.task, nodes, cycle_on(path, first, last), ceiling)) is not None:
                result = evaluate(schedule, problem.objective)
                if (ceiling == math.inf or result.cost < ceiling) and not violations(problem, schedule, result):
                    yield schedule

    def _search_below(self, ceiling: Cost, exact: bool) -> Generator[Finding, None, int]:
        """Returns the outcome on the last set of nodes."""
        self._set_ceiling(ceiling, exact)
        problem = self.task.problem
        if len(self.windows) <= problem.agents:
            return jitted.ALIVE
        self.chosen = self.chosen or [min(self.windows, key=self.windows.__getitem__)]
        while len(self.chosen) <= problem.agents:
            self._add_most_neglected({(at, at) for at in range(len(self.chosen))})
        while (outcome := (yield from self._decide(search := self._new_search()))) != jitted.DEAD:
            if outcome == jitted.FULL:
                raise TooLarge(tables.NO_ROOM)
            path = search.path
            last = path.counts[jitted.DEPTH]
            first = path.counts[jitted.LOOP_START] if outcome == jitted.LOOP else last - _LAST_MOVES
            cycle = cycle_on(path, first, last)
            if len(self.chosen) == len(self.windows):
                nodes = [problem.watched[node] for node in self.chosen]
                if outcome == jitted.LOOP:
                    yield schedule_of(self.task, nodes, cycle, ceiling)
                else:
                    yield from self._near_loops_below(ceiling, nodes, path)
            if len(self.chosen) == min(len(self.windows), self.capacity):
                break
            stays = {(place, place) for place in cycle.places}
            self._add_most_neglected(stays | {(move.source, move.target) for move in cycle.moves})
            yield None
        return outcome

    def ask(self, ceiling: Cost, exact: bool) -> Iterator[Finding]:
        """Ends with a proof, with a schedule, or with neither if it cannot tell.

        A loop that only just misses the ceiling loses so little in each round that the path grows too deep. It dies
        sooner below a lower ceiling, where a cheaper loop may then be found, or a lower bound proved.
        """
        outcome = yield from self._search_below(ceiling, exact)
        for share in _RETREATS:
            if outcome == jitted.TOO_DEEP and isinstance(ceiling, Fraction):
                outcome = yield from self._search_below(ceiling * share, exact=False)
