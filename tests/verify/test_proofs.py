import cvc5
import pytest
import z3

from impl.discretize import advance
from properties.claims import LEDGER
from verify.proofs import discretization, recurrence
from verify.proofs.obligations import Obligation
from verify.proofs.symbolic import run_step

OBLIGATIONS = {each.name: each for claim in LEDGER.values() if claim.obligations for each in claim.obligations()}


def floor_for_ceiling(time, hop, own, previous, max_lag, step):
    lag = max(previous, own + step * (hop // step)) - time
    lag = lag + step * (max(max_lag - lag, 0) // step)
    return time + lag, lag, max(lag, max_lag)


def no_catching_up(time, hop, own, previous, max_lag, step):
    lag = max(previous, own + step * -(-hop // step)) - time
    return time + lag, lag, max(lag, max_lag)


def a_step_late(time, hop, own, previous, max_lag, step):
    lag = max(previous, own + step + step * -(-hop // step)) - time
    lag = lag + step * (max(max_lag - lag, 0) // step)
    return time + lag, lag, max(lag, max_lag)


def no_rounding(time, hop, own, previous, max_lag, step):
    lag = max(previous, own + hop) - time
    lag = lag + step * (max(max_lag - lag, 0) // step)
    return time + lag, lag, max(lag, max_lag)


def by_cvc5(text):
    solver = cvc5.Solver(cvc5.TermManager())
    parser, answer = cvc5.InputParser(solver), ""
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "obligation")
    while not (command := parser.nextCommand()).isNull():
        answer += command.invoke(solver, parser.getSymbolManager())
    return answer.strip()


@pytest.mark.parametrize("name", OBLIGATIONS)
def test_z3_proves_each_obligation_and_cvc5_confirms_it(name):
    assert OBLIGATIONS[name].standing() == "proved" and by_cvc5(OBLIGATIONS[name].smtlib()) == "unsat"


@pytest.mark.parametrize(
    "proof",
    [
        discretization.lemma1,
        discretization.lemma2_corrected,
        discretization.theorem1_corrected,
        discretization.corollary1_corrected,
        discretization.theorem1_max,
        recurrence.lemma4_corrected,
        recurrence.theorem3,
    ],
)
@pytest.mark.parametrize(
    ("step", "broken"),
    [
        (floor_for_ceiling, "dwell-not-shorter"),
        (no_catching_up, "lag-near-largest"),
        (no_rounding, "departure-on-grid"),
    ],
)
def test_each_proof_fails_on_a_broken_algorithm(proof, step, broken):
    obligation = next(each for each in proof(step) if each.name == broken)
    assert obligation.standing() == "failed" and by_cvc5(obligation.smtlib()) == "sat"


def test_the_bounds_on_lags_fail_on_an_algorithm_that_waits_too_long():
    obligations = discretization.lemma2_corrected(a_step_late) + discretization.theorem1_corrected(a_step_late)
    assert {each.name for each in obligations if each.standing() == "failed"} >= {
        "first-row",
        "witness-kept",
        "largest-lag-rises-slowly",
    }


def test_theorem2_fails_if_states_are_compared_by_position_alone():
    obligations = recurrence.theorem2(lambda one, other: one.positions == other.positions)
    assert [each.name for each in obligations if each.standing() == "failed"] == ["no-idler-across-the-seam"]


def test_contradictory_premises_prove_nothing():
    x = z3.Real("x")
    assert Obligation("empty", [x > 0, x < 0], x == 5).standing() == "vacuous"


def test_a_step_that_depends_on_the_unit_of_time_or_branches_is_refused():
    terms = z3.Reals("a b c d e")
    assert len(run_step(advance, *terms)[3]) == 4
    with pytest.raises(TypeError, match="unit of time"):
        run_step(lambda time, *_: (time + 1,) * 3, *terms)
    with pytest.raises(TypeError, match="branch"):
        run_step(lambda time, hop, *_: (time or hop,) * 3, *terms)
