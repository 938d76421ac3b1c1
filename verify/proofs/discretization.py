"""The obligations behind Lemmas 1 and 2, Theorem 1 and its corollary. docs/proofs.md joins them into arguments.

Time is measured in steps, so D = 1. Each function takes the step of Algorithm 1, so that tests can break it.
"""

from dataclasses import dataclass
from itertools import product

import z3

from verify.proofs.obligations import Obligation
from verify.proofs.symbolic import Step, Term, run_step

SHORTEST = z3.Real("shortest_edge")


@dataclass(frozen=True)
class _Row:
    """One step from any state that the invariant allows. An agent's first row is the case own = own_time = 0."""

    given: list[Term]
    facts: list[Term]
    first: Term
    time: Term
    own_time: Term
    own_lag: Term
    previous_time: Term
    previous: Term
    max_lag_before: Term
    departure: Term
    lag: Term
    max_lag: Term


def _row(step: Step) -> _Row:
    time, own_time, previous_time, max_lag = z3.Reals("time own_time previous_time max_lag")
    own, previous = (z3.ToReal(ticks) for ticks in z3.Ints("own previous"))  # Both are on the grid.
    first = z3.Bool("first_row_of_its_agent")
    departure, lag, largest, facts = run_step(step, time, time - own_time, own, previous, max_lag)
    given = [
        *facts,
        SHORTEST > 0,
        previous_time <= time,
        z3.If(first, z3.And(own == 0, own_time == 0), time >= own_time + SHORTEST),
        *(z3.And(known >= 0, known <= max_lag) for known in (own - own_time, previous - previous_time)),
    ]
    return _Row(
        given, facts, first, time, own_time, own - own_time, previous_time, previous, max_lag, departure, lag, largest
    )


def _whole(value: Term, facts: list[Term]) -> Term:
    """`value` is a sum of whole numbers at hand. Solvers check this at once, and time out on "it is an integer"."""
    known = [*map(z3.ToReal, z3.Ints("own previous")), *(fact.arg(0) for fact in facts[::2])]
    sums = (
        z3.Sum([sign * term for sign, term in zip(signs, known, strict=True)])
        for signs in product((-1, 0, 1), repeat=len(known))
    )
    return z3.Or(*(value == total for total in sums))


def _constraints(time: Term, departure: Term, lag: Term, max_lag: Term, facts: list[Term]) -> dict[str, Term]:
    return {
        "departure-on-grid": _whole(departure, facts),
        "lag-near-largest": lag > max_lag - 1,
        "invariant-kept": z3.And(lag == departure - time, lag >= 0, lag <= max_lag),
    }


def lemma1(step: Step) -> list[Obligation]:
    row, time, zero = _row(step), z3.Real("time"), z3.RealVal(0)
    departure, lag, max_lag, facts = run_step(step, time, time, zero, time, zero)
    goals = {
        "dwell-not-shorter": row.lag >= row.own_lag,
        "order-kept": row.departure >= row.previous,
        **_constraints(row.time, row.departure, row.lag, row.max_lag, row.facts),
        "largest-lag-is-the-maximum": row.max_lag == z3.If(row.lag > row.max_lag_before, row.lag, row.max_lag_before),
    }
    base = z3.And(*_constraints(time, departure, lag, max_lag, facts).values(), max_lag == lag, lag < 1)
    return [Obligation("first-row", facts, base), *(Obligation(name, row.given, goal) for name, goal in goals.items())]


def lemma2_corrected(step: Step) -> list[Obligation]:
    """The invariant: d̄ ≤ D, or some earlier row is a witness p. Either that row still serves, or the agent's
    last does.
    """
    row = _row(step)
    witness_time, witness_lag, own_max_lag = z3.Reals("witness_time witness_max_lag own_max_lag")

    def serves(time: Term, lag: Term, now: Term, max_lag: Term) -> Term:
        return z3.And(max_lag <= lag + 1, now - time >= SHORTEST)

    before = z3.Or(row.max_lag_before <= 1, serves(witness_time, witness_lag, row.previous_time, row.max_lag_before))
    after = z3.Or(
        row.max_lag <= 1,
        serves(witness_time, witness_lag, row.time, row.max_lag),
        z3.And(z3.Not(row.first), serves(row.own_time, own_max_lag, row.time, row.max_lag)),
    )
    return [*lemma1(step), Obligation("witness-kept", [*row.given, before, row.own_lag <= own_max_lag], after)]


