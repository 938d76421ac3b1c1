"""Each proved claim is tied to the code that it speaks of: once that is broken, a premise is false of a real run.

`test_proofs.py` breaks the step of Algorithm 1, and `test_theorem2.py` the comparison of states.
"""

from fractions import Fraction as F
from functools import cache

import numpy as np
import pytest

from impl.algorithms import algorithm1_discretize
from impl.model.problem import Problem
from impl.model.schedule import Loop, Schedule
from properties.catalogue import LEDGER
from properties.claim import Case
from properties.ledger import check_theorem_on_case
from properties.paper import retiming
from properties.solver import bound_proofs
from properties.solver.found_proofs import find_checked_proofs
from properties.solver.zone_runs import run_of_zones
from tests.support import make_map
from verify.bounds.moats import check as moats
from verify.continuous.zones import check as zones
from verify.grid.neglect import check as neglect
from verify.grid.states import StateGraph


def case_of(map, period, nodes, times, agents, step):
    schedule = Schedule.from_loops(map, F(period), [Loop(nodes, [F(time) for time in times], agents)])
    return Case(Problem(map, agents), schedule, F(step), 16)


ROAD = make_map("ab3 bc4")
PAIR = case_of(ROAD, 7, [0, 1, 2, 1], [0, 3, 7, 11], agents=2, step=2)
LONE = case_of(ROAD, 14, [0, 1, 2, 1], [0, 3, 7, 11], agents=1, step=2)
TEAM = case_of(make_map("ab1 bc1 cd1"), 3, [0, 1, 2, 3, 2, 1], range(6), agents=2, step=1)
BUSY = case_of(make_map("ab1 bc5", deadlines={"a": 2}), 2, [0, 1], [0, 1], agents=1, step=1)


def changed(owner, name, change):
    """`change` takes the sound function's result, and then its arguments."""
    sound = getattr(owner, name)
    return owner, name, lambda *arguments: change(sound(*arguments), *arguments)


def retimed_by(clock):
    return lambda log, *rest: retiming._retimed(log, rest[0] if len(rest) == 2 else log.map, rest[-1], clock)


def with_limits(change):
    return lambda result, *_: (result[0], np.where(result[1] < zones.INFINITY, change(result[1]), result[1]))


ADVANCE = algorithm1_discretize.advance
OF_ALGORITHM1 = [
    changed(algorithm1_discretize, "advance", lambda result, *_: (*result[:2], result[2] + 1)),
    (algorithm1_discretize, "advance", lambda time, hop, *rest: ADVANCE(time, hop + rest[-1], *rest)),
]
OF_STRETCHING = [(retiming, "stretched", retimed_by(clock)) for clock in (lambda t: 2 * t, lambda t: t * F(5, 3) + 2)]
OF_THE_GRAPH = [
    changed(StateGraph, "after", lambda state, *_: state and (state[0], tuple(2 * count for count in state[1]))),
    changed(StateGraph, "after", lambda state, graph, idleness, moved: None if any(idleness) else state),
    changed(StateGraph, "doomed", lambda doomed, graph, state: doomed or any(state[1])),
]
BROKEN = {
    "lemma4-corrected": (PAIR, OF_ALGORITHM1),
    "theorem3-corrected": (PAIR, OF_ALGORITHM1),
    "theorem2-existence": (PAIR, OF_STRETCHING),
    "theorem3": (PAIR, OF_STRETCHING),
    "bound-rounding": (
        PAIR,
        [
            *((retiming, "rounded_up", retimed_by(clock)) for clock in (lambda t: t + 1, lambda t: 2 * t)),
        ],
    ),
    "moat-lemma": (
        PAIR,
        [changed(moats, "staying_agents", lambda agents, *_: agents + 1), (moats, "staying_agents", lambda *_: 0)],
    ),
    "bound-dead-states": (LONE, OF_THE_GRAPH),
    "bound-forced-neglect": (BUSY, [*OF_THE_GRAPH, (neglect, "neglected_nodes", lambda *_: {0})]),
}


@pytest.mark.parametrize(("id", "way"), [(id, way) for id, (_, ways) in BROKEN.items() for way in range(len(ways))])
def test_a_premise_is_false_of_broken_code(id, way, monkeypatch):
    case, ways = BROKEN[id]
    proof = LEDGER[id].proof
    sound_proofs = cache(lambda: find_checked_proofs(case.problem, case.step, ["tours", "search"], "dead-states"))
    monkeypatch.setattr(bound_proofs, "find_checked_proofs", lambda *_: sound_proofs())
    assert not check_theorem_on_case(proof, case).refutes
    monkeypatch.setattr(*ways[way])
    afresh = Case(case.problem, case.schedule, case.step, case.periods)
    assert "is false of a real run" in check_theorem_on_case(proof, afresh).story


@pytest.mark.parametrize(
    ("name", "change", "premise"),
    [
        ("after_moves", with_limits(lambda limits: limits - 1), "zone-moves"),
        (
            "after_moves",
            lambda result, *_: (result[0], np.minimum(result[1], 9)),
            "zone-moves",
        ),
        ("starts", with_limits(lambda limits: limits - 1), "first-zone"),
        ("starts", with_limits(lambda limits: limits // 2), "first-zone"),
    ],
)
def test_the_rules_of_zones_are_the_checkers(name, change, premise, monkeypatch):
    found = find_checked_proofs(TEAM.problem, None, ["tours", "zones"], "dead-zones")[-1]
    proof = LEDGER["bound-dead-zones"].proof._replace(run=lambda case: run_of_zones(case, found))
    assert not check_theorem_on_case(proof, TEAM).refutes
    monkeypatch.setattr(*changed(zones.Zones, name, change))
    assert f"`{premise}` is false" in check_theorem_on_case(proof, TEAM).story
