"""The checker of a tour's bound names each flaw."""

from tests.support import make_map
from tests.verify.sound_evidence import ACROSS, altered, each_flaw, leaf, refusal
from verify.bounds.shortest_tour.evidence import Branch, Leaf

FLAWS = {
    "the shortest tour bounds only a single agent": [
        ("tour", {"agents": 2}),
        ("tour", {"map": make_map("ab1", importance={"a": 2}), "objective": "weighted-max"}),
    ],
    "the tree has too many entries": [("tour", {"tree": ACROSS.tree * 2})],
    "the tree leaves cases out": [("tour", {"tree": ()}), ("tour", {"tree": (Branch("edge", 0, 1), leaf((0, 9)))})],
    "a branch names no edge or cut": [("tour", {"tree": (Branch("edge", -1, 1),)})],
    "a branch leaves cases out": [("tour", {"tree": (Branch(*each),)}) for each in (("cut", 0, 3), ("node", 0, 2))],
    "a dual has the wrong sign": [("tour", {"tree": (Leaf("leaf", ((0, -1),), ()),)})],
    "a cut does not split the nodes": [("tour", {"cuts": (cut,)}) for cut in ((), (0, 1), (-1,))],
}


@each_flaw(FLAWS)
def test_each_flaw_is_named(complaint, name, change):
    assert refusal(*altered(name, change)) == complaint
