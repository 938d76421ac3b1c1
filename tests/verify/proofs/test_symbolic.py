import pytest
import z3

from impl.algorithms.algorithm1_discretize import advance
from verify.proofs.symbolic import run_step


def test_a_step_that_depends_on_the_unit_of_time_or_branches_is_refused():
    terms = z3.Reals("a b c d e")
    assert len(run_step(advance, *terms)[3]) == 2
    with pytest.raises(TypeError, match="unit of time"):
        run_step(lambda time, *_: (time + 1,) * 3, *terms)
    with pytest.raises(TypeError, match="branch"):
        run_step(lambda time, hop, *_: (time or hop,) * 3, *terms)
