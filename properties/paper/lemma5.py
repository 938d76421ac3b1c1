"""Lemma 5: finitely many recurrent strategies cost at most J. It is false."""

import math

from impl.evaluation.evaluate import evaluate
from impl.model.features import PAPER_FEATURES
from impl.model.schedule import unroll
from properties.claim import BuiltInClaim, Case, Outcome, faults
from properties.paper.states import states_at
from properties.search.generators import cases
from properties.search.sketches import Circuit, Sketch

_MAX_STEPS = 200


def _check_lemma5(case: Case) -> Outcome | None:
    """Looks for two loops A and B through one state, such that AB is not BA.

    The strategies that repeat AⁿB then all differ, and none costs more than J.
    """
    schedule, problem = case.schedule, case.problem
    steps = int(schedule.period / case.step)
    if schedule.step % case.step or steps > _MAX_STEPS or evaluate(schedule, problem.objective).cost == math.inf:
        return None
    start_up_periods = 2 + max(problem.map.edges.values()) // schedule.period
    start = start_up_periods * schedule.period
    strategy = unroll(schedule, start + schedule.period).refined(case.step)
    instants = [int((start + count * case.step) * strategy.rate) for count in range(steps)]
    states = states_at(strategy, problem.watched, instants)
    return faults(
        [
            f"the state is the same {p * case.step} and {q * case.step} into the period, and the two loops through it "
            "differ, so every pattern of them is another recurrent strategy that costs no more"
            for q in range(steps)
            for p in range(q)
            if states[p] == states[q] and states[p:] + states[:p] != states[q:] + states[:q]
        ]
    )


def _case_with_two_loops() -> Case:
    """One agent goes to and fro, and dwells at the first node on every other visit."""
    circuit = Circuit(nodes=(0, 1, 0, 1), dwells=(1, 0, 0, 0), offset=0)
    return Sketch({(0, 1): 1, (1, 0): 1}, (circuit,), period=5, step=1).case()


CLAIMS = [
    BuiltInClaim(
        "lemma5",
        "Only finitely many recurrent strategies on a grid cost at most J.",
        cases(objectives=["max"], on_grid=True),
        _check_lemma5,
        "refuted",
        printed='"The set Πᴿ_D(J) is finite for any J"',
        survives="The states are finite, so the costs are, and a cheapest one exists: see `theorem3-corrected`.",
        witness=_case_with_two_loops,
        supports=PAPER_FEATURES,
    ),
]
