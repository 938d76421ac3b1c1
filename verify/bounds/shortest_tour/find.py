"""The best patrol for one agent, when the heaviest nodes are all that count."""

import math
from collections.abc import Iterator
from fractions import Fraction

from impl.baselines.tours import Team, evenly_spaced
from impl.model.paths import Paths
from impl.model.schedule import Schedule
from impl.numeric.costs import between
from verify.bounds.distances import distances, heaviest_nodes
from verify.bounds.proof import Proof, TooLarge
from verify.bounds.shortest_tour.relaxation import MAX_LP_NODES
from verify.bounds.shortest_tour.tree import TourBound, branch_and_cut
from verify.bounds.shortest_tour.walks import Walks
from verify.portfolio.board import Board, Finding, Task


def schedule_for_teams(task: Task, nodes: list[int], teams: list[Team]) -> Schedule:
    """Space the teams evenly on their tours, whose stops are indices into `nodes`."""
    on_the_map: list[Team] = [([nodes[stop] for stop in stops], agents) for stops, agents in teams]
    return evenly_spaced(Paths.in_steps(task.problem.map, task.step), task.step, on_the_map)


def ticks_to_beat(board: Board, tick_cost: Fraction) -> Fraction | float:
    """The length of a tour that would cost as much as the best schedule so far."""
    return math.inf if board.ceiling == math.inf else between(board.ceiling)[1] / tick_cost


def find(task: Task, board: Board) -> Iterator[Finding]:
    weight, nodes = heaviest_nodes(task.problem)
    if task.problem.agents > 1 or not weight or len(nodes) < 2:
        return
    if len(nodes) > MAX_LP_NODES:
        raise TooLarge(f"it takes at most {MAX_LP_NODES} nodes")
    walks = Walks(distances(task.problem, nodes))
    tick_cost = weight / task.problem.map.rate
    for found in branch_and_cut(walks, lambda: ticks_to_beat(board, tick_cost)):
        if isinstance(found, TourBound):
            yield Proof("shortest-tour", found.length * tick_cost, evidence=found.evidence)
        else:
            yield None if found is None else schedule_for_teams(task, nodes, [(found, 1)])