def _idleness_of_one_node(step: Step) -> list[Obligation]:
    """Fix a row m, at `mark` with d̄ = `marked`. Every later row has d̄ < marked + 1 + (t - mark)/w̲."""
    row = _row(step)
    mark, marked, mark_lag, growth = z3.Reals("mark_time mark_max_lag mark_lag growth")
    per_edge = [growth > 0, growth * SHORTEST == 1]  # growth is D/w̲.

    def envelope(time: Term) -> Term:
        return marked + 1 + growth * (time - mark)

    rises_slowly = z3.Or(row.max_lag == row.max_lag_before, row.max_lag < row.own_lag + 1)
    before, now, own_time, own_lag = z3.Reals("max_lag_before max_lag_now left_at carried_lag")
    arrival, instant, gap, idle = z3.Reals("arrival instant gap idleness")
    carried = z3.Or(
        own_lag <= marked, z3.And(own_time >= mark, arrival >= own_time + SHORTEST, own_lag < envelope(own_time))
    )
    return [
        Obligation("largest-lag-rises-slowly", row.given, rises_slowly),
        Obligation(
            "envelope-kept",
            [
                *per_edge,
                carried,
                mark <= row.previous_time,
                row.previous_time <= arrival,
                before < envelope(row.previous_time),
                z3.Or(now == before, now < own_lag + 1),
            ],
            now < envelope(arrival),
        ),
        Obligation(
            "idleness-bounded",
            [
                *per_edge,
                carried,
                mark_lag > marked - 1,
                instant <= arrival + own_lag,
                idle <= instant - (mark + mark_lag),
                gap == z3.If(arrival > mark, arrival - mark, 0),
            ],
            idle < (1 + growth) * gap + 1,
        ),
    ]


def corollary1_corrected(step: Step) -> list[Obligation]:
    growth, gap, idle, deadline = z3.Reals("growth gap idleness deadline")
    kept = Obligation(
        "deadline-bounded",
        [growth > 0, idle < (1 + growth) * gap + 1, gap <= deadline],
        idle <= (1 + growth) * deadline + 1,
    )
    return [*lemma1(step), *_idleness_of_one_node(step), kept]


def theorem1_corrected(step: Step) -> list[Obligation]:
    """From nodes to objectives, by induction over the nodes: `so_far` is the objective over those before this one."""
    stretch, weight, gap, idle = z3.Reals("stretch weight gap idleness")
    new, old, unit, new_term, old_term = z3.Reals("new_so_far old_so_far unit_so_far new_term old_term")
    top, top_unit = z3.Reals("old_maximum unit_maximum")
    given = [stretch >= 1, new_term <= stretch * old_term + weight, new <= stretch * old + unit]
    maxima = [top >= old, top >= old_term, top_unit >= unit, top_unit >= weight]
    return [
        *lemma1(step),
        *_idleness_of_one_node(step),
        Obligation(
            "term-bounded", [weight >= 0, idle <= stretch * gap + 1], weight * idle <= stretch * (weight * gap) + weight
        ),
        Obligation("sum-bounded", given, new + new_term <= stretch * (old + old_term) + unit + weight),
        Obligation(
            "maximum-bounded", given + maxima, z3.And(*(each <= stretch * top + top_unit for each in (new, new_term)))
        ),
    ]


def theorem1_max(step: Step) -> list[Obligation]:
    growth, inverse, least, cost, new = z3.Reals("growth inverse_least least_idleness cost new_cost")
    given = [growth > 0, least > 0, inverse * least == 1, least <= cost, new <= (1 + growth) * cost + 1]
    return [
        *theorem1_corrected(step),
        Obligation("paper-bound-follows", given, new <= (1 + growth + 2 * inverse) * cost),
    ]
