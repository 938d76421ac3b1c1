"""Shorten one tour for as long as that brings news, on a map of any size."""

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
from verify.schedules.tours.districts import districts, far_apart_parts


@dataclass(frozen=True)
class Parameters:
    fewest_stops: int = 9  # Below this, the other engines find the best tour at once.
    whole_balls: int = 1100  # Up to so many stops, each ball holds them all.
    ball_entries: int = 2**21  # Beyond that, all balls together hold about so many: some tens of megabytes.
    smallest_ball: int = 16
    plain_candidates: int = 5
    candidates: int = 8
    two_way_breadth: tuple[int, ...] = (8, 5, 4, 3)  # Moves of up to five hops, as LKH's are.
    one_way_breadth: tuple[int, ...] = (8, 6, 5, 4, 3, 2)  # With no reversals there are fewer moves, so they go deeper.
    kick_reach: int = 6
    tolerance: float = 0.1  # In mean hops. Keeping slightly longer tours lets the search leave a valley.
    cycle: int = 60_000  # The work for each stop over which that tolerance falls to 0. It then starts again.
    turn: int = 2_000_000  # Work, in nodes of the search: some hundredths of a second.
    patience: int = 12  # Cycles without a shorter tour before the search ends.
    stops_per_turn: int = 200  # Building and evaluating a schedule takes about one turn for so many stops.
    hope: float = 0.5  # A first tour may yet shrink by this share, and later ones by ever less.
    last_hope: float = 0.02  # A tour that misses a deadline by more than these two is given up.


_SEARCH = Parameters()
_LONGEST_PATH = 2**40  # Lengths are scaled to stay below this, which leaves room for a stop's number beside them.


def _streets(paths: Paths, stops: list[int]) -> tuple[jitted.Streets, int]:
    """Also returns what one unit of its lengths is, in those of `paths`."""
    size, (source, target) = len(paths.map.nodes), paths.map.ends
    number = np.argsort(np.concatenate([stops, np.setdiff1d(np.arange(size), stops)]).astype(np.int64))
    order = np.argsort(number[source], kind="stable")
    grain = 1 + int(paths.lengths.max()) * size // _LONGEST_PATH
    lengths = np.maximum(paths.lengths // grain, 1).astype(np.int64)[order]
    first_edge = np.searchsorted(number[source][order], np.arange(size + 1))
    room = np.full(size, jitted.FAR), np.zeros(size, dtype=np.int64), np.zeros(len(source) + 1, dtype=np.int64)
    return jitted.Streets(first_edge, number[target][order], lengths, *room), grain


def _balls(streets: jitted.Streets, stops: int) -> jitted.Balls:
    known = stops if stops <= _SEARCH.whole_balls else max(_SEARCH.smallest_ball, _SEARCH.ball_entries // stops)
    known = min(known, stops)
    shape = (stops, _SEARCH.candidates)
    entries = np.full((stops, 2 << (known * 3 // 4).bit_length()), -1)
    balls = jitted.Balls(entries, np.zeros(stops, dtype=np.int64), np.full(shape, -1), np.full(shape, jitted.FAR))
    compiled(jitted.survey)(streets, balls, np.zeros((stops, known), dtype=np.int64), _SEARCH.plain_candidates)
    return balls


def _tour(order: Array, hops: Array) -> jitted.Tour:
    size = len(order)
    journal = np.zeros((32 * size + 10_000, 2), dtype=np.int64)
    counts = np.array([hops.sum(), size, 0, 0])
    return jitted.Tour(order, hops, np.argsort(order), order.copy(), np.ones(size, dtype=np.int64), journal, counts)


def shorter_tours(paths: Paths, stops: list[int], seed: int, patience: int) -> Iterator[list[int] | None]:
    """Ever shorter tours through `stops`, which are in increasing order. Yields None after each turn without one."""
    (streets, grain), draw, size = _streets(paths, stops), random.Random(seed), len(stops)
    balls, first = _balls(streets, size), nearest_neighbour_tour(paths, stops)
    yield None
    hops = [max(1, distance // grain) for distance in map(paths.distance, first, first[1:] + first[:1])]
    tour = _tour(np.searchsorted(stops, first), np.array(hops))
    move = jitted.KOptMove(*np.zeros((len(jitted.KOptMove._fields), 2 * jitted.MOST_CUTS), dtype=np.int64))
    breadth = np.array(_SEARCH.two_way_breadth if paths.map.two_way else _SEARCH.one_way_breadth)
    work = min(_SEARCH.turn, _SEARCH.cycle * size // 16)
    turns, best, stale = _SEARCH.cycle * size // work, tour.counts[jitted.LENGTH], 0
    while stale < patience:
        stale += 1
        for turn in range(turns):
            tolerance = _SEARCH.tolerance * (1 - turn / turns) * best / size
            effort = jitted.Effort(
                paths.map.two_way, breadth, _SEARCH.kick_reach, tolerance, work, draw.getrandbits(31)
            )
            compiled(jitted.shorten)(streets, balls, tour, move, effort)
            if tour.counts[jitted.LENGTH] < best:
                best, stale = tour.counts[jitted.LENGTH], 0
                yield np.array(stops)[tour.stop].tolist()
            else:
                yield None


def _lateness(paths: Paths, step: Fraction, teams: list[Team]) -> float:
    """The largest ratio of a team's pace to a deadline of its stops."""
    ratios = [0.0]
    for stops, crew in teams:
        pace = Fraction(sum(map(paths.distance, stops, [*stops[1:], stops[0]])), crew) * step
        limits = [limit for stop in stops if (limit := paths.map.deadlines[stop]) is not None]
        ratios += [float(pace / max(min(limits), step))] if limits else []
    return max(ratios)


def find(task: Task, board: Board) -> Iterator[Finding]:
    problem, size = task.problem, len(task.problem.watched)
    if size < max(_SEARCH.fewest_stops, problem.agents + 1):
        return
    paths, parts = Paths.in_steps(problem.map, task.step), far_apart_parts(problem)
    # On a large map news comes at every turn, and passing it all on would take most of the time.
    pause, waited, unsent, lateness = size // _SEARCH.stops_per_turn, 0, None, 0.0
    patience = _SEARCH.patience if problem.all_alike else 1  # Where nodes differ, one tour is only a fallback.
    for turn, tour in enumerate(shorter_tours(paths, problem.watched, task.seed, patience), 1):
        unsent, waited = tour or unsent, waited + 1
        if unsent and waited > pause:
            teams = districts(paths, unsent, parts, problem.agents)
            waited, unsent, lateness = 0, None, _lateness(paths, task.step, teams)
            yield evenly_spaced(paths, task.step, teams)
        elif lateness > 1 + _SEARCH.hope * (pause + 1) / turn + _SEARCH.last_hope:
            return
        else:
            yield None
    if unsent:
        yield evenly_spaced(paths, task.step, districts(paths, unsent, parts, problem.agents))
