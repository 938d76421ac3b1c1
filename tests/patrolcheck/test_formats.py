"""Each format, on small files of our own."""

import json
from fractions import Fraction as F

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import patrolcheck.planners
from impl.model.maps import Map
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from patrolcheck.formats.safe_io.reading import InputWarning
from properties.search.generators import maps, schedules, strategies
from tests.samples import LOGS, MAPS, TRIANGLE
from tests.support import rows


def times(map):
    return {(int(map.nodes[u]), int(map.nodes[v])): time for (u, v), time in map.edges.items()}


@pytest.mark.parametrize("name", MAPS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_each_map_format_is_recognised_by_content(saved, name, encoding):
    found = patrolcheck.info(saved(MAPS[name].replace("\n", "\r\n").encode(encoding)))
    assert (found.format, times(found.map)) == (name.split()[0], TRIANGLE)


def test_info_says_what_was_dropped(saved):
    assert patrolcheck.info(saved(MAPS["graphml"])).dropped == {"loops": 1, "parallel_edges": 2}
    sumo = saved(MAPS["sumo"])
    assert patrolcheck.info(sumo).dropped == {"internal_edges": 1}
    assert [patrolcheck.read_map(sumo, weight=weight).edges[0, 1] for weight in ("shape", "travel_time")] == [
        6,
        F(3, 2),
    ]
    assert patrolcheck.read_map(saved(MAPS["m2bench"])).importance == (1, 2, F(1, 2))


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_every_explicit_tsplib_layout(saved, layout, weights):
    text = (
        "TYPE : TSP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : "
        f"{layout}\nEDGE_WEIGHT_SECTION\n{weights}\nEOF\n"
    )
    edges = patrolcheck.read_map(saved(text)).edges
    assert (
        [time for (u, v), time in edges.items() if u < v]
        == [1, 2, 3, 4, 5, 6]
        == [edges[v, u] for u, v in edges if u < v]
    )


@pytest.mark.parametrize(
    ("metric", "point", "length"),
    [("EUC_2D", "1.5 2", 3), ("EUC_2D", "1 1", 1), ("CEIL_2D", "1 1", 2), ("ATT", "10 0", 4), ("GEO", "-1.30 0", 167)],
)
def test_tsplib_rounding(saved, metric, point, length):
    text = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1 0 0\n2 {point}\n"
    assert patrolcheck.read_map(saved(text)).min_edge == length


def test_only_divided_or_noisy_lengths_are_rounded():
    graph = nx.DiGraph([(1, 2, {"length": "1/3"}), (2, 1, {"length": 0.1 + 0.2})])
    assert list(patrolcheck.read_map(graph).edges.values()) == [F(1, 3), F(3, 10)]
    assert list(patrolcheck.read_map(graph, speed=7, resolution="0.001").edges.values()) == [F(48, 1000), F(43, 1000)]


def test_a_node_table_adds_importance_and_deadlines(saved):
    map = patrolcheck.read_map(saved(MAPS["csv"]), nodes=saved("Deadline;ID;importance\n7,5;2.0;\n;3;0\n", "nodes"))
    assert (map.importance, map.deadlines) == ((1, 1, 0), (None, F(15, 2), None))


CLEAN = "time,dwell,node,agent\n0,0,café,1\n2.5,1,7,1\n1004,1000,café,1\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-32"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", "\t").replace(".", ","),
        "My patrol, day 1\n\n" + CLEAN.replace("\n", "\n,,,\n\n"),
        CLEAN.replace("é", "e\u0301"),
        CLEAN.replace("7,1", '7.0,"1.0"'),
        CLEAN.rstrip(),
        CLEAN.replace("2.5", "5/2"),
        CLEAN.replace("1004", "1.004e3"),
        "Agent,NODE,note,Time (s),Dwell\n1,café,x,0,0\n1,7,,2.5,1\n1,café,,1004,1000\n",
        "time;dwell;node;agent\n0;0;café;1\n2,5;1;7;1\n1.004,0;1000;café;1\n",
    ],
)
def test_logs_as_people_save_them(saved, content):
    graph = nx.Graph([("café", 7, {"weight": 1.5})])
    assert list(patrolcheck.read_patrol(graph, saved(content))) == rows("0 0 café 1; 2.5 1 7 1; 1004 1000 café 1")


