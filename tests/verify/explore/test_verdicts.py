"""`explore`, against brute force on generated planners, and on planners that it must not call proved."""

import itertools
import json
import math
import random
import time
from collections import Counter
from fractions import Fraction as F
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patrolcheck
from impl.model.problem import Problem
from patrolcheck import planners
from patrolcheck.planners import Move
from patrolcheck.testing import assert_always_within
from properties.refuted import Refuted
from properties.search.generators import problems
from tests.spec import reference
from tests.support import make_map, powered

STAR = make_map("ab1 ac1 ad1")
RULES = ("shared", "own", "rotor", "apart", "either", "waiting")


def options(rule, node, neighbours, shared, own, others, rotor):
    """Every (next node, dwell) that a rule allows."""
    if rule == "rotor":
        return [(neighbours[rotor % len(neighbours)], 0)]
    if rule == "waiting" and max(shared[each] for each in neighbours) < 1:
        return [(node, F(1, 2))]
    known = own if rule == "own" else shared
    merit = {each: (rule != "apart" or each not in others, known[each]) for each in neighbours}
    best = [each for each in neighbours if merit[each] == max(merit.values())]
    return [(each, 0) for each in (best if rule == "either" else best[:1])]


class ByRules:
    def __init__(self, rules):
        self.rules, self.rotors = rules, {}

    def __call__(self, now):
        rule, rotor = self.rules[now.agent], self.rotors.get(now.node, 0)
        if rule == "rotor":
            self.rotors[now.node] = (rotor + 1) % len(now.neighbours)
        seen = now.idleness, now.own_idleness, now.destinations
        return Move(*now.random.choice(options(rule, now.node, list(now.neighbours), *seen, rotor)))


def brute_force(problem, rules, horizon):
    """(time, cost just before it) for every arrival up to `horizon` in every run. Nothing is merged."""
    map, found = problem.map, set()
    names, importance = map.nodes, dict(zip(map.nodes, map.importance, strict=True))
    roads = {(names[a], names[b]): length for (a, b), length in map.edges.items()}

    def go(rows, bound_for, due, rotors):
        now, agent = min(due), due.index(min(due))
        if now > horizon:
            return
        here = bound_for[agent]

        def idleness(agents):
            left = {v: max((t for t, node, a in rows if node == v and a in agents), default=0) for v in names}
            return {v: max(now - left[v], 0) for v in names}

        shared = idleness(range(len(due)))
        found.add((now, reference.f(str(problem.objective), importance, shared)))
        neighbours, rotor = [b for a, b in roads if a == here], rotors.get(here, 0)
        turned = rotors | {here: rotor + (rules[agent] == "rotor")}
        for target, dwell in options(rules[agent], here, neighbours, shared, idleness([agent]), bound_for, rotor):
            later = now + dwell + roads.get((here, target), 0)
            replaced = ([*old[:agent], new, *old[agent + 1 :]] for old, new in ((bound_for, target), (due, later)))
            go([*rows, (now + dwell, here, agent)], *replaced, turned)

    for start in itertools.product(names, repeat=problem.agents):
        go([], list(start), [F(0)] * problem.agents, {})
    return found


def test_it_agrees_with_brute_force():
    checked = Counter()

    @settings(max_examples=60)
    @given(
        problems(max_nodes=4, max_time=2, objectives=["max", "weighted-max", "average", "norm:2"]),
        st.tuples(*[st.sampled_from(RULES)] * 2),
    )
    def check(problem, rules):
        def explored(**options):
            aim = problem.objective
            return patrolcheck.explore(
                problem.map, ByRules(rules), problem.agents, objective=aim, max_states=3000, **options
            )

        worst, horizon = explored(), 12
        found = brute_force(problem, rules, horizon)
        highest = max(cost for _, cost in found)
        if worst.verdict == "proved":
            exact = powered(worst.worst_cost, problem.objective)
            assert highest == exact if worst.instant <= horizon else highest < exact
            checked["proved"] += 1
        limit = F(math.floor(10 * float(highest) ** (0.5 if problem.objective.kind == "norm" else 1)) - 1, 10)
        if limit >= 0:
            below = explored(within=limit)
            first = min(at for at, cost in found if cost > powered(limit, problem.objective))
            assert (below.verdict, below.instant) == ("refuted", first)
            checked["refuted"] += 1

    check()
    assert checked["proved"] >= 15
    assert checked["refuted"] >= 15


def test_conscientious_reactive_on_a_grid(cli):
    patrolcheck.write(patrolcheck.read_map(nx.grid_2d_graph(3, 3), weight=1), "grid.json")
    words = "explore", "grid.json", "--planner", "conscientious_reactive", "--agents", 2
    code, worst = cli(*words)
    assert (code, worst["verdict"]) == (0, "proved")
    assert not Path("counterexamples").exists()
    starts = itertools.product(patrolcheck.read_map("grid.json").nodes, repeat=2)
    runs = (planners.run(planners.conscientious_reactive, "grid.json", 2, 200, start=start) for start in starts)
    assert F(worst["worst_cost"]) == max(patrolcheck.evaluate(log.map, log).cost for log in runs)
    assert cli(*words, "--within", worst["worst_cost"])[1]["verdict"] == "proved"
    code, refuted = cli(*words, "--within", int(worst["worst_cost"]) - 1, "--out", "run")
    replayed = cli("replay", "run")[1]
    assert (code, replayed["verdict"], replayed["observed"]) == (1, "refuted", refuted["worst_cost"])
    case = json.loads(Path("run/case.json").read_text())
    Path("run/case.json").write_text(json.dumps(case | {"terms": case["terms"] | {"until": "999"}}))
    assert "does not say where every agent is" in cli("replay", "run")[1]["error"]


