"""The best cyclic solution for two agents: from every split of a few nodes, or from the splits that a tour suggests."""

from collections.abc import Generator, Iterator
from fractions import Fraction

import numpy as np

from impl.numeric.arrays import Array
from verify.bounds.distances import distances, heaviest_nodes
from verify.bounds.proof import Proof, TooLarge
from verify.bounds.shortest_tour.find import schedule_for_teams, ticks_to_beat
from verify.bounds.shortest_tour.tree import TourBound, branch_and_cut
from verify.bounds.shortest_tour.walks import Walks
from verify.bounds.two_agent_cyclic.check import MAX_SUBSET_NODES, cuts_relied_on, on_one_side
from verify.bounds.two_agent_cyclic.evidence import Evidence, Part
from verify.bounds.two_agent_cyclic.subsets import best_splits, table_bytes
from verify.portfolio.board import Board, Finding, Task

_MOST_NODES = 200  # It bounds a tour for nearly every node, and the checker replays them all.


def _bound_tour(
    distance: Array, stops: list[int], enough: Fraction | float
) -> Generator[None, None, tuple[TourBound | None, list[int]]]:
    """A lower bound on the tours of `stops`, and a tour that attains it if it is less than `enough`.

    A single stop gets no bound.
    """
    bound = None
    tour = stops
    if len(stops) <= 1:
        return bound, tour
    for found in branch_and_cut(Walks(distance[np.ix_(stops, stops)]), lambda: enough):
        if isinstance(found, TourBound):
            bound = found
        elif found:
            tour = [stops[place] for place in found]
        yield None
    return bound, tour


def split_along_tour_cuts(task: Task, board: Board, distance: Array) -> Iterator[Finding]:
    """A cheaper pair of tours must split the nodes along a cut of the whole tour's proof, so those are tried."""
    weight, nodes = heaviest_nodes(task.problem)
    everything = frozenset(range(len(distance)))
    tick_cost = weight / task.problem.map.rate
    whole, tour = yield from _bound_tour(distance, sorted(everything), 2 * ticks_to_beat(board, tick_cost))
    assert whole is not None
    yield schedule_for_teams(task, nodes, [(tour, 2)])
    least = Fraction(whole.length, 2)
    parts: dict[frozenset[int], Part] = {}
    # The most even cuts come first: their sides are small, so each settles many of the others.
    for cut in sorted(cuts_relied_on(whole.evidence), key=lambda cut: abs(2 * len(cut) - len(everything))):
        if any(on_one_side(part, cut) for part in parts):
            continue
        bounds, tours = [], []
        for side in sorted(map(sorted, (cut, everything - cut)), key=len, reverse=True):
            bound, tour = yield from _bound_tour(distance, side, least)
            if bound:
                bounds.append((bound.length, Part(tuple(side), bound.evidence)))
            tours.append((tour, 1))
            if bound and bound.length >= least:
                break
        else:
            yield schedule_for_teams(task, nodes, list(tours))
        length, part = max(bounds, key=lambda bound: bound[0])
        least = min(least, Fraction(length))
        parts[frozenset(part.nodes)] = part
    yield Proof("two-agent-cyclic", least * tick_cost, evidence=Evidence(whole.evidence, tuple(parts.values())))


def find(task: Task, board: Board) -> Iterator[Finding]:
    weight, nodes = heaviest_nodes(task.problem)
    size = len(nodes)
    if task.problem.agents != 2 or not weight or size <= 2:
        return
    if size > _MOST_NODES:
        raise TooLarge(f"it takes at most {_MOST_NODES} nodes")
    distance = distances(task.problem, nodes)
    if (distance != distance.T).any():
        return
    if size > MAX_SUBSET_NODES or table_bytes(size) > task.memory:
        yield from split_along_tour_cuts(task, board, distance)
        return
    least, options = best_splits(distance)
    yield from (schedule_for_teams(task, nodes, teams) for teams in options)
    yield Proof("two-agent-cyclic", weight * least / task.problem.map.rate, evidence=Evidence())
