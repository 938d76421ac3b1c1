"""A patrol on the grid with bounded cost has finitely many states. So a recurrent one does as well as it does."""

from collections.abc import Callable
from functools import cached_property

import z3
from z3 import And, If, Not, ToReal

from verify.proofs.finiteness import Family, least_member
from verify.proofs.grid_patrols import (
    ANY_AGENT,
    ANY_NODE,
    CODE_SIZE,
    GridPatrols,
    idle_in,
    is_legal_step,
    leg,
    period,
    same_leg,
    visitor_in,
)
from verify.proofs.kernel import Fact, Instance
from verify.proofs.scopes import LocalFact, Scope
from verify.proofs.symbolic import Term, floor
from verify.proofs.theorem2 import Repetition, repeats_for_ever
from verify.proofs.vocabulary import Int, Patrol, given

cut = z3.Function("cut", Patrol, Int, Int, Patrol)
_some_step = z3.Int("some_step")


class _Segment:
    """The steps from p until q of the patrol g, which is in the same state at both and costs at most c."""

    def __init__(self, grid: GridPatrols, cuts: Fact) -> None:
        self.grid = grid
        self.scope = Scope(
            grid.logic,
            "cut",
            ("g", "p", "q", "c"),
            lambda g, p, q, c: And(
                grid.is_legal(g), grid.costs_at_most(g, c), p >= 0, p < q, grid.same_state(g, p, g, q)
            ),
        )
        self.g, self.p, self.q, self.c = g, p, q, _ = self.scope.fixed
        self.schedule, self.steps = cut(g, p, q), q - p
        self.cuts: Callable[[Term, Term], Instance] = lambda a, k: cuts(g, p, q, a, k)
        self.lap_start, self._lap_start_is_chosen = self.scope.choose("lap-start", lambda j, k: k == j * self.steps)
        self.lap, self._lap_is_chosen = self.scope.choose("lap", self._is_in_lap)

    def _is_in_lap(self, y: Term, j: Term) -> Term:
        return And(j >= 0, self.lap_start(j) <= y, y < self.lap_start(j) + self.steps)

    def _same_state(self, a: Term, v: Term) -> Instance:
        return self.grid.same_state.at(self.g, self.p, self.g, self.q, a, v)

    @cached_property
    def is_recurrent(self) -> LocalFact:
        grid, schedule, steps = self.grid, self.schedule, self.steps
        each_step = self.scope.by_induction(
            "each-step-is-legal",
            lambda k, a: is_legal_step(schedule, a, k),
            lambda earlier, k, a: [
                *(self.cuts(a, step) for step in (k, k + 1, k + 1 - steps)),
                earlier(k - steps, a),
                grid.is_legal.at(self.g, a, self.p + k),
                self._same_state(a, ANY_NODE),
            ],
        )
        odd_agent, odd_step = grid.is_legal.exception(schedule)
        a, k = grid.is_recurrent.exception(schedule)
        return self.scope.prove(
            "is-recurrent",
            lambda: And(grid.is_legal(schedule), grid.is_recurrent(schedule)),
            lambda: [
                each_step(odd_step, odd_agent),
                grid.is_legal.show(schedule),
                grid.is_recurrent.show(schedule),
                self.cuts(a, k + steps),
            ],
        )

    @cached_property
    def _laps(self) -> LocalFact:
        start = self.lap_start
        return self.scope.prove(
            "laps-follow-each-other",
            lambda j: And(start(0) == 0, start(j + 1) == start(j) + self.steps),
            lambda j: [self._lap_start_is_chosen(lap, lap * self.steps) for lap in (0, j, j + 1)],
        )

    @cached_property
    def in_a_lap(self) -> LocalFact:
        below = self.scope.by_induction(
            "laps-fill-the-time",
            lambda k, y: given(y >= 0, y < k, then=self._is_in_lap(y, self.lap(y))),
            lambda earlier, k, y: [
                earlier(k - 1, y - self.steps),
                self._laps(self.lap(y - self.steps)),
                self._lap_is_chosen(y, 0),
                self._lap_is_chosen(y, self.lap(y - self.steps) + 1),
            ],
        )
        return self.scope.prove(
            "each-instant-has-a-lap",
            lambda y: given(y >= 0, then=self._is_in_lap(y, self.lap(y))),
            lambda y: [below(floor(y) + 1, y), self.grid.lags.floor(y)],
        )

    @cached_property
    def _legs_repeat(self) -> LocalFact:
        start = self.lap_start
        return self.scope.by_induction(
            "legs-repeat",
            lambda j, a, k: given(
                j >= 0,
                k >= 0,
                k < self.steps,
                then=[start(j) >= 0, same_leg(leg(self.schedule, a, start(j) + k), leg(self.g, a, self.p + k))],
            ),
            lambda earlier, j, a, k: [earlier(j - 1, a, k), self._laps(j - 1), self.cuts(a, start(j) + k)],
        )

    def _positions_repeat(self, j: Term, a: Term, s: Term) -> list[Instance]:
        grid, k = self.grid, floor(s)
        found = [grid.lags.floor(s), grid.floor_rule(s, 0), grid.floor_rule(s, self.steps), self._legs_repeat(j, a, k)]
        for patrol, begin in ((self.schedule, self.lap_start(j)), (self.g, self.p)):
            x = ToReal(begin) + s
            found += [grid.position.at(patrol, a, x), *grid.floor_is(x, begin + k)]
        return found

    @cached_property
    def theorem2(self) -> LocalFact:
        """With every premise proved. The agents are in the same places by name, so none hands over."""
        grid, g, p, q, schedule = self.grid, self.g, self.p, self.q, self.schedule
        self.scope.proofs = {
            "segment": lambda: [],
            "idleness-at": lambda v, x, a, y: [grid.idleness(g, v, x, a, y)],
            "new-idleness-at": lambda v, x, a, y: [grid.idleness(schedule, v, x, a, y), self.is_recurrent()],
            "same-places": lambda a: [
                self._same_state(a, ANY_NODE),
                *(each for k in (p, q) for each in (grid.position.at(g, a, k), *grid.floor_is(k, k))),
            ],
            "same-idleness": lambda v: [self._same_state(ANY_AGENT, v)],
            "laps": lambda j, a: [self._laps(j)],
            "in-a-lap": lambda y: [self.in_a_lap(y)],
            "repeats": self._positions_repeat,
            "monotone-on-watched": lambda u, w: [grid.monotone(u, w)],
            "segment-cost": lambda x: [grid.costs_at_most.at(g, self.c, x)],
        }
        symbols = Repetition(
            start=z3.RealVal(0),
            begin=ToReal(p),
            end=ToReal(q),
            cost=self.c,
            watched=grid.is_watched,
            place=lambda a, x: grid.position(g, a, x),
            idle=lambda x: idle_in(g, x),
            visitor=lambda v, x: visitor_in(g, v, x),
            new_place=lambda a, x: grid.position(schedule, a, x),
            new_idle=lambda x: idle_in(schedule, x),
            new_visitor=lambda v, x: visitor_in(schedule, v, x),
            handover=lambda a: a,
            giver=lambda a: a,
            walk=lambda j, a: a,
            lap_start=lambda j: ToReal(self.lap_start(j)),
            lap=self.lap,
        )
        return repeats_for_ever(self.scope, symbols)

    @cached_property
    def does_as_well(self) -> LocalFact:
        grid, schedule = self.grid, self.schedule

        def reasons(z: Term, s: Term) -> list[Instance]:
            (dear,), (late, v) = grid.costs_at_most.exception(schedule, self.c), grid.meets.exception(schedule, z, s)
            matching = ToReal(self.p) + (late - ToReal(self.lap_start(self.lap(late))))
            return [
                self.is_recurrent(),
                *(self.theorem2(y, v, 0, ANY_AGENT) for y in (dear, late)),
                grid.costs_at_most.show(schedule, self.c),
                grid.meets.show(schedule, z, s),
                grid.meets.at(self.g, z, s, matching, v),
                grid.is_watched.at(v),
                self.in_a_lap(late),
            ]

        return self.scope.prove(
            "does-as-well",
            lambda z, s: given(
                grid.meets(self.g, z, s), then=[grid.is_recurrent(schedule), grid.is_within(schedule, self.c, z, s)]
            ),
            reasons,
        )


