"""The parts behind a run of a planner: draws, memory, single steps, cycles and views."""

import copy
import functools
import math
import pickle
import random
import signal
import sys
import threading
import time
from dataclasses import replace
from fractions import Fraction as F
from types import ModuleType

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from impl.baselines import planners
from impl.errors import InputError
from impl.evaluation.evaluate import evaluate
from impl.model.problem import Problem
from impl.planning import views
from impl.planning.cycles import settled_cycle
from impl.planning.draws import Noted, Scripted
from impl.planning.faults import PlannerStuck, call_time_limit, is_ours, stopping_if_stuck
from impl.planning.making import fresh, is_online, planner_name
from impl.planning.memory import Opaque, PlannerMemory
from impl.planning.running import run_online, usual_duration
from impl.planning.situation import Move
from impl.planning.stepping import SHARED, Sight, Stepper, Unseen
from properties.search.generators import problems
from tests.support import make_map, rows, town

RING = Problem(make_map("ab1/2 bc1/2 ca1/2"), 1)


def outcomes(draw):
    draws, found = Scripted(), []
    while True:
        found.append(draw(draws))
        if (script := draws.next_script()) is None:
            return found, draws.endless
        draws.follow(script)


@pytest.mark.parametrize(
    ("draw", "expected"),
    [
        (lambda r: r.choice("ab") + r.choice("c") + r.choice("def"), ["acd", "ace", "acf", "bcd", "bce", "bcf"]),
        (lambda r: r.getrandbits(2), [0, 1, 2, 3]),
        (lambda r: r.choices("ab"), [["a"], ["b"]]),
        (lambda r: "".join(r.choices("abc", [0.5, 0, 2], k=2)), ["aa", "ac", "ca", "cc"]),
        (lambda r: r.choices("abc", cum_weights=[0, 1, 1]), [["b"]]),
        (lambda r: r.randrange(10_000), list(range(10_000))),
    ],
)
def test_every_outcome_of_finite_draws_is_taken_once(draw, expected):
    assert outcomes(draw) == (expected, "")


@pytest.mark.parametrize(
    ("draw", "expected", "reason"),
    [
        (
            lambda r: r.randrange(10_001),
            int(random.Random(0).random() * 10_001),
            "it draws from more than 10,000 outcomes",
        ),
        (
            lambda r: r.getrandbits(2000),
            int(random.Random(0).random() * 2**53),
            "it draws from more than 10,000 outcomes",
        ),
        (lambda r: r.random(), random.Random(0).random(), "it makes a continuous draw, such as now.random.random()"),
        (lambda r: r.seed(4) or random.Random.random(r), random.Random(4).random(), "it seeds now.random itself"),
        (lambda r: r.seed(a=4) or random.Random.random(r), random.Random(4).random(), "it seeds now.random itself"),
        (lambda r: r.getstate(), random.Random(0).getstate(), "it reads the state of now.random"),
    ],
)
def test_a_draw_that_cannot_be_listed_says_why(draw, expected, reason):
    assert outcomes(draw) == ([expected], reason)


def test_a_sure_draw_is_no_draw_and_bad_weights_are_still_refused():
    scripted, noted = Scripted([1]), Noted(0)
    assert (scripted.choice("a"), scripted.choice("ab"), scripted.taken) == ("a", "b", [(1, 2)])
    for weights in ({"weights": [1]}, {"cum_weights": [1]}):
        with pytest.raises(ValueError, match="number of weights"):
            scripted.choices("ab", **weights)
    assert [noted.choice(items) and noted.taken for items in ("a", "ab", "a")] == [False, True, True]
    for draw in (Noted.random, lambda r: r.getrandbits(1)):
        draw(noted := Noted(0))
        assert noted.taken is True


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
    assert memory.planner is planner and planner() == 1 and not memory.outside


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
        assert memory.planner is not kept and all(a is b for a, b in zip(memory.planner[4:], kept[4:], strict=True))


def test_whose_code_is_ours():
    assert is_ours("impl.planning.views", views.__file__)
    assert not is_ours("impl.planning.views", "/home/user/impl/views.py") and not is_ours("tests.impl", __file__)


