"""The checker of dead states: what it accepts, and the flaws that it names."""

from fractions import Fraction as F

import numpy as np

from tests.verify.sound_evidence import altered, each_flaw, refusal

FLAWS = {
    "the anchor is not a node that must be visited": [("states", {"anchor": 2})],
    "a dead state has a negative entry": [("states", {"states": np.array([[0, 0, 0, 0, -1]])})],
    "dead state 0 has a live successor": [("states", {"states": np.array([[0, 0, 0, 0, 0]]), "bound": F(9)})],
}


@each_flaw(FLAWS)
def test_each_flaw_is_named(complaint, name, change):
    assert refusal(*altered(name, change)) == complaint


def test_what_is_just_within_the_rules_passes():
    assert refusal(*altered("states", {"anchor": 1})) is None
