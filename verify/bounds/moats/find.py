"""Search for wide moats. `verify.bounds.moats.check` says what they prove, and has the last word on each."""

import math
import random
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from itertools import count

import numpy as np

from impl.costs import between
from impl.kernels import Array
from impl.problem import Problem
from verify.bounds.distances import distances
from verify.bounds.moats.check import windows
from verify.bounds.moats.families import Family, forest_cuts, rooted, tour_cuts
from verify.bounds.moats.rounding import proofs_of
from verify.bounds.moats.widths import best_widths, seeded
from verify.bounds.shortest_tour.walks import Walks
from verify.portfolio.board import Board, Finding, Task
from verify.schedules.tours import MAX_MATRIX_NODES


@dataclass(frozen=True)
class Parameters:
    most_nodes: int = 250  # A larger map is bounded through so many of its nodes, chosen far apart.
    patience: int = 6  # Rounds without news, for each watched node, before the search ends.
    plain_rounds: int = 2  # The first rounds take the true distances. Later ones bend them, to get other families.
    noises: tuple[float, ...] = (0, 0.1, 0.3)  # How much longer bending may make a node's distances.
    powers: tuple[float, ...] = (1, 1, 0.9, 0.7)  # A power below 1 favours tight clusters.
    whole_rounds: int = 4  # The first rounds take every node. Later, every other round takes a sample.
    forest_every: int = 8  # One round in so many uses the spanning forest, which suits agents that never meet.
    first_forest: int = 3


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


def _spans(problem: Problem, board: Board, everywhere: Array) -> dict[int, float]:
    """Each watched node's window in ticks, at about the cost that is still open."""
    reach = Fraction(int(everywhere.max()) * len(everywhere), problem.map.rate) * max(problem.peak_weights)
    aim = between(board.ceiling)[0] if board.ceiling != math.inf else reach
    found = zip(problem.watched, windows(problem, problem.watched, aim), strict=True)
    return {node: float(window * problem.map.rate) for node, (window, _) in found}


def _two_way_distances(problem: Problem) -> Array:
    """With every edge taken either way, which only shortens distances."""
    directed = distances(problem, range(len(problem.map.nodes)))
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


def find(task: Task, board: Board) -> Iterator[Finding]:
    """Round after round, with other nodes and other families, until many rounds have brought nothing."""
    problem, draw = task.problem, random.Random(task.seed)
    if (
        problem.objective.over_time
        or len(problem.watched) <= problem.agents
        or len(problem.map.nodes) > MAX_MATRIX_NODES
    ):
        return
    everywhere, last_news = _two_way_distances(problem), 0
    for turn in count():
        if turn > last_news + _SEARCH.patience * len(problem.watched):
            return
        spans, kind = _spans(problem, board, everywhere), _Windows(turn % len(_Windows))
        longest = (
            max(spans.values()) if kind is _Windows.ALL_NODES else draw.choice(sorted(spans.values())[problem.agents :])
        )
        among = [node for node, span in spans.items() if span <= longest]
        wanted = (
            _SEARCH.most_nodes
            if turn < _SEARCH.whole_rounds or turn % 2
            else draw.randint(problem.agents + 1, len(among))
        )
        nodes = _far_apart(everywhere, among, min(wanted, _SEARCH.most_nodes), draw)
        distance = everywhere[np.ix_(nodes, nodes)]
        walks, family = Walks(distance), (yield from _family(distance, turn, draw))
        own = np.array([longest if kind is _Windows.LEVELLED else spans[node] for node in nodes])
        for optimised in (False, True) if turn == 0 else (True,):
            widths = best_widths(family, walks, own, problem.agents) if optimised else seeded(family, walks)
            if widths is not None:
                for proof in proofs_of(problem, nodes, family, walks, widths, float(board.bounds.continuous)):
                    if proof.bound > board.bounds.continuous or proof.infeasible:
                        last_news = turn
                        yield proof
            yield None
