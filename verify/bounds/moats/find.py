"""Search for wide moats. `verify.bounds.moats.check` says what they prove, and confirms each bound."""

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
from verify.bounds.moats.check import node_windows_at
from verify.bounds.moats.evidence import Evidence
from verify.bounds.moats.families import Family, family_from_cuts, forest_cuts, tour_cuts
from verify.bounds.moats.rounding import proofs_from_widths
from verify.bounds.moats.strongest import strongest_proof
from verify.bounds.moats.widths import best_widths, initial_widths
from verify.bounds.proof import Proof
from verify.bounds.shortest_tour.walks import Walks
from verify.portfolio.board import Board, Finding, Task
from verify.portfolio.shares import SMALL_CASE_NODES


@dataclass(frozen=True)
class MoatSearchParameters:
    most_nodes: int = 250  # In a sample, whose nodes are chosen far apart. A larger map first gets moats as a whole.
    largest_map: int = 1200  # Samples need all distances.
    levels: int = 6  # With unequal windows, the whole map gets moats for so many sets of its most urgent nodes.
    patience: int = 6  # Iterations without a better bound, for each watched node, before the search ends.
    plain_iterations: int = 2  # The first take the true distances. Later ones distort them, to get other families.
    noises: tuple[float, ...] = (0, 0.1, 0.3)  # How much longer distortion may make a node's distances.
    powers: tuple[float, ...] = (1, 1, 0.9, 0.7)  # Distances are raised to one. Below 1, it favours tight clusters.
    whole_iterations: int = 4  # The first take every node. Later, every other iteration takes a sample.
    forest_every: int = 8  # One iteration in so many uses the spanning forest, which suits agents that never meet.
    first_forest: int = 3
    late_shifts: int = 60  # Shifts load SciPy. With `SMALL_CASE_NODES` on one grid, they wait for so many iterations.


class _Windows(IntEnum):
    """Which nodes an iteration takes, and with what windows. The iterations cycle through these."""

    ALL_NODES = 0  # Every watched node, each with its own window.
    LEVELLED = 1  # Only the nodes up to some window, all treated as having that one.
    URGENT_NODES = 2  # The same nodes, each with its own.


_MOAT_SEARCH = MoatSearchParameters()


def _far_apart_nodes(distance: Array, among: list[int], wanted: int, draw: random.Random) -> list[int]:
    """Start from a random node, and keep adding the one that is farthest from all those chosen."""
    chosen = [draw.choice(among)]
    to_chosen = distance[chosen[0], among]
    while len(chosen) < min(wanted, len(among)):
        chosen.append(among[int(to_chosen.argmax())])
        to_chosen = np.minimum(to_chosen, distance[chosen[-1], among])
    return sorted(chosen)


def _windows_in_ticks(problem: Problem, board: Board) -> dict[int, float]:
    """Each watched node's window in ticks, at the best cost so far or, with none, at a cost that is surely higher."""
    longest_tour = max(problem.map.edges.values()) * len(problem.map.nodes) ** 2
    aim = between(board.ceiling)[0] if board.ceiling != math.inf else longest_tour * max(problem.weights)
    found = zip(problem.watched, node_windows_at(problem, problem.watched, aim or math.inf), strict=True)
    return {node: float(window * problem.map.rate) for node, (window, _) in found if window != math.inf}


class _Distances(NamedTuple):
    """The map's distances, in `parts` of a tick, once each node's clock is shifted."""

    distance: Array
    round_trip: Array  # There and back.
    parts: int = 1
    shifts: tuple[int, ...] | None = None


def _plain_distances(problem: Problem) -> _Distances:
    distance = distances(problem, range(len(problem.map.nodes)))
    return _Distances(distance, distance + distance.T)


def _shifted_distances(task: Task, plain: _Distances) -> Generator[None, None, _Distances]:
    from verify.bounds.moats.whole_map import SHIFT_PARTS, clock_shifts

    shifts = yield from clock_shifts(task.problem.map, task.problem.watched, task.seed)
    distance = plain.distance.astype(object) * SHIFT_PARTS + shifts - shifts[:, None]
    distance = as_int_array(distance, 4 * len(distance) * largest_magnitude(distance))
    return _Distances(distance, distance + distance.T, SHIFT_PARTS, tuple(shifts))


def _symmetric_distances(directed: Array) -> Array:
    """The distances if every hop may be taken either way, which only shortens them."""
    table: Array = np.minimum(directed, directed.T)
    if (table != directed).any():
        for middle in range(len(table)):
            table = np.minimum(table, table[:, middle, None] + table[middle])
    return table


