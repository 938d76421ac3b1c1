from dataclasses import replace

import pytest

from impl.algorithms.algorithm2_repeats import State
from properties.catalogue import LEDGER
from properties.ledger import check_claim
from verify.proofs import theorem2
from verify.proofs.comparisons import parts_compared

IDLENESS, JUMPS = "no-idler-at-any-seam", "no-agent-jumps"


@pytest.mark.parametrize(
    ("matches", "broken"),
    [
        (lambda a, b: a.positions == b.positions, {IDLENESS}),
        (lambda a, b: a.idleness == b.idleness, {JUMPS}),
        (lambda a, b: a.idleness == b.idleness or a.positions == b.positions, {IDLENESS, JUMPS}),
        (
            lambda a, b: sum(a.idleness) == sum(b.idleness) and sorted(a.positions) == sorted(b.positions),
            {IDLENESS, JUMPS},
        ),
        (lambda a, b: sorted(a.idleness) == sorted(b.idleness) and a.positions == b.positions, {IDLENESS, JUMPS}),
        (lambda a, b: a.idleness[:99] == b.idleness[:99] and a.positions == b.positions, {IDLENESS, JUMPS}),
        (lambda a, b: a.idleness == a.idleness and a.positions == b.positions, {IDLENESS, JUMPS}),
        (lambda a, b: a.idleness == b.idleness and set(a.positions) == set(b.positions), {IDLENESS, JUMPS}),
        (
            lambda a, b: (
                a.idleness == b.idleness and sorted(p[:2] for p in a.positions) == sorted(p[:2] for p in b.positions)
            ),
            {IDLENESS, JUMPS},
        ),
    ],
)
def test_theorem2_fails_if_states_are_compared_in_part(matches, broken, impatient):
    assert {each.name for each in theorem2.theorem2(matches).steps if each.status != "proved"} == broken


def test_the_claim_is_then_unknown(impatient):
    claim = LEDGER["theorem2"]
    proof = claim.proof._replace(theorem=lambda: theorem2.theorem2(lambda a, b: a.idleness == b.idleness))
    assert check_claim(replace(claim, proof=proof, examples=10)).verdict == "unknown"


def test_a_stricter_comparison_still_insists_on_both_parts():
    assert parts_compared(lambda a, b: a == b, State) == {"idleness", "positions"}
