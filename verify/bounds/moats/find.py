"""Search for wide moats. `verify.bounds.moats.check` says what they prove, and has the last word on each."""

import math
import random
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import count
from typing import NamedTuple

import numpy as np

from impl.model.problem import Problem
from impl.numeric.arrays import Array, as_int_array, largest_magnitude
from impl.numeric.costs import between
from verify.bounds.distances import distances
from verify.bounds.moats.check import windows
from verify.bounds.moats.evidence import Evidence
from verify.bounds.moats.families import Family, forest_cuts, rooted, tour_cuts
from verify.bounds.moats.rounding import proofs_of
from verify.bounds.moats.strongest import strongest
from verify.bounds.moats.widths import best_widths, seeded
from verify.bounds.proof import Proof
from verify.bounds.shortest_tour.walks import Walks
from verify.portfolio.board import Board, Finding, Task
from verify.portfolio.shares import FEW_NODES


@dataclass(frozen=True)
class Parameters:
    most_nodes: int = 250  # In a sample, whose nodes are chosen far apart. A larger map first gets moats as a whole.
    largest_map: int = 1200  # Samples need all distances.
    levels: int = 6  # With unequal windows, the whole map gets moats for so many sets of its most urgent nodes.
    patience: int = 6  # Rounds without news, for each watched node, before the search ends.
    plain_rounds: int = 2  # The first rounds take the true distances. Later ones bend them, to get other families.
    noises: tuple[float, ...] = (0, 0.1, 0.3)  # How much longer bending may make a node's distances.
    powers: tuple[float, ...] = (1, 1, 0.9, 0.7)  # A power below 1 favours tight clusters.
    whole_rounds: int = 4  # The first rounds take every node. Later, every other round takes a sample.
    forest_every: int = 8  # One round in so many uses the spanning forest, which suits agents that never meet.
    first_forest: int = 3
    late_shifts: int = 60  # Shifts need SciPy. With `FEW_NODES` on one grid they wait so many rounds, not to load it.


class _Windows(IntEnum):
    """The rounds take these in turn."""

    ALL_NODES = 0  # Every watched node, each with its own window.
    LEVELLED = 1  # Only the nodes up to some window, all treated as having that one.
    URGENT_NODES = 2  # The same nodes, each with its own.


_SEARCH = Parameters()


def _far_apart(distance: Array, among: list[int], wanted: int, draw: random.Random) -> list[int]:
    chosen = [draw.choice(among)]
    gaps = distance[chosen[0], among]
    while len(chosen) < min(wanted, len(among)):
        chosen.append(among[int(gaps.argmax())])
        gaps = np.minimum(gaps, distance[chosen[-1], among])
    return sorted(chosen)


def _spans(problem: Problem, board: Board) -> dict[int, float]:
    """Each watched node's window in ticks, at about the cost that is still open."""
    longest_tour = max(problem.map.edges.values()) * len(problem.map.nodes) ** 2
    aim = between(board.ceiling)[0] if board.ceiling != math.inf else longest_tour * max(problem.peak_weights)
    found = zip(problem.watched, windows(problem, problem.watched, aim or math.inf), strict=True)
    return {node: float(window * problem.map.rate) for node, (window, _) in found if window != math.inf}


class _Clocks(NamedTuple):
    """The map's distances, in `parts` of a tick, once each node's clock is shifted."""

    distance: Array
    parts: int = 1
    shifts: tuple[int, ...] | None = None


def _shifted(task: Task, plain: _Clocks) -> Generator[None, None, _Clocks]:
    from verify.bounds.moats.whole_map import SHIFT_PARTS, clock_shifts

    shifts = yield from clock_shifts(task.problem.map, task.problem.watched, task.seed)
    distance = plain.distance.astype(object) * SHIFT_PARTS + shifts - shifts[:, None]
    return _Clocks(as_int_array(distance, 4 * len(distance) * largest_magnitude(distance)), SHIFT_PARTS, tuple(shifts))


def _two_way(directed: Array) -> Array:
    """With every hop taken either way, which only shortens distances."""
    table: Array = np.minimum(directed, directed.T)
    for middle in range(0 if (table == directed).all() else len(table)):
        table = np.minimum(table, table[:, middle, None] + table[middle])
    return table