TURN, TURNS = 0, [0]


def pick(now, turn):
    """Round the star's leaves, unless the memory is lost."""
    return "bcd"[turn % 3] if now.node == "a" else "a"


def by_global(now):
    global TURN
    TURN = (TURN + (now.node == "a")) % 3
    return pick(now, TURN)


def by_helper(now):
    return pick(now, advanced(now))


def advanced(now, turns=TURNS):
    turns[0] = (turns[0] + (now.node == "a")) % 3
    return turns[0]


def by_closure():
    turn = 0

    def planner(now):
        nonlocal turn
        turn = (turn + (now.node == "a")) % 3
        return pick(now, turn)

    return planner


class ByClassAttribute:
    turn = 0

    def __call__(self, now):
        type(self).turn = (self.turn + (now.node == "a")) % 3
        return pick(now, self.turn)


class ByArray:
    def __init__(self):
        self.turn = np.zeros(1, dtype=int)

    def __call__(self, now):
        self.turn[0] = (self.turn[0] + (now.node == "a")) % 3
        return pick(now, self.turn[0])


@pytest.mark.parametrize("planner", [by_global, by_helper, by_closure, by_closure(), ByClassAttribute, ByArray])
def test_memory_is_found_wherever_it_is_kept_and_left_as_it_was(planner):
    result = patrolcheck.explore(STAR, planner, 1)
    assert (result.verdict, result.worst_cost) == ("proved", 6)
    assert (TURN, TURNS, ByClassAttribute.turn, advanced.__defaults__[0] is TURNS) == (0, [0], 0, True)


class Tiring:
    """It is faultless for a long time, so any merge that overlooked its count would prove it."""

    def __init__(self):
        self.count = 0

    def __call__(self, now):
        self.count += 1
        return "b" if self.count > 500 and now.node == "a" else planners.conscientious_reactive(now)


def test_a_planner_that_fails_late_is_refuted():
    result = patrolcheck.explore(STAR, Tiring, 1, within=6)
    assert result.verdict == "refuted"
    assert result.instant > 500


@pytest.mark.parametrize("names", [{}, {"__name__": "never_imported"}])
def test_so_is_one_whose_code_was_never_imported(names):
    source = """
class Tiring:
    count = 0

    def __call__(self, now):
        Tiring.count += 1
        return "b" if Tiring.count > 500 and now.node == "a" else max(now.neighbours, key=now.idleness.get)
"""
    exec(source, names)
    assert patrolcheck.explore(STAR, names["Tiring"], 1, within=6).verdict == "refuted"


class Generating:
    def __init__(self):
        self.turns = (turn % 3 for turn in itertools.count())

    def __call__(self, now):
        return pick(now, next(self.turns))


class Hoarding:
    def __call__(self, now):
        self.last = now.idleness
        return planners.conscientious_reactive(now)


def swallowing(now):
    try:
        return pick(now, int(now.time) // 2)
    except BaseException:
        return "a"


@pytest.mark.parametrize(
    ("planner", "reason"),
    [
        (swallowing, "reads now.time"),
        (planners.greedy_random, "continuous draw"),
        (Generating, "cannot be compared"),
        (Hoarding, "keeps a Situation"),
        (lambda now: random.choice(list(now.neighbours)), "not deterministic|shared generator|cannot"),
        (lambda now: np.random.random() * 0 or planners.conscientious_reactive(now), "shared generator|states"),
        (lambda now: pick(now, random.SystemRandom().randrange(3)), "not deterministic"),
        (lambda now: time.time() * 0 or planners.conscientious_reactive(now), "module time"),
    ],
)
def test_what_cannot_be_searched_is_unknown_with_the_reason(planner, reason):
    with pytest.raises(AssertionError, match=f"decided nothing: .*({reason})"):
        assert_always_within(planner, Problem(STAR, 1), 200, strict=True)


def test_too_many_states():
    result = patrolcheck.explore(STAR, Tiring, 1, max_states=100)
    assert (result.verdict, result.worst_cost) == ("unknown", 6)
    assert "more than 100 states" in result.reason


@pytest.mark.parametrize(
    "planner",
    [
        planners.random,
        lambda now: now.random.choices(list(now.neighbours), [1] * len(now.neighbours))[0],
        lambda now: Move(now.node, math.inf),
    ],
)
def test_a_planner_that_can_starve_a_node_has_no_worst_cost(planner, tmp_path):
    result = patrolcheck.explore(STAR, planner, 1, out=tmp_path)
    assert (result.verdict, result.worst_cost) == ("refuted", math.inf)
    assert patrolcheck.replay(tmp_path).verdict == "refuted"


def test_an_outcome_of_weight_0_is_not_taken():
    def planner(now):
        return now.random.choices([planners.conscientious_reactive(now), "nowhere"], [1, 0])[0]

    assert_always_within(planner, Problem(STAR, 1), 6, strict=True)


def test_an_illegal_move_on_one_branch_refutes():
    def planner(now):
        return "nowhere" if now.idleness["d"] == 4 and now.random.randrange(50) == 49 else planners.sebs(now)

    with pytest.raises(Refuted, match=r"illegal move .* starting from"):
        assert_always_within(planner, Problem(STAR, 1), 100)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"planner": "cyclic"}, "online planner"),
        ({"planner": "sebz"}, "unknown planner"),
        ({"objective": "time-average"}, "bounds a peak"),
        ({"within": -1}, "0 or more"),
        ({"start": ["a", "b"]}, "one node for each"),
    ],
)
def test_bad_questions(options, cause):
    with pytest.raises(patrolcheck.InputError, match=cause):
        patrolcheck.explore(**{"map": STAR, "planner": "sebs", "agents": 1} | options)
