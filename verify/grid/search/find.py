"""Exhaust the state graph. A state no fresher than a dead one is dead; one no idler than an ancestor closes a loop."""

import math
from collections.abc import Iterator
from itertools import combinations_with_replacement

import numpy as np

from impl.model.schedule import Schedule
from impl.numeric.arrays import Array
from impl.numeric.jit import compiled
from verify.bounds.proof import TooLarge
from verify.grid.ceilings import ascend, descend, refutation
from verify.grid.limits import GridLimits
from verify.grid.search import jitted
from verify.grid.search.evidence import Evidence
from verify.grid.ticks import NO_ROOM
from verify.portfolio.board import Board, Finding, Task

_SLICE = 20_000_000  # The kernel's steps in one turn.
_MAX_STARTS = 200_000  # Placements of the agents, each of which takes a call of the kernel.
_STARTS_PER_TURN = 16
_MAX_DEPTH = 200_000  # Ticks on one path. A period longer than this is of no use to anyone.


def _layout(limits: GridLimits) -> tuple[Array, Array, Array]:
    """Each node's word and shift, and each word's guard bits."""
    word, shift = np.zeros((2, len(limits.caps)), dtype=np.int64)
    guards, used = [0], 0
    for node in limits.watched:
        bits = int(limits.caps[node].max()).bit_length() + 1
        if used + bits > 63:
            guards, used = [*guards, 0], 0
        word[node], shift[node], used = len(guards) - 1, used, used + bits
        guards[-1] |= 1 << (used - 1)
    return word, shift, np.array(guards, dtype=np.int64)


def _rules(limits: GridLimits, layout: tuple[Array, Array, Array]) -> jitted.Rules:
    grid, map = limits.grid, limits.grid.problem.map
    targets = map.ends[1]
    latest = np.zeros(len(map.nodes), dtype=np.int64)
    np.maximum.at(latest, targets, limits.caps[targets, grid.kinds])
    entering = (targets * len(grid.slacks) + grid.kinds) << 16 | grid.paths.lengths - 1
    watched = np.array(limits.watched, dtype=np.int64)
    return jitted.Rules(
        map.first_edge,
        entering,
        grid.paths.matrix,
        watched,
        limits.caps,
        latest,
        *limits.shares,
        limits.banned_ticks,
        *layout,
    )


def _memory(task: Task, words: int) -> jitted.Workspace:
    """Sized to the budget. Pages that the search never touches cost nothing."""
    agents, size = task.problem.agents, len(task.problem.map.nodes)
    choices = int(np.diff(task.problem.map.first_edge).max()) + 1
    depth = min(_MAX_DEPTH, task.memory // 64 // (size + words + agents * (choices + 4)))
    places = size + sum(int(time // task.step) for time in task.problem.map.edges.values())
    buckets = min(math.comb(places + agents - 1, agents) + 2, task.memory // 64 // (agents + 4))
    blocks = task.memory // 16 // (jitted.BLOCK * words + 2)
    logged = task.memory // 32 // (agents + size) if task.evidence else 0
    team, single = (depth, agents), (depth,)
    shapes = [
        *((5,), team, (depth, size), (depth, words), team, (depth, agents, choices), team, team, single, single),
        *((2 * buckets + 1,), (buckets, agents), (buckets,), (buckets,)),
        *((blocks * jitted.BLOCK, words), (blocks,), (blocks,), (logged, agents + size)),
    ]
    return jitted.Workspace(*(np.zeros(shape, dtype=np.int64) for shape in shapes))


def _loop(limits: GridLimits, memory: jitted.Workspace) -> Schedule:
    kinds, start = len(limits.grid.slacks), int(memory.counts[jitted.LOOP_START])
    period, agents = int(memory.counts[jitted.DEPTH]) + 1 - start, limits.grid.problem.agents
    walks: list[list[tuple[int, int]]] = [[] for _ in range(agents)]
    who = list(range(agents))  # The agent at each of the sorted places.
    for tick in range(period):
        after = []
        for agent, place, move in zip(
            who, memory.places[start + tick].tolist(), memory.moved[start + tick].tolist(), strict=True
        ):
            if move >= 0 and not place & jitted.TO_GO:
                walks[agent].append(((place >> 16) // kinds, tick))
            after.append(
                (place if move < 0 else move if move & jitted.TO_GO else (move >> 16) // kinds * kinds << 16, agent)
            )
        who = [agent for _, agent in sorted(after)]
    return limits.grid.schedule(
        period, walks, np.argsort(who).tolist(), ((memory.places[start] >> 16) // kinds).tolist()
    )


def _dead_states(limits: GridLimits, memory: jitted.Workspace) -> Array:
    """Rows of (target, ticks to go, kind) for each agent, then each node's idleness."""
    log, agents = memory.log[: memory.counts[jitted.LOGGED]], limits.grid.problem.agents
    target, kind = np.divmod(log[:, :agents] >> 16, len(limits.grid.slacks))
    places = np.stack([target, log[:, :agents] & jitted.TO_GO, kind], axis=2).reshape(len(log), 3 * agents)
    return np.hstack([places, log[:, agents:]]).astype(np.int32)


class _Search:
    """Dead states stay dead as the ceiling falls, so one search serves a whole descent."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.kept: tuple[GridLimits, tuple[Array, Array, Array], jitted.Workspace] | None = None

    def __call__(self, limits: GridLimits) -> Iterator[Finding]:
        size, agents, kinds = len(limits.caps), self.task.problem.agents, len(limits.grid.slacks)
        if math.comb(size + agents - 2, agents - 1) > _MAX_STARTS:
            raise TooLarge(f"it takes at most {_MAX_STARTS:,} placements of the agents")
        if self.kept and self.kept[0].watched == limits.watched and limits.ceiling <= self.kept[0].ceiling:
            _, layout, memory = self.kept
        else:
            layout = _layout(limits)
            memory = _memory(self.task, len(layout[2]))
        self.kept = limits, layout, memory
        rules, explore = _rules(limits, layout), compiled(jitted.explore)
        memory.on_path[memory.bucket[: memory.counts[jitted.DEPTH] + 1]] = 0
        for index, others in enumerate(combinations_with_replacement(range(size), agents - 1)):
            memory.places[0] = [node * kinds << 16 for node in sorted((limits.anchor, *others))]
            memory.counts[jitted.DEPTH] = -1
            while (outcome := explore(rules, memory, _SLICE)) == jitted.WORKING:
                yield None
            if outcome == jitted.FULL:
                raise TooLarge(NO_ROOM)
            if outcome == jitted.LOOP:
                yield _loop(limits, memory)
                return
            if (index + 1) % _STARTS_PER_TURN == 0:
                yield None
        yield refutation("dead-states", limits, Evidence(limits.anchor, _dead_states(limits, memory)))


def descent(task: Task, board: Board) -> Iterator[Finding]:
    return descend(task, board, _Search(task))


def bisection(task: Task, board: Board) -> Iterator[Finding]:
    return ascend(task, board, _Search(task))
