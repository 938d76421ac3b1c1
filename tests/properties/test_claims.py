import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import pytest
from hypothesis import given, settings

import patrolcheck
from impl.algorithms import algorithm1_discretize as discretize
from impl.baselines.planners import conscientious_reactive, cyclic, greedy_random, partition
from impl.model.problem import Problem
from impl.model.schedule import Loop, Schedule
from impl.planning.situation import Move
from properties.catalogue import LEDGER
from properties.claim import Claim
from properties.ledger import check_claim
from properties.planners import claims
from properties.search.generators import cases, problems, strategies
from properties.search.hunt import hunt
from properties.search.patterns import BOUNDS, candidate
from properties.solver.cyclic_conjecture import against_cyclic, compare_with_cyclic
from tests.support import make_map
from tests.verify.test_proofs import no_catching_up

REFUTED = [id for id, claim in LEDGER.items() if claim.expected == "refuted"]


@pytest.mark.parametrize("id", LEDGER)
def test_each_claim_gets_its_expected_verdict(id):
    assert check_claim(LEDGER[id]).verdict == LEDGER[id].expected


@pytest.mark.parametrize(
    ("id", "promised", "observed"),
    [
        ("lemma2", 3, 4),
        ("lemma3", 0, 1),
        ("table-epsilon", 14, 15),
        ("corollary1", F(4, 5), 1),
        ("theorem1-weighted", F(4, 5), 1),
        ("theorem1-average", F(307, 435), F(4, 5)),
    ],
)
def test_the_witnesses_give_the_known_figures(id, promised, observed):
    outcome = LEDGER[id].judge(LEDGER[id].witness())
    assert (outcome.promised, outcome.observed) == (promised, observed)


@pytest.mark.parametrize("id", REFUTED)
def test_each_published_counterexample_replays(id):
    assert patrolcheck.replay(Path(__file__).parents[2] / "reports" / "counterexamples" / id).verdict == "refuted"


def test_the_ledger_notices_a_broken_algorithm_a_stale_witness_and_an_empty_premise(monkeypatch):
    assert check_claim(replace(LEDGER["lemma3"], witness=LEDGER["algorithm2-literal"].witness)).verdict == "unknown"
    assert check_claim(replace(LEDGER["lemma1"], check=lambda case: None)).verdict == "vacuous"
    monkeypatch.setattr(discretize, "advance", no_catching_up)
    assert check_claim(LEDGER["lemma1"]).verdict == "refuted"


@pytest.mark.parametrize("id", ["lemma2", "corollary1", "lemma4", "algorithm2-literal", "lemma5"])
def test_a_hunt_finds_a_small_counterexample_without_the_witness(id):
    report = hunt(replace(LEDGER[id], witness=None), 0, float("inf"))
    case = report.counterexample.value
    assert report.verdict == "refuted" and LEDGER[id].judge(case).refutes and len(case.problem.map.nodes) <= 4


def test_z3_finds_true_counterexamples_from_patterns():
    draw = random.Random(0)
    found = [case for _ in range(12) if (case := candidate(BOUNDS["table-epsilon"], draw))]
    assert found and all(LEDGER["table-epsilon"].judge(case).refutes for case in found)


def test_a_hunt_that_runs_out_of_time_never_says_that_a_claim_holds():
    assert hunt(LEDGER["lemma1"], 0, 1).verdict in ("unrefuted", "unknown")
    assert hunt(replace(LEDGER["lemma1"], check=lambda case: None), 0, 0.2).verdict == "unknown"


def test_generators_often_make_the_hard_features():
    seen = Counter()

    def features(strategy, step):
        listed, map = list(strategy), strategy.map
        pairs = [(a, b) for a in listed[:30] for b in listed[:30] if a.agent != b.agent]
        return {
            "ties": any(a.time == b.time for a, b in pairs),
            "handovers": any(a.node == b.node and a.time == b.time - b.dwell > 0 for a, b in pairs),
            "shared nodes": any(a.node == b.node and b.time - b.dwell < a.time <= b.time for a, b in pairs),
            "long dwells": any(row.dwell > max(map.edges.values()) for row in listed),
            "off the grid": any(time % step for time in map.edges.values()),
            "importance 0": 0 in map.importance,
            "coarse step": step > map.min_edge,
            "fine step": step < map.min_edge,
        }

    @settings(max_examples=300)
    @given(cases())
    def count_cases(case):
        seen.update({("case", name): found for name, found in features(case.original, case.step).items()})

    @settings(max_examples=300)
    @given(strategies())
    def count_strategies(strategy):
        seen.update({("strategy", name): found for name, found in features(strategy, F(2, 3)).items()})

    count_cases(), count_strategies()
    assert len(seen) == 16 and min(seen.values()) >= 30, seen


def verdict(claim):
    return check_claim(replace(claim, examples=40))


@pytest.mark.parametrize("planner", [greedy_random, conscientious_reactive, cyclic, partition])
def test_the_baselines_are_valid(planner):
    assert verdict(claims.is_valid(planner)).verdict == "unrefuted"


def test_ready_made_claims_tell_good_planners_from_bad():
    lazy, alone = (lambda now: min(now.neighbours)), problems(max_nodes=4, max_agents=1, symmetric=True)
    assert verdict(claims.starves_no_node(lambda problem: cyclic(problem))).verdict == "unrefuted"
    assert verdict(claims.starves_no_node(lazy)).verdict == "refuted"
    assert verdict(claims.within_factor(cyclic, 2, alone)).verdict == "unrefuted"
    assert verdict(claims.meets_deadlines(cyclic)).verdict == "refuted"
    dawdling = verdict(claims.within_factor(lambda now: Move(conscientious_reactive(now), 9), 2, alone)).counterexample
    assert len(dawdling.value.map.nodes) == 2 and (dawdling.outcome.promised, dawdling.outcome.observed) == (4, 11)


def test_faults_in_a_users_code_are_reported_as_theirs():
    crash = verdict(claims.is_valid(lambda now: now.neighbours["nowhere"])).counterexample
    assert "your planner raised KeyError" in crash.outcome.story and isinstance(crash.value, Problem)
    report = hunt(Claim("mine", "", problems(), lambda problem: 1 / 0), 0, float("inf"))
    assert report.verdict == "unknown" and "your check raised ZeroDivisionError" in report.rests_on


def test_the_cyclic_conjecture_compares_like_with_like():
    ring, barbell = Problem(make_map("ab1 bc1 cd1 de1 ea1"), 3), Problem(make_map("ab1 bc9 cd2"), 3)
    assert compare_with_cyclic(ring) == (F(5, 3), F(5, 3), None) and compare_with_cyclic(barbell) == (2, 2, None)
    assert not against_cyclic(ring, cyclic(ring)).refutes
    parked = Schedule.from_loops(ring.map, F(1), [Loop([node], [], 1) for node in range(5)])
    assert against_cyclic(ring, parked).refutes


def test_a_case_whose_moats_take_many_rounds_to_find_is_confirmed():
    kite = Problem(make_map("ab1 ac1 af1 bc1 bd1 bg1 dg1 ef1 fg1"), 3)
    assert compare_with_cyclic(kite) == (F(8, 3), F(8, 3), None)
