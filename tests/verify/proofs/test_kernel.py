import pytest
import z3

from verify.proofs.vocabulary import new_logic


def test_the_kernel_refuses_what_would_be_unsound():
    logic, kept = new_logic(), []
    absurd = logic.by_induction(
        "absurd", lambda n: n < 0, lambda earlier, n: kept.append(earlier(n - 1)) or [earlier(n)]
    )
    assert absurd.step.status == "failed"
    assert (
        logic.by_induction("downwards", lambda n: n != n, lambda earlier, n: [earlier(n - 1)]).step.status == "failed"
    )
    with pytest.raises(ValueError, match="outside its own induction"):
        logic.prove("leak", lambda n: n < 0, lambda n: kept)
    with pytest.raises(ValueError, match="free"):
        logic.premise("captured", "It mentions another fact's variable.", lambda x: x > z3.Int("n"))
    with pytest.raises(ValueError, match="whole numbers"):
        logic.by_induction("reals", lambda x: x < 0, lambda earlier, x: [])
    logic.choose("root", lambda x, y: y * y == x)
    with pytest.raises(ValueError, match="twice"):
        logic.choose("root", lambda x, y: y == -x)
