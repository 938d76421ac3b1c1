"""Saving, comparing and restoring a planner's memory."""

import functools
import random
import re
import sys
import threading
from dataclasses import dataclass
from fractions import Fraction as F
from types import ModuleType, SimpleNamespace

import numpy as np
import pytest

from impl.planning.memory.planner_memory import Opaque, PlannerMemory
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
    start = memory.saved()
    with memory.put_back_afterwards():
        first, once, second = planner(), memory.saved(), planner()
        assert (first, second) == (1, 2)
        assert len({start, once, memory.saved()}) == 3
        for saved, count in ((start, 1), (once, 2)):
            memory.load(saved)
            assert (memory.saved(), planner()) == (saved, count)
            memory.saved()
    assert planner() == 1
    assert memory.obstacle is None


@pytest.mark.parametrize(("package", "followed"), [("theirs", False), ("mine", True)])
def test_an_installed_package_is_followed_only_if_the_planner_is_part_of_it(package, followed):
    counter = defined(COUNTERS["global"], f"{package}.tools.counting", f"/lib/site-packages/{package}/counting.py")
    planner = defined("def f(count):\n    return count()", "mine.planners.best", "/lib/site-packages/mine/best.py")
    memory = PlannerMemory(functools.partial(planner, counter))
    before = memory.saved()
    memory.planner()
    assert (memory.saved() != before) == followed
    assert (memory.obstacle is None) == followed


class Dying:
    def __del__(self):
        pass


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (
            threading.Lock,
            "it keeps an object of the class thread.lock in `kept`, which cannot be compared: keep numbers",
        ),
        (Dying, "Dying in `kept`"),
        (lambda: iter([1]), "list_iterator in `kept`, which cannot be compared: keep a list and an index instead"),
        (lambda: threading, "it keeps the module threading in `kept`"),
        (random.SystemRandom, "random.SystemRandom (which extends random.Random) in `kept`"),
        (lambda: np.frompyfunc(lambda x: x, 1, 1), "numpy.ufunc in `kept`"),
    ],
)
def test_an_object_of_an_unknown_kind_is_named_whenever_it_turns_up(make, reason):
    memory = PlannerMemory(planner := SimpleNamespace(kept=[]))
    memory.require_whole()
    planner.kept.append({1: (make(),)})
    memory.saved()
    with pytest.raises(Opaque, match=re.escape(reason)):
        memory.require_whole()


def test_what_cannot_be_put_back_is_an_obstacle():
    memory = PlannerMemory(array := np.zeros(4))
    start = memory.saved()
    array.resize((2, 2))
    memory.saved()
    memory.load(start)
    assert memory.obstacle == "it keeps state that cannot be put back (an array has changed its shape in place)"


def test_equal_memory_gets_one_number_and_what_is_ours_is_not_looked_into():
    ours, word = threading.Lock(), "".join(["a", "b"])
    kept = [word, word, F(1, 3), [1], {8, 0}, RING, RING.map, ours, len, str.join, Move.node]
    memory = PlannerMemory(kept, ours)
    before = memory.saved()
    kept[:5] = "ab", "ab", F(1, 3), [1], {0, 8}
    assert memory.saved() == before
    assert memory.obstacle is None


def test_a_key_is_put_back_where_its_hash_will_find_it():
    @dataclass(unsafe_hash=True)
    class Key:
        n: int

    key = Key(1)
    memory = PlannerMemory(kept := {key})
    start = memory.saved()
    kept.clear()
    key.n = 2
    memory.saved()
    memory.load(start)
    assert Key(1) in kept


def test_a_barred_function_is_stopped_before_it_does_anything(tmp_path):
    planner = defined(
        "def save(path):\n    open(path, 'w')\n"
        "def f(path):\n    try:\n        save(path)\n    except Exception:\n        pass"
    )
    memory = PlannerMemory(planner)
    tracer = sys.gettrace()
    memory.call(tmp_path / "notes")
    assert memory.obstacle.startswith("save uses open, whose answers cannot be foreseen")
    assert not (tmp_path / "notes").exists()
    assert sys.gettrace() is tracer
