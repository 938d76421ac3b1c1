"""The checkers' state graph, beside exhaustive search."""

from fractions import Fraction as F
from itertools import product

import networkx as nx
from hypothesis import given, settings
from hypothesis import strategies as st

from impl.model.problem import Problem
from properties.search.generators import problems
from tests.spec import exhaustive
from tests.support import make_map
from verify.grid.states import StateGraph


@settings(max_examples=60)
@given(
    problems(max_nodes=3, max_agents=2, max_time=3, unit="3/4", objectives=["max", "average"], deadlines=True),
    st.sampled_from([F(1), F(3, 4), F(3, 2)]),
    st.sampled_from([F(5, 4), F(9, 4), F(3), F(15, 4)]),
)
def test_the_states_and_moves_are_those_of_exhaustive_search(problem, step, ceiling):
    graph, expected = StateGraph(problem, step, ceiling), exhaustive.state_graph(problem, step, ceiling - F(1, 10**6))
    lasting = {state for part in nx.strongly_connected_components(expected) if len(part) > 1 for state in part}
    lasting |= set(nx.nodes_with_selfloops(expected))
    lasting |= {earlier for state in lasting for earlier in nx.ancestors(expected, state)}

    def literal(state):
        unit = expected.graph["unit"]
        places = sorted((node, to_go and (to_go * step - graph.slacks[rank]) / unit) for node, to_go, rank in state[0])
        return tuple(places), tuple(steps * step / unit for steps in state[1])

    queue = list(graph.starts(0))
    assert {literal(state) for state in queue} == {
        (tuple(sorted((node, 0) for node in (0, *others))), (0,) * len(problem.map.nodes))
        for others in product(range(len(problem.map.nodes)), repeat=problem.agents - 1)
    }
    for state in queue:
        following = set(graph.successors(state))
        assert {literal(after) for after in following} == set(expected[literal(state)])
        assert not (graph.doomed(state) and literal(state) in lasting)
        queue += following - set(queue)


def test_a_state_is_doomed_once_the_earliest_arrival_is_too_late():
    """The agent is a step from b, and may then reach a half a step before the third."""
    for ceiling, doomed in ((F(7, 2), True), (F(15, 4), False)):
        assert StateGraph(Problem(make_map("ab3/2"), 1), F(1), ceiling).doomed((((1, 1, 1),), (1, 0))) == doomed


def test_a_node_that_does_not_count_stays_at_zero_in_a_state():
    graph = StateGraph(Problem(make_map("ab1", importance={"b": 0}), 1, "weighted-max"), F(1), F(9))
    assert {idleness for _, idleness in graph.successors((((0, 0, 0),), (0, 0)))} == {(0, 0), (1, 0)}
