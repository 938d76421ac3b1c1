"""What discretizing costs: Theorem 1 and Corollary 1, corrected and as the paper can be read.

As in `lemma1_lemma2`, D = 1. `idle(x)` and `new_idle(x)` are the vectors of idleness just before the instant x, without
and with discretizing. An instant counts while some row n has yet to arrive, which in an endless strategy is always.
"""

from collections.abc import Callable
from functools import cached_property

import z3
from z3 import And, Or

from verify.proofs.kernel import Fact, Instance
from verify.proofs.lemma1_lemma2 import LagTheorems, arrive, before, d_max, is_row, new_arrive, t, tau, w_min
from verify.proofs.soonest import rows_by, soonest_arrival
from verify.proofs.symbolic import StepFunction, Term
from verify.proofs.vocabulary import Int, J, Node, Real, Vector, entry, f, for_each_node, given, larger

node = z3.Function("node", Int, Node)
start, growth, least, T = z3.Reals("start growth least_idleness T")  # growth is D/w̲, and least is I̲.
idle, new_idle = (z3.Function(name, Real, Vector) for name in ("idle", "new_idle"))
last = z3.Function("last", Node, Real, Int)  # The node's last visit that began before the instant.
add = z3.Function("add", Vector, Vector, Vector)
scale = z3.Function("scale", Real, Vector, Vector)
ones = z3.Const("ones", Vector)
due_node = z3.Const("due_node", Node)  # The node that has the deadline T.
least_node = z3.Const("least_node", Node)  # With `least_row`, where I̲ is attained.
least_row = z3.Int("least_row")


def _yet_to_arrive(n: Term, x: Term) -> Term:
    return And(is_row(n), x <= new_arrive(n))


