import warnings

import networkx as nx
import pytest

import patrolcheck
from tests.patrolcheck.formats.support import road, warnings_are_errors
from tests.samples import MAPS

pytestmark = warnings_are_errors


def warnings_of(source, **options):
    """Every warning is a note of `info` too."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        notes = patrolcheck.info(source, **options).notes
    assert all(any(str(each.message).endswith(note) for note in notes) for each in caught)
    return " ".join(str(each.message) for each in caught)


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
    assert said in warnings_of(saved(text) if isinstance(text, str) else text, **options)
