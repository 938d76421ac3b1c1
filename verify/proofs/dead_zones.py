"""The argument `dead-zones`: a move is sound, a wider zone is at least as good, and a closed list refutes.

Here a zone names its agents, so a listed zone stands in the list once for each order of them.
"""

from collections.abc import Callable
from functools import cached_property

import z3
from z3 import And, If, Not, Or

from verify.proofs.kernel import Fact, Instance
from verify.proofs.scopes import LocalFact, Scope
from verify.proofs.stops import (
    Stops,
    anchor,
    anchor_stop,
    came,
    ends_after,
    farthest,
    first_stop,
    is_pending,
    is_stop,
    last_stop,
    left,
    never_ends,
    on,
    opening,
    trip,
    who,
    window,
)
from verify.proofs.symbolic import Term
from verify.proofs.vocabulary import Agent, Bool, Int, Node, Real, Zone, given, new_logic, smaller

place = z3.Function("place_in", Zone, Agent, Node)
has_limit, limit = z3.Function("has_limit", Zone, Node, Agent, Bool), z3.Function("limit", Zone, Node, Agent, Real)
tightest = z3.Function("tightest", Zone, Agent, Node)  # The node with the agent's least limit.
after = z3.Function("after", Zone, Agent, Node, Zone)
is_listed, rank = z3.Function("is_listed", Zone, Bool), z3.Function("rank", Zone, Int)
link = z3.Function("link", Zone, Zone)
free_node, lost_node = (z3.Function(name, Zone, Node) for name in ("free_node", "lost_node"))
first_zone = z3.Const("first_zone", Zone)
alone = z3.Bool("alone")


def _move(zone: Term, a: Term, v: Term, b: Term, here: Term) -> Term:
    """Where the agent b is, and its limit for the node `here`, once a has stopped on v."""
    new, least, far = after(zone, a, v), tightest(zone, b), farthest(place(zone, b))
    lead = If(b == a, 0, If(has_limit(zone, least, b), smaller(limit(zone, least, b), far), far))
    own, through = limit(zone, here, b), limit(zone, here, a) - trip(place(zone, a), v) + lead
    has_own, has_through = has_limit(zone, here, b), has_limit(zone, here, a)
    lower = If(has_through, If(has_own, smaller(own, through), through), own)
    return And(
        place(new, b) == If(b == a, v, place(zone, b)),
        has_limit(new, here, b) == If(here == v, b == a, Or(has_own, has_through)),
        given(has_limit(new, here, b), then=limit(new, here, b) == If(here == v, window(v), lower)),
    )


