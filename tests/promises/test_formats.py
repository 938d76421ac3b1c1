"""What the samples of each format's version are known to hold."""

from fractions import Fraction as F

import patrolcheck
from patrolcheck.claims import Claim
from patrolcheck.generators import maps
from tests.promises.running import FROZEN


def test_files_of_format_2_still_open():
    folder = FROZEN / "format-2"
    certified = {each.name: patrolcheck.certify(each).summary() for each in (folder / "certificates").iterdir()}
    assert len(certified) == 9
    assert all(each["valid"] for each in certified.values())
    assert (certified["fleet"]["agents"], certified["fleet"]["at_least"]) == (2, 2)
    for name in ("map.json", "map.graphml"):
        map, first = patrolcheck.read_map(folder / name), patrolcheck.read_map(FROZEN / "format-1" / name)
        assert (map.edges, map.deadlines, map.importance[0], map.time_unit) == (
            first.edges,
            first.deadlines,
            F(1, 3),
            "min",
        )
    cases = folder / "counterexamples"
    assert [patrolcheck.replay(cases / name).verdict for name in ("explored", "starved")] == ["refuted"] * 2
    few_edges = Claim("few-edges", "", maps(), lambda map: len(map.edges) < 7)
    assert patrolcheck.replay(cases / "map", few_edges).verdict == "refuted"


def test_files_of_format_1_still_open():
    folder = FROZEN / "format-1"
    assert [
        patrolcheck.evaluate(folder / map, folder / patrol).cost
        for map, patrol in (("map.json", "schedule.json"), ("map.graphml", "strategy.csv"))
    ] == [F(25, 4)] * 2
    assert {patrolcheck.replay(case).verdict for case in (folder / "counterexamples").iterdir()} == {"refuted"}
    certified = [patrolcheck.certify(certificate).summary() for certificate in (folder / "certificates").iterdir()]
    assert all(each["valid"] for each in certified)
    assert len({proof for each in certified for proof in each["proofs"]}) == 7
