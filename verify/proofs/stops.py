"""An endless patrol as its stops on some listed nodes, for the proof of `dead-zones`.

Stops are numbered in order of arrival. The search opens at an instant when an agent is on the anchor. By step k it has
*seen* the stops below k, those that ended before it opened, and each agent's first one after those.
"""

from functools import cached_property

import z3
from z3 import And, Not, Or

from verify.proofs.kernel import Instance, Logic
from verify.proofs.scopes import LocalFact, Scope
from verify.proofs.symbolic import Term
from verify.proofs.vocabulary import Agent, Bool, Int, Node, Real, given

is_stop, never_ends = (z3.Function(name, Int, Bool) for name in ("is_stop", "never_ends"))
who, on = z3.Function("who", Int, Agent), z3.Function("on", Int, Node)
came, left = (z3.Function(name, Int, Real) for name in ("came", "left"))
trip = z3.Function("trip", Node, Node, Real)
farthest, window = (z3.Function(name, Node, Real) for name in ("farthest", "window_of"))
anchor = z3.Const("anchor", Node)
settled, opening = z3.Reals("settled opening")
anchor_stop = z3.Int("anchor_stop")
first_stop, last_stop = z3.Function("first_stop", Agent, Int), z3.Function("last_stop", Int, Node, Int)


def ends_after(n: Term, x: Term) -> Term:
    return Or(never_ends(n), left(n) > x)


def _lasts_until_opening(n: Term) -> Term:
    return Or(never_ends(n), left(n) >= opening)


def _is_active(a: Term) -> Term:
    return And(is_stop(first_stop(a)), who(first_stop(a)) == a, _lasts_until_opening(first_stop(a)))


def is_pending(k: Term, n: Term) -> Term:
    return And(is_stop(n), n >= k, _is_active(who(n)), n > first_stop(who(n)))


def _is_seen_on(k: Term, n: Term, v: Term) -> Term:
    return And(is_stop(n), Not(is_pending(k, n)), on(n) == v)


def _is_in_window(v: Term, x: Term, n: Term) -> Term:
    return And(is_stop(n), on(n) == v, came(n) <= x + window(v), ends_after(n, x))


class Stops:
    """`scope` supposes that the patrol keeps the windows."""

    def __init__(self, logic: Logic) -> None:
        self.order = logic.premise(
            "stops",
            "Stops are numbered in order of arrival. Between two of its own, an agent takes at least the `trip`.",
            lambda n, m: given(
                is_stop(n),
                then=[
                    n >= 0,
                    came(n) >= 0,
                    Or(never_ends(n), came(n) <= left(n)),
                    given(m >= 0, m < n, then=[is_stop(m), came(m) <= came(n)]),
                    given(
                        m >= 0,
                        m < n,
                        who(m) == who(n),
                        then=[Not(never_ends(m)), left(m) + trip(on(m), on(n)) <= came(n)],
                    ),
                ],
            ),
        )
        self.trips = logic.premise(
            "trips",
            "No trip from a node is longer than its `farthest`, and `settled` is longer than every window.",
            lambda here, there: And(
                trip(here, there) >= 0, trip(here, there) <= farthest(here), window(here) >= 0, window(here) < settled
            ),
        )
        opens = [is_stop(anchor_stop), on(anchor_stop) == anchor, first_stop(who(anchor_stop)) == anchor_stop]
        opens += [settled <= opening, came(anchor_stop) <= opening, _lasts_until_opening(anchor_stop)]
        self.opening = logic.premise(
            "opening",
            "If an agent is ever on the anchor after `settled`, then `opening` is such an instant.",
            lambda n: given(is_stop(n), on(n) == anchor, ends_after(n, settled), then=opens),
        )
        self.firsts = logic.premise(
            "first-stops",
            "An agent's `first_stop` is the first that lasts until the opening, if it has one.",
            lambda n: given(
                is_stop(n), then=Or(Not(ends_after(n, opening)), And(_is_active(who(n)), first_stop(who(n)) <= n))
            ),
        )
        self.lasts = logic.premise(
            "last-stops",
            "Of the stops on a node that have been seen, `last_stop` ends last. Only a newly seen one can replace it.",
            lambda k, v, n: given(k >= 0, then=self._is_last(k, v, n)),
        )
        some_stop = z3.Int("some_stop")
        self.keeps_windows = Scope(logic).define(
            "keeps_windows",
            "After any instant, an agent is on each listed node again within its window.",
            lambda v, x: given(x >= 0, then=z3.Exists([some_stop], _is_in_window(v, x, some_stop))),
            for_all=2,
        )
        self.scope = Scope(logic, "zones", (), self.keeps_windows)
        self._next, next_is_chosen = self.scope.choose("next-stop", _is_in_window)
        self._comes = self.scope.prove(
            "a-stop-comes",
            lambda v, x: given(x >= 0, then=_is_in_window(v, x, self._next(v, x))),
            lambda v, x: [self.keeps_windows.at(v, x), next_is_chosen(v, x, ...)],
        )
        self.opens = self.scope.prove(
            "the-search-opens",
            lambda: And(*opens),
            lambda: [
                self._comes(anchor, settled),
                self.trips(anchor, anchor),
                self.opening(self._next(anchor, settled)),
            ],
        )

    def _is_last(self, k: Term, v: Term, n: Term) -> list[Term]:
        last = last_stop(k, v)
        ends_last = Or(never_ends(last), Not(ends_after(n, left(last))))
        is_replaced = And(last_stop(k + 1, v) == k, is_pending(k, k), on(k) == v)
        return [
            given(_is_seen_on(k, n, v), then=[_is_seen_on(k, last, v), ends_last]),
            Or(last_stop(k + 1, v) == last, is_replaced),
        ]

    def relief(self, k: Term, v: Term) -> Term:
        """A stop that keeps the node's window after its last one."""
        return self._next(v, left(last_stop(k, v)))

    @cached_property
    def is_relieved(self) -> LocalFact:
        """Each node has a last stop. Unless that never ends, its relief is pending and in time."""

        def statement(k: Term, v: Term) -> Term:
            last, relief = last_stop(k, v), self.relief(k, v)
            is_coming = And(is_pending(k, relief), _is_in_window(v, left(last), relief))
            return given(k >= 0, then=[_is_seen_on(k, last, v), Or(never_ends(last), is_coming)])

        def reasons(k: Term, v: Term) -> list[Instance]:
            early, last = self._next(v, 0), last_stop(k, v)
            return [
                self.opens(),
                self._comes(v, 0),
                self.trips(v, v),
                self.trips(on(first_stop(who(early))), v),
                self.order(early, first_stop(who(early))),
                self.order(first_stop(who(early)), 0),
                self.lasts(k, v, early),
                self.order(last, 0),
                self._comes(v, left(last)),
                self.lasts(k, v, self.relief(k, v)),
            ]

        return self.scope.prove("a-node-is-relieved", statement, reasons)