class CostTheorems(LagTheorems):
    """The facts about idleness and costs that follow from those about lags."""

    def __init__(self, step: StepFunction) -> None:
        super().__init__(step)
        premise = self.logic.premise
        self.growth = premise("growth", "`growth` is D/w̲.", lambda: growth * w_min == 1)
        self.starts = premise(
            "start", "No agent arrives before the start.", lambda n: given(is_row(n), then=start <= arrive(n))
        )
        self.finite = premise(
            "finite",
            "Only finitely many rows arrive before any instant.",
            lambda n, x: given(is_row(n), arrive(n) < x, then=n < rows_by(x)),
        )
        self.idle = premise(
            "idleness",
            "A node has been idle since the start, or since the end of some visit that began before the instant.",
            lambda v, x: Or(
                entry(idle(x), v) == larger(x - start, 0),
                And(
                    is_row(last(v, x)),
                    node(last(v, x)) == v,
                    arrive(last(v, x)) < x,
                    entry(idle(x), v) == larger(x - t(last(v, x)), 0),
                ),
            ),
        )
        self.new_idle = premise(
            "new-idleness",
            "After discretizing, it has been idle at most since the start, and since the end of any such visit.",
            lambda v, x, n: And(
                entry(new_idle(x), v) <= larger(x - start, 0),
                given(is_row(n), node(n) == v, new_arrive(n) < x, then=entry(new_idle(x), v) <= larger(x - tau(n), 0)),
            ),
        )
        self.vectors = premise(
            "vectors",
            "Vectors are added and scaled entry by entry.",
            lambda u, w, c, v: And(
                entry(ones, v) == 1,
                entry(add(u, w), v) == entry(u, v) + entry(w, v),
                given(c >= 0, then=entry(scale(c, u), v) == c * entry(u, v)),
            ),
        )
        self.monotone = premise(
            "monotone",
            "The objective is monotone.",
            lambda u, w: given(for_each_node(lambda v: entry(u, v) <= entry(w, v)), then=f(u) <= f(w)),
        )
        self.homogeneous = premise(
            "homogeneous", "It is homogeneous.", lambda c, u: given(c >= 0, then=f(scale(c, u)) == c * f(u))
        )
        self.subadditive = premise("subadditive", "It is subadditive.", lambda u, w: f(add(u, w)) <= f(u) + f(w))
        self.cost = premise(
            "cost", "The original costs at most J.", lambda n: given(is_row(n), then=f(idle(arrive(n))) <= J)
        )

    @cached_property
    def times_growth(self) -> Fact:
        """All that is needed of products with D/w̲."""
        return self.logic.prove(
            "products-with-growth",
            lambda x, y: And(
                given(x >= y, then=growth * x >= growth * y), given(x >= y + w_min, then=growth * x >= growth * y + 1)
            ),
            lambda x, y: [self.edges(), self.growth()],
        )

    @cached_property
    def growth_distributes(self) -> Fact:
        return self.logic.prove(
            "growth-distributes",
            lambda x, y, z: given(z == x - y, then=growth * z == growth * x - growth * y),
            lambda x, y, z: [],
        )

    def _facts_about_row(self, n: Term) -> list[Instance]:
        known = [
            *self._row_premises(n),
            self.rises_slowly(n),
            self.lags_are_bounded(n),
            self.lags_are_bounded(before(n)),
        ]
        return [*known, self.times_growth(t(n), t(n - 1)), self.times_growth(t(n), t(before(n)))]

    @cached_property
    def lag_growth_after_row(self) -> Fact:
        """From any row p on, d̄ rises by at most D for each shortest edge's worth of time."""
        return self.logic.by_induction(
            "lags-grow-slowly-after-a-row",
            lambda n, p: given(
                is_row(n), is_row(p), p <= n, then=d_max(n) < d_max(p) + 1 + growth * t(n) - growth * t(p)
            ),
            lambda earlier, n, p: [
                *self._facts_about_row(n),
                self.rows(p),
                self.lags_are_bounded(p),
                self.in_order(p, before(n)),
                self.in_order(n, p),
                self.times_growth(t(n), t(p)),
                earlier(n - 1, p),
                earlier(before(n), p),
            ],
        )

    @cached_property
    def lag_growth_after_start(self) -> Fact:
        return self.logic.by_induction(
            "lags-grow-slowly-after-the-start",
            lambda n: given(is_row(n), then=d_max(n) < 1 + growth * t(n) - growth * start),
            lambda earlier, n: [
                *self._facts_about_row(n),
                self.starts(n),
                self.times_growth(t(n), start),
                earlier(n - 1),
                earlier(before(n)),
            ],
        )

    @cached_property
    def _matching_row_and_fact(self) -> tuple[Callable[[Term, Term], Term], Fact]:
        """Of the rows that have yet to arrive at x, one that originally arrived first. That arrival is t*."""
        return soonest_arrival(self, "the-original", lambda n, x: x <= new_arrive(n))

    def matching_row(self, x: Term, n: Term) -> Term:
        matching, _ = self._matching_row_and_fact
        return matching(x, n)

    @property
    def _matching_arrives_first(self) -> Fact:
        _, fact = self._matching_row_and_fact
        return fact

    @cached_property
    def lemma3_corrected(self) -> Fact:
        """The corrected Lemma 3. The same t* serves every node."""

        def reasons(x: Term, n: Term, v: Term) -> list[Instance]:
            m = self.matching_row(x, n)
            instant = arrive(m)
            p = before(m)
            visit = last(v, instant)
            old = entry(idle(instant), v)
            return [
                self._matching_arrives_first(x, n, visit),
                self.idle(v, instant),
                self.new_idle(v, x, visit),
                self.starts(m),
                *self._row_premises(m),
                self.arrivals(m),
                self.rows(visit),
                self.lags_are_bounded(visit),
                self.lags_are_bounded(p),
                self.in_order(visit, p),
                self.in_order(p, visit),
                self.lag_growth_after_row(p, visit),
                self.lag_growth_after_start(p),
                self.times_growth(instant, t(p)),
                self.times_growth(old, 0),
                self.growth_distributes(instant, t(visit), old),
                self.growth_distributes(instant, start, old),
            ]

        def is_bounded(x: Term, n: Term, v: Term) -> Term:
            m = self.matching_row(x, n)
            old = entry(idle(arrive(m)), v)
            return given(_yet_to_arrive(n, x), then=[is_row(m), entry(new_idle(x), v) <= old + growth * old + 1])

        return self.logic.prove("each-node-is-bounded", is_bounded, reasons)

    @cached_property
    def theorem1_corrected(self) -> Fact:
        def old(x: Term, n: Term) -> Term:
            return idle(arrive(self.matching_row(x, n)))

        def bound(x: Term, n: Term) -> Term:
            return add(scale(1 + growth, old(x, n)), ones)

        vector_is_bounded = self.logic.prove(
            "the-vector-is-bounded",
            lambda x, n, v: given(_yet_to_arrive(n, x), then=entry(new_idle(x), v) <= entry(bound(x, n), v)),
            lambda x, n, v: [
                self.lemma3_corrected(x, n, v),
                self.times_growth(1, 0),
                self.vectors(old(x, n), ones, 1 + growth, v),
                self.vectors(scale(1 + growth, old(x, n)), ones, 1, v),
            ],
        )
        objective_is_bounded = self.logic.prove(
            "the-objective-is-bounded",
            lambda x, n: given(_yet_to_arrive(n, x), then=f(new_idle(x)) <= f(bound(x, n))),
            lambda x, n: [vector_is_bounded(x, n, ...), self.monotone(new_idle(x), bound(x, n))],
        )
        return self.logic.prove(
            "theorem1-corrected",
            lambda x, n: given(_yet_to_arrive(n, x), then=f(new_idle(x)) <= (1 + growth) * J + f(ones)),
            lambda x, n: [
                objective_is_bounded(x, n),
                self._matching_arrives_first(x, n, n),
                self.cost(self.matching_row(x, n)),
                self.subadditive(scale(1 + growth, old(x, n)), ones),
                self.homogeneous(1 + growth, old(x, n)),
                self.times_growth(1, 0),
                self.times_growth(J, f(old(x, n))),
            ],
        )

    @cached_property
    def theorem1_linear(self) -> Fact:
        return self.logic.prove(
            "theorem1-linear",
            lambda x, n: given(_yet_to_arrive(n, x), J > 0, then=f(new_idle(x)) <= (1 + growth + f(ones) / J) * J),
            lambda x, n: [self.theorem1_corrected(x, n), self._quotient_cancels(f(ones), J, growth)],
        )

    @cached_property
    def _quotient_cancels(self) -> Fact:
        return self.logic.prove(
            "a-quotient-cancels",
            lambda x, y, z: given(y > 0, then=(1 + z + x / y) * y == (1 + z) * y + x),
            lambda x, y, z: [],
        )

    def about_node(self, x: Term, n: Term, v: Term, most: Term) -> list[Instance]:
        return [
            self.lemma3_corrected(x, n, v),
            self.times_growth(most, entry(idle(arrive(self.matching_row(x, n))), v)),
        ]

    @cached_property
    def corollary1_corrected(self) -> Fact:
        meets_deadline = self.logic.premise(
            "deadline",
            "The original meets the deadline T of one node.",
            lambda n: given(is_row(n), then=entry(idle(arrive(n)), due_node) <= T),
        )
        return self.logic.prove(
            "corollary1-corrected",
            lambda x, n: given(_yet_to_arrive(n, x), then=entry(new_idle(x), due_node) <= (1 + growth) * T + 1),
            lambda x, n: [*self.about_node(x, n, due_node, T), meets_deadline(self.matching_row(x, n))],
        )

    @cached_property
    def corollary1_linear(self) -> Fact:
        return self.logic.prove(
            "corollary1-linear",
            lambda x, n: given(
                _yet_to_arrive(n, x), T > 0, then=entry(new_idle(x), due_node) <= (1 + growth + 1 / T) * T
            ),
            lambda x, n: [self.corollary1_corrected(x, n), self._quotient_cancels(1, T, growth)],
        )

    @cached_property
    def theorem1_max(self) -> Fact:
        cost = self.logic.premise(
            "maximum",
            "No idleness in the original passes J.",
            lambda n, v: given(is_row(n), then=entry(idle(arrive(n)), v) <= J),
        )
        attained = self.logic.premise(
            "least",
            "I̲ is positive, and is some node's idleness at some arrival.",
            lambda: And(least > 0, is_row(least_row), least == entry(idle(arrive(least_row)), least_node)),
        )
        covers = self.logic.prove(
            "the-second-term-covers-a-step",
            lambda x, y, z: given(x > 0, x <= y, then=(1 + z) * y + 1 <= (1 + z + 2 / x) * y),
            lambda x, y, z: [],
        )
        return self.logic.prove(
            "theorem1-max",
            lambda x, n, v: given(_yet_to_arrive(n, x), then=entry(new_idle(x), v) <= (1 + growth + 2 / least) * J),
            lambda x, n, v: [
                *self.about_node(x, n, v, J),
                cost(self.matching_row(x, n), v),
                attained(),
                cost(least_row, least_node),
                covers(least, J, growth),
            ],
        )
