"""Build the state graph of the deadlines alone, and look for a part that visits every node."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

from impl.model.problem import Problem
from verify.bounds.proof import Proof, require
from verify.grid.neglect.evidence import Evidence
from verify.grid.states import GridState, StateGraph

_STATES_PER_TURN = 500


def _visited_nodes(states: Iterable[GridState]) -> set[int]:
    return {node for places, _ in states for node, steps_to_go, _ in places if steps_to_go == 0}


def always_neglects(problem: Problem, step: Fraction) -> Iterator[bool | None]:
    """Whether every strategy that keeps the deadlines neglects a node that counts. Yields None while it works.

    Such a strategy ends up in one strongly connected part of the state graph, which would have to visit them all.
    """
    import networkx as nx

    graph = StateGraph(problem, step, math.inf)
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
    important = {node for node, weight in enumerate(problem.weights) if weight}
    for part in nx.strongly_connected_components(moves):
        has_a_cycle = len(part) > 1 or any(moves.has_edge(state, state) for state in part)
        if has_a_cycle and important <= _visited_nodes(part):
            yield False
            return
    yield True


def check(problem: Problem, proof: Proof, evidence: Evidence) -> None:
    assert proof.step is not None
    require(problem.map.has_deadlines and not proof.infeasible, "this argument is about the cost, given deadlines")
    require(any(always_neglects(problem, proof.step)), "a strategy keeps the deadlines and visits every node")
