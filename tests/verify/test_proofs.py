from dataclasses import replace

import cvc5
import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st

from impl.algorithms.algorithm1_discretize import advance
from properties.catalogue import LEDGER
from properties.ledger import check_claim, untrue_of
from properties.paper import runs
from verify.proofs import lemma1_lemma2, moat_lemma, obligations, theorem1_corollary1, theorem2
from verify.proofs.obligations import Obligation
from verify.proofs.reading import as_text
from verify.proofs.symbolic import run_step
from verify.proofs.theorem1_corollary1 import Costs
from verify.proofs.vocabulary import J, entry, f, new_logic

PROOFS = {id: claim.proof for id, claim in LEDGER.items() if claim.proof}
STEPS = {step.name: step for proof in PROOFS.values() for step in proof.theorem().steps}
OF_ALGORITHM1 = [id for id, proof in PROOFS.items() if proof.run is runs.discretizing]


@pytest.fixture
def impatient(monkeypatch):
    """A false step may leave Z3 searching for a model."""
    monkeypatch.setattr(obligations, "_TIMEOUT_MS", 3000)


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


@pytest.mark.parametrize("name", STEPS)
def test_z3_proves_each_step_and_cvc5_confirms_it(name):
    assert STEPS[name].standing == "proved" and by_cvc5(STEPS[name].smtlib()) == "unsat"


def test_no_two_steps_share_a_name_and_only_whole_proofs_count_as_proved():
    assert len({step for proof in PROOFS.values() for step in proof.theorem().steps}) == len(STEPS)
    assert all((claim.expected == "proved") == bool(claim.proof and not claim.by_hand) for claim in LEDGER.values())
    assert check_claim(replace(LEDGER["lemma1"], by_hand=("a step",), examples=10)).verdict == "by-hand"


@pytest.mark.parametrize(
    "id", ["lemma1", "theorem1-corrected", "theorem1-max", "corollary1-corrected", "theorem2", "moat-lemma"]
)
@settings(max_examples=25)
@given(data=st.data())
def test_premises_and_conclusions_hold_on_real_runs(id, data):
    outcome = untrue_of(PROOFS[id], data.draw(LEDGER[id].generator))
    assert outcome is None or not outcome.refutes, outcome.story


def test_a_premise_that_is_false_of_the_code_leaves_the_claim_unknown():
    def stretched(case):
        run = runs.discretizing(case)
        return run and run._replace(symbols=run.symbols | {"w_min": 100 * run.symbols["w_min"]})

    report = check_claim(replace(LEDGER["lemma1"], proof=PROOFS["lemma1"]._replace(run=stretched), examples=10))
    assert report.verdict == "unknown" and "`hops` is false of a real run" in report.rests_on


n, q, k, i, x, y = *z3.Ints("n q k i"), *z3.Reals("x y")
GROWTH, NEW = theorem1_corollary1.growth, theorem1_corollary1.new_idle(x)
TO_COME = z3.And(lemma1_lemma2.is_row(n), x <= lemma1_lemma2.new_arrive(n))
DUE = entry(NEW, theorem1_corollary1.due_node)
STRONGER = {
    "lemma1": z3.Implies(lemma1_lemma2.is_row(n), lemma1_lemma2.d(n) > lemma1_lemma2.d_max(n) - 0.5),
    "lemma2-corrected": z3.Implies(
        z3.And(lemma1_lemma2.is_row(q), lemma1_lemma2.d_max(q) > 1),
        z3.Exists(
            [i], z3.And(lemma1_lemma2.is_row(i), lemma1_lemma2.t(q) - lemma1_lemma2.t(i) >= 2 * lemma1_lemma2.w_min)
        ),
    ),
    "theorem1-corrected": z3.Implies(TO_COME, f(NEW) <= (1 + GROWTH) * J),
    "theorem1-linear": z3.Implies(z3.And(TO_COME, J > 0), f(NEW) <= (1 + GROWTH) * J),
    "theorem1-max": z3.Implies(TO_COME, entry(NEW, z3.Const("v", DUE.arg(1).sort())) <= (1 + GROWTH) * J),
    "corollary1-corrected": z3.Implies(TO_COME, theorem1_corollary1.T + 1 >= DUE),
    "corollary1-linear": z3.Implies(
        z3.And(TO_COME, theorem1_corollary1.T > 0), (1 + GROWTH) * theorem1_corollary1.T >= DUE
    ),
    "theorem2": z3.Implies(y >= 0, f(theorem2.new_idle(y)) < J),
    "moat-lemma": z3.Implies(
        z3.And(k >= 0, i >= 0),
        moat_lemma.total(k, i + moat_lemma.window) - moat_lemma.total(k, i) >= moat_lemma.held + k,
    ),
}


