"""Norms and their sums are compared exactly."""

import math
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from impl.numeric.costs import Irrational, add_costs, between, cost_text, norm, power_between, raised_between, scaled

TWO, HALVES = F(2), F(3, 2)


def of(*values, power=TWO):
    return norm(map(F, values), power)


def test_a_norm_is_a_fraction_whenever_it_is_rational():
    found = [of(3, 4), of(0, 0), of(7, 0), of(3, 4, 5, power=F(3)), of(*[2] * 8, power=HALVES)]
    assert found == [5, 0, 7, 6, 8]
    assert {type(value) for value in found} == {F}
    assert isinstance(of(1, 1), Irrational)


def test_equal_norms_tie_and_close_ones_do_not():
    assert of(1, 7) == of(5, 5)
    assert hash(of(1, 7)) == hash(of(5, 5)) != hash(of(1, 1))
    assert of(1, 7) <= of(5, 5)
    assert of(1, 7) >= of(5, 5)
    assert not of(1, 7) < of(5, 5)
    assert not of(1, 7) > of(5, 5)
    assert of(8, 1, power=HALVES) == of(*[2] * 8, 1, power=HALVES)  # 8^1.5 = 8 · 2^1.5
    tiny = F(1, 10**400)
    assert 1 < of(1, tiny) < of(1, 2 * tiny)
    assert of(1, tiny) != 1
    assert of(1, 1) != "text"
    assert -1 < of(1, 1) < math.inf
    assert of(1, 1) > 0
    assert of(1, 1) > -math.inf
    assert 1.4 < of(1, 1) < F(3, 2)
    assert of(F(1, 9), F(1, 9)) < F(1, 5)
    assert of(1, 1) > of(1, 1, power=F(3))
    assert of(F(1, 9), F(1, 9)) > -1
    with pytest.raises(TypeError, match="str"):
        assert of(1, 1) < "text"


vectors = st.lists(st.fractions(0, 50, max_denominator=12), min_size=1, max_size=4)


powers = st.sampled_from([TWO, F(3), HALVES, F(7, 3)])


def test_norms_agree_with_floats():
    checked = []

    @given(vectors, vectors, powers)
    def check(one, other, power):
        first, second = (sum(float(x) ** power for x in values) ** (1 / power) for values in (one, other))
        a, b = norm(one, power), norm(other, power)
        assert math.isclose(a, first)
        assert math.isclose(add_costs(scaled(add_costs(a, F(2)), F(3)), add_costs(F(1), b)), 3 * first + second + 7)
        if not math.isclose(first, second):
            checked.append((one, other))
            assert (a < b, a <= b, a > b, a >= b, a == b) == (first < second,) * 2 + (first > second,) * 2 + (False,)

    check()
    assert len(checked) >= 10


@given(st.fractions(0, 10**9, max_denominator=10**12) | st.just(F(2, 10**90)), powers)
def test_enclosures_are_rigorous_and_tight(base, power):
    for exponent in (power, 1 / power):
        low, high = power_between(base, exponent)
        assert low**exponent.denominator <= base**exponent.numerator <= high**exponent.denominator
        assert high - low <= high / 10**29


def test_sums_of_norms():
    root = of(1, 1)
    assert add_costs(root, root) == of(2, 2)
    assert add_costs(root, F(1)) > root
    assert add_costs(root, F(1, 10**300)) > root
    assert add_costs(math.inf, root) == add_costs(F(1), math.inf) == scaled(math.inf, TWO) == math.inf
    assert add_costs(F(1), TWO) == 3
    low, high = between(root)
    assert low**2 < 2 < high**2
    assert high - low < F(1, 10**19)
    assert between(HALVES) == (HALVES, HALVES)
    assert raised_between(root, TWO) == (2, 2)
    assert raised_between(F(3), TWO) == (9, 9)
    low, high = raised_between(root, F(4))
    assert low < 4 < high < 4 + F(1, 10**15)
    low, high = raised_between(TWO, HALVES)
    assert low**2 < 8 < high**2
    low, high = raised_between(of(1, 2, 2, power=HALVES), HALVES)
    assert (low - 1) ** 2 < 32 < (high - 1) ** 2
    assert high - low < F(1, 10**28)
    assert [cost_text(cost) for cost in (root, HALVES, math.inf, of(10**9, 10**9))] == [
        "1.41421356237",
        "1.5",
        "inf",
        "1414213562.37",
    ]


def test_a_huge_irrational_cost_is_written_without_an_exponent():
    assert str(norm([F(10**15)] * 2, F(2))) == "1414213562370000"
