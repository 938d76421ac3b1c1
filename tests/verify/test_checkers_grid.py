"""What the checkers of the grid rebuild from a problem: the limits, the states and the formula."""

import hashlib
import math
from fractions import Fraction as F
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patrolcheck
from impl.model.problem import Problem
from impl.numeric.costs import square_root
from properties.search.generators import problems
from tests.spec import exhaustive
from tests.support import make_map
from verify.bounds.proof import TooLarge
from verify.grid.boolean.cnf import Encoding
from verify.grid.boolean.sat import SOLVERS
from verify.grid.limits import GridLimits
from verify.grid.neglect.check import always_neglects
from verify.grid.states import StateGraph
from verify.grid.ticks import MAX_TICKS, NO_ROOM, TOO_FINE, Grid, require_few_nodes

ODD = make_map("ab3/2 bc1 ca9/4 cd1", importance={"a": 2, "d": 0}, deadlines={"b": "13/4", "d": 6})


def limits(map=ODD, agents=2, objective="weighted-max", ceiling=F(7), step=F(1), banned=()):
    return GridLimits(Grid(Problem(map, agents, objective), step), ceiling, banned)


def test_caps_count_the_ticks_that_each_kind_of_arrival_may_take():
    found = limits()
    assert (found.grid.slacks, found.grid.kinds.tolist()) == ([0, F(1, 2), F(3, 4)], [1, 2, 1, 0, 2, 0, 0, 0])
    assert found.caps.tolist() == [[3, 3, 4], [3, 3, 4], [6, 7, 7], [6, 6, 6]] and found.anchor == 0
    only_deadlines = limits(ceiling=math.inf)
    assert (only_deadlines.watched, only_deadlines.anchor, only_deadlines.caps[0].tolist()) == ([1, 3], 3, [0, 0, 0])
    assert limits(step=F(1, 4)).caps.tolist() == [[13], [13], [27], [24]]
    assert limits(make_map("ab1"), ceiling=math.inf).anchor == 0
    assert limits(make_map("ab1"), ceiling=square_root(F(4) + F(1, 10**60))).caps.tolist() == [[2], [2]]


@pytest.mark.parametrize(("objective", "power"), [("norm:1", 1), ("norm:2", 2), ("norm:3", 3)])
@pytest.mark.parametrize("step", [F(1), F(2, 3)])
def test_shares_are_the_terms_of_the_sum_on_the_coarsest_whole_scale(objective, power, step):
    found = limits(make_map("ab3/2 bc1", importance={"a": "1/5"}), objective=objective, ceiling=F(5), step=step)
    (table, budget), scale = found.shares, (10 if step == 1 else 30) ** power
    assert budget == 5**power * scale - 1 and not found.rounded and table.shape[2] == found.caps.max() + 2
    for node, kind, ticks in np.ndindex(table.shape):
        idleness = max(ticks * step - found.grid.slacks[kind], 0)
        assert table[node, kind, ticks] == (found.grid.problem.weights[node] * idleness) ** power * scale


def test_shares_that_cannot_be_exact_are_rounded_down():
    found = limits(make_map("ab1"), objective="norm:1.5", ceiling=F(4))
    assert found.rounded and found.shares[1] == 2**40 - 1
    assert found.shares[0][0, 0].tolist() == [0, 2**37, math.isqrt(8 * 2**74), math.isqrt(27 * 2**74), 2**40]
    for none in (limits(), limits(objective="average", ceiling=math.inf)):
        assert (none.shares[0].shape, none.shares[1]) == ((0, 0, 0), 0)


def test_a_ban_is_counted_in_ticks():
    found = limits(banned=((F(5, 2), F(0), F(1), F(9)),), step=F(1, 2))
    assert found.banned_ticks.tolist() == [[[5, 0, 2, 0], [6, 0, 3, 0]]]