@pytest.mark.parametrize("id", PROOFS)
def test_each_proof_fails_for_a_stronger_conclusion(id, impatient):
    assert Obligation("stronger", PROOFS[id].theorem().step.given, STRONGER[id]).standing == "failed"


@pytest.mark.parametrize("step", [floor_for_ceiling, no_catching_up, a_step_late, no_rounding])
def test_the_proofs_fail_on_a_broken_algorithm(step, impatient):
    """Lemma 1 is about the grid and the rest about lags, so each of the last two steps breaks just one of them."""
    theory, spared = Costs(step), {a_step_late: ["lemma1"], no_rounding: [id for id in OF_ALGORITHM1 if id != "lemma1"]}
    for id in set(OF_ALGORITHM1) - set(spared.get(step, ())):
        steps = getattr(theory, id.replace("-", "_")).steps
        assert any(each.standing != "proved" for each in steps), id


@pytest.mark.parametrize(
    ("matches", "broken"),
    [
        (lambda one, other: one.positions == other.positions, "no-idler-at-any-seam"),
        (lambda one, other: one.idleness == other.idleness, "no-agent-jumps"),
    ],
)
def test_theorem2_fails_if_states_are_compared_in_part(matches, broken, impatient):
    assert [each.name for each in theorem2.theorem2(matches).steps if each.standing != "proved"] == [broken]


def test_the_kernel_refuses_what_would_be_unsound():
    logic, kept = new_logic(), []
    absurd = logic.by_induction(
        "absurd", lambda n: n < 0, lambda earlier, n: kept.append(earlier(n - 1)) or [earlier(n)]
    )
    assert absurd.step.standing == "failed"
    assert (
        logic.by_induction("downwards", lambda n: n != n, lambda earlier, n: [earlier(n - 1)]).step.standing == "failed"
    )
    with pytest.raises(ValueError, match="outside its own induction"):
        logic.prove("leak", lambda n: n < 0, lambda n: kept)
    with pytest.raises(ValueError, match="free"):
        logic.premise("captured", "It mentions another fact's variable.", lambda x: x > n)
    with pytest.raises(ValueError, match="whole numbers"):
        logic.by_induction("reals", lambda x: x < 0, lambda earlier, x: [])
    logic.choose("root", lambda x, y: y * y == x)
    with pytest.raises(ValueError, match="twice"):
        logic.choose("root", lambda x, y: y == -x)


def test_a_fact_reads_as_it_is_written():
    assert as_text(PROOFS["moat-lemma"].theorem()) == (
        "∀ k, i: k ≥ 0 ∧ i ≥ 0 ⇒ total(k, i + window) − total(k, i) ≥ min(held + k, crowd · window)"
    )


def test_a_step_that_depends_on_the_unit_of_time_or_branches_is_refused():
    terms = z3.Reals("a b c d e")
    assert len(run_step(advance, *terms)[3]) == 2
    with pytest.raises(TypeError, match="unit of time"):
        run_step(lambda time, *_: (time + 1,) * 3, *terms)
    with pytest.raises(TypeError, match="branch"):
        run_step(lambda time, hop, *_: (time or hop,) * 3, *terms)
