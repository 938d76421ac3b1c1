"""Saving, comparing and restoring a planner's memory."""

import functools
import sys
import threading
from fractions import Fraction as F
from types import ModuleType

import pytest

from impl.planning.memory import Opaque, PlannerMemory
from impl.planning.situation import Move
from tests.impl.planning.support import RING

COUNTERS = {
    "global": "n = 0\ndef f():\n    global n\n    n += 1\n    return n",
    "new global": "def f():\n    global n\n    n = globals().get('n', 0) + 1\n    return n",
    "inner code": "n = []\ndef f():\n    return (lambda: n.append(0) or len(n))()",
    "default": "def f(n=[]):\n    n.append(0)\n    return len(n)",
    "keyword": "def f(*, n=[]):\n    n.append(0)\n    return len(n)",
    "attribute": "def f():\n    f.n = getattr(f, 'n', 0) + 1\n    return f.n",
    "closure": "def g():\n    n = 0\n    def f():\n        nonlocal n\n        n += 1\n"
    "        return n\n    return f\nf = g()",
    "empty cell": "def g():\n    def f():\n        nonlocal n\n        try:\n            n += 1\n"
    "        except NameError:\n            n = 1\n        return n\n    return f\n    n = 0\nf = g()",
    "base class": "class A:\n    _n = []\nclass B(A):\n    def __call__(self):\n        self._n.append(0)\n"
    "        return len(self._n)\nf = B()",
    **{
        kind: f"n = []\nclass A:\n    @{kind}\n    def g({first}):\n        n.append(0)\n        return len(n)\n"
        f"def f():\n    return A().g{call}"
        for kind, first, call in (("property", "self", ""), ("staticmethod", "", "()"), ("classmethod", "cls", "()"))
    },
    "setter": "n = []\nclass A:\n    g = property(None, lambda self, x: n.append(x))\n"
    "def f():\n    A().g = 0\n    return len(globals()['n'])",
    "cache": "import functools\nn = []\n@functools.lru_cache(0)\ndef f():\n    n.append(0)\n    return len(n)",
    "decorator": "import contextlib\nn = []\n@contextlib.contextmanager\ndef g():\n    n.append(0)\n    yield len(n)\n"
    "def f():\n    with g() as count:\n        return count",
    "module": "def f():\n    import notebook\n    notebook.n = getattr(notebook, 'n', 0) + 1\n    return notebook.n",
    "partial": "import functools\nf = functools.partial(lambda n: n.append(0) or len(n), [])",
}


def defined(source, module="mine", file="/home/user/mine.py"):
    exec(compile(source, file, "exec"), names := {"__name__": module})
    return names["f"]


@pytest.mark.parametrize(
    ("module", "file"),
    [("mine", "/home/user/mine.py"), ("__main__", "<stdin>"), ("impl", "/home/user/impl.py")],
)
@pytest.mark.parametrize("name", COUNTERS)
def test_memory_is_saved_put_back_and_returned_untouched(monkeypatch, name, module, file):
    monkeypatch.setitem(sys.modules, "notebook", notebook := ModuleType("notebook"))
    monkeypatch.delitem(sys.modules, module, raising=False)
    notebook.__file__ = "/home/user/notebook.py"
    memory = PlannerMemory(planner := defined(COUNTERS[name], module, file))
    with memory.borrowed(start := memory.saved()):
        first, once, second = memory.planner(), memory.saved(), memory.planner()
        assert (first, second) == (1, 2)
        assert len({start, once, memory.saved()}) == 3
        for saved, count in ((start, 1), (once, 2)):
            memory.load(saved)
            assert (memory.saved(), memory.planner()) == (saved, count)
            memory.saved()
    assert memory.planner is planner
    assert planner() == 1
    assert not memory.outside


@pytest.mark.parametrize(("package", "followed"), [("theirs", False), ("mine", True)])
def test_an_installed_package_is_followed_only_if_the_planner_is_part_of_it(package, followed):
    counter = defined(COUNTERS["global"], f"{package}.tools.counting", f"/lib/site-packages/{package}/counting.py")
    planner = defined("def f(count):\n    return count()", "mine.planners.best", "/lib/site-packages/mine/best.py")
    memory = PlannerMemory(functools.partial(planner, counter))
    before = memory.saved()
    memory.planner()
    assert (memory.saved() != before) == followed


class Brittle:
    def __reduce__(self):
        return int, ("x",)


def test_memory_that_cannot_be_compared_says_why():
    memory = PlannerMemory(kept := [])
    for value, reason in (
        (threading.Lock(), "it keeps state that cannot be compared (cannot pickle '_thread.lock' object)"),
        (lambda: 0, "it keeps <lambda>, which it made as it ran, and that cannot be compared"),
        (Brittle, "it keeps Brittle, which it made as it ran, and that cannot be compared"),
    ):
        kept[:] = [value]
        with pytest.raises(Opaque) as error:
            memory.saved()
        assert str(error.value) == reason
    memory = PlannerMemory([Brittle()])
    with (
        pytest.raises(Opaque, match=r"^it keeps state that cannot be put back \(invalid"),
        memory.borrowed(memory.saved()),
    ):
        pass
    assert PlannerMemory(defined("from time import time\nimport uuid\nf = lambda: (time, uuid)")).outside == {
        "time",
        "uuid",
    }


def test_equal_memory_gives_equal_bytes_and_what_is_ours_is_not_copied():
    ours, word = threading.Lock(), "".join(["a", "b"])
    kept = [word, word, *[F(1, 3)] * 2, RING, RING.map, ours, len, str.join, vars(Brittle), Move.node]
    memory = PlannerMemory(kept, ours)
    before, kept[0], kept[2] = memory.saved(), "ab", F(1, 3)
    assert memory.saved() == before
    with memory.borrowed(before):
        assert memory.planner is not kept
        assert all(a is b for a, b in zip(memory.planner[4:], kept[4:], strict=True))


def test_a_users_function_is_followed_inside_a_librarys_wrapper():
    wrap = defined("def f(inner):\n    return lambda: inner()", "library", "/site-packages/library.py")
    holder = defined("def f(wrapped):\n    return lambda: wrapped()")
    memory = PlannerMemory(holder(wrap(defined(COUNTERS["global"]))))
    with memory.borrowed(start := memory.saved()):
        assert memory.planner() == 1
        assert memory.saved() != start
