"""When no state repeats: close a segment by routing the agents back to the places where it began."""

from fractions import Fraction
from itertools import pairwise

import numpy as np

from impl.evaluation.evaluate import evaluate
from impl.model.paths import Paths
from impl.model.problem import Objective
from impl.model.schedule import GridStop, Loop, Schedule, joined_walks
from impl.model.strategy import Strategy
from impl.numeric.arrays import Array
from impl.numeric.jit import jit_when_large

_STRETCHES = 48  # The log is split into this many stretches, and each offers its shortest covering segment.
_FINALISTS = 8  # So many of those, the shortest once closed, are built and evaluated.

AgentWalk = list[GridStop]


@jit_when_large
def _covering_starts(node: Array, wanted: Array, starts: Array) -> None:
    """For each row, the latest row from which the rows up to it visit every wanted node; -1 if there is none."""
    seen = np.zeros(len(wanted), dtype=np.int64)
    missing = start = 0
    for other in range(len(wanted)):
        missing += wanted[other]
    for row in range(len(node)):
        seen[node[row]] += 1
        if wanted[node[row]] and seen[node[row]] == 1:
            missing -= 1
        while start < row and (seen[node[start]] > 1 or not wanted[node[start]]):
            seen[node[start]] -= 1
            start += 1
        starts[row] = start if missing == 0 else -1


def _covering_segments(strategy: Strategy, watched: list[int]) -> list[slice]:
    """Short runs of rows that visit every watched node that the log visits. No gap outlasts the period."""
    wanted = np.zeros(len(strategy.map.nodes), dtype=np.int64)
    wanted[np.intersect1d(strategy.node, np.array(watched, dtype=np.int64))] = 1
    starts = np.empty(len(strategy), dtype=np.int64)
    _covering_starts(strategy.node, wanted, starts)
    stretches = [rows for rows in np.array_split(np.flatnonzero(starts >= 0), _STRETCHES) if len(rows)]
    ends = [rows[(strategy.time[rows] - strategy.time[starts[rows]]).argmin()] for rows in stretches]
    return [slice(int(starts[end]), int(end) + 1) for end in ends]


def _agent_walks(strategy: Strategy, rows: slice, ticks: int, paths: Paths, watched: list[int]) -> list[AgentWalk]:
    """Each agent's part of the segment. Nodes that the log never visits are added, nearest first."""
    walks: list[AgentWalk] = [[] for _ in strategy.agents]
    steps = (strategy.time[rows] - strategy.time[rows.start]) // ticks
    for agent, node, time in zip(
        strategy.agent[rows].tolist(), strategy.node[rows].tolist(), steps.tolist(), strict=True
    ):
        walks[agent].append((node, time))
    for agent, walk in enumerate(walks):
        if not walk:
            walk.append((int(strategy.node[strategy.links[1][agent]]), 0))
    missed = set(watched) - {node for walk in walks for node, _ in walk}
    while missed:
        walk = min(walks, key=lambda walk: walk[-1][1])
        source, clock = walk[-1]
        target = min((paths.distance(source, node), node) for node in missed)[1]
        for node in [*paths.route(source, target)[1:], target]:
            walk.append((node, clock + paths.distance(source, node)))
            missed.discard(node)
    return walks


def _matching(needs: list[list[int]], limit: int) -> list[int] | None:
    """A walk for each agent to take over within `limit`, found by augmenting paths, or None if that is impossible.

    `needs[agent][walk]` is the shortest period in which the agent reaches the start of the walk in time.
    """
    taker_of: dict[int, int] = {}
    walk_of = [-1] * len(needs)
    for agent in range(len(needs)):
        reached_by: dict[int, int] = {}
        queue = [agent]
        free = -1
        for asker in queue:
            reached = [walk for walk, need in enumerate(needs[asker]) if need <= limit and walk not in reached_by]
            reached_by |= dict.fromkeys(reached, asker)
            free = next((walk for walk in reached if walk not in taker_of), -1)
            if free >= 0:
                break
            queue += [taker_of[walk] for walk in reached]
        if free < 0:
            return None
        while free >= 0:
            asker = reached_by[free]
            taker_of[free] = asker
            walk_of[asker], free = free, walk_of[asker]
    return walk_of


def _shortest_closure(walks: list[AgentWalk], paths: Paths) -> tuple[int, list[int]]:
    """The shortest period in steps, and the handover with which every agent reaches the start of a walk in time."""
    lasts = [walk[-1] for walk in walks]
    firsts = [walk[0] for walk in walks]
    needs = [[left + paths.distance(source, target) - due for target, due in firsts] for source, left in lasts]
    limits = sorted({max(need, 1) for row in needs for need in row})
    low, high = 0, len(limits) - 1
    handover = list(range(len(walks)))
    while low < high:
        middle = (low + high) // 2
        if found := _matching(needs, limits[middle]):
            high = middle
            handover = found
        else:
            low = middle + 1
    return limits[high], handover


def _close_walks(walks: list[AgentWalk], period: int, handover: list[int], paths: Paths, step: Fraction) -> Schedule:
    """The schedule in which each agent ends its walk with a shortest path to the start of the one it takes over."""
    extended = []
    for walk, taken in zip(walks, handover, strict=True):
        source, clock = walk[-1]
        home = paths.route(source, walks[taken][0][0])
        extended.append(walk + [(node, clock + paths.distance(source, node)) for node in home[1:]])
    loops = []
    for cycle, joined in joined_walks(extended, handover, period):
        # An agent that is already where the next walk begins stays, so the earlier departure goes.
        stops = [stop for stop, after in pairwise([*joined, joined[0]]) if stop[0] != after[0]] or joined[:1]
        loops.append(Loop([node for node, _ in stops], [time * step for _, time in stops], len(cycle)))
    return Schedule.from_loops(paths.map, period * step, loops)


def stitch(discrete: Strategy, step: Fraction, objective: Objective) -> tuple[Schedule, Fraction, Fraction]:
    """The cheapest of several closed segments, with the times at which it begins and ends in `discrete`."""
    paths = Paths.in_steps(discrete.map, step)
    watched = objective.watched(discrete.map)
    ticks = int(step * discrete.rate)
    closures = []
    for rows in _covering_segments(discrete, watched):
        period, handover = _shortest_closure(_agent_walks(discrete, rows, ticks, paths, watched), paths)
        closures.append((period, rows.start, rows.stop, handover))
    finalists = []
    for period, start, stop, handover in sorted(closures)[:_FINALISTS]:
        walks = _agent_walks(discrete, slice(start, stop), ticks, paths, watched)
        begin, end = discrete.moment(discrete.time[start]), discrete.moment(discrete.time[stop - 1])
        finalists.append((_close_walks(walks, period, handover, paths, step), begin, end))
    return min(finalists, key=lambda finalist: evaluate(finalist[0], objective).cost)