@pytest.mark.parametrize(
    "content", [CLEAN.replace("1004", '"1,004"'), CLEAN.replace(",", ";").replace(".", ",").replace("1004", "1.004")]
)
def test_a_mark_that_could_be_either_is_refused(saved, content):
    with pytest.raises(patrolcheck.InputError, match=r"line 4: '1.004' could be a decimal or thousands"):
        patrolcheck.read_patrol(nx.Graph([("café", 7, {"weight": 1.5})]), saved(content))


def test_a_code_page_is_guessed_aloud(saved):
    text = "source,target,weight\nцех,café,1\ncafé,цех,1\n"
    with pytest.warns(InputWarning, match="--encoding"):
        assert patrolcheck.read_map(saved(text.replace("цех", "x").encode("cp1252"))).nodes == ("x", "café")
    assert patrolcheck.read_map(saved(text.replace("é", "e").encode("cp1251")), encoding="cp1251").nodes == (
        "цех",
        "cafe",
    )


@pytest.mark.parametrize("name", ["idleness-log", "visit-log"])
def test_simulator_logs_are_evaluated_as_recorded(saved, name):
    map, file = saved(MAPS["csv"], "map"), saved(LOGS[name])
    log = patrolcheck.read_patrol(map, file)
    assert log.recorded and [(row.time, int(row.node)) for row in log] == [
        *zip((10, 14.5, 20, 26, 30, 35), [1, 2, 3] * 2, strict=True)
    ]
    assert patrolcheck.evaluate(map, file).cost == 16 and patrolcheck.discretize(map, file, 1).within_bound
    with pytest.raises(patrolcheck.InputError, match="--speed"):
        patrolcheck.recur(patrolcheck.read_map(map, speed="0.5"), file, 1)
    with pytest.warns(InputWarning, match="middle of a record"):
        assert len(patrolcheck.read_patrol(map, saved(LOGS[name][:-7]))) == (5 if name == "visit-log" else 4)


def test_a_log_with_float_noise_is_put_back_on_the_clock(saved):
    third = 1 / 3
    text = "time,dwell,node,agent\n" + "".join(f"{hop * third},0.0,{hop % 2},x\n" for hop in range(7))
    with pytest.warns(InputWarning, match="float noise"):
        log = patrolcheck.read_patrol(nx.Graph([(0, 1, {"weight": third})]), saved(text))
    assert [row.time for row in log] == [F(round(hop * third * 10**6), 10**6) for hop in range(7)]


def test_routes_are_read_and_written(saved, cli):
    map, first = saved(MAPS["csv"], "map.csv"), saved(LOGS["route"], "r_2_0")
    with pytest.warns(InputWarning, match="count says 9"):
        schedule = patrolcheck.read_patrol(map, [first, saved("9 2 3 2", "r_2_1")])
    assert schedule.period == 24 and patrolcheck.evaluate(map, schedule).worst_idleness == {"1": 12, "2": 8, "3": 8}
    patrolcheck.write(schedule, "schedule.json")
    files = cli("convert", map, "schedule.json", "--to", "routes", "--out", "routes")[1]["files"]
    assert patrolcheck.read_patrol(map, files) == schedule
    patrolcheck.write(patrolcheck.planners.cyclic(patrolcheck.Problem(schedule.map, 2)), "spaced.json")
    code, answer = cli("convert", map, "spaced.json", "--to", "routes", "--out", "other")
    assert code == 2 and "cannot express" in answer["error"]


def test_routes_that_never_line_up_are_stretched_a_little_and_say_so(saved, monkeypatch):
    monkeypatch.setattr("patrolcheck.formats.patrols.routes._MAX_DEPARTURES", 4000)
    map = saved("source,target,weight,directed\n1,2,5.000001,no\n2,3,1,no\n3,4,3.000007,no\n", "map")
    with pytest.warns(InputWarning, match=r"wait, for at most 0\.00"):
        schedule = patrolcheck.read_patrol(map, [saved("3 1 2 1", "r_2_0"), saved("3 3 4 3", "r_2_1")])
    worst = patrolcheck.evaluate(map, schedule).worst_idleness
    assert worst["1"] == F("10.000002") and F("6.000014") <= worst["4"] < F("6.01")


AWKWARD = st.sampled_from(
    [
        "=1+1",
        "-x",
        "-3",
        "@a",
        "'",
        "'=b",
        " pad ",
        "a,b",
        'q"q',
        "1.0",
        "1",
        "</script>",
        "$x$",
        "a\nb",
        "é",
        "e\u0301",
        "x;y",
        "\ttab",
    ]
)