def _family(distance: Array, turn: int, draw: random.Random) -> Generator[None, None, Family]:
    """The first turns take the tour's own cuts. Later ones bend the distances, or use the spanning forest."""
    steering = distance
    if turn >= _SEARCH.plain_rounds:
        noise = np.array([draw.random() for _ in distance]) * draw.choice(_SEARCH.noises)
        steering = distance.astype(float) ** draw.choice(_SEARCH.powers) * (1 + (noise[:, None] + noise))
    from_forest = turn % _SEARCH.forest_every == _SEARCH.first_forest
    cuts = forest_cuts(distance) if from_forest else (yield from tour_cuts(steering))
    root = int(distance.max(axis=1).argmin()) if turn == 0 else draw.randrange(len(distance))
    return rooted(cuts, len(distance), root, distance, draw)


def _sample(task: Task, board: Board, clocks: _Clocks, turn: int, draw: random.Random) -> Iterator[Finding]:
    """One round: some nodes, a family of sets over them, and the best widths for it."""
    problem, spans, kind = task.problem, _spans(task.problem, board), _Windows(turn % len(_Windows))
    if len(spans) <= problem.agents:
        return
    levels = sorted(spans.values())[problem.agents :]
    longest = levels[-1] if kind is _Windows.ALL_NODES else draw.choice(levels)
    among = [node for node, span in spans.items() if span <= longest]
    wanted = len(among) if turn < _SEARCH.whole_rounds or turn % 2 else draw.randint(problem.agents + 1, len(among))
    nodes = _far_apart(clocks.distance + clocks.distance.T, among, min(wanted, _SEARCH.most_nodes), draw)
    distance = _two_way(clocks.distance[np.ix_(nodes, nodes)])
    walks, family = Walks(distance), (yield from _family(distance, turn, draw))
    own = np.array([longest if kind is _Windows.LEVELLED else spans[node] for node in nodes]) * clocks.parts
    frame = Evidence(tuple(nodes), (), (), clocks.parts, shifts=clocks.shifts)
    for optimised in (False, True) if turn == 0 else (True,):
        widths = best_widths(family, walks, own, problem.agents) if optimised else seeded(family, walks)
        if widths is not None:
            yield from proofs_of(problem, frame, family, walks, widths, float(board.bounds.continuous))
        yield None


def _whole_map(task: Task, board: Board) -> Iterator[Finding]:
    from verify.bounds.moats.whole_map import whole_map_moats

    problem, spans = task.problem, _spans(task.problem, board)
    levels = sorted(spans.values())[problem.agents :]
    # Tours grow about as the root of their nodes, so the sets are spaced evenly in that.
    shares = np.linspace(1, 0, _SEARCH.levels, endpoint=False) ** 2 if levels else ()
    for longest in dict.fromkeys(levels[math.ceil(share * len(levels)) - 1] for share in shares):
        nodes = [node for node, span in spans.items() if span <= longest]
        for evidence in whole_map_moats(problem, nodes, task.seed):
            yield None if evidence is None else strongest(problem, evidence, float(board.bounds.continuous))


def find(task: Task, board: Board) -> Iterator[Finding]:
    """Round after round, with other nodes and other families, until many rounds have brought nothing."""
    problem, draw, size = task.problem, random.Random(task.seed), len(task.problem.map.nodes)
    if len(problem.watched) <= problem.agents or (problem.objective.over_time and not problem.map.has_deadlines):
        return
    if size > _SEARCH.most_nodes:
        yield from _whole_map(task, board)
    if size > _SEARCH.largest_map or problem.agents >= _SEARCH.most_nodes:
        return
    views, last_news = [_Clocks(distances(problem, range(size)))], 0
    first_shifted = _SEARCH.late_shifts if task.epsilon is None and size <= FEW_NODES else 0
    for turn in count():
        if turn > last_news + _SEARCH.patience * len(problem.watched):
            return
        for clocks in views:
            for proof in _sample(task, board, clocks, turn, draw):
                news = isinstance(proof, Proof) and (proof.bound > board.bounds.continuous or proof.infeasible)
                last_news = turn if news else last_news
                yield proof if news else None
            if len(views) == 1 and not problem.map.two_way and turn >= first_shifted:
                views.append((yield from _shifted(task, clocks)))
