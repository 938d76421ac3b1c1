"""The releases have `obligations` and `proof` in one position of `Claim`, and `by_hand` as a text or as several."""

from dataclasses import replace

import pytest

import patrolcheck as pc
from patrolcheck.claims import Claim
from patrolcheck.generators import maps

FIRST_EIGHT = ("small", "Maps are small.", maps(), lambda map: False, "refuted", "printed", "survives", None)


def no_obligations():
    return []


@pytest.fixture(scope="module")
def proved():
    return pc.hunt("lemma1", time_limit="0.01").claim


@pytest.mark.parametrize("obligations", [None, no_obligations])
def test_obligations_by_keyword_and_by_position_are_the_same(obligations):
    by_position = Claim(*FIRST_EIGHT, obligations, "text", True, 7, ("max",))
    rest = {"by_hand": "text", "symbolic": True, "examples": 7, "objectives": ("max",)}
    assert by_position == Claim(*FIRST_EIGHT, obligations=obligations, **rest)
    assert by_position.obligations is obligations
    assert by_position.proof is None


def test_a_proof_by_keyword_and_by_position_are_the_same(proved):
    by_position = Claim(*FIRST_EIGHT, proved.proof, ("one", "two"))
    assert by_position == Claim(*FIRST_EIGHT, proof=proved.proof, by_hand=("one", "two"))
    assert by_position.proof is proved.proof


def test_a_proved_claim_gives_its_obligations(proved):
    assert "(check-sat)" in proved.obligations()[0].smtlib()


@pytest.mark.parametrize(("by_hand", "steps"), [("text", ["text"]), ("", []), (("one", "two"), ["one", "two"])])
def test_by_hand_stays_as_it_was_given(by_hand, steps):
    claim = replace(Claim(*FIRST_EIGHT, by_hand=by_hand), id="other")
    assert claim.by_hand == by_hand
    assert claim.steps_by_hand == steps


def test_a_claim_with_obligations_can_be_hunted():
    assert pc.hunt(Claim(*FIRST_EIGHT, obligations=no_obligations, by_hand="text")).verdict == "refuted"
