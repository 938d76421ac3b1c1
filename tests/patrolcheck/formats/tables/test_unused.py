"""A name that is harmless in one format may matter in another."""

import networkx as nx
import pytest

import patrolcheck
from tests.patrolcheck.formats.support import warnings_are_errors

ROAD = "source,target,weight,oneway\na,b,1,no\n"


def street(of_node, of_edge, **of_graph):
    graph = nx.Graph(**of_graph)
    graph.add_node("a", **of_node)
    graph.add_edge("a", "b", length=1, **of_edge)
    return graph


@pytest.mark.parametrize("column", ["service (s)", "bridge", "highway", "interferences", "from", "to"])
def test_a_column_of_a_node_table_is_named(saved, column):
    nodes = saved(f"id,importance,{column}\na,1,5\nb,2,5\n", "nodes")
    with pytest.warns(UserWarning, match="is not used"):
        patrolcheck.read_map(saved(ROAD), nodes=nodes)


@pytest.mark.parametrize(
    "graph",
    [
        street({"service": 5}, {}),
        street({}, {"service": 5}),
        street({}, {}, service=5),
        street({"service": 5}, {"osmid": 1}, created_with="OSMnx 2.0"),
    ],
)
def test_a_service_is_named_except_on_a_street_from_osmnx(graph):
    with pytest.warns(UserWarning, match="'service' is not used"):
        patrolcheck.read_map(graph)


@warnings_are_errors
class TestWhatOsmnxRecordsPassesInSilence:
    def test_in_its_graph(self, tmp_path):
        graph = street({"street_count": 3}, {"service": "alley"}, created_with="OSMnx 2.0", simplified=True)
        nx.write_graphml(graph, tmp_path / "map")
        assert patrolcheck.info(graph).notes == []
        assert patrolcheck.info(tmp_path / "map").notes == []

    def test_in_a_graph_that_was_made_from_its_own(self):
        assert patrolcheck.info(street({"street_count": 3, "highway": "crossing"}, {})).notes == []

    def test_in_its_tables(self, saved):
        edges = saved("u,v,osmid,length,oneway,service\n1,2,7,1,no,alley\n")
        nodes = saved("osmid,x,y,street_count\n1,0,0,1\n2,1,0,1\n", "nodes")
        assert patrolcheck.info(edges, nodes=nodes).notes == []
