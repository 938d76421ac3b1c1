"""Exhaust the state graph.

A state that is no fresher than a dead one is dead. One that is no idler than an earlier one on its path closes a loop.
"""

import math
from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from impl.model.schedule import Schedule
from impl.numeric.arrays import Array
from impl.numeric.jit import compiled
from verify.bounds.proof import TooLarge
from verify.grid.ceilings import ascend, descend, refutation
from verify.grid.instants import NO_ROOM
from verify.grid.limits import GridLimits
from verify.grid.search import jitted
from verify.grid.search.evidence import Evidence
from verify.portfolio.board import Board, Finding, Task

_WORK_PER_TURN = 20_000_000  # The compiled search's work in one turn.
_MAX_STARTS = 200_000  # Placements of the agents, each of which takes a call of the compiled search.
_STARTS_PER_TURN = 16
_MAX_DEPTH = 200_000  # Steps on one path. A period longer than this is of no use to anyone.
_WORD_BITS = 63  # All but the sign.
# The task's memory is split so: an eighth each for the path and the buckets, half for the dead states, and a quarter
# for the log. These are its bytes for each 8-byte entry of those.
_BYTES_PER_PATH_ENTRY = _BYTES_PER_BUCKET_ENTRY = 64
_BYTES_PER_DEAD_ENTRY = 16
_BYTES_PER_LOG_ENTRY = 32


class _Packing(NamedTuple):
    """Where each node's idleness lies in the packed words."""

    word: Array  # By node.
    shift: Array  # By node.
    guards: Array  # By word: the bit above each field.


def _choose_packing(limits: GridLimits) -> _Packing:
    word, shift = np.zeros((2, len(limits.caps)), dtype=np.int64)
    guards = [0]
    used = 0
    for node in limits.watched:
        bits = int(limits.caps[node].max()).bit_length() + 1
        if used + bits > _WORD_BITS:
            guards.append(0)
            used = 0
        word[node] = len(guards) - 1
        shift[node] = used
        used += bits
        guards[-1] |= 1 << (used - 1)
    return _Packing(word, shift, np.array(guards, dtype=np.int64))


def _make_rules(limits: GridLimits, packing: _Packing) -> jitted.Rules:
    grid = limits.grid
    map = limits.grid.problem.map
    targets = map.ends[1]
    latest = np.zeros(len(map.nodes), dtype=np.int64)
    np.maximum.at(latest, targets, limits.caps[targets, grid.kinds])
    entering = ((targets * len(grid.slacks) + grid.kinds) << jitted.TO_GO_BITS) | (grid.paths.lengths - 1)
    shares, budget = limits.shares
    return jitted.Rules(
        first_edge=map.first_edge,
        entering=entering,
        distance=grid.paths.matrix,
        watched=np.array(limits.watched, dtype=np.int64),
        caps=limits.caps,
        latest=latest,
        shares=shares,
        budget=budget,
        banned=limits.banned_steps,
        word=packing.word,
        shift=packing.shift,
        guards=packing.guards,
    )