def test_what_would_not_fit_is_refused_with_its_reason():
    pair = make_map("ab1")
    assert limits(pair, ceiling=F(MAX_TICKS + 1)).caps.max() == MAX_TICKS
    assert limits(pair, step=F(1, MAX_TICKS)).grid.slacks == [0]
    require_few_nodes(Problem(patrolcheck.read_map(nx.path_graph(400), weight=1), 1))
    odd = patrolcheck.read_map(
        nx.DiGraph(
            (a, b, {"weight": 1 + F(a + 400 * b, 10**6)}) for n in range(399) for a, b in ((n, n + 1), (n + 1, n))
        )
    )
    for reason, attempt in [
        ("it takes at most 400 nodes", lambda: limits(patrolcheck.read_map(nx.path_graph(401), weight=1))),
        (TOO_FINE, lambda: limits(pair, step=F(1, MAX_TICKS + 1))),
        (TOO_FINE, lambda: limits(pair, ceiling=F(MAX_TICKS + 2)).caps),
        (TOO_FINE, lambda: limits(odd).caps),
        (TOO_FINE, lambda: limits(objective="norm:1", ceiling=F(20_000)).shares),
        (NO_ROOM, lambda: Encoding(limits(pair), 3 * 2 * 2 * 6 - 1)),
        (NO_ROOM, lambda: Encoding(limits(pair), 3 * 2 * 2 * 6)),
        (NO_ROOM, lambda: Encoding(limits(pair), 1000).horizon(35, 36)),
        (NO_ROOM, lambda: Encoding(limits(pair), 1000).periodic(36, [0, 1])),
    ]:
        with pytest.raises(TooLarge) as error:
            attempt()
        assert str(error.value) == reason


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
        return tuple(places), tuple(ticks * step / unit for ticks in state[1])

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
    """The agent is a tick from b, and may then reach a half a tick before the third."""
    for ceiling, doomed in ((F(7, 2), True), (F(15, 4), False)):
        assert StateGraph(Problem(make_map("ab3/2"), 1), F(1), ceiling).doomed((((1, 1, 1),), (1, 0))) == doomed


def test_the_search_for_neglect_takes_turns():
    problem = Problem(make_map("ab1 bc1 cd1 de99", deadlines=dict.fromkeys("abcd", 12)), 1)
    *waits, answer = always_neglects(problem, F(1))
    assert answer is True and set(waits) == {None}


@pytest.mark.parametrize("name", SOLVERS)
def test_a_solver_gives_a_model_or_a_refutation_or_runs_out_of_conflicts(name):
    solver = SOLVERS[name]()
    solver.add(np.array([1, 0, -1, -2, 0, 2, 3, 0]))
    assert (solver.solve(100), sorted(solver.true_variables())) == ("sat", [1, 3])
    solver.add(np.array([-3, 0]))
    assert solver.solve(100) == "unsat"
    solver, holes = SOLVERS[name](), np.arange(1, 9 * 8 + 1).reshape(9, 8)
    solver.add(np.column_stack([holes, np.zeros(9, dtype=int)]).ravel())
    solver.add(np.array([[-a, -b, 0] for hole in holes.T for a in hole for b in hole if a < b]).ravel())
    assert solver.solve(1) == "unknown"


def digest(formula):
    clauses = sorted(sorted(part[:-1].tolist()) for part in np.split(formula, np.flatnonzero(formula == 0) + 1)[:-1])
    return len(clauses), hashlib.sha256(repr(clauses).encode()).hexdigest()[:8]


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        ({"agents": 3}, (1066, "29b38f56")),
        ({"ceiling": math.inf}, (488, "fefbe6a2")),
        ({"objective": "norm:1", "ceiling": F(9)}, (2323, "5f66c93a")),
        ({"objective": "norm:1.5", "banned": ((F(5, 2), F(0), F(3), F(9)),)}, (2021, "56dc1e5c")),
        (
            {"map": make_map("ab1 bc2 ca1 ba3", both_ways=False, deadlines={"b": 0}), "objective": "average"},
            (1727, "6b9a0f42"),
        ),
    ],
)
def test_the_formula_is_the_one_that_stored_certificates_refer_to(question, expected):
    """A certificate holds no formula, so with a weaker one it would stop being valid. Exhaustive search is what
    shows the formula to be right.
    """
    encoding = Encoding(limits(**question), 10**7)
    handover = [*range(1, encoding.agents), 0]
    parts = (
        encoding.symmetry_breaking(2),
        encoding.horizon(0, 3),
        encoding.horizon(3, 9),
        encoding.periodic(2, handover),
    )
    assert digest(np.concatenate(parts)) == expected


def test_a_node_that_does_not_count_stays_at_zero_in_a_state():
    graph = StateGraph(Problem(make_map("ab1", importance={"b": 0}), 1, "weighted-max"), F(1), F(9))
    assert {idleness for _, idleness in graph.successors((((0, 0, 0),), (0, 0)))} == {(0, 0), (1, 0)}


def test_a_grids_schedule_is_in_time_and_not_in_ticks():
    schedule = Grid(Problem(make_map("ab1"), 1), F(1, 2)).schedule(5, [[(0, 0), (1, 2)]], [0], [0])
    assert (schedule.period, [row.time for row in schedule]) == (F(5, 2), [0, 1])


def test_of_equally_remote_nodes_the_first_is_the_anchor():
    assert limits(make_map("ab1")).anchor == 0
