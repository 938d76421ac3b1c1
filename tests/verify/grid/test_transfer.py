import math
from dataclasses import replace
from fractions import Fraction as F

import pytest

from impl.model.problem import Problem
from impl.numeric.costs import square_root
from tests.support import make_map
from verify.bounds.proof import Proof
from verify.grid.transfer import coarsened, grid_divides_all_times, in_continuous_time, on_grid, rounded_up_to_grid


def test_coarsening_shortens_edges_and_lengthens_deadlines():
    fine = Problem(make_map("ab7 bc3", deadlines={"a": 4, "b": 6}), 2, "average")
    coarse = coarsened(fine, F(3))
    assert coarse == replace(fine, map=make_map("ab6 bc3", deadlines={"a": 6, "b": 6}))
    assert grid_divides_all_times(coarse, F(3))
    assert not grid_divides_all_times(fine, F(3))
    assert not grid_divides_all_times(Problem(make_map("ab1", deadlines={"a": "3/2", "b": "3/2"}), 1), F(1))


@pytest.mark.parametrize(
    ("map", "objective", "bound", "is_coarsened", "expected"),
    [
        (make_map("ab4"), "max", F(10), False, 8),  # Less one step.
        (make_map("ab4", importance={"a": 3}), "weighted-max", F(10), False, 4),
        (make_map("ab4"), "max", F(1), False, 0),
        (make_map("ab3"), "max", F(12), False, 6),  # Then divided by 1 + D/w̲.
        (make_map("ab3"), "max", F(12), True, 10),
        (make_map("ab3"), "max", math.inf, False, math.inf),
        (make_map("ab3", deadlines={"a": 4}), "max", math.inf, False, 0),
        (make_map("ab4", deadlines={"a": 4}), "max", F(10), False, 8),
        (make_map("ab4"), "norm:2", F(10), False, F("7.171572875253")),  # 10 - 2√2, rounded down.
        (make_map("ab4"), "max", square_root(F(50)), False, F("5.071067811865")),
        (make_map("ab4"), "max", 3 + F(1, 10**9 - 1), False, 1 + F(1, 10**9 - 1)),
        (make_map("ab4"), "max", 3 + F(1, 10**9 + 1), False, 1 + F(999, 10**12)),
    ],
)
def test_what_a_grids_bound_gives_in_continuous_time(map, objective, bound, is_coarsened, expected):
    assert in_continuous_time(Proof("", bound, F(2), relaxed=is_coarsened), Problem(map, 1, objective)) == expected


@pytest.mark.parametrize(
    ("objective", "bound", "expected"),
    [
        ("max", F(4), 5),  # Gaps are 3, 5, 7 and so on.
        ("max", F(5), 5),
        ("max", F(1, 2), 1),
        ("max", F(0), 0),
        ("max", math.inf, math.inf),
        ("weighted-max", F(16), 21),
        ("average", F(4), 4),
    ],
)
def test_a_bound_is_lifted_to_a_cost_that_the_grid_can_produce(objective, bound, expected):
    assert (
        rounded_up_to_grid(bound, Problem(make_map("ab3", importance={"a": 3, "b": 0}), 1, objective), F(2)) == expected
    )
    assert rounded_up_to_grid(F(4), Problem(make_map("ab3", importance={"a": 0, "b": 0}), 1, "weighted-max"), F(2)) == 4


@pytest.mark.parametrize(
    ("step", "is_coarsened", "expected"),
    [(2, False, 12), (4, False, 12), (1, False, 10), (3, False, 10), (2, True, 10)],
)
def test_a_grids_bound_holds_as_it_is_only_on_grids_within_it(step, is_coarsened, expected):
    assert (
        on_grid(Proof("", F(12), F(2), relaxed=is_coarsened), Problem(make_map("ab4"), 1, "average"), F(step))
        == expected
    )