def _make_workspace(task: Task, words: int) -> jitted.Workspace:
    """Sized to the budget. Pages that the search never touches cost nothing."""
    agents = task.problem.agents
    size = len(task.problem.map.nodes)
    choices = int(np.diff(task.problem.map.first_edge).max()) + 1
    entries_per_depth = size + words + agents * (choices + 4)
    depth = min(_MAX_DEPTH, task.memory // _BYTES_PER_PATH_ENTRY // entries_per_depth)
    places = size + sum(int(time // task.step) for time in task.problem.map.edges.values())
    placements = math.comb(places + agents - 1, agents)
    buckets = min(placements + 2, task.memory // _BYTES_PER_BUCKET_ENTRY // (agents + 4))
    blocks = task.memory // _BYTES_PER_DEAD_ENTRY // (jitted.BLOCK * words + 2)
    logged = task.memory // _BYTES_PER_LOG_ENTRY // (agents + size) if task.evidence else 0

    def zeros(*shape: int) -> Array:
        return np.zeros(shape, dtype=np.int64)

    return jitted.Workspace(
        counts=zeros(jitted.COUNTS),
        places=zeros(depth, agents),
        idleness=zeros(depth, size),
        packed=zeros(depth, words),
        moved=zeros(depth, agents),
        options=zeros(depth, agents, choices),
        option_count=zeros(depth, agents),
        choice=zeros(depth, agents),
        bucket=zeros(depth),
        same_places=zeros(depth),
        slots=zeros(2 * buckets + 1),
        bucket_places=zeros(buckets, agents),
        on_path=zeros(buckets),
        head=zeros(buckets),
        dead=zeros(blocks * jitted.BLOCK, words),
        filled=zeros(blocks),
        older=zeros(blocks),
        log=zeros(logged, agents + size),
    )


def _loop_schedule(limits: GridLimits, workspace: jitted.Workspace) -> Schedule:
    """The schedule that repeats the loop at the end of the search's path."""
    kinds = len(limits.grid.slacks)
    agents = limits.grid.problem.agents
    start = int(workspace.counts[jitted.LOOP_START])
    period = int(workspace.counts[jitted.DEPTH]) + 1 - start
    walks: list[list[tuple[int, int]]] = [[] for _ in range(agents)]
    who = list(range(agents))  # The agent at each of the sorted places.
    for instant in range(period):
        after = []
        places, moves = workspace.places[start + instant].tolist(), workspace.moved[start + instant].tolist()
        for agent, place, move in zip(who, places, moves, strict=True):
            waits = move < 0
            if not waits and not place & jitted.TO_GO:
                walks[agent].append((jitted.target_of(place, kinds), instant))
            after.append((jitted.place_after(move, kinds), agent))
        who = [agent for _, agent in sorted(after)]
    homes = [jitted.target_of(place, kinds) for place in workspace.places[start].tolist()]
    return limits.grid.schedule(period, walks, np.argsort(who).tolist(), homes)


def _dead_states(limits: GridLimits, workspace: jitted.Workspace) -> Array:
    """Rows of (target, steps to go, kind) for each agent, then each node's idleness."""
    log = workspace.log[: workspace.counts[jitted.LOGGED]]
    agents = limits.grid.problem.agents
    target, kind = np.divmod(log[:, :agents] >> jitted.TO_GO_BITS, len(limits.grid.slacks))
    places = np.stack([target, log[:, :agents] & jitted.TO_GO, kind], axis=2).reshape(len(log), 3 * agents)
    return np.hstack([places, log[:, agents:]]).astype(np.int32)


class _StateSearch:
    """Dead states stay dead as the ceiling falls, so one search serves a whole descent."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.kept: tuple[GridLimits, _Packing, jitted.Workspace] | None = None

    def _workspace_for(self, limits: GridLimits) -> tuple[_Packing, jitted.Workspace]:
        """That of the last question, if its dead states still hold, or else a new one."""
        if self.kept:
            earlier, packing, workspace = self.kept
            if earlier.watched == limits.watched and limits.ceiling <= earlier.ceiling:
                self.kept = limits, packing, workspace
                return packing, workspace
        packing = _choose_packing(limits)
        workspace = _make_workspace(self.task, len(packing.guards))
        self.kept = limits, packing, workspace
        return packing, workspace

    def __call__(self, limits: GridLimits) -> Iterator[Finding]:
        size = len(limits.caps)
        agents = self.task.problem.agents
        kinds = len(limits.grid.slacks)
        if math.comb(size + agents - 2, agents - 1) > _MAX_STARTS:
            raise TooLarge(f"it takes at most {_MAX_STARTS:,} placements of the agents")
        packing, workspace = self._workspace_for(limits)
        rules = _make_rules(limits, packing)
        search_states = compiled(jitted.search_states)
        workspace.on_path[workspace.bucket[: workspace.counts[jitted.DEPTH] + 1]] = 0
        for index, others in enumerate(combinations_with_replacement(range(size), agents - 1)):
            workspace.places[0] = [jitted.place_on(node, kinds) for node in sorted((limits.anchor, *others))]
            workspace.counts[jitted.DEPTH] = -1
            while (outcome := search_states(rules, workspace, _WORK_PER_TURN)) == jitted.WORKING:
                yield None
            if outcome == jitted.FULL:
                raise TooLarge(NO_ROOM)
            if outcome == jitted.LOOP:
                yield _loop_schedule(limits, workspace)
                return
            if (index + 1) % _STARTS_PER_TURN == 0:
                yield None
        yield refutation("dead-states", limits, Evidence(limits.anchor, _dead_states(limits, workspace)))


def descent(task: Task, board: Board) -> Iterator[Finding]:
    """Always ask for better than the best schedule, until that is refuted."""
    return descend(task, board, _StateSearch(task))


def bisection(task: Task, board: Board) -> Iterator[Finding]:
    """Decide ceilings between the lower bound and the best schedule."""
    return ascend(task, board, _StateSearch(task))