def seeing(seen):
    def planner(now):
        fields = now.problem, now.time, now.agent, now.node, now.neighbours, now.destinations
        seen((*fields, dict(now.idleness), dict(now.own_idleness), len(now.idleness), replace(now, agent=9).time))
        draw = now.random.randrange(9)
        stays = [Move(now.node, math.inf), Move(now.node, F(2, 7))]
        return stays[draw] if draw < 2 else Move(now.random.choice(list(now.neighbours)), F(draw % 3, 2))

    return planner


@settings(max_examples=60)
@given(problems(max_nodes=4, max_agents=3, unit="1/2"), st.integers(0, 99))
def test_single_steps_show_a_planner_just_what_a_run_does(problem, seed):
    run, stepped, start = [], [], [agent % 2 for agent in range(problem.agents)]
    run_online(seeing(run.append), problem, F(9), seed, [problem.map.nodes[node] for node in start])
    memory = PlannerMemory(planner := seeing(stepped.append), planner)
    stepper, clock = Stepper(memory, problem, random.Random(seed), Sight()), 0
    state = stepper.start(start, memory.saved())
    while clock <= 9 * problem.map.rate:
        step = stepper.step(state, clock)
        assert step.read_the_clock is (step.agent not in state.parked) and stepper.calls == len(stepped)
        assert (step.leaving is None) == (step.after.bound_for == state.bound_for)
        state, clock = step.after, clock + step.elapsed
    assert stepped == run


@pytest.mark.parametrize(
    ("look", "readings", "needed"),
    [
        (lambda now: now.idleness["a"] + now.own_idleness["a"], set(), None),
        (lambda now: now.idleness["b"], {(SHARED, 1)}, None),
        (lambda now: now.idleness["c"], None, Sight(True, False)),
        (lambda now: 1 / now.own_idleness["b"], None, Sight(False, True)),
    ],
)
def test_a_step_notes_what_was_read_and_refuses_what_it_does_not_follow(look, readings, needed):
    problem = Problem(make_map("ab1 bc1", importance={"b": "1/2", "c": 0}), 1, "weighted-max")
    memory = PlannerMemory(lambda now: Move("b", look(now)))
    stepper = Stepper(memory, problem, Noted(0), Sight(False, False))
    if needed:
        with pytest.raises(Unseen) as unseen:
            stepper.step(stepper.start([0], memory.saved()), 0)
        assert unseen.value.args == (needed,)
    else:
        step = stepper.step(stepper.start([0], memory.saved()), 0)
        assert (step.readings, step.read_the_clock, step.after.idle, step.after.own) == (readings, False, (1, 1, 0), ())


def onward(now):
    return Move({"a": "b", "b": "c", "c": "a"}[now.node], F(1, 4))


def test_a_cycle_is_found_as_soon_as_it_closes():
    cycle = settled_cycle(onward, RING, F(3, 2), 0, [1])
    assert list(cycle) == rows("1/4 1/4 b 0; 1 1/4 c 0; 7/4 1/4 a 0") and cycle.period == F(9, 4)
    assert settled_cycle(onward, RING, F(7, 5), 0, [1]) is None
    assert evaluate(settled_cycle(planners.conscientious_reactive, RING, F(9), 0, [0])).cost == F(3, 2)
    guarded = settled_cycle(
        lambda now: onward(now) if now.agent else Move("c", math.inf), replace(RING, agents=2), F(99), 0, [2, 0]
    )
    assert guarded.parked == {0: 2} and evaluate(guarded).cost == 2


@pytest.mark.parametrize(
    "glance",
    [
        lambda now: now.time,
        lambda now: now.node == "a" and now.random.choice("xy"),
        lambda now: random.random(),
        lambda now: np.random.random(),
        lambda now: time.time(),
        lambda now, kept=[]: kept.append(now),
    ],
)
def test_a_run_that_might_go_another_way_has_no_cycle(glance):
    assert settled_cycle(lambda now: (glance(now), onward(now))[1], RING, F(20), 0, [0]) is None


def test_spans_are_fractions_that_compare_across_rates():
    halves, thirds = views.Spans(2), views.Spans(3)
    values = [halves[1], halves[2], thirds[1], thirds[2], F(1, 2), 1]
    for one in values:
        for other in values:
            assert (one < other, one > other) == (F(one) < F(other), F(one) > F(other))
    assert repr(halves[1]) == "Fraction(1, 2)" and type(pickle.loads(pickle.dumps(halves[1]))) is F
    assert copy.copy(halves[1]) is copy.deepcopy(halves[1]) is halves[1]


