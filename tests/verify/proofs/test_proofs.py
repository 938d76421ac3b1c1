"""The proofs as a whole: they fail for a stronger conclusion, and on a broken algorithm."""

from dataclasses import replace

import pytest
import z3

from properties.catalogue import LEDGER
from properties.ledger import check_claim
from properties.paper import runs
from tests.verify.proofs.support import PROOFS, STEPS, no_catching_up
from verify.proofs import lemma1_lemma2, moat_lemma, onto_the_grid, theorem1_corollary1, theorem2
from verify.proofs.obligations import Obligation
from verify.proofs.theorem1_corollary1 import CostTheorems
from verify.proofs.theorem3 import MainTheorems
from verify.proofs.vocabulary import J, entry, f, for_some_patrol

OF_ALGORITHM1 = [id for id, proof in PROOFS.items() if proof.run is runs.run_of_algorithm1]


def floor_for_ceiling(time, hop, own, previous, max_lag, step):
    lag = max(previous, own + step * (hop // step)) - time
    lag = lag + step * (max(max_lag - lag, 0) // step)
    return time + lag, lag, max(lag, max_lag)


def a_step_late(time, hop, own, previous, max_lag, step):
    lag = max(previous, own + step + step * -(-hop // step)) - time
    lag = lag + step * (max(max_lag - lag, 0) // step)
    return time + lag, lag, max(lag, max_lag)


def no_rounding(time, hop, own, previous, max_lag, step):
    lag = max(previous, own + hop) - time
    lag = lag + step * (max(max_lag - lag, 0) // step)
    return time + lag, lag, max(lag, max_lag)


def test_no_two_steps_share_a_name_and_only_whole_proofs_count_as_proved():
    assert len({step for proof in PROOFS.values() for step in proof.theorem().steps}) == len(STEPS)
    assert all((claim.expected == "proved") == bool(claim.proof and not claim.by_hand) for claim in LEDGER.values())
    assert check_claim(replace(LEDGER["lemma1"], by_hand=("a step",), examples=10)).verdict == "by-hand"


n, q, k, i, x, y = *z3.Ints("n q k i"), *z3.Reals("x y")
GROWTH, NEW = theorem1_corollary1.growth, theorem1_corollary1.new_idle(x)
TO_COME = z3.And(lemma1_lemma2.is_row(n), x <= lemma1_lemma2.new_arrive(n))
DUE = entry(NEW, theorem1_corollary1.due_node)
IS_RECURRENT, IS_CHEAPEST, COSTS_AT_MOST = (
    PROOFS["theorem3"].theorem().logic.definitions[name].symbol
    for name in ("is_recurrent", "is_cheapest", "costs_at_most")
)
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
    "theorem2": z3.Implies(y >= 0, f(theorem2.Repetition().new_idle(y)) < J),
    "theorem2-existence": for_some_patrol(lambda g: z3.And(IS_RECURRENT(g), COSTS_AT_MOST(g, J))),
    "theorem3": for_some_patrol(lambda g: z3.And(IS_CHEAPEST(g, 1 + GROWTH, 0), COSTS_AT_MOST(g, J))),
    "theorem3-corrected": for_some_patrol(
        lambda g: z3.And(IS_CHEAPEST(g, 1 + GROWTH, 1), COSTS_AT_MOST(g, (1 + GROWTH) * J))
    ),
    "bound-rounding": COSTS_AT_MOST(onto_the_grid.rounded, J),
    "moat-lemma": z3.Implies(
        z3.And(k >= 0, i >= 0),
        moat_lemma.total(k, i + moat_lemma.window) - moat_lemma.total(k, i) >= moat_lemma.held + k,
    ),
}


@pytest.mark.parametrize("id", PROOFS)
def test_each_proof_fails_for_a_stronger_conclusion(id, impatient):
    """For a proof that has none listed it is False, so at least its grounds do not contradict one another."""
    stronger = STRONGER.get(id, z3.BoolVal(False))
    assert Obligation("stronger", PROOFS[id].theorem().steps[-1].given, stronger).status == "failed"


def test_one_derivation_runs_from_lemma1_to_theorem3():
    chain = [PROOFS[id].theorem().steps[-1] for id in ("lemma1", "theorem1-corrected")]
    theorem = PROOFS["theorem3-corrected"].theorem()
    assert set(chain) <= set(theorem.steps)
    assert "cut-theorem2" in {step.name for step in theorem.steps}
    assert "new-idleness" not in {premise.name for premise in theorem.premises}


@pytest.mark.parametrize("step", [floor_for_ceiling, no_catching_up, a_step_late, no_rounding])
def test_the_main_theorems_fail_on_a_broken_algorithm(step, impatient):
    theorems = MainTheorems(CostTheorems(step))
    for theorem in (theorems.lemma4_corrected, theorems.theorem3_corrected):
        assert any(each.status != "proved" for each in theorem.steps)


@pytest.mark.parametrize("step", [floor_for_ceiling, no_catching_up, a_step_late, no_rounding])
def test_the_proofs_fail_on_a_broken_algorithm(step, impatient):
    """Lemma 1 is about the grid and the rest about lags, so each of the last two steps breaks just one of them."""
    theory, spared = (
        CostTheorems(step),
        {a_step_late: ["lemma1"], no_rounding: [id for id in OF_ALGORITHM1 if id != "lemma1"]},
    )
    for id in set(OF_ALGORITHM1) - set(spared.get(step, ())):
        steps = getattr(theory, id.replace("-", "_")).steps
        assert any(each.status != "proved" for each in steps), id
