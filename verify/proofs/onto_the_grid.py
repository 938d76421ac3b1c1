"""Three ways to put an endless strategy on the grid, and what each costs.

`discrete` is Algorithm 1. It may open a gap where one agent relieved another, so its bound has an added term.
`stretched` first slows the whole clock by 1 + D/w̲. Each edge then has a step to spare, so a departure can be rounded
up and its agent still arrives in time. No stay shrinks, and a cost or a deadline of 0 stays 0.
`rounded` only rounds the departures up, which is enough if the edges and the deadlines are whole.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import z3
from z3 import And

from verify.proofs.grid_patrols import ANY_AGENT, GridPatrols, deadline, has_deadline, idle_in, length
from verify.proofs.kernel import Fact, Instance, Reasons
from verify.proofs.lemma1_lemma2 import arrive, before, is_row, t, tau
from verify.proofs.retiming import Retiming, hop, leaves
from verify.proofs.soonest import soonest_arrival
from verify.proofs.symbolic import Term, floor
from verify.proofs.theorem1_corollary1 import CostTheorems, add, growth, idle, last, new_idle, node, ones, scale, start
from verify.proofs.vocabulary import Int, J, Patrol, Real, entry, f, given, larger

discrete, stretched, rounded = z3.Consts("discrete stretched rounded", Patrol)
row_after = z3.Function("row_after", Real, Int)


class OnTheGrid(NamedTuple):
    """`fact` says that the patrol is legal, costs at most `cost`, and meets each deadline T as factor·T + offset."""

    patrol: Term
    cost: Term
    factor: Term
    offset: Term
    fact: Fact


def _slowed(x: Term) -> Term:
    return x + growth * x


def _ceiling(x: Term) -> Term:
    return -floor(-x)


class OntoTheGrid:
    def __init__(self, costs: CostTheorems, grid: GridPatrols) -> None:
        self.costs, self.grid, self.rows = costs, grid, Retiming(grid)
        self.logic = logic = costs.logic
        self.clock = logic.premise(
            "clock",
            "The clock reads 0 at the start. If some agents stop for good, the rows start after their last moves.",
            lambda: start == 0,
        )
        self.endless = logic.premise(
            "endless",
            "Some row is always yet to arrive.",
            lambda x: And(is_row(row_after(x)), x <= arrive(row_after(x))),
        )
        self.deadlines = logic.premise(
            "deadlines",
            "The original meets every deadline.",
            lambda n, v: given(is_row(n), has_deadline(v), then=entry(idle(arrive(n)), v) <= deadline(v)),
        )

    def _made_of_rows(self, patrol: Term, when: str, departure: Callable[[Term], Term]) -> Fact:
        return self.logic.premise(
            str(patrol),
            f"`{patrol}` is the patrol in which each row leaves {when}. Every agent has rows without end.",
            lambda n: And(self.rows.follows_rows(patrol), given(is_row(n), then=leaves(patrol, n) == departure(n))),
        )

    def _is_not_early(self, n: Term) -> list[Instance]:
        return [self.costs.rows(n), self.costs.starts(n), self.clock()]

    def _within(
        self, limits: tuple[Term, Term, Term, Term], legal: list[Instance], cheap: Fact, on_time: Reasons
    ) -> Fact:
        """`cheap` speaks of an instant, and `on_time` takes an instant and a node."""
        grid, (patrol, cost, factor, offset) = self.grid, limits
        meets_each = self.logic.prove(
            f"{patrol}-is-on-time",
            lambda y, v: given(
                y >= 0, has_deadline(v), then=entry(idle_in(patrol, y), v) <= factor * deadline(v) + offset
            ),
            on_time,
        )
        return self.logic.prove(
            f"{patrol}-is-within-its-bounds",
            lambda: grid.is_within(*limits),
            lambda: [
                *legal,
                cheap(*grid.costs_at_most.exception(patrol, cost)),
                grid.costs_at_most.show(patrol, cost),
                meets_each(*grid.meets.exception(patrol, factor, offset)),
                grid.meets.show(patrol, factor, offset),
            ],
        )

    def _cost_by_entries(self, patrol: Term, bound: Callable[[Term], Term], by: Reasons) -> Fact:
        """At each instant, it costs no more than the vector `bound`. `by` takes an instant and a node."""
        entries = self.logic.prove(
            f"{patrol}-has-a-bounded-vector",
            lambda y, v: given(y >= 0, then=entry(idle_in(patrol, y), v) <= entry(bound(y), v)),
            by,
        )
        return self.logic.prove(
            f"{patrol}-has-a-bounded-objective",
            lambda y: given(y >= 0, then=f(idle_in(patrol, y)) <= f(bound(y))),
            lambda y: [entries(y, ...), self.costs.monotone(idle_in(patrol, y), bound(y))],
        )

    @cached_property
    def by_algorithm1(self) -> OnTheGrid:
        costs, logic = self.costs, self.logic
        made = self._made_of_rows(discrete, "when Algorithm 1 says", lambda n: floor(tau(n)))
        named = logic.premise(
            "discrete-idleness",
            "The idleness after discretizing is that of `discrete`.",
            lambda x: new_idle(x) == idle_in(discrete, larger(x, 0)),
        )
        in_order = logic.by_induction(
            "departures-stay-in-order",
            lambda n, p: given(is_row(n), p >= 0, p <= n, then=tau(p) <= tau(n)),
            lambda earlier, n, p: [costs.rows(n), costs.lemma1(n), earlier(n - 1, p)],
        )

        def about(n: Term) -> list[Instance]:
            both = [fact(row) for row in (n, before(n)) for fact in (made, costs.lemma1, costs.lags_are_bounded)]
            return [*both, *self._is_not_early(n), *self.rows.about_row(n), costs.arrivals(n)]

        timely = self.rows.prove_timely(
            "discrete", discrete, lambda n, p: [*about(n), in_order(n, p), costs.rows(p), made(p), costs.lemma1(p)]
        )
        legal = [made(0), timely(), self.rows.is_legal(discrete)]

        def yet_to_arrive(y: Term) -> list[Instance]:
            return [self.endless(y), *about(row_after(y)), named(y)]

        def on_time(y: Term, v: Term) -> list[Instance]:
            n = row_after(y)
            return [
                *yet_to_arrive(y),
                *costs.about_node(y, n, v, deadline(v)),
                self.deadlines(costs.matching_row(y, n), v),
            ]

        limits = discrete, (1 + growth) * J + f(ones), 1 + growth, z3.RealVal(1)
        cheap = logic.prove(
            "discrete-is-cheap",
            lambda y: given(y >= 0, then=f(idle_in(discrete, y)) <= limits[1]),
            lambda y: [*yet_to_arrive(y), costs.theorem1_corrected(y, row_after(y))],
        )
        within = logic.discharge(
            self._within(limits, legal, cheap, on_time),
            costs.new_idle,
            lambda v, x, n: [
                *legal,
                *about(n),
                named(x),
                self.grid.idleness(discrete, v, larger(x, 0), ANY_AGENT, 0),
                self.rows.visits(n, x, discrete),
            ],
        )
        return OnTheGrid(*limits, within)

    def _since_last_visit(self, patrol: Term, y: Term, v: Term, m: Term) -> list[Instance]:
        """The node's last visit before the row m arrived, in the original and in the patrol."""
        visit = last(v, arrive(m))
        return [
            *self._is_not_early(m),
            self.costs.idle(v, arrive(m)),
            self.grid.idleness(patrol, v, y, ANY_AGENT, 0),
            self.rows.is_legal(patrol),
            self.rows.visits(visit, y, patrol),
            *self.rows.about_row(visit),
        ]

    @cached_property
    def by_stretching(self) -> OnTheGrid:
        costs, logic, grows = self.costs, self.logic, self.costs.times_growth
        made = self._made_of_rows(stretched, "at (1 + D/w̲)·t, rounded up", lambda n: _ceiling(_slowed(t(n))))

        def rounding(n: Term) -> list[Instance]:
            return [made(n), costs.floor(-_slowed(t(n)))]

        def arrives_in_time(n: Term) -> list[Instance]:
            return [*rounding(n), *rounding(before(n)), *self.rows.about_row(n), grows(arrive(n), t(before(n)))]

        timely = self.rows.prove_timely(
            "stretched",
            stretched,
            lambda n, p: [
                *arrives_in_time(n),
                *self._is_not_early(n),
                grows(t(n), arrive(n)),
                grows(t(n), 0),
                *rounding(p),
                costs.rows(p),
                costs.in_order(n, p),
                grows(t(n), t(p)),
                self.grid.floor_rule(-_slowed(t(p)), floor(-_slowed(t(n)))),
            ],
        )
        soonest, is_soonest = soonest_arrival(costs, "stretched", lambda n, y: y <= _slowed(arrive(n)))

        def row(y: Term) -> Term:
            return soonest(y, row_after(y))

        def old(y: Term) -> Term:
            return idle(arrive(row(y)))

        def no_idler(y: Term, v: Term) -> list[Instance]:
            visit, instant = last(v, arrive(row(y))), arrive(row(y))
            return [
                self.endless(y),
                grows(arrive(row_after(y)), 0),
                is_soonest(y, row_after(y), visit),
                timely(),
                *self._since_last_visit(stretched, y, v, row(y)),
                *arrives_in_time(visit),
                grows(t(visit), instant),
                *(costs.growth_distributes(instant, since, entry(old(y), v)) for since in (t(visit), 0)),
                costs.growth_distributes(0, 0, entry(old(y), v)),
            ]

        each_node = logic.prove(
            "stretched-is-no-idler",
            lambda y, v: given(
                y >= 0, then=[is_row(row(y)), entry(idle_in(stretched, y), v) <= _slowed(entry(old(y), v))]
            ),
            no_idler,
        )
        bounded = self._cost_by_entries(
            stretched,
            lambda y: scale(1 + growth, old(y)),
            lambda y, v: [each_node(y, v), grows(1, 0), costs.vectors(old(y), ones, 1 + growth, v)],
        )
        limits = stretched, (1 + growth) * J, 1 + growth, z3.RealVal(0)
        cheap = logic.prove(
            "stretched-is-cheap",
            lambda y: given(y >= 0, then=f(idle_in(stretched, y)) <= limits[1]),
            lambda y: [
                bounded(y),
                each_node(y, node(0)),
                costs.cost(row(y)),
                costs.homogeneous(1 + growth, old(y)),
                grows(1, 0),
                grows(J, f(old(y))),
            ],
        )
        within = self._within(
            limits,
            [made(0), timely(), self.rows.is_legal(stretched)],
            cheap,
            lambda y, v: [each_node(y, v), self.deadlines(row(y), v), grows(deadline(v), entry(old(y), v))],
        )
        return OnTheGrid(*limits, within)

    @cached_property
    def by_rounding(self) -> OnTheGrid:
        costs, logic, rule = self.costs, self.logic, self.grid.floor_rule
        whole = logic.premise(
            "whole-times",
            "Lengths and deadlines are whole steps. The original may take longer over an edge.",
            lambda here, there: And(
                length(here, there) == floor(length(here, there)), deadline(here) == floor(deadline(here))
            ),
        )
        made = self._made_of_rows(rounded, "at t, rounded up", lambda n: _ceiling(t(n)))

        def arrives_by(n: Term, k: Term) -> list[Instance]:
            """If the original does, for a whole k."""
            return [
                made(before(n)),
                *self.rows.about_row(n),
                whole(node(before(n)), node(n)),
                rule(-t(before(n)), floor(hop(n)) - k),
            ]

        timely = self.rows.prove_timely(
            "rounded",
            rounded,
            lambda n, p: [
                made(n),
                costs.floor(-t(n)),
                *self._is_not_early(n),
                *arrives_by(n, _ceiling(t(n))),
                made(p),
                costs.rows(p),
                costs.in_order(n, p),
                rule(-t(p), floor(-t(n))),
            ],
        )
        soonest, is_soonest = soonest_arrival(costs, "rounded", lambda n, y: floor(y) < arrive(n))

        def row(y: Term) -> Term:
            return soonest(y, row_after(y + 1))

        def old(y: Term) -> Term:
            return idle(arrive(row(y)))

        def no_idler(y: Term, v: Term) -> list[Instance]:
            visit = last(v, arrive(row(y)))
            return [
                self.endless(y + 1),
                costs.floor(y),
                rule(y, 0),
                is_soonest(y, row_after(y + 1), visit),
                timely(),
                *self._since_last_visit(rounded, y, v, row(y)),
                *arrives_by(visit, floor(y)),
                made(visit),
                costs.floor(-t(visit)),
            ]

        def is_no_idler(y: Term, k: Term, v: Term) -> Term:
            now, then = entry(idle_in(rounded, y), v), entry(old(y), v)
            return given(y >= 0, then=[is_row(row(y)), now <= then + 1, given(then <= k, then=now <= k)])

        each_node = logic.prove(
            "rounded-is-hardly-idler",
            is_no_idler,
            lambda y, k, v: [*no_idler(y, v), rule(-t(last(v, arrive(row(y)))), k - floor(y)), rule(y, k)],
        )
        bounded = self._cost_by_entries(
            rounded, lambda y: add(old(y), ones), lambda y, v: [each_node(y, 0, v), costs.vectors(old(y), ones, 1, v)]
        )
        limits = rounded, J + f(ones), z3.RealVal(1), z3.RealVal(0)
        cheap = logic.prove(
            "rounded-is-cheap",
            lambda y: given(y >= 0, then=f(idle_in(rounded, y)) <= limits[1]),
            lambda y: [bounded(y), each_node(y, 0, node(0)), costs.cost(row(y)), costs.subadditive(old(y), ones)],
        )
        within = self._within(
            limits,
            [made(0), timely(), self.rows.is_legal(rounded)],
            cheap,
            lambda y, v: [each_node(y, floor(deadline(v)), v), whole(v, v), self.deadlines(row(y), v)],
        )
        return OnTheGrid(*limits, within)
