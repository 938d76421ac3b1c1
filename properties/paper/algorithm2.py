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
from properties.search.generators import cases, with_periods


def _check_first_equal_pair(case: Case) -> Outcome | None:
    """Algorithm 2 as printed. It fails if the first two rows with equal states depart at the same instant."""
    strategy = case.run.strategy
    nodes = list(range(len(strategy.map.nodes)))
    instants = departure_times(strategy)
    first_row_in: dict[State, int] = {}
    for q, instant in enumerate(instants):
        (state,) = states_at(strategy, nodes, [instant])
        p = first_row_in.setdefault(state, q)
        if p < q:
            found = []
            if instants[p] == instant:
                found.append(f"rows p = {p + 1} and q = {q + 1} depart at the same instant, so the period is 0")
            return replace(faults(found), node=strategy.map.nodes[strategy.node[q]], instant=strategy.moment(instant))
    return None


def _check_periodicity(case: Case) -> Outcome | None:
    """Compares the states of two periods with those a period later, once the start-up is over."""
    recurrence = exact_recurrence(case.run.strategy, case.problem.objective)
    if not recurrence:
        return None
    period = recurrence.schedule.period
    start_up = period + max(case.problem.map.edges.values())
    strategy = unroll(recurrence.schedule, start_up + 3 * period)  # It raises unless the strategy is valid.
    instants = [t for t in np.unique(strategy.time).tolist() if start_up <= strategy.moment(t) <= start_up + 2 * period]
    period_ticks = int(period * strategy.rate)
    states = states_at(strategy, case.problem.watched, instants)
    later_states = states_at(strategy, case.problem.watched, [t + period_ticks for t in instants])
    return faults(
        [
            f"the state at {strategy.text(t)} does not repeat"
            for t, state, later in zip(instants, states, later_states, strict=True)
            if state != later
        ]
    )


CLAIMS = [
    BuiltInClaim(
        "algorithm2-literal",
        "The first pair of rows p < q with equal states gives a positive period.",
        cases(objectives=["max"]),
        _check_first_equal_pair,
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
        with_periods(cases(), 16),
        _check_periodicity,
        printed="I(τ) = I(τ + L) and X(τ) = X(τ + L) for all τ ≥ L",
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
]