def _choose_family(distance: Array, iteration: int, draw: random.Random) -> Generator[None, None, Family]:
    """The first iterations take the tour's own cuts. Later ones distort the distances, or use the spanning forest."""
    distorted = distance
    if iteration >= _MOAT_SEARCH.plain_iterations:
        noise = np.array([draw.random() for _ in distance]) * draw.choice(_MOAT_SEARCH.noises)
        distorted = distance.astype(float) ** draw.choice(_MOAT_SEARCH.powers) * (1 + (noise[:, None] + noise))
    if iteration % _MOAT_SEARCH.forest_every == _MOAT_SEARCH.first_forest:
        cuts = forest_cuts(distance)
    else:
        cuts = yield from tour_cuts(distorted)
    root = int(distance.max(axis=1).argmin()) if iteration == 0 else draw.randrange(len(distance))
    return family_from_cuts(cuts, len(distance), root, distance, draw)


def _try_sample(task: Task, board: Board, table: _Distances, iteration: int, draw: random.Random) -> Iterator[Finding]:
    """One iteration: choose some nodes, a family of sets over them, and the best widths for it."""
    problem = task.problem
    windows = _windows_in_ticks(problem, board)
    if len(windows) <= problem.agents:
        return
    kind = _Windows(iteration % len(_Windows))
    levels = sorted(windows.values())[problem.agents :]
    longest = levels[-1] if kind is _Windows.ALL_NODES else draw.choice(levels)
    among = [node for node, window in windows.items() if window <= longest]
    takes_all = iteration < _MOAT_SEARCH.whole_iterations or iteration % 2 == 1
    wanted = len(among) if takes_all else draw.randint(problem.agents + 1, len(among))
    nodes = _far_apart_nodes(table.round_trip, among, min(wanted, _MOAT_SEARCH.most_nodes), draw)
    distance = _symmetric_distances(table.distance[np.ix_(nodes, nodes)])
    walks = Walks(distance)
    family = yield from _choose_family(distance, iteration, draw)
    template = Evidence(tuple(nodes), (), (), table.parts, shifts=table.shifts)

    def proofs(widths: Array) -> Iterator[Proof]:
        return proofs_from_widths(problem, template, family, walks, widths, float(board.bounds.continuous))

    if iteration == 0:  # These widths need no search, so a first bound comes early.
        yield from proofs(initial_widths(family, walks))
        yield None
    own_windows = np.array([longest if kind is _Windows.LEVELLED else windows[node] for node in nodes]) * table.parts
    widths = best_widths(family, walks, own_windows, problem.agents)
    if widths is not None:
        yield from proofs(widths)
    yield None


def _try_whole_map(task: Task, board: Board) -> Iterator[Finding]:
    """Moats around all the watched nodes of a large map, and then around ever fewer of the most urgent."""
    from verify.bounds.moats.whole_map import whole_map_moats

    problem = task.problem
    windows = _windows_in_ticks(task.problem, board)
    levels = sorted(windows.values())[problem.agents :]
    if not levels:
        return
    # A tour's length grows about as the square root of its number of nodes, so the sets are spaced evenly in that.
    shares = np.linspace(1, 0, _MOAT_SEARCH.levels, endpoint=False) ** 2
    for longest in dict.fromkeys(levels[math.ceil(share * len(levels)) - 1] for share in shares):
        nodes = [node for node, window in windows.items() if window <= longest]
        for evidence in whole_map_moats(problem, nodes, task.seed):
            yield None if evidence is None else strongest_proof(problem, evidence, float(board.bounds.continuous))


def find(task: Task, board: Board) -> Iterator[Finding]:
    """Try other nodes and other families, until many iterations have brought no better bound."""
    problem = task.problem
    draw = random.Random(task.seed)
    size = len(task.problem.map.nodes)
    if len(problem.watched) <= problem.agents:
        return
    if size > _MOAT_SEARCH.most_nodes:
        yield from _try_whole_map(task, board)
    if size > _MOAT_SEARCH.largest_map or problem.agents >= _MOAT_SEARCH.most_nodes:
        return
    tables = [_plain_distances(problem)]
    last_improved = 0
    first_shifted = _MOAT_SEARCH.late_shifts if task.epsilon is None and size <= SMALL_CASE_NODES else 0
    for iteration in count():
        if iteration > last_improved + _MOAT_SEARCH.patience * len(problem.watched):
            return
        for table in tables:
            for proof in _try_sample(task, board, table, iteration, draw):
                if isinstance(proof, Proof) and (proof.bound > board.bounds.continuous or proof.infeasible):
                    last_improved = iteration
                    yield proof
                else:
                    yield None
            if len(tables) == 1 and not problem.map.two_way and iteration >= first_shifted:
                shifted = yield from _shifted_distances(task, table)
                tables.append(shifted)  # The loop takes it next, in this same iteration.
