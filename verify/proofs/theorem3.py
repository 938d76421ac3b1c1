"""The paper's main theorems, for an endless strategy that costs at most J and meets its deadlines."""

from functools import cached_property

import z3
from z3 import And

from verify.proofs.cheapest import Cheapest
from verify.proofs.grid_patrols import GridPatrols, gone, idle_in, leg, w_max
from verify.proofs.kernel import Fact
from verify.proofs.lemma4 import Recurrence
from verify.proofs.onto_the_grid import OnTheGrid, OntoTheGrid
from verify.proofs.symbolic import Term, floor
from verify.proofs.theorem1_corollary1 import CostTheorems
from verify.proofs.vocabulary import entry, for_some_patrol, given


class MainTheorems:
    """It shares one logic with `costs`, so a derivation runs from Lemma 1 to Theorem 3."""

    def __init__(self, costs: CostTheorems) -> None:
        self.logic = costs.logic
        self.grid = GridPatrols(costs)
        self.onto_the_grid = OntoTheGrid(costs, self.grid)
        self.recurrence = Recurrence(self.grid)

    @cached_property
    def cheapest(self) -> Cheapest:
        return Cheapest(self.grid)

    @cached_property
    def lemma4_corrected(self) -> Fact:
        grid, recurrence = self.grid, self.recurrence
        g, *limits, within = self.onto_the_grid.by_algorithm1
        last = z3.Int("last_step")
        ends = self.logic.prove(
            "discrete-has-finitely-many-states",
            lambda: z3.Exists([last], recurrence.has_all_states_by(g, last)),
            lambda: [within(), recurrence.finitely_many_states(g, *limits)],
        )

        def statement(k: Term, v: Term, a: Term) -> Term:
            idleness = entry(idle_in(g, k), v)
            is_bounded = [idleness == floor(idleness), idleness >= 0, idleness <= grid.most_idle(*limits, v)]
            is_under_way = [gone(g, a, k) >= 0, gone(g, a, k) <= w_max]
            return And(ends.body, given(k >= 0, then=[given(grid.is_watched(v), then=is_bounded), *is_under_way]))

        return self.logic.prove(
            "lemma4-corrected",
            statement,
            lambda k, v, a: [
                ends(),
                within(),
                grid.idleness_is_whole(g, k, v),
                grid.idleness_is_bounded(g, *limits, k, v),
                grid.is_legal.at(g, a, k),
                grid.roads(*leg(g, a, k)[:2]),
            ],
        )

    @cached_property
    def theorem2_existence(self) -> Fact:
        g, *limits, within = self.onto_the_grid.by_stretching
        return self.logic.prove(
            "theorem2-existence",
            lambda: for_some_patrol(lambda h: And(self.grid.is_recurrent(h), self.grid.is_within(h, *limits))),
            lambda: [within(), self.recurrence.a_schedule_does_as_well(g, *limits)],
        )

    def _the_cheapest_does_as_well(self, name: str, found: OnTheGrid) -> Fact:
        g, cost, factor, offset, within = found
        limits = cost, factor, offset
        return self.logic.prove(
            name,
            lambda: for_some_patrol(
                lambda h: And(self.cheapest.is_cheapest(h, factor, offset), self.grid.costs_at_most(h, cost))
            ),
            lambda: [
                within(),
                self.recurrence.a_schedule_does_as_well(g, *limits),
                self.cheapest.one_is_cheapest(self.recurrence.schedule_from(g, *limits), *limits),
            ],
        )

    @cached_property
    def theorem3(self) -> Fact:
        return self._the_cheapest_does_as_well("theorem3", self.onto_the_grid.by_stretching)

    @cached_property
    def theorem3_corrected(self) -> Fact:
        return self._the_cheapest_does_as_well("theorem3-corrected", self.onto_the_grid.by_algorithm1)

    @property
    def bound_rounding(self) -> Fact:
        return self.onto_the_grid.by_rounding.fact
