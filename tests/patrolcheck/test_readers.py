"""What the readers use, convert or name, beyond the plain form of each format."""

import gzip
import json
import warnings
from datetime import time, timedelta
from fractions import Fraction as F

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

import patrolcheck
from patrolcheck import InputError, read_map, read_patrol
from patrolcheck.formats.safe_io import reading
from patrolcheck.formats.safe_io.reading import InputWarning
from properties.search.generators import maps
from tests.fuzz import workbook
from tests.samples import LOGS, MAPS

pytestmark = pytest.mark.filterwarnings("error::patrolcheck.formats.safe_io.reading.InputWarning")


def road(heading, length):
    return f"source,target,{heading},oneway\na,b,{length},no\n"


def named(map):
    return {(map.nodes[u], map.nodes[v]): time for (u, v), time in map.edges.items()}


def cautions(source, **options):
    """Every warning is a note of `info` too."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        notes = patrolcheck.info(source, **options).notes
    assert all(any(str(each.message).endswith(note) for note in notes) for each in caught)
    return " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize("name", MAPS | LOGS)
def test_every_format_may_be_gzipped(saved, name):
    read = read_map if name in MAPS else lambda file: read_patrol(saved(MAPS["csv"], "map"), file)
    text = (MAPS | LOGS)[name]
    assert read(saved(gzip.compress(text.encode("utf-16")), "packed")) == read(saved(text))
    with pytest.raises(InputError, match="cannot be unpacked"):
        read(saved(gzip.compress(text.encode())[:-12]))


def test_limits_apply_after_unpacking(saved):
    block = gzip.compress(b" " * reading.MIB)
    with pytest.raises(InputError, match="once unpacked, it is past the limit of 128 MiB"):
        read_map(saved(gzip.compress(b"{") + block * 128))


@pytest.mark.parametrize(
    ("text", "options", "time", "unit"),
    [
        (road("length (km)", 1.5), {"speed": "5km/h"}, 1080, "s"),
        (road("Length [m]", 1500), {"speed": "5 km/h", "time_unit": "minutes"}, 18, "min"),
        (road("distance_mi", 2), {"speed": "4mph", "time_unit": "h"}, F(1, 2), "h"),
        (road("length (m)", "1.5 km"), {"speed": "2m/s"}, 750, "s"),
        (road("travel_time_min", 2), {}, 2, "min"),
        (road("Time (h)", 2), {"time_unit": "min"}, 120, "min"),
        (road("time", "0:10:30"), {"time_unit": "min"}, F(21, 2), "min"),
        (road("length (m)", 10), {"speed": 4}, F(5, 2), None),
        (MAPS["graph"], {"speed": "3.6km/h"}, 3, "s"),
    ],
)
def test_units_of_edges_are_converted(saved, text, options, time, unit):
    map = read_map(saved(text), **options)
    assert (map.min_edge, map.time_unit) == (time, unit)


@pytest.mark.parametrize(
    ("heading", "cell", "seconds"),
    [
        ("deadline (min)", "10", 600),
        ("Deadline in hours", "0.5", 1800),
        ("deadline（min）", "1", 60),
        ("deadline_h", "2", 7200),
        ("deadline [h:mm:ss]", "1:02:03.5", F("3723.5")),
        ("deadline (min)", "90 s", 90),
        ("deadline", "25", 25),
    ],
)
def test_units_of_deadlines_are_converted(saved, heading, cell, seconds):
    table = saved(f"id,{heading}\na,{cell}\n", "nodes")
    map = read_map(saved(road("length", 5)), nodes=table, speed="1m/s")
    assert map.deadlines == (seconds, None)
    patrolcheck.write(map, table)
    assert read_map(table, time_unit="min").deadlines[0] == F(seconds) / 60


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        (road("length (km)", 2), {}, "lengths are in km"),
        (road("length (furlongs)", 2), {}, "no known unit"),
        (road("length", 2), {"speed": "5km/h"}, "metres are assumed"),
        (road("time (min)", 2), {"speed": 2}, "is in min"),
        (road("length,speed_limit", "2,30"), {}, "'speed_limit' is not used"),
        ("from,to,length,bidirectional\na,b,1,maybe\nb,a,1,\n", {}, "'bidirectional' is not used"),
        (road("length", 2), {"vehicle": "bus"}, "--vehicle is not used"),
        ("id,x,y,dwell\na,0,0,3\nb,1,1,3\n", {}, "column 'dwell' is not used"),
        ("id,x,y\na,72.91,19.13\nb,72.92,19.14\n", {}, "look like degrees"),
        (MAPS["tsplib"] + "FIXED_EDGES_SECTION\n1 2\n-1\n", {}, "'FIXED_EDGES_SECTION' is not used"),
        (MAPS["simpatrol"].replace('id="2"', 'id="2" is_enabled="false"'), {}, "'is_enabled' is not used"),
        (MAPS["simpatrol"].replace('id="2"', 'id="2" priority="3"'), {}, "2 nodes have no priority"),
        (MAPS["graphml"].replace(' edgedefault="undirected"', ""), {}, "no edgedefault"),
        (MAPS["graphml"].replace('<node id="1"/>', '<node id="1"><data key="risk">2</data></node>'), {}, "'risk'"),
        (MAPS["gexf"].replace(' weight="3"', ""), {}, "default of 1"),
        (MAPS["node-link"].replace('"directed": false', '"agents": 3'), {}, "'agents' is not used"),
        (MAPS["m2bench"].replace('"1": 1, ', ""), {}, "'phi' leaves out 1"),
        (MAPS["sumo"].replace('id="2"', 'id="2" type="traffic_light"'), {}, "traffic lights"),
        ("0 2 0\n2 0 3\n0 3 0\n", {}, "read as no edge"),
        ("u,v,length\na,b,0\nb,c,1\nc,a,1\nb,a,4\n", {"merge_nodes": True}, "one direction only"),
        (nx.Graph([(1, 2, {"length": 1, "oneway": True})]), {}, "'oneway' is not used"),
        (nx.DiGraph((u, u % 3 + 1, {"length": 1, "oneway": False}) for u in (1, 2, 3)), {}, "marked as two-way"),
    ],
)
def test_what_is_not_used_is_named(saved, text, options, said):
    assert said in cautions(saved(text) if isinstance(text, str) else text, **options)


def test_priorities_that_are_all_zero_are_unset(saved):
    assert read_map(saved(MAPS["simpatrol"].replace("<node ", '<node priority="0" '))).importance == (1, 1, 1)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ('<graph xmlns="http://www.cs.rpi.edu/XGMML"><node id="1"/></graph>', {}, "known format.*XGMML"),
        ('<gxl><graph><node id="1"/></graph></gxl>', {}, "known format.*<gxl>"),
        ('<osm version="0.6"><node id="1"/></osm>', {}, "known format.*<osm>"),
        ('{"type": "FeatureCollection", "features": []}', {}, "known format"),
        ("digraph G {\n graph [rankdir=LR]\n a -> b\n}\n", {}, "known format"),
        ("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 4\n3 2 5\n", {}, "known format"),
        ("1 20.5 30\n2 25 35\n3 40 12\n4 8 9\n", {}, "known format"),
        ("time,x,y\n0,1,1\n1,2,2\n", {}, "known format"),
        ("id,importance\n1,1\n2,1\n3,1\n", {}, "known format"),
        ("Name,x,y", {}, "no edges|two nodes"),
        (",a,b\na,0,#REF!\nb,1,0\n", {}, "line 2: edge 'a' → 'b'"),
        (",a,b\na,0,1\nc,1,0\n", {}, "'b' does not name both"),
        ("1 2 3 4\n", {}, "known format"),
        (LOGS["tour"], {}, "this is a tour"),
        (LOGS["schedule"], {}, "this is a schedule"),
        ("0,1,2\n1,0,3\n2,3\n", {}, "line 3.*cut off"),
        ("id,x,y\na,0,0\nb,,1\n", {}, "line 3: node 'b': it has no x"),
        ("id,lat,lon\na,0,0\nb,120,1\n", {}, "line 3: node 'b': lat '120' is past ±90"),
        ("id,x,y,deadline\na,0,0,10:00\nb,1,1,\n", {"time_unit": "s"}, "line 2: .*write hours too"),
        (road("time", "0:10:00"), {}, "line 2: .*--time-unit"),
        (road("time (min)", 3), {"speed": "2m/s"}, "travel times already"),
        (road("length", 3), {"speed": "2 parsecs"}, "no known unit"),
        (MAPS["sumo"], {"vehicle": "horse"}, "unknown --vehicle"),
    ],
)
def test_what_is_not_recognised_is_refused(saved, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read_map(saved(text), **options)


WRITERS = {
    "gml": nx.write_gml,
    "gexf": nx.write_gexf,
    "graphml": nx.write_graphml,
    "gml.gz": nx.write_gml,
    "json": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="edges"))),
}


@given(maps(unit="1/4", importance=True, deadlines=True), st.sampled_from(list(WRITERS)), st.booleans())
def test_a_graph_gives_the_same_map_as_its_file(tmp_path_factory, map, suffix, two_way):
    graph = map.to_networkx().to_undirected() if two_way else map.to_networkx()
    for *_, attributes in graph.nodes(data=True):
        attributes.update({key: float(value) for key, value in attributes.items()})
    WRITERS[suffix](graph, path := tmp_path_factory.mktemp("graph") / f"map.{suffix}")
    assert read_map(path) == read_map(graph)


def test_defaults_and_positions_of_a_graph_are_used(saved):
    assert read_map(nx.read_graphml(file := saved(MAPS["graphml"]))) == read_map(file)
    graph = nx.Graph([(1, 2)])
    nx.set_node_attributes(graph, {1: (0, 0), 2: np.array([3, 4])}, "pos")
    assert read_map(graph, weight="straight-line").min_edge == 5


ONE_WAY = {"ab": 1, "ac": 2.5, "ba": 3, "bc": 4, "ca": 5, "cb": 6}
TWO_WAY = ONE_WAY | {"ba": 1, "ca": 2.5, "cb": 4}


@pytest.mark.parametrize(
    ("text", "names", "lengths"),
    [
        ("0 1 2.5\n3 0 4\n5 6 0\n", "012", ONE_WAY),
        ("3\n9999\t1\t2.5\n3\t9999\t4\n5\t6\t9999", "012", ONE_WAY),
        ("Distances\n;a;b;c\na;0;1;2,5\nb;3;0;4\nc;5;6;0\n", "abc", ONE_WAY),
        (",x,y,z\nx,,1,2.5\ny,3,,4\nz,5,6,\n", "xyz", ONE_WAY),
        ("from/to,u,v,w\nu,-,1,2.5\nv,3,-,4\nw,5,6,-\n", "uvw", ONE_WAY),
        (",0,1,2\n0,0,1,2.5\n1,3,0,4\n2,5,6,0\n", "012", ONE_WAY),
        (",C,a,b\na,2.5,0,1\nb,4,3,0\nc,0,5,6\n", "abc", ONE_WAY),
        ("a,b,c\n0,1,2.5\n3,0,4\n5,6,0\n", "abc", ONE_WAY),
        ("3\na 0 1 2.5\nb 3 0 4\nc 5 6 0\n", "abc", ONE_WAY),
        ("0.0e+00 1.0e+00 2.5e+00\n1.0e+00 0.0e+00 4.0e+00\n2.5e+00 4.0e+00 0.0e+00\n", "012", TWO_WAY),
        ("0 1 2.5\n0 4\n0\n", "012", TWO_WAY),
        ("0\n1 0\n2.5 4 0\n", "012", TWO_WAY),
        ("0,1,2.5\n0,0,4\n0,0,0\n", "012", TWO_WAY),
        ("3 6\na b 1\na c 2,5\nb a 3\nb c 4\nc a 5\nc b 6\n", "abc", ONE_WAY),
        ("Roads from gate to dock\nFromNode;ToNode;Dist;Two way\na;b;1;y\na;c;2,5;y\nb;c;4;y\n", "abc", TWO_WAY),
        ("Source,Target,Type,Weight\na,b,Undirected,1\na,c,Undirected,2.5\nb,c,Undirected,4\n", "abc", TWO_WAY),
        ("# node1 node2 length directed\na b 1 no\na c 2.5 no\nb c 4 no\n", "abc", TWO_WAY),
    ],
)
def test_matrices_and_edge_lists_as_people_write_them(saved, text, names, lengths):
    name = dict(zip("abc", names, strict=True))
    assert named(read_map(saved(text))) == {(name[u], name[v]): length for (u, v), length in lengths.items()}


def test_longitudes_and_latitudes_are_measured_on_the_globe(saved):
    quarter = read_map(saved("name,Latitude,Longitude\npole,90,10\nequator,0,-70\n"))
    assert quarter.geographic and float(quarter.min_edge) == pytest.approx(np.pi / 2 * 6_371_009)
    assert read_map(quarter.to_networkx(), weight="straight-line") == quarter


def test_straight_lines_fit_the_lengths_of_osmnx(data):
    with warnings.catch_warnings(action="ignore"):
        roads, lines = (
            read_map(data / "osmnx/network.graphml", weight=weight, largest_component=True)
            for weight in (None, "straight-line")
        )
    ratios = sorted(lines.edges[edge] / roads.edges[edge] for edge in roads.edges)
    assert ratios[len(ratios) // 2] > 0.99 and ratios[-1] < 1.001


def test_a_workbook_is_read_as_its_first_table(tmp_path):
    book = Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Site")
    for row in [
        ["Our site"],
        [],
        ["Waypoint", "x", "y", "Deadline"],
        [1, 0, 0, time(0, 10)],
        [2, 3, 4.0, timedelta(days=1.5)],
    ]:
        sheet.append(row)
    book.save(file := tmp_path / "site.xlsx")
    with pytest.warns(InputWarning, match="only the sheet 'Site' is read, not 'Sheet'"):
        map = read_map(file, speed="1m/s")
    assert (named(map)["1", "2"], map.deadlines) == (5, (600, 129_600))
    sheet["D5"] = "=2*300"
    book.save(file)
    with pytest.raises(InputError, match="D5 has a formula that was never calculated"):
        read_map(file)


def test_any_table_may_be_a_workbook(saved):
    map = saved(workbook([["from", "to", "length", "oneway"], ["a", "b", 0.1 + 0.2, False]]), "map")
    nodes = saved(workbook([["id", "importance"], ["b", 2], [], ["c", 3]]), "nodes")
    assert read_map(map).min_edge == F(3, 10)
    with pytest.raises(InputError, match="nodes: line 4: node 'c' is not on the map"):
        read_map(map, nodes=nodes)


def test_the_coordinates_of_m2bench(saved):
    places = '{"1": [0, 0], "2": [0, 6.0], "3": [8, 6]}'
    map = saved(MAPS["m2bench"], "m.json")
    assert read_map(map, nodes=saved(places), weight="straight-line").min_edge == 6 and not read_map(map).places
    saved(places, "m_coords.json")
    assert read_map(map).places == ((0, 0), (0, 6), (8, 6))


def test_merged_nodes_keep_the_strictest_demands_and_all_their_names(saved):
    sheet = saved("id,x,y,importance,deadline\na,0,0,1,9\nb,0,0,5,20\nc,3,4,1,\nd,0,0,2,\n")
    map = read_map(sheet, merge_nodes=True)
    assert (map.nodes, map.importance, map.deadlines) == (("a", "c"), (5, 1), (9, None))
    assert patrolcheck.evaluate(map, saved("TOUR_SECTION\na b c d -1\n", "tour")).cost == 10


def test_tours_of_tsplib_are_patrols(saved):
    map, two = saved(MAPS["tsplib"], "map"), saved("TYPE: TOUR\nTOUR_SECTION\n1 2 3 -1\n1 2 -1\n-1\nEOF\n", "two")
    assert patrolcheck.evaluate(map, saved(LOGS["tour"])).cost == 12 and read_patrol(map, two, run=2).period == 6
    with pytest.raises(InputError, match="cut off"):
        read_patrol(map, saved(LOGS["tour"][:-9]))


@pytest.mark.parametrize(
    "text",
    [
        "time (min),dwell,node,agent\n0,0,a,x\n2,0.5,b,x\n",
        "time_ms,dwell_s,node,agent\n0,0,a,x\n120000,30,b,x\n",
        "time,dwell,node,agent\n0:00:00,0,a,x\n0:02:00,30,b,x\n",
    ],
)
def test_units_of_logs_are_converted_or_queried(saved, text):
    map = saved(road("weight", 90), "map")
    assert list(read_patrol(read_map(map, time_unit="s"), saved(text)))[1][:2] == (120, 30)
    with pytest.raises((InputError, InputWarning), match="--time-unit"):
        read_patrol(map, saved(text))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (LOGS["strategy"].replace("\n", ",7\n").replace("agent,7", "agent,battery"), "'battery' is not used"),
        (LOGS["schedule"].replace('"period"', '"offset": 2, "period"'), "'offset' is not used"),
        (LOGS["idleness-log"] + "40.0;0;1;3.0;0\n", "in 1 rows, Idleness is not the time since"),
        (LOGS["idleness-log"].replace("35.0;0;3;15.0;0\n", ""), "no row for '3'"),
        (LOGS["visit-log"].replace("bot_0", "Bot_0", 1), "look alike"),
    ],
)
def test_what_a_patrol_holds_besides_is_named(saved, text, said):
    with pytest.warns(InputWarning, match=said):
        read_patrol(saved(MAPS["csv"], "map"), saved(text))


@pytest.mark.parametrize("name", ["strategy", "idleness-log", "idleness-log with no header", "visit-log"])
def test_one_run_of_several_is_picked(saved, name):
    map, lines = saved(MAPS["csv"], "map"), LOGS[name].count("\n")
    second = lines + 1 + LOGS[name].lower().startswith("time")
    with pytest.raises(InputError, match=f"3 runs .the later ones start on lines {second}, {second + lines}"):
        read_patrol(map, file := saved(LOGS[name] * 3, "three"))
    assert read_patrol(map, file, run=2) == read_patrol(map, saved(LOGS[name]))


def test_a_log_that_is_merely_out_of_order_is_one_run(saved):
    head, *rows = LOGS["strategy"].splitlines(keepends=True)
    with pytest.raises(InputError, match=r"line 5: .*sort them"):
        read_patrol(saved(MAPS["csv"], "map"), saved(head + "".join(sorted(rows, key=lambda row: row[-2]))))


@pytest.mark.parametrize("agents", [1, 3, 6])
def test_the_monitors_log_costs_what_the_whole_run_does(saved, agents):
    whole, last, lines = patrolcheck.simulate("example:campus", agents, 20_000, gamma=0), {}, []
    for time_, _, node, agent in whole:
        if node in last:
            lines.append(f"{float(time_)};{agent};{node};{float(time_ - last[node])};0\n")
        last[node] = time_
    log = read_patrol(whole.map, saved("Time;Robot;Node;Idleness;Interferences\n" + "".join(lines)))
    visits = patrolcheck.Strategy.from_rows(whole.map, [(t, 0, v, a) for t, _, v, a in whole], recorded=True)
    assert patrolcheck.evaluate(whole.map, log).worst_idleness == patrolcheck.evaluate(whole.map, visits).worst_idleness
    assert patrolcheck.discretize(whole.map, log, 1).within_bound


def test_no_deadlines_is_not_shown_as_no_violations():
    log = patrolcheck.simulate("example:campus", 2, 3000)
    for result in (patrolcheck.evaluate(log.map, log), patrolcheck.discretize(log.map, log, 1)):
        for shown in (str(result), result._repr_html_()):
            assert "the map has none" in shown and "violations" not in shown and "meets" not in shown
    assert patrolcheck.evaluate(log.map, log).summary()["deadline_violations"] == []
