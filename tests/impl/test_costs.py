import math
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from impl.algorithms.algorithm1_epsilon_bounds import corrected_bound, corrected_deadline, paper_epsilon, table_epsilon
from impl.errors import InputError
from impl.model.problem import Objective, Problem
from impl.numeric.costs import Irrational, added, between, cost_text, norm, power_between, raised_between, scaled
from tests.support import make_map

TWO, HALVES = F(2), F(3, 2)
vectors = st.lists(st.fractions(0, 50, max_denominator=12), min_size=1, max_size=4)
powers = st.sampled_from([TWO, F(3), HALVES, F(7, 3)])


def of(*values, power=TWO):
    return norm(map(F, values), power)


def test_a_norm_is_a_fraction_whenever_it_is_rational():
    found = [of(3, 4), of(0, 0), of(7, 0), of(3, 4, 5, power=F(3)), of(*[2] * 8, power=HALVES)]
    assert found == [5, 0, 7, 6, 8] and {type(value) for value in found} == {F}
    assert isinstance(of(1, 1), Irrational)


def test_equal_norms_tie_and_close_ones_do_not():
    assert of(1, 7) == of(5, 5) and hash(of(1, 7)) == hash(of(5, 5)) != hash(of(1, 1))
    assert of(1, 7) <= of(5, 5) and of(1, 7) >= of(5, 5) and not of(1, 7) < of(5, 5) and not of(1, 7) > of(5, 5)
    assert of(8, 1, power=HALVES) == of(*[2] * 8, 1, power=HALVES)  # 8^1.5 = 8 · 2^1.5
    tiny = F(1, 10**400)
    assert 1 < of(1, tiny) < of(1, 2 * tiny) and of(1, tiny) != 1 and of(1, 1) != "text"
    assert -1 < of(1, 1) < math.inf and of(1, 1) > 0 and of(1, 1) > -math.inf and 1.4 < of(1, 1) < F(3, 2)
    assert of(F(1, 9), F(1, 9)) < F(1, 5) and of(1, 1) > of(1, 1, power=F(3)) and of(F(1, 9), F(1, 9)) > -1
    with pytest.raises(TypeError, match="str"):
        assert of(1, 1) < "text"


@given(vectors, vectors, powers)
def test_norms_agree_with_floats(one, other, power):
    first, second = (sum(float(x) ** power for x in values) ** (1 / power) for values in (one, other))
    a, b = norm(one, power), norm(other, power)
    assert math.isclose(a, first) and math.isclose(
        added(scaled(added(a, F(2)), F(3)), added(F(1), b)), 3 * first + second + 7
    )
    if not math.isclose(first, second):
        assert (a < b, a <= b, a > b, a >= b, a == b) == (first < second,) * 2 + (first > second,) * 2 + (False,)


@given(st.fractions(0, 10**9, max_denominator=10**12) | st.just(F(2, 10**90)), powers)
def test_enclosures_are_rigorous_and_tight(base, power):
    for exponent in (power, 1 / power):
        low, high = power_between(base, exponent)
        assert low**exponent.denominator <= base**exponent.numerator <= high**exponent.denominator
        assert high - low <= high / 10**29


def test_sums_of_norms():
    root = of(1, 1)
    assert added(root, root) == of(2, 2) and added(root, F(1)) > root and added(root, F(1, 10**300)) > root
    assert added(math.inf, root) == added(F(1), math.inf) == scaled(math.inf, TWO) == math.inf and added(F(1), TWO) == 3
    low, high = between(root)
    assert low**2 < 2 < high**2 and high - low < F(1, 10**19) and between(HALVES) == (HALVES, HALVES)
    assert raised_between(root, TWO) == (2, 2) and raised_between(F(3), TWO) == (9, 9)
    low, high = raised_between(root, F(4))
    assert low < 4 < high < 4 + F(1, 10**15)
    low, high = raised_between(TWO, HALVES)
    assert low**2 < 8 < high**2
    low, high = raised_between(of(1, 2, 2, power=HALVES), HALVES)
    assert (low - 1) ** 2 < 32 < (high - 1) ** 2 and high - low < F(1, 10**28)
    assert [cost_text(cost) for cost in (root, HALVES, math.inf, of(10**9, 10**9))] == [
        "1.41421356237",
        "1.5",
        "inf",
        "1414213562.37",
    ]


MAP = make_map("ab2 bc4", importance={"a": 3, "b": 4, "c": 0}, deadlines={"c": 9})


@pytest.mark.parametrize(
    ("text", "scale", "unit", "value"),
    [
        ("max", 1, 1, 6),
        ("average", 1, 1, F(11, 3)),
        ("weighted-max", 1, 4, 12),
        ("norm:2", 2, 10, of(12, 24)),
        ("norm:1", 1, 7, 18),
    ],
)
def test_objectives(text, scale, unit, value):
    objective = Objective.parse(text, scale)
    assert (str(objective), objective.unit(MAP), objective.value(MAP, [F(2), F(3), F(6)])) == (text, unit, value)
    assert Objective.parse(objective) is objective
    assert corrected_bound(MAP, objective, F(3), F(10)) == 25 + 3 * unit


def test_the_other_bounds():
    assert (table_epsilon(MAP, F(3)), paper_epsilon(MAP, F(3), F(4)), paper_epsilon(MAP, F(3), None)) == (
        HALVES,
        3,
        None,
    )
    assert corrected_deadline(MAP, F(3), F(10)) == 28


def test_watched_nodes_have_importance_or_a_deadline():
    map = make_map("ab1 bc1", importance={"b": 0, "c": 0}, deadlines={"c": 0})
    problem = Problem(map, 1, Objective.parse("weighted-max"))
    assert (problem.watched, problem.weights, Problem(map, 10_000).watched) == ([0, 2], (1, 0, 0), [0, 1, 2])
    assert [Objective.parse(text).power for text in ("norm:100", "norm:1.01")] == [100, F(101, 100)]


@pytest.mark.parametrize(
    ("text", "scale", "cause"),
    [
        ("mean", 1, "unknown objective 'mean'"),
        ("norm:0.5", 1, "'norm:0.5'"),
        ("norm:101", 1, "≤ 100"),
        ("norm:1.001", 1, "two decimals"),
        ("norm:x", 1, "P of norm:P 'x'"),
        ("max", 2, "--scale belongs"),
        ("norm:2", 0, "--scale must"),
    ],
)
def test_bad_objectives(text, scale, cause):
    with pytest.raises(InputError, match=cause):
        Objective.parse(text, scale)


@pytest.mark.parametrize("agents", [0, 10_001, 1.5, True])
def test_bad_teams(agents):
    with pytest.raises(InputError, match=f"--agents .* '{agents}'"):
        Problem(MAP, agents)
