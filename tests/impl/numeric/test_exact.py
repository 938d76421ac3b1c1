"""Reading and writing exact numbers."""

from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impl.errors import InputError
from impl.numeric.exact import common_measure, common_rate, decimal_places, exact, number_text, parse, positive


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("0.1", F(1, 10)),
        (0.1, F(1, 10)),
        (" 1/3 ", F(1, 3)),
        ("-2 / 04", F(-1, 2)),
        ("-.5", F(-1, 2)),
        ("+5.", 5),
        ("1e3", 1000),
        ("2.5E-2", F(1, 40)),
        (Decimal("1.25"), F(5, 4)),
        (np.int64(7), 7),
        (10**300, 10**300),
        ("0.0000001", F(1, 10**7)),
        ("0.12345678901", F(12345678901, 10**11)),
        ("1.000000100000000000", F(10**7 + 1, 10**7)),
        ("0.123456789012", F(123457, 10**6)),
        (0.1 + 0.2, F(3, 10)),
        ("1e100", 10**100),
        ("9" * 100, 10**100 - 1),
        (F(1, 7**30), F(1, 7**30)),
        ("1" * 100 + "/" + "0" * 100 + "1", int("1" * 100)),
    ],
)
def test_numbers_are_read_exactly_and_only_noise_is_rounded(value, expected):
    assert exact(value) == expected


def test_noise_is_rounded_to_the_given_resolution():
    assert exact(2 / 3, "x", F(1, 100)) == F(67, 100)
    assert [parse(value, "x")[1] for value in (F(1, 3), 5, "1/3", 2 / 3)] == [False, False, False, True]
    assert exact("1/3", "x", F(1, 100)) == F(1, 3)
    assert exact(5, "x", F(2)) == 5


@pytest.mark.parametrize(
    "text", ["", ".", "nan", "inf", "1/0", "1,5", "1e", "٣", "1e101", "1e-101", "9" * 101, "1/" + "1" * 201, True, None]
)
def test_other_text_is_refused_by_name(text):
    with pytest.raises(InputError, match=r"^the speed '"):
        positive(text, "the speed")


def test_positive():
    assert positive("1e-9", "x") == F(1, 10**9)
    with pytest.raises(InputError, match="step must be positive, not 0"):
        positive(0, "step")


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (F(5), "5"),
        (F(-1, 8), "-0.125"),
        (F(1, 3), "1/3"),
        (F(21, 20), "1.05"),
        (F(1, 2), "0.5"),
        (F(10**15 + 1, 10**6), "1000000000.000001"),
        (F(123456789011, 10**12), "123456789011/1000000000000"),
        (F(12345678901, 10**12), "0.012345678901"),
    ],
)
def test_written(number, text):
    assert number_text(number) == text


@given(
    st.fractions(max_denominator=10**6)
    | st.builds(F, st.integers(-(10**20), 10**20), st.sampled_from([2**30, 10**9, 10**15]))
)
def test_what_is_written_reads_back(number):
    assert exact(number_text(number)) == number


def test_common_measures():
    assert common_rate([F(1, 4), F(5, 6), F(2)]) == 12
    assert common_rate([]) == 1
    assert common_measure([F(3, 2), F(9, 4)]) == F(3, 4)
    assert [decimal_places(n) for n in (1, 2, 1024, 3, 625)] == [0, 1, 10, None, 4]
    assert common_rate([F(1, 10**300)]) == 10**300
    with pytest.raises(InputError, match="common denominator of 300 digits"):
        common_rate([F(1, 10**300 + 1)])
