from fractions import Fraction as F

from impl.baselines.planners import cyclic
from impl.model.problem import Problem
from impl.model.schedule import Loop, Schedule
from properties.solver.cyclic_conjecture import against_cyclic, compare_with_cyclic
from tests.support import make_map


def test_the_cyclic_conjecture_compares_like_with_like():
    ring, barbell = Problem(make_map("ab1 bc1 cd1 de1 ea1"), 3), Problem(make_map("ab1 bc9 cd2"), 3)
    assert compare_with_cyclic(ring) == (F(5, 3), F(5, 3), None)
    assert compare_with_cyclic(barbell) == (2, 2, None)
    assert not against_cyclic(ring, cyclic(ring)).refutes
    parked = Schedule.from_loops(ring.map, F(1), [Loop([node], [], 1) for node in range(5)])
    assert against_cyclic(ring, parked).refutes


def test_a_case_whose_moats_take_many_rounds_to_find_is_confirmed():
    kite = Problem(make_map("ab1 ac1 af1 bc1 bd1 bg1 dg1 ef1 fg1"), 3)
    assert compare_with_cyclic(kite) == (F(8, 3), F(8, 3), None)
