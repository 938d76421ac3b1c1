"""The paper's properties, aimed at other people's algorithms."""

import json
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import pytest

import patrolcheck
from benchmarks.slips import SLIPS, SOUND, claim_with
from patrolcheck import InputError, Problem, Schedule, claims
from patrolcheck.testing import assert_discretizes, assert_recurs
from properties.search.sampling import Tally, sample
from tests.support import make_map

ROAD = make_map("ab3")
SHUTTLE = Schedule.from_rows(ROAD, 6, [(0, 0, "a", "x"), (3, 0, "b", "x")])
CASE = claims.Case(Problem(ROAD, 1), SHUTTLE, F(2), 4)


def ours(map, rows, step):
    return list(patrolcheck.discretize(map, patrolcheck.Strategy.from_rows(map, rows), step).strategy)


def sampled(claim, examples):
    tally = Tally(claim)
    claim_that_stops = replace(claim, check=lambda case: None if tally.counterexample else claim.check(case))
    tally.claim = claim_that_stops
    sample(tally, examples, 0, evenly=True)
    return tally


@pytest.mark.parametrize("slip", SLIPS)
def test_each_slip_is_refuted(slip):
    assert sampled(claim_with(*SLIPS[slip]), 300).counterexample.outcome.refutes


@pytest.mark.parametrize("name", SOUND)
def test_a_correct_algorithm_that_differs_from_ours_passes(name):
    tally = sampled(claim_with(*SOUND[name]), 40)
    assert tally.counterexample is None
    assert tally.met_premise > 20


def with_row(number, **change):
    def function(map, rows, step):
        result = ours(map, rows, step)
        result[number - 1] = result[number - 1]._replace(**change)
        return result

    return function


def very_slow(map, rows, step):
    return [(8 * step * number, 8 * step - 3 if number else 0, row.node, row.agent) for number, row in enumerate(rows)]


@pytest.mark.parametrize(
    ("function", "story"),
    [
        (lambda map, rows, step: rows, "row 2 breaks 'τ mod D = 0': it leaves at 3, and the step is 2"),
        (with_row(2, dwell=F(-1)), "row 2 breaks 'ρ ≥ r': its dwell is -1, and was 0"),
        (with_row(3, time=F(2)), "row 3 breaks 'τ(n) ≥ τ(n − 1)': it leaves at 2, and the row before it at 4"),
        (with_row(3, time=F(4)), "row 3 breaks 'd > d̄ − D': its lag is -2, and an earlier one is 1"),
        (with_row(2, dwell=F(5)), "row 2 breaks 'a legal strategy': agent 'x' is off its clock"),
        (with_row(2, node="a"), "row 2 breaks 'the same walks': it leaves 'a', and the original 'b'"),
        (lambda *given: ours(*given)[:-1], "breaks 'the same walks': it leaves nothing"),
        (lambda *given: [*ours(*given), (99, 0, "a", "y")], "there are 10 rows, and were 9"),
        (very_slow, "the cost after discretizing, against (1 + D/w̲)·J + c·D with J = 6"),
        (lambda map, rows, step: None, "your function gave no rows: 'None' is not a list of rows"),
        (lambda map, rows, step: [(1, 2)], "row 1 is '(1, 2)', which is not a (time, dwell, node, agent)"),
        (lambda map, rows, step: 1 / 0, "your function raised ZeroDivisionError"),
    ],
)
def test_a_failure_names_the_constraint_the_row_and_the_numbers(function, story):
    with pytest.raises(AssertionError) as failure:
        assert_discretizes(function, CASE)
    assert story in str(failure.value)


def giving(period, *rows, **more):
    return lambda map, *_: Schedule.from_rows(map, period, rows, **more)


@pytest.mark.parametrize(
    ("function", "story"),
    [
        (lambda *_: None, "None breaks 'a repeat is found': the state is the same at 8 and at 16"),
        (lambda *_: SHUTTLE, "row 2 breaks 'τ mod D = 0': it leaves at 3, and the step is 2"),
        (giving(7, (0, 0, "a", "x"), (4, 1, "b", "x")), "its period is 7, and the step is 2"),
        (giving(12, (0, 3, "a", "x"), (6, 3, "b", "x")), "against the strategy's (promised at most 7, observed 9)"),
        (giving(2, parked={"x": "a", "y": "b"}), "it has 2 agents, and the strategy 1"),
        (giving(4, (0, 0, "a", "x"), (2, 0, "b", "x")), "is off its clock"),
        (lambda *_: replace(SHUTTLE, map=make_map("ab3 bc1")), "'the same map'"),
        (lambda *_: [], "neither a Schedule nor None"),
    ],
)
def test_a_schedule_that_breaks_a_property_is_named(function, story):
    with pytest.raises(AssertionError) as failure:
        assert_recurs(function, CASE)
    assert story in str(failure.value)


def test_none_decides_nothing_if_no_state_repeats():
    assert claims.recurs(lambda *_: None).judge(replace(CASE, periods=1)) is None


def test_bad_arguments_are_named():
    with pytest.raises(InputError, match="a function of"):
        claims.discretizes("ours")
    with pytest.raises(InputError, match="a Case"):
        assert_recurs(ours, Problem(ROAD, 1))


@pytest.mark.parametrize(
    ("id", "function"),
    [
        ("discretizes", "lambda map, rows, step: rows"),
        ("recurs", "lambda map, rows, step: None"),
        ("recurs", "lambda map, rows, step: Schedule.from_rows(map, step, [], parked={r.agent: 'a' for r in rows})"),
    ],
)
def test_a_find_replays_with_no_code_and_is_drawn(id, function, cli):
    Path("mine.py").write_text(f"from patrolcheck import Schedule, claims\nclaim = claims.{id}({function})\n")
    code, found = cli("hunt", "mine.py:claim", "--out", "found")
    saved = json.loads(Path("found/case.json").read_text())
    assert (code, found["verdict"], saved["claim"]) == (1, "refuted", id)
    assert saved["story"] in Path("found/explanation.md").read_text()
    for words in ((), ("--claim", "mine.py:claim")):
        code, again = cli("replay", "found", *words)
        assert (code, again["observed"]) == (1, found["observed"])
    assert cli("plot", "found", "--out", "found.svg")[0] == 0


def test_the_papers_first_line_and_any_first_dwell_pass():
    def literal(map, rows, step):
        """It sets τ(1) = ρ(1) = 0, and leaves the other agents' first dwells as they were."""
        result, seen = ours(map, rows, step), set()
        for number, row in enumerate(rows):
            if row.agent not in seen:
                result[number] = result[number]._replace(dwell=row.dwell)
            seen.add(row.agent)
        return [(0, 0, *rows[0][2:]), *result[1:]]

    tally = sampled(claims.discretizes(literal), 60)
    assert (tally.counterexample, tally.met_premise) == (None, 60)