def test_the_usual_duration_grows_with_the_map_and_is_shared_on_a_large_one():
    assert usual_duration(replace(RING, agents=2)) == 16 * 3
    dense = replace(town(6), edges={(a, b): F(1 + (a + b) % 36, 2) for a in range(36) for b in range(36) if a != b})
    shortest = sum(sum(sorted(times.values())[:4]) for times in dense.neighbours)
    assert usual_duration(Problem(dense, 7)) == F(math.ceil(2 * 16 * shortest / 7), 2)


def test_how_a_planner_is_named_made_and_told_from_an_offline_one():
    def either(*arguments):
        return arguments[0].node

    def annotated(problem: "Problem"):
        return problem.node

    class Needy:
        def __init__(self, problem, speed=1):
            self.problem = problem

        def __call__(self, now):
            return now.arrays

    assert [planner_name(each) for each in (functools.partial(Needy, speed=2), Needy(0))] == ["Needy"] * 2
    assert fresh(functools.partial(Needy, speed=2), RING).problem is RING and fresh(either, RING) is either
    assert fresh(maybe := lambda now=None: "a", RING) is maybe and fresh(lambda: either, RING) is either
    kinds = [
        either,
        annotated,
        Needy,
        lambda x: x.map,
        lambda x: planners.cyclic(x.problem),
        lambda x: 1 / 0,
        lambda x: "a",
    ]
    assert [is_online(each, fresh(each, RING), RING) for each in kinds] == [True, False, True, False, False, True, True]


def test_a_slow_planner_that_makes_progress_is_left_alone():
    before = signal.getsignal(signal.SIGALRM)
    with call_time_limit(0.05), call_time_limit(None), stopping_if_stuck(time.monotonic_ns, str, None):
        assert signal.getitimer(signal.ITIMER_REAL)[1] == 0.0125
        time.sleep(0.15)
    with stopping_if_stuck(int, str, None):
        assert signal.getsignal(signal.SIGALRM) is before


def test_a_planner_that_hangs_is_stopped_even_with_no_time_limit(monkeypatch):
    for module in ("making", "cycles", "running"):
        monkeypatch.setattr(f"impl.planning.{module}.USUAL_PATIENCE", 0.04)

    def hangs(now):
        threading.Event().wait(2)
        return onward(now)

    for attempt in (
        lambda: is_online(hangs, hangs, RING),
        lambda: settled_cycle(hangs, RING, F(0), 0, [0]),
        lambda: run_online(hangs, RING, F(1, 9)),
    ):
        with pytest.raises(PlannerStuck, match=r"within 0\.04 s"):
            attempt()


def test_a_planner_with_no_signature_is_asked_what_it_reads():
    class Compiled:
        @property
        def __signature__(self):
            raise ValueError("compiled code has none")

        def __call__(self, problem):
            return problem.map

    for planner in (Compiled(), lambda problem=None: Compiled()):
        assert is_online(planner, fresh(planner, RING), RING) is False


def test_a_users_function_is_followed_inside_a_librarys_wrapper():
    wrap = defined("def f(inner):\n    return lambda: inner()", "library", "/site-packages/library.py")
    holder = defined("def f(wrapped):\n    return lambda: wrapped()")
    memory = PlannerMemory(holder(wrap(defined(COUNTERS["global"]))))
    with memory.borrowed(start := memory.saved()):
        assert memory.planner() == 1 and memory.saved() != start


def test_a_planner_that_decides_too_often_is_stopped(monkeypatch):
    monkeypatch.setattr("impl.planning.running.MAX_ROWS", 1000)
    with pytest.raises(InputError, match=r"^the planner made 1,000 decisions: pass a shorter duration$"):
        run_online(lambda now: Move(now.node, F(1, 2000)), RING, F(1))


def test_an_agent_that_stays_decides_again_with_no_travel():
    times = []
    run_online(lambda now: times.append(now.time) or Move(now.node if now.time else "b", F(1)), RING, F(3), 0, ["a"])
    assert times == [0, F(3, 2), F(5, 2)]
