from fractions import Fraction as F
from pathlib import Path

import pytest

import patrolcheck
import patrolcheck.planners
from patrolcheck import InputError, read_map
from tests.patrolcheck.formats.support import road, warnings_are_errors
from tests.samples import LOGS, MAPS, TRIANGLE


def times(map):
    return {(int(map.nodes[u]), int(map.nodes[v])): time for (u, v), time in map.edges.items()}


EDGES, LOG = "source,target,weight\n", "time,dwell,node,agent\n"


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


@warnings_are_errors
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


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (EDGES + "a,b,1\nb,a,1\nb,far,1\n", "'far' cannot both reach"),
        (EDGES + "a,b,0\nb,a,1\n", "'a' → 'b' has travel time 0"),
        (EDGES + "a,b,1\nb,a,-2\n", "'b' → 'a' has travel time -2"),
        (EDGES + "a,b,NaN\nb,a,1\n", "'a' → 'b': weight 'NaN' is not a number"),
        (EDGES + "a,b,\nb,a,1\n", "'a' → 'b': it has no weight"),
        ("source,target,metres\na,b,1\nb,a,1\n", "--weight (the edges have 'metres')"),
        (MAPS["node-link"].replace('"target": 1,', '"target": 9,'), "unknown node '9'"),
        (MAPS["node-link"][:-9], "may be cut off"),
        (MAPS["graphml"][:-9], "may be cut off"),
        (MAPS["graph"][:-9], "may be cut off"),
        (MAPS["tsplib"][:-4], "may be cut off"),
        ("", "empty"),
        ("hello", "not a map in a known format"),
    ],
)
def test_bad_maps(cli, text, cause):
    Path("bad").write_text(text)
    code, answer = cli("info", "bad")
    assert code == 2
    assert answer["error"].startswith("bad: ")
    assert cause in answer["error"]
    assert cause in cli.stderr
