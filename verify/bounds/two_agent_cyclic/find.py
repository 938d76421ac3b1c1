"""The best cyclic solution for two agents: from every split of a few nodes, or from the splits that a tour suggests."""

from collections.abc import Generator, Iterator
from fractions import Fraction

import numpy as np

from impl.numeric.arrays import Array
from verify.bounds.distances import distances, heaviest
from verify.bounds.proof import Proof, TooLarge
from verify.bounds.shortest_tour.find import schedule_of, ticks_to_beat
from verify.bounds.shortest_tour.tree import Floor, branch_and_cut
from verify.bounds.shortest_tour.walks import Walks
from verify.bounds.two_agent_cyclic.check import MAX_SUBSET_NODES, cuts_relied_on, on_one_side
from verify.bounds.two_agent_cyclic.evidence import Evidence, Part
from verify.bounds.two_agent_cyclic.subsets import best_splits
from verify.portfolio.board import Board, Finding, Task

_MOST_NODES = 200  # It bounds a tour for nearly every node, and the checker replays them all.


def _shortest(
    distance: Array, stops: list[int], enough: Fraction | float
) -> Generator[None, None, tuple[Floor | None, list[int]]]:
    """A floor under the tours of `stops`, and a tour that attains it if it is less than `enough`."""
    floor, tour = None, stops
    for found in branch_and_cut(Walks(distance[np.ix_(stops, stops)]), lambda: enough) if len(stops) > 1 else ():
        if isinstance(found, Floor):
            floor = found
        elif found:
            tour = [stops[place] for place in found]
        yield None
    return floor, tour


def by_tours(task: Task, board: Board, distance: Array) -> Iterator[Finding]:
    """A cheaper pair of tours must split the nodes along a cut of the whole tour's proof, so those are tried."""
    (weight, nodes), everything = heaviest(task.problem), frozenset(range(len(distance)))
    tick_cost = weight / task.problem.map.rate
    whole, tour = yield from _shortest(distance, sorted(everything), 2 * ticks_to_beat(board, tick_cost))
    assert whole is not None
    yield schedule_of(task, nodes, [(tour, 2)])
    least, parts = Fraction(whole.length, 2), dict[frozenset[int], Part]()
    # The most even cuts come first: their sides are small, so each settles many of the others.
    for cut in sorted(cuts_relied_on(whole.evidence), key=lambda cut: abs(2 * len(cut) - len(everything))):
        if any(on_one_side(part, cut) for part in parts):
            continue
        floors, tours = [], []
        for side in sorted(map(sorted, (cut, everything - cut)), key=len, reverse=True):
            floor, tour = yield from _shortest(distance, side, least)
            floors += [(floor.length, Part(tuple(side), floor.evidence))] if floor else []
            tours.append((tour, 1))
            if floor and floor.length >= least:
                break
        else:
            yield schedule_of(task, nodes, list(tours))
        length, part = max(floors, key=lambda floor: floor[0])
        least, parts[frozenset(part.nodes)] = min(least, Fraction(length)), part
    yield Proof("two-agent-cyclic", least * tick_cost, evidence=Evidence(whole.evidence, tuple(parts.values())))


def find(task: Task, board: Board) -> Iterator[Finding]:
    weight, nodes = heaviest(task.problem)
    if task.problem.agents != 2 or not weight or (size := len(nodes)) <= 2:
        return
    if size > _MOST_NODES:
        raise TooLarge(f"it takes at most {_MOST_NODES} nodes")
    distance = distances(task.problem, nodes)
    if (distance != distance.T).any():
        return
    if size > MAX_SUBSET_NODES or 2**size * size * 4 > task.memory:
        yield from by_tours(task, board, distance)
        return
    least, options = best_splits(distance)
    yield from (schedule_of(task, nodes, teams) for teams in options)
    yield Proof("two-agent-cyclic", weight * least / task.problem.map.rate, evidence=Evidence())
