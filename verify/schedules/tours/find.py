"""Shorten one tour for as long as that keeps succeeding, on a map of any size."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from impl.baselines.tours import Team, evenly_spaced, nearest_neighbour_tour
from impl.model.paths import Paths
from impl.numeric.arrays import Array
from impl.numeric.jit import compiled
from verify.portfolio.board import Board, Finding, Task
from verify.schedules.tours import jitted
from verify.schedules.tours.districts import district_teams, far_apart_parts


@dataclass(frozen=True)
class TourSearchParameters:
    fewest_stops: int = 9  # Below this, the other engines find the best tour at once.
    whole_balls: int = 1100  # Up to so many stops, each ball holds them all.
    ball_entries: int = 2**21  # Beyond that, all balls together hold about so many: some tens of megabytes.
    smallest_ball: int = 16
    plain_candidates: int = 5
    candidates: int = 8
    two_way_breadth: tuple[int, ...] = (8, 5, 4, 3)  # Moves of up to five hops, as LKH's are.
    one_way_breadth: tuple[int, ...] = (8, 6, 5, 4, 3, 2)  # With no reversals there are fewer moves, so they go deeper.
    kick_reach: int = 6
    tolerance: float = 0.1  # In mean hops. Keeping slightly longer tours lets the search leave a local optimum.
    cycle: int = 60_000  # The work for each stop over which that tolerance falls to 0. It then starts again.
    turn: int = 2_000_000  # Work, in nodes of the search: some hundredths of a second.
    fewest_turns: int = 16  # In a cycle.
    patience: int = 12  # Cycles without a shorter tour before the search ends.
    stops_per_turn: int = 200  # Building and evaluating a schedule takes about one turn for so many stops.
    expected_gain: float = 0.5  # A first tour may yet shrink by this share, and later ones by ever less.
    last_expected_gain: float = 0.02  # A tour that misses a deadline by more than these two is given up.


_TOUR_SEARCH = TourSearchParameters()
_LONGEST_PATH = 2**40  # Lengths are scaled to stay below this, which leaves room for a stop's number beside them.
_JOURNAL_ROWS_PER_STOP = 32
_SPARE_JOURNAL_ROWS = 10_000


def _make_graph(paths: Paths, stops: list[int]) -> tuple[jitted.SparseGraph, int]:
    """The map for the compiled code, and what one unit of its lengths is in those of `paths`."""
    size = len(paths.map.nodes)
    source, target = paths.map.ends
    number = np.argsort(np.concatenate([stops, np.setdiff1d(np.arange(size), stops)]).astype(np.int64))
    order = np.argsort(number[source], kind="stable")
    grain = 1 + int(paths.lengths.max()) * size // _LONGEST_PATH
    lengths = np.maximum(paths.lengths // grain, 1).astype(np.int64)[order]
    first_edge = np.searchsorted(number[source][order], np.arange(size + 1))
    graph = jitted.SparseGraph(
        first_edge=first_edge,
        target=number[target][order],
        length=lengths,
        reached=np.full(size, jitted.FAR),
        touched=np.zeros(size, dtype=np.int64),
        heap=np.zeros(len(source) + 1, dtype=np.int64),
    )
    return graph, grain


def _make_balls(graph: jitted.SparseGraph, stops: int) -> jitted.Balls:
    ball_size = stops
    if stops > _TOUR_SEARCH.whole_balls:
        ball_size = min(stops, max(_TOUR_SEARCH.smallest_ball, _TOUR_SEARCH.ball_entries // stops))
    shape = (stops, _TOUR_SEARCH.candidates)
    slots = 2 << (ball_size * 3 // 4).bit_length()  # A power of 2 that leaves each hash table at most two thirds full.
    entries = np.full((stops, slots), -1)
    balls = jitted.Balls(entries, np.zeros(stops, dtype=np.int64), np.full(shape, -1), np.full(shape, jitted.FAR))
    nearest = np.zeros((stops, ball_size), dtype=np.int64)
    compiled(jitted.fill_balls)(graph, balls, nearest, _TOUR_SEARCH.plain_candidates)
    return balls


def _make_tour(order: Array, hops: Array) -> jitted.Tour:
    size = len(order)
    journal = np.zeros((_JOURNAL_ROWS_PER_STOP * size + _SPARE_JOURNAL_ROWS, 2), dtype=np.int64)
    counts = np.array([hops.sum(), size, 0, 0])
    return jitted.Tour(
        stop=order,
        hop=hops,
        place=np.argsort(order),
        queue=order.copy(),
        waiting=np.ones(size, dtype=np.int64),
        journal=journal,
        counts=counts,
    )


def shorter_tours(paths: Paths, stops: list[int], seed: int, patience: int) -> Iterator[list[int] | None]:
    """Ever shorter tours through `stops`, which are in increasing order. Yields None after each turn without one."""
    graph, grain = _make_graph(paths, stops)
    draw = random.Random(seed)
    size = len(stops)
    balls = _make_balls(graph, size)
    first = nearest_neighbour_tour(paths, stops)
    yield None
    hops = [max(1, distance // grain) for distance in map(paths.distance, first, first[1:] + first[:1])]
    tour = _make_tour(np.searchsorted(stops, first), np.array(hops))
    move = jitted.KOptMove(*np.zeros((len(jitted.KOptMove._fields), 2 * jitted.MOST_CUTS), dtype=np.int64))
    breadth = np.array(_TOUR_SEARCH.two_way_breadth if paths.map.two_way else _TOUR_SEARCH.one_way_breadth)
    work = min(_TOUR_SEARCH.turn, _TOUR_SEARCH.cycle * size // _TOUR_SEARCH.fewest_turns)
    turns = _TOUR_SEARCH.cycle * size // work
    best = tour.counts[jitted.LENGTH]
    stale = 0
    while stale < patience:
        stale += 1
        for turn in range(turns):
            tolerance = _TOUR_SEARCH.tolerance * (1 - turn / turns) * best / size
            settings = jitted.KOptSettings(
                paths.map.two_way, breadth, _TOUR_SEARCH.kick_reach, tolerance, work, draw.getrandbits(31)
            )
            compiled(jitted.shorten)(graph, balls, tour, move, settings)
            if tour.counts[jitted.LENGTH] < best:
                best = tour.counts[jitted.LENGTH]
                stale = 0
                yield np.array(stops)[tour.stop].tolist()
            else:
                yield None


def _lateness(paths: Paths, step: Fraction, teams: list[Team]) -> float:
    """The largest ratio of a team's pace to a deadline of its stops."""
    ratios = [0.0]
    for stops, crew in teams:
        pace = Fraction(sum(map(paths.distance, stops, [*stops[1:], stops[0]])), crew) * step
        deadlines = (paths.map.deadlines[stop] for stop in stops)
        tightest = min((deadline for deadline in deadlines if deadline is not None), default=None)
        if tightest is not None:
            ratios.append(float(pace / max(tightest, step)))
    return max(ratios)


