"""Maps, strategies and schedules are valid on construction."""

from fractions import Fraction as F

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impl.errors import InputError
from impl.model import schedule as schedules_module
from impl.model.maps import Map, largest_component
from impl.model.paths import Paths
from impl.model.schedule import Loop, Schedule, unroll
from impl.model.strategy import Strategy
from properties.search.generators import maps, schedules
from tests.spec import reference
from tests.support import make_map, rows

LINE = make_map("ab2 bc3")
RING = make_map("ab1 bc1 ca4", both_ways=False)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: make_map("ab1 ba1 bc1 cd1 dc1 de1 ed1", both_ways=False), "'a', 'b' cannot .* --largest-component"),
        (lambda: make_map("ab1 ba1 cb1", both_ways=False), "connected: 'c' cannot"),
        (lambda: make_map("ab1 ba1 bc1", both_ways=False), "connected: 'c' cannot"),
        (lambda: make_map("ab0"), "edge 'a' → 'b' has travel time 0"),
        (lambda: make_map("ab1 aa1"), "0 → 0 does not join two different"),
        (lambda: Map(("a", "b"), {(0, 2): F(1)}), "two different"),
        (lambda: Map(("a", "b"), {(2, 0): F(1)}), "two different"),
        (lambda: Map(("a",), {}), "at least two"),
        (lambda: Map(("a", "a"), {(0, 1): F(1), (1, 0): F(1)}), "same id"),
        (lambda: make_map("ab1", importance={"b": "-1/2"}), "'b' has a negative"),
        (lambda: make_map("ab1", deadlines={"a": "-1/2"}), "'a' has a negative"),
    ],
)
def test_bad_maps(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_a_map_knows_its_nodes_by_loose_names():
    map = Map(("1", "é", "2", "2.0"), {(3, 0): F(1, 2), (0, 1): F(2, 3), (1, 2): F(1), (2, 3): F(1)})
    assert [map.index(name) for name in (1, 1.0, " 1,0 ", "e\u0301", "2", "2.0")] == [0, 0, 0, 1, 2, 3]
    with pytest.raises(InputError, match=r"unknown node '2\.00': the map has '1', 'é'"):
        map.index("2.00")
    assert (map.min_edge, map.rate, map.has_deadlines, map.importance, repr(map)) == (
        F(1, 2),
        6,
        False,
        (1,) * 4,
        "Map(4 nodes, 4 edges)",
    )
    assert (
        make_map("ab1", deadlines={"a": 0}).has_deadlines
        and len({LINE, make_map("ab2 bc3"), map}) == 2
        and hash(map) != hash(LINE)
    )
    assert largest_component(5, [(3, 2), (2, 3), (1, 4), (4, 1)]) == {1, 4} and largest_component(2, []) == {0}


@given(maps(max_nodes=7, max_time=9), st.sampled_from([F(1), F(2, 3), F(1, 10**20)]))
def test_shortest_paths_equal_networkx(map, step):
    paths, graph = Paths.in_steps(map, step), nx.DiGraph()
    graph.add_weighted_edges_from((u, v, -(-time // step)) for (u, v), time in map.edges.items())
    for source, lengths in nx.all_pairs_dijkstra_path_length(graph):
        for target, length in lengths.items():
            route = [*paths.route(source, target), target]
            assert (
                paths.distance(source, target)
                == paths.matrix[source, target]
                == nx.path_weight(graph, route, "weight")
                == length
            )
            assert route[0] == source


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 0 a x; 2 0 z x", "row 2: unknown node 'z'"),
        ("0 0 b y; 0 0 a x; 5 0 c x", "row 3: agent 'x' hops 'a' → 'c', but the map has no such edge"),
        ("0 0 c x; 1 1 c x", "row 2: .* no such edge"),
        (
            "1 0 a x; 7 3 b x",
            "row 2: agent 'x' is off its clock: it left at 1, travels 2 and dwells 3, which makes 6, not 7.*--speed",
        ),
        ("0 0 a z; 2 0 a x; 1 0 b y", "row 3: time 1 comes after 2"),
        ("0 0 a x; 1 -1 b x", "row 2: dwell -1 is negative"),
    ],
)
def test_bad_strategies(text, cause):
    with pytest.raises(InputError, match=cause):
        Strategy.from_rows(LINE, rows(text))


@pytest.mark.parametrize(
    ("given_rows", "cause"),
    [([], "no departures"), ([("x", 0, "a", 0)], "row 1: time 'x'"), ([(0, "x", "a", 0)], "row 1: dwell 'x'")],
)
def test_unusable_rows(given_rows, cause):
    with pytest.raises(InputError, match=cause):
        Strategy.from_rows(LINE, given_rows)


def test_a_strategy_keeps_its_rows():
    given_rows = rows("1 1/2 a x; 2 0 c y; 4 1 b x; 7 2 b y; 9 2 c x")
    strategy = Strategy.from_rows(LINE, given_rows)
    assert (
        list(strategy) == given_rows and strategy.refined(F(1, 3)) == strategy and strategy.refined(F(1, 3)).rate == 6
    )
    assert (strategy.moment(strategy.start), strategy.known_until, repr(strategy)) == (
        F(1, 2),
        7,
        "Strategy(5 departures, 2 agents, until 9)",
    )
    assert (
        Strategy.from_rows(LINE, given_rows[:4]).known_until == 4
        and Strategy.from_rows(LINE, rows("0 0 a x; 5 3 b x")).known_until == 2
    )
    assert (
        strategy != Strategy.from_rows(LINE, given_rows[:4])
        and strategy != Strategy.from_rows(make_map("ab2 bc3 ac9"), given_rows)
        and strategy != 1
    )


def relay():
    """Three agents on a ring of length 6, two apart. Agent z is mid-edge for the whole period."""
    return Schedule.from_rows(RING, 2, rows("0 0 a x; 0 0 c y; 1 0 b x"), {"x": "y", "y": "z", "z": "x"})


def test_a_handover_passes_walks_on():
    schedule = relay()
    assert (schedule.period, schedule.step, schedule.cycles(), repr(schedule)) == (
        2,
        1,
        [[0, 1, 2]],
        "Schedule(period 2, 3 departures, 3 agents)",
    )
    assert list(unroll(schedule, F(3))) == rows(
        "0 0 a x; 0 0 c y; 1 0 b x; 2 2 a z; 2 0 c x; 3 0 b z; 4 0 a y; 6 0 a x"
    )
    assert schedule == relay() and schedule != 1


def test_loops_become_schedules():
    schedule = Schedule.from_loops(LINE, F(5, 2), [Loop([2], [], 2), Loop([0, 1], [F(1, 3), F(3)], 2)])
    assert (
        list(schedule) == rows("1/3 1/3 a 2; 1/2 2/3 b 3")
        and schedule.handover == (1, 0, 3, 2)
        and schedule.parked == {0: 2, 1: 2}
    )
    assert schedule != Schedule.from_loops(LINE, F(5, 2), [Loop([1], [], 2), Loop([0, 1], [F(1, 3), F(3)], 2)])
    assert list(unroll(schedule, F(1, 7))) == rows("1/7 1/7 c 0; 1/7 1/7 c 1; 1/3 1/3 a 2; 1/2 1/2 b 3")
    assert Schedule.from_rows(LINE, "1/3", [], parked={7: "b"}).step == F(1, 3)


@pytest.mark.parametrize(
    ("period", "text", "handover", "parked", "cause"),
    [
        (5, "0 0 a x; 2 0 b x", None, None, "row 1: .* off its clock: it left at -3"),
        (4, "2 0 a x; 4 0 b x", None, None, "row 2: time 4 is outside"),
        (4, "-1 0 a x; 1 0 b x", None, None, "row 1: time -1 is outside"),
        (3, "0 -1 a x; 2 0 b x", None, None, "row 1: dwell -1 is negative"),
        (0, "0 0 a x; 2 0 b x", None, None, "the period must be positive"),
        (4, "0 0 a x; 2 0 b x", {"x": "y"}, None, "unknown agent 'y'"),
        (4, "0 0 a x; 2 0 b x", {"x": "x", "y": "x"}, None, "exactly one agent"),
        (4, "0 0 a x; 2 0 b x", {"y": "y"}, None, "agents 'y' share a walk"),
        (4, "0 0 a x; 2 0 b x", None, {"x": "a"}, "agents 'x' share a walk"),
        (4, "0 0 a x; 2 0 b x", {"y": "z", "z": "y"}, {"y": "a", "z": "b"}, "on one node"),
    ],
)
def test_bad_schedules(period, text, handover, parked, cause):
    with pytest.raises(InputError, match=cause):
        Schedule.from_rows(LINE, period, rows(text), handover, parked)


def test_a_schedule_needs_an_agent_and_a_period():
    with pytest.raises(InputError, match="exactly one agent"):
        Schedule.from_rows(LINE, 1, [])
    with pytest.raises(InputError, match="period must be positive"):
        Schedule.from_loops(LINE, F(0), [Loop([0], [], 1)])


def test_unrolling_has_a_limit(monkeypatch):
    monkeypatch.setattr(schedules_module, "MAX_ROWS", 30)
    assert len(unroll(relay(), F(21))) > 30
    with pytest.raises(InputError, match="--until"):
        unroll(relay(), F(22))


@given(schedules(), st.fractions(0, 30, max_denominator=4) | st.just(F(1, 10**19)))
def test_unrolling_equals_the_reference(schedule, until):
    names = schedule.agents
    handover = {name: names[walk] for name, walk in zip(names, schedule.handover, strict=True)}
    endless = reference.repeated(
        list(schedule), schedule.period, handover, {}, int(until / schedule.period) + len(names) + 2
    )
    found = list(unroll(schedule, until))
    for agent, name in enumerate(names):
        own = [row for row in endless if row[3] == name] or [
            (until, 0, schedule.map.nodes[schedule.parked[agent]], name)
        ]
        own = own[: 1 + sum(row[0] < until for row in own)]
        assert [row for row in found if row.agent == name] == [(own[0][0], own[0][0], *own[0][2:]), *own[1:]]
    kept = {(row.time, row.agent) for row in found}
    moving = [(row.time, row.agent) for row in found if names.index(row.agent) not in schedule.parked]
    assert moving == [(row[0], row[3]) for row in endless if (row[0], row[3]) in kept]