class DeadZones:
    def __init__(self) -> None:
        self.logic = logic = new_logic()
        self.stops = Stops(logic)
        self.scope = self.stops.scope
        define = Scope(logic).define
        self.is_unnamed = define(
            "is_unnamed", "No agent has a limit for it.", lambda zone, v, a: Not(has_limit(zone, v, a)), 1
        )
        self.is_free = define("is_free", "It is no agent's place.", lambda zone, v, a: place(zone, a) != v, 1)
        self.is_in_time = define(
            "is_in_time",
            "The trip is within all the agent's limits.",
            lambda zone, a, v, here: given(
                has_limit(zone, here, a), then=trip(place(zone, a), v) <= limit(zone, here, a)
            ),
            for_all=1,
        )
        self.holds = define(
            "holds_its_place",
            "The zone already lets the agent stay on the node.",
            lambda zone, a, v, b: And(
                place(zone, a) == v, given(has_limit(zone, v, b), then=[b == a, limit(zone, v, b) >= window(v)])
            ),
            for_all=1,
        )
        self.lies_within = define(
            "lies_within",
            "It has the same places, and no higher limit.",
            lambda zone, wider, v, a: And(
                place(zone, a) == place(wider, a),
                given(has_limit(wider, v, a), then=[has_limit(zone, v, a), limit(zone, v, a) <= limit(wider, v, a)]),
            ),
            for_all=2,
        )
        self.is_lost = define(
            "is_lost",
            "The node is free, and beyond every agent's reach.",
            lambda zone, v, a: And(
                place(zone, a) != v, has_limit(zone, v, a), limit(zone, v, a) < trip(place(zone, a), v)
            ),
            for_all=1,
        )
        self.moves = logic.premise("zone-moves", "`after` is the checker's move.", _move)
        self.closed = logic.premise(
            "closed-zones",
            "A listed zone names a free node. Each of its moves loses a node, or leads within a zone of lower rank, "
            "or of the same rank while the anchor waits.",
            lambda zone, a, v: given(is_listed(zone), then=self._is_closed(zone, a, v)),
        )
        self.starts = logic.premise(
            "first-zone",
            "The checker tries every choice of places that has the anchor, and so that of the agents' first stops. "
            "A limit is the window, less a lone agent's trip. On a place, only the agent that leaves it last has one.",
            lambda v, a, b: And(
                given(alone, then=a == b),
                given(is_stop(anchor_stop), on(first_stop(who(anchor_stop))) == anchor, then=self._is_the_start(v, a)),
            ),
        )
        self.fits = define("fits", "", self._fits, for_all=2)

    def _is_covered(self, zone: Term, *also: Term) -> Term:
        is_linked = And(is_listed(link(zone)), self.lies_within(zone, link(zone)), *also)
        return Or(self.is_lost(zone, lost_node(zone)), is_linked)

    def _is_closed(self, zone: Term, a: Term, v: Term) -> list[Term]:
        new, free = after(zone, a, v), free_node(zone)
        anchor_waits = And(Not(self.is_unnamed(zone, anchor)), self.is_free(new, anchor))
        is_progress = Or(rank(link(new)) < rank(zone), And(rank(link(new)) == rank(zone), anchor_waits))
        is_a_move = Not(self.is_unnamed(zone, v)), self.is_in_time(zone, a, v), Not(self.holds(zone, a, v))
        names_a_free_node = [Not(self.is_unnamed(zone, free)), self.is_free(zone, free)]
        return [rank(zone) >= 0, *names_a_free_node, given(*is_a_move, then=self._is_covered(new, is_progress))]

    def _is_the_start(self, v: Term, a: Term) -> list[Term]:
        last = last_stop(0, v)
        is_wide = limit(first_zone, v, a) >= window(v) - If(And(alone, v != anchor), trip(v, anchor), 0)
        leaves_last = given(ends_after(last, opening), then=who(last) == a)
        return [
            place(first_zone, a) == on(first_stop(a)),
            given(has_limit(first_zone, v, a), then=[is_wide, leaves_last]),
            self._is_covered(first_zone),
        ]

    def _fits(self, zone: Term, k: Term, v: Term, n: Term) -> Term:
        """The patrol is within the zone at step k. An agent is taken to leave as late as its pending stops allow."""
        last, a = last_stop(k, v), who(n)
        slack = left(last) + window(v) + trip(place(zone, a), on(n)) - came(n)
        return And(
            given(is_pending(k, n), has_limit(zone, v, a), then=[Not(never_ends(last)), slack <= limit(zone, v, a)]),
            given(Not(self.is_unnamed(zone, v)), never_ends(last), then=place(zone, who(last)) == v),
        )

    def _counts(self, zone: Term, k: Term) -> Term:
        """Whether the search makes a move for stop k."""
        is_last = last_stop(k + 1, on(k)) != last_stop(k, on(k))
        return And(is_last, Not(self.is_unnamed(zone, on(k))), Not(self.holds(zone, who(k), on(k))))

    def _not_yet_due(self, k: Term, v: Term) -> list[Instance]:
        return [self.stops.is_relieved(k, v), self.stops.order(self.stops.relief(k, v), k)]

    @cached_property
    def move_is_sound(self) -> LocalFact:
        stops, fits = self.stops, self.fits

        def reasons(zone: Term, k: Term) -> list[Instance]:
            a, v = who(k), on(k)
            new = after(zone, a, v)
            (tight,), (u, n) = self.is_in_time.exception(zone, a, v), fits.exception(new, k + 1)
            (namer,), last, least = self.is_unnamed.exception(new, u), last_stop(k, u), tightest(zone, who(n))
            return [
                self.is_in_time.show(zone, a, v),
                fits.at(zone, k, tight, k),
                *self._not_yet_due(k, tight),
                fits.show(new, k + 1),
                stops.lasts(k, v, k),
                stops.lasts(k, u, k),
                stops.order(n, k),
                *(self.moves(zone, a, v, b, u) for b in (who(n), namer, who(last), a)),
                fits.at(zone, k, u, n),
                fits.at(zone, k, u, k),
                stops.trips(place(zone, who(n)), on(n)),
                fits.at(zone, k, least, n),
                *self._not_yet_due(k, least),
                stops.order(k, last),
                self.is_unnamed.show(new, u),
                self.is_unnamed.at(zone, u, namer),
                self.is_unnamed.at(zone, u, a),
                stops.is_relieved(k, u),
                stops.order(last, 0),
                stops.trips(place(zone, a), v),
            ]

        return self.scope.prove(
            "a-move-is-sound",
            lambda zone, k: given(
                k >= 0,
                fits(zone, k),
                self._counts(zone, k),
                then=[self.is_in_time(zone, who(k), on(k)), fits(after(zone, who(k), on(k)), k + 1)],
            ),
            reasons,
        )

    @cached_property
    def other_stops_change_nothing(self) -> LocalFact:
        def reasons(zone: Term, k: Term) -> list[Instance]:
            v, n = self.fits.exception(zone, k + 1)
            return [
                self.fits.show(zone, k + 1),
                self.fits.at(zone, k, v, n),
                self.stops.lasts(k, v, k),
                self.is_unnamed.at(zone, v, who(n)),
                self.holds.at(zone, who(k), v, who(n)),
                self.stops.order(n, k),
            ]

        return self.scope.prove(
            "other-stops-change-nothing",
            lambda zone, k: given(k >= 0, self.fits(zone, k), Not(self._counts(zone, k)), then=self.fits(zone, k + 1)),
            reasons,
        )

    @cached_property
    def wider_is_as_good(self) -> LocalFact:
        def reasons(zone: Term, wider: Term, k: Term) -> list[Instance]:
            v, n = self.fits.exception(wider, k)
            (namer,) = self.is_unnamed.exception(wider, v)
            return [
                self.fits.show(wider, k),
                self.fits.at(zone, k, v, n),
                self.is_unnamed.show(wider, v),
                self.is_unnamed.at(zone, v, namer),
                *(self.lies_within.at(zone, wider, v, a) for a in (who(n), namer, who(last_stop(k, v)))),
            ]

        return self.scope.prove(
            "a-wider-zone-is-as-good",
            lambda zone, wider, k: given(self.fits(zone, k), self.lies_within(zone, wider), then=self.fits(wider, k)),
            reasons,
        )

    @cached_property
    def nothing_is_lost(self) -> LocalFact:
        def reasons(zone: Term, k: Term, v: Term) -> list[Instance]:
            keeper, relief = who(last_stop(k, v)), self.stops.relief(k, v)
            return [
                self.stops.is_relieved(k, v),
                self.fits.at(zone, k, v, relief),
                self.is_unnamed.at(zone, v, keeper),
                *(self.is_lost.at(zone, v, a) for a in (keeper, who(relief))),
            ]

        return self.scope.prove(
            "nothing-is-lost",
            lambda zone, k, v: given(k >= 0, self.fits(zone, k), then=Not(self.is_lost(zone, v))),
            reasons,
        )

    def _follow_link(self, zone: Term, k: Term) -> list[Instance]:
        return [self.nothing_is_lost(zone, k, lost_node(zone)), self.wider_is_as_good(zone, link(zone), k)]

    def _level(self, zone: Term) -> Term:
        """It falls with each move, unless the anchor is named and free both before and after."""
        return 3 * rank(zone) + If(self.is_unnamed(zone, anchor), 0, If(self.is_free(zone, anchor), 1, 2))

    def _waiting_node(self, zone: Term) -> Term:
        return If(And(Not(self.is_unnamed(zone, anchor)), self.is_free(zone, anchor)), anchor, free_node(zone))

    @cached_property
    def listed_zones_are_dead(self) -> LocalFact:
        stops, fits = self.stops, self.fits
        dead_below = self.scope.define(
            "dead-below",
            "",
            lambda j, zone, k: given(is_listed(zone), self._level(zone) < j, k >= 0, then=Not(fits(zone, k))),
            2,
        )

        def reasons(earlier: Callable[..., Instance], i: Term, zone: Term, k: Term) -> list[Instance]:
            waiting, new = self._waiting_node(zone), after(zone, who(k), on(k))
            relief, (occupant,) = stops.relief(k, waiting), self.is_free.exception(link(new), anchor)
            return [
                self.closed(zone, who(k), on(k)),
                self.move_is_sound(zone, k),
                self.other_stops_change_nothing(zone, k),
                *self._follow_link(new, k + 1),
                dead_below.at(self._level(zone), link(new), k + 1),
                earlier(i - 1, zone, k + 1),
                earlier(i - 1, link(new), k + 1),
                stops.is_relieved(k, waiting),
                stops.lasts(k, waiting, k),
                stops.lasts(k + 1, waiting, relief),
                fits.at(zone, k, waiting, relief),
                self.holds.at(zone, who(k), on(k), who(k)),
                *(self.is_free.at(zone, waiting, a) for a in (who(k), who(last_stop(k, waiting)))),
                *(self.is_free.at(new, anchor, a) for a in (who(k), occupant)),
                self.is_free.show(link(new), anchor),
                self.lies_within.at(new, link(new), anchor, occupant),
                self.moves(zone, who(k), on(k), who(k), anchor),
            ]

        one_level = self.scope.by_induction(
            "a-level-must-be-left",
            lambda i, zone, k: given(
                is_listed(zone),
                k >= 0,
                dead_below(self._level(zone)),
                stops.relief(k, self._waiting_node(zone)) <= k + i,
                then=Not(fits(zone, k)),
            ),
            reasons,
        )

        def one_more_level(earlier: Callable[..., Instance], j: Term) -> list[Instance]:
            zone, k = dead_below.exception(j)
            return [
                dead_below.show(j),
                self.closed(zone, who(0), anchor),
                earlier(self._level(zone)),
                one_level(stops.relief(k, self._waiting_node(zone)) - k, zone, k),
            ]

        all_levels = self.scope.by_induction("each-level-is-dead", lambda j: dead_below(j), one_more_level)
        return self.scope.prove(
            "a-closed-list-is-dead",
            lambda zone, k: given(is_listed(zone), k >= 0, then=Not(fits(zone, k))),
            lambda zone, k: [all_levels(self._level(zone) + 1), dead_below.at(self._level(zone) + 1, zone, k)],
        )

    @cached_property
    def theorem(self) -> Fact:
        stops = self.stops
        v, n = self.fits.exception(first_zone, 0)
        last, first = last_stop(0, v), first_stop(who(n))
        start = self.scope.prove(
            "the-start-fits",
            lambda: self.fits(first_zone, 0),
            lambda: [
                stops.opens(),
                self.fits.show(first_zone, 0),
                stops.is_relieved(0, v),
                stops.firsts(last),
                *(self.starts(v, a, who(anchor_stop)) for a in (who(n), who(last))),
                stops.order(n, first),
                stops.order(first, last),
                stops.order(last, 0),
                stops.trips(v, anchor),
                stops.order(first, 0),
            ],
        )
        return self.logic.prove(
            "bound-dead-zones",
            lambda: Not(stops.keeps_windows()),
            lambda: [
                start(),
                stops.opens(),
                self.starts(anchor, who(0), who(0)),
                *self._follow_link(first_zone, 0),
                self.listed_zones_are_dead(link(first_zone), 0),
            ],
        )
