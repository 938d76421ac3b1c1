"""Of the recurrent patrols on the grid that meet given deadlines, one is cheapest. This stands in for Lemma 5.

A state settles what its step costs. So each patrol has a dearest step, and some patrol's is the least dear.
"""

from collections.abc import Callable
from functools import cached_property

import z3
from z3 import And, Or

from verify.proofs.finiteness import Family, least_member
from verify.proofs.grid_patrols import ANY_AGENT, ANY_NODE, CODE_SIZE, GridPatrols, idle_in, visitor_in
from verify.proofs.kernel import Fact, Instance
from verify.proofs.scopes import Scope
from verify.proofs.symbolic import Term, floor
from verify.proofs.vocabulary import entry, f, for_some_patrol, given

Step = tuple[Term, Term]  # A patrol, and the number of a step.


def _within_a_step(x: Term) -> Term:
    return And(x >= 0, x < 1)


def _costs_as_much(g: Term, p: Term, h: Term, q: Term, x: Term, y: Term) -> Term:
    return And(_within_a_step(y), f(idle_in(g, p + x)) <= f(idle_in(h, q + y)))


class Cheapest:
    def __init__(self, grid: GridPatrols) -> None:
        self.grid = grid
        self.logic = grid.logic
        define = Scope(self.logic).define
        self.is_cheapest = define(
            "is_cheapest",
            "It is recurrent and meets the extended deadlines, and no other such patrol costs less.",
            lambda g, z, s, h, c: And(
                grid.is_recurrent(g),
                grid.meets(g, z, s),
                given(
                    grid.is_recurrent(h), grid.meets(h, z, s), grid.costs_at_most(h, c), then=grid.costs_at_most(g, c)
                ),
            ),
            for_all=2,
        )
        # A step's cost is a limit that no instant need attain, so steps are compared instant by instant.
        self.match, self.match_is_chosen = self.logic.choose("match", _costs_as_much)
        self.no_dearer = define(
            "no_dearer",
            "",
            lambda g, p, h, q, x: given(
                _within_a_step(x), then=_costs_as_much(g, p, h, q, x, self.match(g, p, h, q, x))
            ),
            for_all=1,
        )

    @cached_property
    def _is_an_order(self) -> Fact:
        no_dearer = self.no_dearer

        def reasons(g: Term, p: Term, h: Term, q: Term, r: Term, m: Term) -> list[Instance]:
            first, second, third = (g, p), (h, q), (r, m)
            (there,), (back,) = no_dearer.exception(*first, *second), no_dearer.exception(*second, *first)
            (x,) = no_dearer.exception(*first, *third)
            y = self.match(*first, *second, x)
            return [
                no_dearer.show(*second, *first),
                self.match_is_chosen(*first, *second, there, back),
                self.match_is_chosen(*second, *first, back, there),
                no_dearer.at(*first, *second, x),
                no_dearer.at(*second, *third, y),
                self.match_is_chosen(*first, *third, x, self.match(*second, *third, y)),
                no_dearer.show(*first, *third),
            ]

        return self.logic.prove(
            "steps-are-ordered-by-cost",
            lambda g, p, h, q, r, m: And(
                Or(no_dearer(g, p, h, q), no_dearer(h, q, g, p)),
                given(no_dearer(g, p, h, q), no_dearer(h, q, r, m), then=no_dearer(g, p, r, m)),
            ),
            reasons,
        )

    @cached_property
    def _state_settles_cost(self) -> Fact:
        grid = self.grid
        scope = Scope(
            self.logic,
            "same-state",
            ("g", "p", "h", "q"),
            lambda g, p, h, q: And(grid.is_legal(g), grid.is_legal(h), p >= 0, q >= 0, grid.same_state(g, p, h, q)),
        )
        g, p, h, q = scope.fixed

        def last_visit(patrol: Term, v: Term, x: Term) -> tuple[Term, Term]:
            return visitor_in(patrol, v, x), x - entry(idle_in(patrol, x), v)

        def reasons(x: Term, v: Term) -> list[Instance]:
            """The other's last visit lies in the step, and is matched; or else both have waited since it began."""
            a, left = last_visit(h, v, q + x)
            return [
                grid.same_state.at(g, p, h, q, a, v),
                grid.idleness(h, v, q + x, *last_visit(h, v, q)),
                grid.idleness(h, v, q, a, left),
                grid.idleness(g, v, p, a, p),
                grid.idleness(g, v, p + x, *last_visit(g, v, p)),
                grid.idleness(g, v, p + x, a, p + left - q),
                *grid.where(h, a, left, q, v),
                *grid.where(g, a, p + left - q, p, v),
            ]

        no_idler = scope.prove(
            "no-idler",
            lambda x, v: given(
                _within_a_step(x), grid.is_watched(v), then=entry(idle_in(g, p + x), v) <= entry(idle_in(h, q + x), v)
            ),
            reasons,
        )
        as_dear = scope.prove(
            "no-dearer-at-an-instant",
            lambda x: given(_within_a_step(x), then=_costs_as_much(g, p, h, q, x, x)),
            lambda x: [no_idler(x, ...), grid.monotone(idle_in(g, p + x), idle_in(h, q + x))],
        )
        (x,) = self.no_dearer.exception(g, p, h, q)
        return scope.prove(
            "no-dearer",
            lambda: self.no_dearer(g, p, h, q),
            lambda: [as_dear(x), self.match_is_chosen(g, p, h, q, x, x), self.no_dearer.show(g, p, h, q)],
        ).general

    def _tied(self, one: Step, other: Step, entry_is_equal: Callable[[Term], Instance]) -> list[Instance]:
        return [*self.grid.same_state_if(*one, *other, entry_is_equal), self._state_settles_cost(*one, *other)]

    @cached_property
    def _dearest_step(self) -> tuple[Callable[[Term], Term], Callable[[Term, Term], Instance]]:
        """That of a patrol, and the fact for a patrol and any of its steps."""
        grid = self.grid
        scope = Scope(self.logic, "dearest-step", ("g", "c", "z", "s"), grid.is_within)
        g, c, z, s = scope.fixed
        steps = Family(
            names=("p", "q", "m"),
            is_member=lambda k: k >= 0,
            no_later=lambda p, q: self.no_dearer(g, q, g, p),
            size=CODE_SIZE,
            code=lambda i, k: grid.code(g, k, i),
            top=lambda i: grid.top(c, z, s, i),
            sized=[grid.numbers(ANY_NODE, ANY_AGENT)],
            bounded=lambda i, k: [grid.code_is_bounded(g, c, z, s, k, i)],
            tied=lambda p, q, equal: self._tied((g, q), (g, p), equal),
            ordered=lambda p, q, m: [self._is_an_order(g, m, g, q, g, p), self._is_an_order(g, p, g, q, g, m)],
        )
        dearest, is_dearest = least_member(scope, steps)
        return lambda h: z3.substitute(dearest(0), (g, h)), lambda h, k: is_dearest.general(0, k, h, c, z, s)

    @cached_property
    def one_is_cheapest(self) -> Fact:
        """If r is recurrent and within c, z and s, then so is some cheapest one."""
        grid = self.grid
        dearest, is_dearest = self._dearest_step
        scope = Scope(self.logic, "cheapest", ("c", "z", "s"))
        c, z, s = scope.fixed

        def is_member(g: Term) -> Term:
            return And(grid.is_recurrent(g), grid.is_within(g, c, z, s))

        def peak(g: Term) -> Step:
            return g, dearest(g)

        schedules = Family(
            names=("g", "h", "r"),
            is_member=is_member,
            no_later=lambda g, h: self.no_dearer(*peak(g), *peak(h)),
            size=CODE_SIZE,
            code=lambda i, g: grid.code(*peak(g), i),
            top=lambda i: grid.top(c, z, s, i),
            sized=[grid.numbers(ANY_NODE, ANY_AGENT)],
            bounded=lambda i, g: [grid.code_is_bounded(g, c, z, s, dearest(g), i), is_dearest(g, 0)],
            tied=lambda g, h, equal: [*self._tied(peak(g), peak(h), equal), is_dearest(g, 0), is_dearest(h, 0)],
            ordered=lambda g, h, r: [self._is_an_order(*peak(g), *peak(h), *peak(r))],
        )
        best_from, is_best = least_member(scope, schedules)

        def reasons(r: Term) -> list[Instance]:
            best = best_from(r)
            rival, cost = self.is_cheapest.exception(best, z, s)
            (x,), (y,) = grid.costs_at_most.exception(best, cost), grid.costs_at_most.exception(rival, c)
            step, offset = (best, floor(x)), x - floor(x)
            return [
                self.is_cheapest.show(best, z, s),
                is_best(r, rival),
                grid.is_recurrent.at(rival, ANY_AGENT, 0),
                *(grid.costs_at_most.at(best, each, x) for each in (c, cost)),
                *(grid.costs_at_most.at(rival, each, y) for each in (c, cost)),
                grid.lags.floor(x),
                grid.floor_rule(x, 0),
                is_dearest(*step),
                is_dearest(rival, 0),
                self._is_an_order(*step, *peak(best), *peak(rival)),
                self.no_dearer.at(*step, *peak(rival), offset),
                grid.costs_at_most.at(rival, cost, dearest(rival) + self.match(*step, *peak(rival), offset)),
            ]

        def is_cheapest_within(g: Term) -> Term:
            return And(self.is_cheapest(g, z, s), grid.costs_at_most(g, c))

        found = scope.prove(
            "the-least-is-cheapest", lambda r: given(is_member(r), then=is_cheapest_within(best_from(r))), reasons
        )
        return scope.prove(
            "one-exists", lambda r: given(is_member(r), then=for_some_patrol(is_cheapest_within)), lambda r: [found(r)]
        ).general
