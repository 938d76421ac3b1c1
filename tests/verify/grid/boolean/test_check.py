"""The checker of a finite horizon: what it accepts, and the flaws that it names."""

import math
from fractions import Fraction as F

import pytest

from tests.support import make_map
from tests.verify.sound_evidence import DUE, altered, each_flaw, refusal
from verify.grid.boolean.sat import SOLVERS


def test_a_coarsened_proof_is_held_to_the_coarse_map():
    """The edge takes 1 there, and on the grid of the real map a round trip takes 4."""
    change = {"map": make_map("ab3/2"), "bound": F(3), "horizon": 9}
    assert refusal(*altered("horizon", change)) is None
    assert refusal(*altered("horizon", change | {"relaxed": True})) == "the formula has a model"


@pytest.mark.parametrize(("solver", "other"), [("z3", "cadical"), ("cadical", "z3")])
def test_a_formula_is_refuted_by_the_other_solver(monkeypatch, solver, other):
    monkeypatch.delitem(SOLVERS, solver)
    assert list(SOLVERS) == [other]
    assert refusal(*altered("horizon", {"solver": solver})) is None


FLAWS = {
    "the anchor is outside the horizon": [("horizon", {"anchor_tick": instant}) for instant in (-1, 3)],
    "a ban is below the bound": [("horizon", {"banned": (ban,)}) for ban in ((F(1), F(0)), (F(2), F(-1)))],
    "no node has to be visited": [("horizon", {"bound": math.inf})],
    "the formula has a model": [("horizon", {"solver": solver, "bound": F(3)}) for solver in SOLVERS],
}


@each_flaw(FLAWS)
def test_each_flaw_is_named(complaint, name, change):
    assert refusal(*altered(name, change)) == complaint


@pytest.mark.parametrize(
    "change",
    [
        {"solver": "cadical", "anchor_tick": 2},
        {"banned": ((F(2), F(0)),)},
        {"relaxed": True},
        {"map": make_map("ab3/2"), "relaxed": True},
        {"map": DUE, "bound": math.inf, "infeasible": True},
    ],
)
def test_what_is_just_within_the_rules_passes(change):
    assert refusal(*altered("horizon", change)) is None
