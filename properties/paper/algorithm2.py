"""Algorithm 2: equal states give a period, and the schedule repeats with it."""

from dataclasses import replace

import numpy as np

from impl.algorithms.algorithm2_recur import exact_recurrence
from impl.algorithms.algorithm2_repeats import State
from impl.model.features import PAPER_FEATURES, TIME_AVERAGE
from impl.model.schedule import unroll
from properties.claim import BuiltInClaim, Case, Outcome, faults
from properties.paper.states import departure_times, states_at
from properties.paper.witnesses import A, shuttle
from properties.search.generators import cases, longer


def _first_equal_pair(case: Case) -> Outcome | None:
    strategy = case.run.strategy
    instants, seen = departure_times(strategy), dict[State, int]()
    for q, instant in enumerate(instants):
        p = seen.setdefault(states_at(strategy, list(range(len(strategy.map.nodes))), [instant])[0], q)
        if p < q:
            tied = [f"rows p = {p + 1} and q = {q + 1} depart at the same instant, so the period is 0"] * (
                instants[p] == instant
            )
            return replace(faults(tied), node=strategy.map.nodes[strategy.node[q]], instant=strategy.moment(instant))
    return None


def _periodicity(case: Case) -> Outcome | None:
    if not (found := exact_recurrence(case.run.strategy, case.problem.objective)):
        return None
    period = found.schedule.period
    strategy = unroll(found.schedule, 4 * period + max(case.problem.map.edges.values()))  # Valid, or it raises.
    settled = period + max(case.problem.map.edges.values())
    instants = [t for t in np.unique(strategy.time).tolist() if settled <= strategy.moment(t) <= settled + 2 * period]
    now, later = (
        states_at(strategy, case.problem.watched, [t + shift for t in instants])
        for shift in (0, int(period * strategy.rate))
    )
    return faults(
        [
            f"the state at {strategy.text(t)} does not repeat"
            for t, a, b in zip(instants, now, later, strict=True)
            if a != b
        ]
    )


CLAIMS = [
    BuiltInClaim(
        "algorithm2-literal",
        "The first pair of rows p < q with equal states gives a positive period.",
        cases(objectives=["max"]),
        _first_equal_pair,
        "refuted",
        printed="for q = 2, …, T and p = 1, …, q − 1: return (p, q) if idleness and positions at τ(p) "
        "and τ(q) are equal",
        survives="Compare distinct instants, not rows. `recur --first` does.",
        witness=lambda: shuttle(1, 1, 1, (A, 0, 0, 0), (A, 0, 0, 0)).case(),
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
    BuiltInClaim(
        "periodicity",
        "The schedule cut between equal states is a valid strategy, and its idleness and positions "
        "repeat with its period.",
        longer(cases(), 16),
        _periodicity,
        printed="I(τ) = I(τ + L) and X(τ) = X(τ + L) for all τ ≥ L",
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
]