def find(task: Task, board: Board) -> Iterator[Finding]:
    problem = task.problem
    size = len(task.problem.watched)
    if size < max(_TOUR_SEARCH.fewest_stops, problem.agents + 1):
        return
    paths = Paths.in_steps(problem.map, task.step)
    parts = far_apart_parts(problem)
    # On a large map every turn finds a shorter tour, and making a schedule of each would take most of the time.
    turns_between = size // _TOUR_SEARCH.stops_per_turn
    waited = 0
    unsent = None
    lateness = 0.0
    patience = _TOUR_SEARCH.patience if problem.all_alike else 1  # Where nodes differ, one tour is only a fallback.
    for turn, tour in enumerate(shorter_tours(paths, problem.watched, task.seed, patience), 1):
        unsent = tour or unsent
        waited += 1
        if unsent and waited > turns_between:
            teams = district_teams(paths, unsent, parts, problem.agents)
            waited = 0
            unsent = None
            lateness = _lateness(paths, task.step, teams)
            yield evenly_spaced(paths, task.step, teams)
        elif lateness > 1 + _TOUR_SEARCH.expected_gain * (turns_between + 1) / turn + _TOUR_SEARCH.last_expected_gain:
            return
        else:
            yield None
    if unsent:
        yield evenly_spaced(paths, task.step, district_teams(paths, unsent, parts, problem.agents))
