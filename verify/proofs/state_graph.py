"""A patrol on the grid that keeps within some limits follows the checkers' graph of states for ever.

`dead-states` and `forced-neglect` both rest on this. D = 1. In step k an agent is `bound_for` a node, has `to_go` more
steps after this one, and will arrive with `spare` time left in its last step. One that waits has the whole step.
The search starts as the step `pinned` ends. An agent that is then on an edge is put on its end at once, and waits.
"""

from collections.abc import Callable
from functools import cached_property

import z3
from z3 import And, If, Not, Or

from verify.proofs.kernel import Instance
from verify.proofs.scopes import LocalFact, Scope
from verify.proofs.stops import anchor
from verify.proofs.symbolic import Term
from verify.proofs.vocabulary import (
    Agent,
    Bool,
    GridState,
    Int,
    Node,
    Real,
    Vector,
    entry,
    for_each_node,
    given,
    new_logic,
)

bound_for, to_go = z3.Function("bound_for", Agent, Int, Node), z3.Function("to_go", Agent, Int, Int)
spare, waited = z3.Function("spare", Agent, Int, Real), z3.Function("waited", Int, Node, Int)
is_move = z3.Function("is_move", Node, Node, Int, Real, Bool)
distance, most_spare = z3.Function("distance", Node, Node, Int), z3.Function("most_spare", Node, Real)
is_tracked, patience = z3.Function("is_tracked", Node, Bool), z3.Function("patience", Node, Int)
allows, allows_gap = z3.Function("allows", Vector, Bool), z3.Function("allows_gap", Node, Real, Bool)
idle_before = z3.Function("idle_before", Int, Real, Vector)
pinned = z3.Int("pinned")

heading, ahead = z3.Function("heading", GridState, Agent, Node), z3.Function("ahead", GridState, Agent, Int)
margin, count = z3.Function("margin", GridState, Agent, Real), z3.Function("count", GridState, Node, Int)
next_state = z3.Function("next_state", GridState, Int, GridState)
idle_from = z3.Function("idle_from", GridState, Int, Real, Vector)
first_state = z3.Const("first_state", GridState)

Position = tuple[Term, Term, Term]


def _real(a: Term, k: Term) -> Position:
    return bound_for(a, k), to_go(a, k), spare(a, k)


def _searched(a: Term, k: Term) -> Position:
    is_early = k <= pinned + to_go(a, pinned)
    return bound_for(a, k), If(is_early, 0, to_go(a, k)), If(is_early, 1, spare(a, k))


def _held(state: Term, a: Term) -> Position:
    return heading(state, a), ahead(state, a), margin(state, a)


def _same(one: Position, other: Position) -> Term:
    return And(one[0] == other[0], one[1] == other[1], given(one[1] > 0, then=one[2] == other[2]))


def _follows(one: Position, other: Position) -> Term:
    goes_on = And(other[0] == one[0], other[1] == one[1] - 1, other[2] == one[2])
    return If(one[1] > 0, goes_on, is_move(one[0], *other))


def _comes_sooner(position: Position, v: Term, s: Term) -> Term:
    return And(position[0] == v, position[1] == 0, position[2] > s)


def _in_a_step(s: Term) -> Term:
    return And(s >= 0, s < 1)


