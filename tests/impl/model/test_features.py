from dataclasses import fields, replace
from fractions import Fraction as F

import pytest

import patrolcheck
from impl.model.features import COSMETIC_FIELDS
from impl.model.maps import Map
from impl.model.problem import Objective, Problem
from patrolcheck.formats.certificates import read_certificate, write_certificate
from patrolcheck.formats.maps.fingerprints import difference, fingerprint
from tests.support import make_map
from verify.certify import Certificate

PLAIN = make_map("ab1 bc2")
PROBLEM = Problem(PLAIN, 1, "norm:2")

# Another value for each field. A new field has none, and so fails the tests below until it is given one.
OTHER_VALUES = {
    Map: {
        "nodes": ("a", "b", "z"),
        "edges": make_map("ab1 bc3").edges,
        "importance": (F(1), F(1), F(1, 3)),
        "deadlines": (None, F(7, 3), None),
        "places": ((0.0, 0.0), (1.0, 0.0), (2.0, 1.0)),
        "time_unit": "min",
        "geographic": True,
        "aliases": {"gate": "a"},
        "name": "yard",
    },
    Problem: {"map": make_map("ab1 bc3"), "agents": 2, "objective": Objective.parse("time-average")},
    Objective: {"kind": "weighted-time-average", "power": F(3), "scale": F(1, 3)},
}


def changed(owner, name):
    change = {name: OTHER_VALUES[owner][name]}
    if owner is Map:
        return replace(PROBLEM, map=replace(PLAIN, **change))
    if owner is Problem:
        return replace(PROBLEM, **change)
    base = Objective.parse("norm:1") if name == "kind" else PROBLEM.objective
    return replace(PROBLEM, objective=replace(base, **change))


def certify_unknown(problem, folder):
    write_certificate(Certificate(problem, "unknown", None, None, F(0), F(0), F(1), ()), folder)
    return patrolcheck.certify(folder).summary()


@pytest.mark.parametrize(("owner", "name"), [(owner, each.name) for owner in OTHER_VALUES for each in fields(owner)])
def test_a_field_is_cosmetic_or_is_part_of_what_a_certificate_is_about(owner, name, tmp_path):
    problem = changed(owner, name)
    if owner is Map and name in COSMETIC_FIELDS:
        assert fingerprint(problem.map) == fingerprint(PLAIN)
        assert problem.features == PROBLEM.features
        return
    if owner is Map:
        assert fingerprint(problem.map) != fingerprint(PLAIN)
        assert difference(problem.map, PLAIN) is not None
    assert certify_unknown(problem, tmp_path / "other") != certify_unknown(PROBLEM, tmp_path / "plain")
    assert read_certificate(tmp_path / "other").problem == problem


def test_a_problem_has_no_data_of_its_own_but_the_size_of_the_team():
    """A feature sees only the map and the objective. Fleets, relaxations and readers rebuild a problem from those."""
    assert [each.name for each in fields(Problem)] == ["map", "agents", "objective"], "put the new field on Map"


@pytest.mark.parametrize("name", [each.name for each in fields(Map) if each.name not in COSMETIC_FIELDS])
class TestAFieldThatIsNotCosmetic:
    def test_makes_maps_unequal(self, name):
        assert changed(Map, name).map != PLAIN

    @pytest.mark.parametrize("file", ["map.json", "map.graphml"])
    def test_survives_a_file(self, name, file, tmp_path):
        patrolcheck.write(changed(Map, name).map, tmp_path / file)
        assert patrolcheck.read_map(tmp_path / file) == changed(Map, name).map

    def test_survives_networkx(self, name):
        assert patrolcheck.read_map(changed(Map, name).map.to_networkx()) == changed(Map, name).map


def test_every_field_of_a_map_but_its_graph_is_cosmetic_or_brings_a_feature():
    names = {each.name for each in fields(Map)}
    assert names >= COSMETIC_FIELDS
    silent = {name for name in names if changed(Map, name).features == PROBLEM.features}
    assert silent - COSMETIC_FIELDS == {"nodes", "edges"}


@pytest.mark.parametrize(
    ("map", "objective", "features"),
    [
        (PLAIN, "max", set()),
        (PLAIN, "weighted-max", set()),
        (make_map("ab1", importance={"a": 2}), "max", set()),
        (make_map("ab1", importance={"a": 0}), "weighted-max", {"importance"}),
        (make_map("ab1", deadlines={"a": 0}), "max", {"deadlines"}),
        (make_map("ab1 ba2"), "max", {"one-way"}),
        (make_map("ab1 bc1 ca1", both_ways=False), "average", {"one-way", "sum"}),
        (PLAIN, "norm:3", {"sum"}),
        (make_map("ab1", importance={"a": 2}), "weighted-time-average", {"importance", "sum", "time-average"}),
    ],
)
def test_features_come_from_the_data(map, objective, features):
    assert Problem(map, 1, objective).features == features
