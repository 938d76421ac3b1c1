"""Maps are valid on construction, and find their nodes by name."""

from dataclasses import replace
from fractions import Fraction as F

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import patrolcheck
from impl.errors import InputError
from impl.model.maps import Map, Names, largest_component
from properties.search.generators import maps
from tests.support import make_map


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


LINE = make_map("ab2 bc3")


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
    assert make_map("ab1", deadlines={"a": 0}).has_deadlines
    assert len({LINE, make_map("ab2 bc3"), map}) == 2
    assert hash(map) != hash(LINE)
    assert largest_component(5, [(3, 2), (2, 3), (1, 4), (4, 1)]) == {1, 4}
    assert largest_component(2, []) == {0}


@given(st.sampled_from([1, "0.1", "1/3"]).flatmap(lambda unit: maps(unit=unit, importance=True, deadlines=True)))
def test_a_map_goes_to_networkx_and_back(map):
    graph = map.to_networkx()
    assert patrolcheck.read_map(graph) == map
    assert nx.is_strongly_connected(graph)


def test_an_alias_finds_its_node_and_never_hides_another():
    names = Names(["a", "b"], {"first": "a", "b": "a", "lost": "z"})
    assert [names.find(name) for name in ("first", "a", "b", "lost")] == [0, 0, 1, None]


PAIR = make_map("ab1")


def test_a_map_keeps_its_places_and_aliases():
    map = replace(PAIR, places=((1.0, 2.0), (3.0, 4.0)), aliases={"gate": "b"})
    assert map.to_networkx().nodes["b"] == {"importance": 1, "x": 3, "y": 4}
    assert map.index("gate") == 1
