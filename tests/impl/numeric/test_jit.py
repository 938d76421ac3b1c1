"""Which loops are compiled."""

import numpy as np

from impl.numeric import jit
from impl.numeric.jit import jit_when_large


def test_only_large_64_bit_input_is_compiled(monkeypatch):
    monkeypatch.setattr(
        "impl.numeric.jit.compiled", lambda function: lambda *args, **kwargs: ("compiled", len(args), kwargs)
    )
    run = jit_when_large(lambda *args, **kwargs: ("python", len(args), kwargs))
    assert run(np.zeros(2999), 1, key=2) == ("python", 2, {"key": 2})
    assert run(np.zeros(1), np.zeros(3000), key=2) == ("compiled", 2, {"key": 2})
    assert run(np.zeros(3000), np.zeros(1, dtype=object))[0] == "python"


def test_helpers_are_offered_to_the_compiler(monkeypatch):
    monkeypatch.setattr(jit, "_unregistered", [])

    def double(number):
        return 2 * number

    assert jit.jit_helper(double) is double
    assert jit._unregistered == [double]
