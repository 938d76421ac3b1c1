"""The paper's ε and the corrected bound, on values worked out by hand."""

from fractions import Fraction as F

from impl.algorithms.algorithm1_epsilon_bounds import corrected_deadline, paper_epsilon, table_epsilon
from tests.support import make_map

MAP = make_map("ab2 bc4", importance={"a": 3, "b": 4, "c": 0}, deadlines={"c": 9})


def test_the_other_bounds():
    assert (table_epsilon(MAP, F(3)), paper_epsilon(MAP, F(3), F(4)), paper_epsilon(MAP, F(3), None)) == (
        F(3, 2),
        3,
        None,
    )
    assert corrected_deadline(MAP, F(3), F(10)) == 28
