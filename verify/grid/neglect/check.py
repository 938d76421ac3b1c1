"""Build the state graph of the deadlines alone, and look for a part that visits every node."""

import math
from collections.abc import Generator, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from impl.model.problem import Problem
from verify.bounds.proof import Proof, require
from verify.grid.neglect.evidence import Evidence
from verify.grid.states import GridState, StateGraph

if TYPE_CHECKING:
    import networkx as nx

_STATES_PER_TURN = 500


def reached_states(graph: StateGraph) -> Generator[None, None, "nx.DiGraph[GridState]"]:
    """Those that are not doomed, with the moves between them. Yields None while it works."""
    import networkx as nx

    moves: nx.DiGraph[GridState] = nx.DiGraph()
    moves.add_nodes_from(graph.starts(graph.watched[0]))
    queue = list(moves)
    for index, state in enumerate(queue):
        for after in graph.successors(state):
            if not graph.doomed(after):
                if after not in moves:
                    queue.append(after)
                moves.add_edge(state, after)
        if (index + 1) % _STATES_PER_TURN == 0:
            yield None
    return moves


def neglected_nodes(problem: Problem, moves: "nx.DiGraph[GridState]", part: set[GridState]) -> set[int]:
    """Those that count, and that no move within a strongly connected part visits."""
    has_a_cycle = len(part) > 1 or any(moves.has_edge(state, state) for state in part)
    visited = {node for places, _ in part for node, steps_to_go, _ in places if steps_to_go == 0 and has_a_cycle}
    return {node for node, weight in enumerate(problem.weights) if weight} - visited


def always_neglects(problem: Problem, step: Fraction) -> Iterator[bool | None]:
    """Whether every strategy that keeps the deadlines neglects a node that counts. Yields None while it works.

    Such a strategy ends up in one strongly connected part of the state graph, which would have to visit them all.
    """
    import networkx as nx

    moves = yield from reached_states(StateGraph(problem, step, math.inf))
    yield all(neglected_nodes(problem, moves, part) for part in nx.strongly_connected_components(moves))


def check(problem: Problem, proof: Proof, evidence: Evidence) -> None:
    assert proof.step is not None
    require(problem.map.has_deadlines and not proof.infeasible, "this argument is about the cost, given deadlines")
    require(any(always_neglects(problem, proof.step)), "a strategy keeps the deadlines and visits every node")
