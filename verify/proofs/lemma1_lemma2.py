"""Algorithm 1 on a strategy of any length, finite or not: Lemma 1, and the corrected Lemma 2.

Time is measured in steps, so D = 1. Algorithm 1's step function is an argument, so that tests can pass a broken one.
"""

from functools import cached_property
from itertools import product

import z3
from z3 import And, If, Or

from verify.proofs.kernel import Fact, Instance
from verify.proofs.symbolic import StepFunction, Term, floor, run_step
from verify.proofs.vocabulary import Bool, Int, Real, given, larger, new_logic

is_row = z3.Function("is_row", Int, Bool)
t, arrive = z3.Function("t", Int, Real), z3.Function("arrive", Int, Real)  # The paper's t and tᵃ.
before = z3.Function("before", Int, Int)  # The paper's m: the same agent's previous row, or -1.
tau, d, d_max = (z3.Function(name, Int, Real) for name in ("tau", "d", "d_max"))  # τ, d and d̄.
new_arrive = z3.Function("new_arrive", Int, Real)  # τᵃ.
w_min = z3.Real("w_min")


def inherited_lag(n: Term) -> Term:
    """The lag that a row's arrival inherits."""
    return If(before(n) >= 0, d(before(n)), 0)


def _d_max_before(n: Term) -> Term:
    return If(n > 0, d_max(n - 1), 0)