class StateGraph:
    """`scope` supposes that the patrol keeps within the limits."""

    def __init__(self) -> None:
        self.logic = logic = new_logic()
        define = Scope(logic).define
        self.none_by = define(
            "none_by",
            "No agent is on the node more than s before the step ends.",
            lambda k, v, s, a: Not(_comes_sooner(_real(a, k), v, s)),
            for_all=1,
        )
        self.none_searched_by = define(
            "none_searched_by",
            "The same, in the search.",
            lambda k, v, s, a: Not(_comes_sooner(_searched(a, k), v, s)),
            1,
        )
        self.steps = logic.premise(
            "grid-steps",
            "An agent goes on along its edge, or makes one of the checker's moves. Only by waiting has it more time "
            "to spare than any edge gives.",
            lambda a, k: given(
                k >= 0,
                then=[
                    to_go(a, k) >= 0,
                    spare(a, k) >= 0,
                    spare(a, k) <= 1,
                    _follows(_real(a, k), _real(a, k + 1)),
                    Or(
                        spare(a, k + 1) <= most_spare(bound_for(a, k + 1)),
                        And(to_go(a, k) == 0, bound_for(a, k + 1) == bound_for(a, k)),
                    ),
                ],
            ),
        )
        self.moves = logic.premise(
            "grid-moves",
            "Waiting is a move, and no move beats the distances, which are in whole steps.",
            lambda here, there, n, s, v: And(
                is_move(v, v, 0, 1),
                distance(v, v) == 0,
                _in_a_step(most_spare(v)),
                given(is_move(here, there, n, s), then=distance(here, v) <= n + 1 + distance(there, v)),
            ),
        )
        self.waits = logic.premise(
            "grid-idleness",
            "`waited` counts the steps since a visit. `idle_before` is the idleness just before s is left of a step.",
            lambda k, v, s: given(
                k >= 0,
                then=[
                    waited(k, v) >= 0,
                    waited(k + 1, v) == If(self.is_absent(k + 1, v), waited(k, v) + 1, 0),
                    given(Not(self.is_absent(k, v)), then=waited(k, v) == 0),
                    given(
                        _in_a_step(s),
                        then=entry(idle_before(k + 1, s), v) == If(self.none_by(k + 1, v, s), waited(k, v) + 1 - s, 0),
                    ),
                ],
            ),
        )
        self.limits = logic.premise(
            "limits",
            "The ceiling and the deadlines allow less idleness if they allow more, and look only at the tracked nodes.",
            lambda u, w: given(
                for_each_node(lambda v: given(is_tracked(v), then=entry(u, v) <= entry(w, v))),
                allows(w),
                then=allows(u),
            ),
        )
        self.gaps = logic.premise(
            "gaps",
            "They limit each tracked node's gaps by itself, and the anchor is tracked.",
            lambda u, v, x, y: And(
                is_tracked(anchor),
                given(is_tracked(v), allows(u), then=allows_gap(v, entry(u, v))),
                given(is_tracked(v), allows_gap(v, y), then=[y <= patience(v), given(x <= y, then=allows_gap(v, x))]),
            ),
        )
        self.pins = logic.premise(
            "pinned",
            "If an agent is ever on the anchor as a step ends, then `pinned` is such a step.",
            lambda k: And(pinned >= 0, given(k >= 0, Not(self.is_absent(k, anchor)), then=self.is_pinned)),
        )
        self.successors = logic.premise(
            "successors",
            "`next_state` is the checker's state after the moves of step k, and `idle_from` the idleness on the way.",
            lambda state, k, a, v, s: given(k > pinned, then=self._is_the_successor(state, k, a, v, s)),
        )
        self.start = logic.premise(
            "first-state",
            "The search starts with each agent on a node, and all idleness 0.",
            lambda a, v: And(_same(_held(first_state, a), _searched(a, pinned)), count(first_state, v) == 0),
        )
        self.keeps_limits = define(
            "keeps_limits",
            "The patrol stays below the ceiling and meets the deadlines.",
            lambda m, s: given(m >= 1, _in_a_step(s), then=allows(idle_before(m, s))),
            for_all=2,
        )
        self.can_move = define(
            "can_move",
            "The agents can make the moves of step k from this state, and that keeps within the limits.",
            lambda state, k, a, s: And(
                _follows(_held(state, a), _searched(a, k)), given(_in_a_step(s), then=allows(idle_from(state, k, s)))
            ),
            for_all=2,
        )
        self.is_doomed = define(
            "is_doomed",
            "The node is out of every agent's reach.",
            lambda state, v, a: self._is_too_far(_held(state, a), count(state, v), v),
            for_all=1,
        )
        self.is_no_idler = define(
            "is_no_idler",
            "It has the same positions as the second state, and no more idleness.",
            lambda fresher, state, a, v: And(
                _same(_held(fresher, a), _held(state, a)),
                given(is_tracked(v), then=count(fresher, v) <= count(state, v)),
            ),
            for_all=2,
        )
        self.fits = define(
            "state_fits",
            "",
            lambda state, k, a, v: And(
                _same(_held(state, a), _searched(a, k)), given(is_tracked(v), then=count(state, v) <= waited(k, v))
            ),
            for_all=2,
        )
        self.scope = Scope(logic, "graph", (), self.keeps_limits)

    def is_absent(self, k: Term, v: Term) -> Term:
        return self.none_by(k, v, -1)

    @property
    def is_pinned(self) -> Term:
        return Not(self.is_absent(pinned, anchor))

    def _is_too_far(self, position: Position, steps: Term, v: Term) -> Term:
        return And(is_tracked(v), Not(allows_gap(v, steps + position[1] + distance(position[0], v) - most_spare(v))))

    def _is_the_successor(self, state: Term, k: Term, a: Term, v: Term, s: Term) -> list[Term]:
        new, steps = next_state(state, k), count(state, v) + 1
        idleness = entry(idle_from(state, k, s), v) == If(self.none_searched_by(k, v, s), steps - s, 0)
        counted = count(new, v) == If(self.none_searched_by(k, v, -1), steps, 0)
        return [
            _same(_held(new, a), _searched(a, k)),
            given(is_tracked(v), then=[counted, given(_in_a_step(s), then=idleness)]),
        ]

    def _gap_in(self, k: Term, v: Term, s: Term, shorter: Term) -> list[Instance]:
        """The idleness in step k + 1 is allowed, and so is a `shorter` gap."""
        vector = idle_before(k + 1, s)
        return [self.keeps_limits.at(k + 1, s), self.waits(k, v, s), self.gaps(vector, v, shorter, entry(vector, v))]

    @cached_property
    def reaches_the_anchor(self) -> LocalFact:
        grows = self.scope.by_induction(
            "an-anchor-would-wait",
            lambda k: given(k >= 0, Not(self.is_pinned), then=waited(k, anchor) >= k),
            lambda earlier, k: [earlier(k - 1), self.pins(k), self.waits(k - 1, anchor, 0), self.waits(k, anchor, 0)],
        )
        k = If(patience(anchor) > 0, patience(anchor), 0)
        (a,) = self.none_by.exception(k + 1, anchor, 0)
        return self.scope.prove(
            "reaches-the-anchor",
            lambda: And(pinned >= 0, self.is_pinned),
            lambda: [
                grows(k),
                self.pins(k + 1),
                *self._gap_in(k, anchor, 0, 0),
                self.none_by.show(k + 1, anchor, 0),
                self.none_by.at(k + 1, anchor, -1, a),
            ],
        )

    @cached_property
    def sees_each_visit(self) -> LocalFact:
        """An agent that is put ahead is on its node whenever it really is."""

        def reasons(k: Term, v: Term, s: Term) -> list[Instance]:
            (a,) = self.none_by.exception(k, v, s)
            return [self.none_by.show(k, v, s), self.none_searched_by.at(k, v, s, a), self.steps(a, k)]

        return self.scope.prove(
            "sees-each-visit",
            lambda k, v, s: given(k >= 0, self.none_searched_by(k, v, s), then=self.none_by(k, v, s)),
            reasons,
        )

    @cached_property
    def step_is_sound(self) -> LocalFact:
        fits = self.fits
        on_its_way = self.scope.by_induction(
            "an-agent-is-on-its-way",
            lambda k, a: given(
                pinned >= 0,
                k >= pinned,
                k <= pinned + to_go(a, pinned),
                then=to_go(a, k) == pinned + to_go(a, pinned) - k,
            ),
            lambda earlier, k, a: [earlier(k - 1, a), self.steps(a, k - 1)],
        )

        def no_idler(state: Term, k: Term, s: Term, v: Term) -> list[Instance]:
            (a,) = self.none_by.exception(k + 1, v, s)
            return [
                self.pins(0),
                fits.at(state, k, a, v),
                self.waits(k, v, s),
                self.successors(state, k + 1, a, v, s),
                self.sees_each_visit(k + 1, v, s),
            ]

        each_node = self.scope.prove(
            "a-node-is-no-idler",
            lambda state, k, s, v: given(
                k >= pinned,
                fits(state, k),
                _in_a_step(s),
                is_tracked(v),
                then=entry(idle_from(state, k + 1, s), v) <= entry(idle_before(k + 1, s), v),
            ),
            no_idler,
        )
        is_allowed = self.scope.prove(
            "a-step-is-allowed",
            lambda state, k, s: given(
                k >= pinned, fits(state, k), _in_a_step(s), then=allows(idle_from(state, k + 1, s))
            ),
            lambda state, k, s: [
                self.pins(0),
                each_node(state, k, s, ...),
                self.keeps_limits.at(k + 1, s),
                self.limits(idle_from(state, k + 1, s), idle_before(k + 1, s)),
            ],
        )

        def reasons(state: Term, k: Term) -> list[Instance]:
            (a, s), (b, v) = self.can_move.exception(state, k + 1), fits.exception(next_state(state, k + 1), k + 1)
            return [
                self.pins(0),
                self.can_move.show(state, k + 1),
                is_allowed(state, k, s),
                fits.at(state, k, a, v),
                on_its_way(k, a),
                self.steps(a, k),
                self.moves(v, v, 0, 0, bound_for(a, k)),
                fits.show(next_state(state, k + 1), k + 1),
                self.successors(state, k + 1, b, v, 0),
                self.waits(k, v, 0),
                self.sees_each_visit(k + 1, v, -1),
            ]

        return self.scope.prove(
            "a-step-is-sound",
            lambda state, k: given(
                k >= pinned, fits(state, k), then=[self.can_move(state, k + 1), fits(next_state(state, k + 1), k + 1)]
            ),
            reasons,
        )

    @cached_property
    def fresher_is_as_good(self) -> LocalFact:
        def reasons(fresher: Term, state: Term, k: Term) -> list[Instance]:
            a, v = self.fits.exception(fresher, k)
            return [self.fits.show(fresher, k), self.fits.at(state, k, a, v), self.is_no_idler.at(fresher, state, a, v)]

        return self.scope.prove(
            "fresher-is-as-good",
            lambda fresher, state, k: given(
                self.fits(state, k), self.is_no_idler(fresher, state), then=self.fits(fresher, k)
            ),
            reasons,
        )

    @cached_property
    def is_never_doomed(self) -> LocalFact:
        is_late = self.scope.define("is-late", "", lambda k, v, a: self._is_too_far(_real(a, k), waited(k, v), v), 1)
        anything = idle_before(0, 0)

        def gap(a: Term, k: Term, v: Term) -> Term:
            return waited(k, v) + to_go(a, k) + distance(bound_for(a, k), v) - most_spare(v)

        def stays_late(earlier: Callable[..., Instance], i: Term, k: Term, v: Term) -> list[Instance]:
            (waiter,), (visitor,) = (self.none_by.exception(k + 1, v, s) for s in (most_spare(v), -1))
            (nearest,) = is_late.exception(k + 1, v)
            found = [earlier(i - 1, k + 1, v), is_late.show(k + 1, v), self.none_by.at(k, v, -1, waiter)]
            found += [self.none_by.show(k + 1, v, s) for s in (most_spare(v), -1)]
            for a in (waiter, visitor, nearest):
                found += [is_late.at(k, v, a), self.steps(a, k), self.moves(bound_for(a, k), *_real(a, k + 1), v)]
                found += self._gap_in(k, v, most_spare(v), gap(a, k, v))
            return [*found, self.gaps(anything, v, gap(nearest, k, v), gap(nearest, k + 1, v))]

        never_late = self.scope.by_induction(
            "a-late-node-stays-late",
            lambda i, k, v: given(k >= 0, waited(k, v) + i >= patience(v), then=Not(is_late(k, v))),
            stays_late,
        )

        def reasons(state: Term, k: Term, v: Term) -> list[Instance]:
            (a,) = is_late.exception(k, v)
            least = count(state, v) + ahead(state, a) + distance(heading(state, a), v) - most_spare(v)
            return [
                never_late(patience(v) - waited(k, v), k, v),
                is_late.show(k, v),
                self.is_doomed.at(state, v, a),
                self.fits.at(state, k, a, v),
                self.steps(a, k),
                self.gaps(anything, v, least, gap(a, k, v)),
            ]

        return self.scope.prove(
            "is-never-doomed",
            lambda state, k, v: given(k >= 0, self.fits(state, k), then=Not(self.is_doomed(state, v))),
            reasons,
        )

    @cached_property
    def start_fits(self) -> LocalFact:
        a, v = self.fits.exception(first_state, pinned)
        return self.scope.prove(
            "the-start-fits",
            lambda: self.fits(first_state, pinned),
            lambda: [self.fits.show(first_state, pinned), self.start(a, v), self.pins(0), self.waits(pinned, v, 0)],
        )
