"""Telling the user that code is being compiled."""

from impl.numeric import compiling
from impl.numeric.jit import compiled


def test_compiling_is_announced_once_even_with_nowhere_to_keep_it():
    heard = []
    with compiling.announced(lambda: heard.append(1)):
        assert [compiled(eval("lambda x: x + 1"))(number) for number in (1, 2)] == [2, 3]
    compiling.announce()
    assert heard == [1]