class LagTheorems:
    """The premises about a strategy and about Algorithm 1, and the facts about lags that follow from them."""

    def __init__(self, step: StepFunction) -> None:
        self.step = step
        self.logic = new_logic()
        premise = self.logic.premise
        self.floor = premise("floor", "`floor` rounds down.", lambda x: And(floor(x) <= x, x < floor(x) + 1))
        self.edges = premise("edges", "The shortest edge has a positive length.", lambda: w_min > 0)
        self.rows = premise(
            "rows",
            "Rows are numbered from 0, in order of departure, and none departs before it arrives.",
            lambda n: given(
                is_row(n), then=[n >= 0, arrive(n) <= t(n), given(n > 0, then=[is_row(n - 1), t(n - 1) <= t(n)])]
            ),
        )
        self.hops = premise(
            "hops",
            "An agent arrives at least one shortest edge after its previous departure.",
            lambda n: given(
                is_row(n), before(n) >= 0, then=[is_row(before(n)), before(n) < n, arrive(n) >= t(before(n)) + w_min]
            ),
        )
        self.arrivals = premise(
            "arrivals",
            "Travel times do not change, so an arrival is as late as the departure before it.",
            lambda n: given(is_row(n), then=new_arrive(n) == arrive(n) + inherited_lag(n)),
        )
        self.algorithm = premise(
            "algorithm",
            "Each row's new departure and lags are those that the shipped step of Algorithm 1 gives.",
            lambda n: given(
                is_row(n), then=[a == b for a, b in zip((tau(n), d(n), d_max(n)), self._step_at(n)[:3], strict=True)]
            ),
        )

    def _step_at(self, n: Term) -> tuple[Term, Term, Term, list[Term]]:
        """The step for row n, with the arguments that the loop around it passes."""
        first = before(n) < 0
        hop = If(first, t(n), t(n) - t(before(n)))
        own = If(first, 0, tau(before(n)))
        previous = If(n > 0, tau(n - 1), t(n))
        return run_step(self.step, t(n), hop, own, previous, _d_max_before(n))

    def _rounded_terms(self, n: Term) -> list[Term]:
        *_, rounded = self._step_at(n)
        return rounded

    def _row_premises(self, n: Term) -> list[Instance]:
        return [self.rows(n), self.hops(n), self.edges()]

    def _step_premises(self, n: Term) -> list[Instance]:
        return [*self._row_premises(n), self.algorithm(n), *map(self.floor, self._rounded_terms(n))]

    @cached_property
    def lags_are_bounded(self) -> Fact:
        return self.logic.by_induction(
            "lags-are-bounded",
            lambda n: given(
                is_row(n),
                then=[
                    d(n) == tau(n) - t(n),
                    d(n) >= 0,
                    d_max(n) == larger(d(n), _d_max_before(n)),
                    d(n) > d_max(n) - 1,
                ],
            ),
            lambda earlier, n: [*self._step_premises(n), earlier(n - 1), earlier(before(n))],
        )

    @cached_property
    def in_order(self) -> Fact:
        return self.logic.by_induction(
            "later-rows-are-later",
            lambda n, p: given(is_row(n), p >= 0, p <= n, then=[is_row(p), t(p) <= t(n), d_max(p) <= d_max(n)]),
            lambda earlier, n, p: [self.rows(n), self.lags_are_bounded(n), earlier(n - 1, p)],
        )

    @cached_property
    def on_grid(self) -> Fact:
        one_whole_number = self.logic.prove(
            "a-unit-holds-one-whole-number",
            lambda p, k: given(z3.ToReal(p) <= z3.ToReal(k), z3.ToReal(k) < z3.ToReal(p + 1), then=p == k),
            lambda p, k: [],
        )
        is_whole = self.logic.prove(
            "whole-numbers",
            lambda x, k: given(x == k, then=x == floor(x)),
            lambda x, k: [self.floor(x), one_whole_number(floor(x), k)],
        )

        def candidate_sums(n: Term) -> list[Instance]:
            """The departure is one of these sums of whole numbers. Unaided, solvers do not see that it is whole."""
            known = [floor(term) for term in (tau(n - 1), tau(before(n)), *self._rounded_terms(n))]
            choices = product((-1, 0, 1), repeat=len(known))
            return [
                is_whole(tau(n), z3.Sum([sign * k for sign, k in zip(signs, known, strict=True)])) for signs in choices
            ]

        return self.logic.by_induction(
            "departures-are-on-the-grid",
            lambda n: given(is_row(n), then=tau(n) == floor(tau(n))),
            lambda earlier, n: [*self._step_premises(n), earlier(n - 1), earlier(before(n)), *candidate_sums(n)],
        )

    @cached_property
    def lemma1(self) -> Fact:
        return self.logic.prove(
            "lemma1",
            lambda n: given(
                is_row(n),
                then=[
                    tau(n) - new_arrive(n) >= t(n) - arrive(n),
                    tau(n) == floor(tau(n)),
                    given(n > 0, then=tau(n) >= tau(n - 1)),
                    d(n) == tau(n) - t(n),
                    d_max(n) == larger(d(n), _d_max_before(n)),
                    d(n) > d_max(n) - 1,
                ],
            ),
            lambda n: [
                *self._step_premises(n),
                self.on_grid(n),
                self.arrivals(n),
                self.lags_are_bounded(n),
                self.lags_are_bounded(before(n)),
            ],
        )

    @cached_property
    def rises_slowly(self) -> Fact:
        return self.logic.prove(
            "largest-lag-rises-slowly",
            lambda n: given(is_row(n), then=Or(And(n > 0, d_max(n) == d_max(n - 1)), d_max(n) < inherited_lag(n) + 1)),
            lambda n: [*self._step_premises(n), self.lags_are_bounded(n - 1), self.lags_are_bounded(before(n))],
        )

    @cached_property
    def lemma2_corrected(self) -> Fact:
        def is_witness(q: Term, p: Term) -> Term:
            return And(is_row(p), t(q) - t(p) >= w_min, d_max(q) <= d_max(p) + 1)

        witness, witness_is_chosen = self.logic.choose("witness", is_witness)
        witness_is_kept = self.logic.by_induction(
            "a-witness-is-kept",
            lambda q: given(is_row(q), d_max(q) > 1, then=is_witness(q, witness(q))),
            lambda earlier, q: [
                *self._row_premises(q),
                self.rises_slowly(q),
                self.lags_are_bounded(before(q)),
                earlier(q - 1),
                witness_is_chosen(q, witness(q - 1)),
                witness_is_chosen(q, before(q)),
            ],
        )
        p = z3.Int("some_row")
        return self.logic.prove(
            "lemma2-corrected",
            lambda q: given(is_row(q), d_max(q) > 1, then=z3.Exists([p], is_witness(q, p))),
            lambda q: [witness_is_kept(q)],
        )