class Recurrence:
    """For a legal patrol g that costs at most c, and meets the deadlines once they are extended by z and s."""

    def __init__(self, grid: GridPatrols) -> None:
        self.grid = grid
        self.cuts = grid.logic.premise(
            "cuts",
            "`cut(g, p, q)` is the patrol that repeats the steps of g from p until q, whether or not that is legal.",
            lambda g, p, q, a, k: given(
                p >= 0,
                p < q,
                then=[
                    period(cut(g, p, q)) == q - p,
                    given(
                        k >= 0,
                        then=If(
                            k < q - p,
                            same_leg(leg(cut(g, p, q), a, k), leg(g, a, p + k)),
                            same_leg(leg(cut(g, p, q), a, k), leg(cut(g, p, q), a, k - (q - p))),
                        ),
                    ),
                ],
            ),
        )
        self.has_all_states_by = Scope(grid.logic).define(
            "has_all_states_by",
            "Every state of the patrol is that of one of the steps up to n.",
            lambda g, n, k: given(
                k >= 0,
                then=z3.Exists(
                    [_some_step], And(_some_step >= 0, _some_step <= n, grid.same_state(g, _some_step, g, k))
                ),
            ),
            for_all=1,
        )
        self.scope = Scope(grid.logic, "states", ("g", "c", "z", "s"), grid.is_within)
        self.g, self.c, self.z, self.s = g, c, z, s = self.scope.fixed
        self.is_new = self.scope.define(
            "is-new", "", lambda k, p: And(k >= 0, Not(And(p >= 0, p < k, grid.same_state(g, p, g, k)))), for_all=1
        )
        new_states = Family(
            names=("p", "q", "m"),
            is_member=self.is_new,
            no_later=lambda p, q: p >= q,
            size=CODE_SIZE,
            code=lambda i, k: grid.code(g, k, i),
            top=lambda i: grid.top(c, z, s, i),
            sized=[grid.numbers(ANY_NODE, ANY_AGENT)],
            bounded=lambda i, k: [grid.code_is_bounded(g, c, z, s, k, i), self.is_new.at(k, 0)],
            tied=lambda p, q, equal: [
                self.is_new.at(p, 0),
                self.is_new.at(q, p),
                *grid.same_state_if(g, p, g, q, equal),
            ],
            ordered=lambda *_: [],
        )
        last_from, is_last = least_member(self.scope, new_states)
        self.last_new = last_from(0)
        self.none_new_later = self.scope.prove(
            "some-new-one-is-the-last",
            lambda k: And(self.last_new >= 0, given(self.is_new(k), then=k <= self.last_new)),
            lambda k: [is_last(0, k), self.is_new.show(0), self.is_new.at(self.last_new, 0)],
        )

    def last_new_in(self, *values: Term) -> Term:
        """For these values of g, c, z and s."""
        return self._for(self.last_new, values)

    def schedule_from(self, *values: Term) -> Term:
        return self._for(cut(self.g, *self._repeat), values)

    def _for(self, term: Term, values: tuple[Term, ...]) -> Term:
        return z3.substitute(term, *zip(self.scope.fixed, values, strict=True))

    @cached_property
    def _repeat(self) -> tuple[Term, Term]:
        """Two steps with the same state."""
        return *self.is_new.exception(self.last_new + 1), self.last_new + 1

    @cached_property
    def finitely_many_states(self) -> Fact:
        g, same_state, last_new = self.g, self.grid.same_state, self.last_new

        def is_early_twin(k: Term, p: Term) -> Term:
            return And(p >= 0, p <= last_new, same_state(g, p, g, k))

        twin, twin_is_chosen = self.scope.choose("twin", is_early_twin)

        def reasons(earlier: Callable[..., Instance], k: Term) -> list[Instance]:
            (p,) = self.is_new.exception(k)
            differing = same_state.exception(g, twin(p), g, k)
            return [
                self.none_new_later(k),
                self.is_new.show(k),
                same_state.show(g, k, g, k),
                twin_is_chosen(k, k),
                earlier(p),
                *(same_state.at(g, one, g, other, *differing) for one, other in ((twin(p), p), (p, k), (twin(p), k))),
                twin_is_chosen(k, twin(p)),
            ]

        has_twin = self.scope.by_induction(
            "each-has-a-twin", lambda k: given(k >= 0, then=is_early_twin(k, twin(k))), reasons
        )
        return self.scope.prove(
            "are-finitely-many",
            lambda: self.has_all_states_by(g, last_new),
            lambda: [
                has_twin(*self.has_all_states_by.exception(g, last_new)),
                self.has_all_states_by.show(g, last_new),
            ],
        ).general

    @cached_property
    def a_schedule_does_as_well(self) -> Fact:
        grid, (p, q) = self.grid, self._repeat
        schedule = cut(self.g, p, q)
        return self.scope.prove(
            "a-schedule-does-as-well",
            lambda: And(grid.is_recurrent(schedule), grid.is_within(schedule, self.c, self.z, self.s)),
            lambda: [
                self.none_new_later(q),
                self.is_new.show(q),
                _Segment(grid, self.cuts).does_as_well.general(self.z, self.s, self.g, p, q, self.c),
            ],
        ).general