@given(
    maps(unit="1/3", importance=True, deadlines=True),
    st.lists(AWKWARD, min_size=5, max_size=5, unique=True),
    st.sampled_from(["m.json", "m.graphml"]),
)
def test_maps_round_trip(tmp_path_factory, map, names, file):
    map, path = (
        Map(tuple(names[: len(map.nodes)]), map.edges, map.importance, map.deadlines),
        tmp_path_factory.mktemp("map") / file,
    )
    patrolcheck.write(map, path)
    assert patrolcheck.read_map(path) == map
    graph = (
        nx.read_graphml(path)
        if file.endswith("ml")
        else nx.node_link_graph(json.loads(path.read_text()), edges="edges")
    )
    assert patrolcheck.read_map(graph) == map


@given(strategies(), st.lists(AWKWARD, min_size=5, max_size=5, unique=True), st.sampled_from([1, 10**20, F(1, 10**13)]))
def test_strategies_round_trip_and_hold_no_formula(tmp_path_factory, strategy, names, factor):
    map = Map(
        tuple(names[: len(strategy.map.nodes)]), {edge: time * factor for edge, time in strategy.map.edges.items()}
    )
    renamed = [(t * factor, r * factor, names[strategy.map.index(v)], names[int(a)]) for t, r, v, a in strategy]
    patrolcheck.write(strategy := Strategy.from_rows(map, renamed), path := tmp_path_factory.mktemp("log") / "log.csv")
    assert patrolcheck.read_patrol(map, path) == strategy and not any(
        start in path.read_text() for start in (",=", ",@", ",-x")
    )


@given(schedules())
def test_schedules_round_trip(tmp_path_factory, schedule):
    patrolcheck.write(schedule, path := tmp_path_factory.mktemp("schedule") / "schedule.json")
    found = patrolcheck.read_patrol(schedule.map, path)
    assert isinstance(found, Schedule) and found == schedule


def test_a_long_log_round_trips_through_the_compiled_reader(tmp_path):
    log = patrolcheck.simulate("example:campus", 5, 400_000, gamma="0.01")
    patrolcheck.write(log, tmp_path / "log.csv")
    assert len(log) > 40_000 and patrolcheck.read_patrol(log.map, tmp_path / "log.csv") == log


@pytest.mark.parametrize(
    ("file", "nodes", "edges"),
    [
        ("mrpp_sumo/cair.net.xml", 18, 46),
        ("mrpp_sumo/iit_bombay.graphml", 141, 350),
        ("osmnx/network.graphml", 83, 184),
        ("m2bench/mapA.json", 50, 210),
        ("simpatrol/map_a.xml", 50, 210),
        ("patrolling_sim/example_2014.graph", 34, 78),
        ("tsplib/gr17.tsp", 17, 272),
    ],
)
def test_public_maps(data, file, nodes, edges):
    map = patrolcheck.read_map(data / file, largest_component=True)
    assert (len(map.nodes), len(map.edges)) == (nodes, edges)


def test_public_routes_and_logs(data):
    sim, sumo = data / "patrolling_sim", data / "mrpp_sumo"
    assert patrolcheck.evaluate(sim / "1r5.graph", sim / "routes/1r-5-map_1_0").cost == F("125.6")
    assert patrolcheck.evaluate(sim / "grid.graph", sim / "routes/grid_1_0").cost == F("273.6")
    assert patrolcheck.recur(
        patrolcheck.read_map(sumo / "grid_5_5.graphml", speed=10), sumo / "ane10_visits.in", 1
    ).within_bound


@pytest.mark.parametrize(
    "body",
    [
        "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\nEOF",
        "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n5 10 5",
    ],
)
def test_critical_times_are_deadlines(tmp_path, body):
    (file := tmp_path / "map.npcc").write_text(f"NAME: x\nDIMENSION: 3\nCRITICAL_TIMES : 7 8.5\n9 \n{body}")
    assert patrolcheck.read_map(file).deadlines == (7, F(17, 2), 9)
    file.write_text(file.read_text().replace("8.5", ""))
    with pytest.raises(patrolcheck.InputError, match="3 CRITICAL_TIMES, not 2"):
        patrolcheck.read_map(file)
