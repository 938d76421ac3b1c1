import pytest

from verify.proofs import theorem2


@pytest.mark.parametrize(
    ("matches", "broken"),
    [
        (lambda one, other: one.positions == other.positions, "no-idler-at-any-seam"),
        (lambda one, other: one.idleness == other.idleness, "no-agent-jumps"),
    ],
)
def test_theorem2_fails_if_states_are_compared_in_part(matches, broken, impatient):
    assert [each.name for each in theorem2.theorem2(matches).steps if each.status != "proved"] == [broken]
