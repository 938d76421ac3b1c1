"""The main step of Theorem 2: a segment between equal states can be repeated for ever, and then costs no more.

`place` says where each agent of the strategy is at each instant, and `new_place` where it is in the schedule. Here
`idle_at(x)` is the vector of idleness at the instant x itself; a cost is the least upper bound over all instants.
"""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

import z3
from z3 import And, Or

from impl.algorithms.algorithm2_repeats import State
from verify.proofs.comparisons import parts_compared
from verify.proofs.kernel import Fact, Formula, Instance
from verify.proofs.scopes import LocalFact, Scope
from verify.proofs.symbolic import Term
from verify.proofs.vocabulary import (
    Agent,
    Bool,
    Int,
    J,
    Node,
    Place,
    Real,
    Vector,
    entry,
    f,
    for_each_node,
    given,
    new_logic,
)

spot = z3.Function("spot", Node, Place)  # Where an agent is while it is on the node.


class Repetition(NamedTuple):
    """What the theorem speaks of. A later proof puts its own terms in place of these symbols."""

    start: Term = z3.Real("start")
    begin: Term = z3.Real("begin")
    end: Term = z3.Real("end")
    cost: Term = J
    watched: Formula = z3.Function("watched", Node, Bool)
    place: Formula = z3.Function("place", Agent, Real, Place)
    idle: Formula = z3.Function("idle_at", Real, Vector)
    visitor: Formula = z3.Function("visitor", Node, Real, Agent)
    new_place: Formula = z3.Function("new_place", Agent, Real, Place)
    new_idle: Formula = z3.Function("new_idle_at", Real, Vector)
    new_visitor: Formula = z3.Function("new_visitor", Node, Real, Agent)
    handover: Formula = z3.Function("handover", Agent, Agent)  # χ.
    giver: Formula = z3.Function("giver", Agent, Agent)  # Its inverse.
    walk: Formula = z3.Function("walk", Int, Agent, Agent)  # Whose part of the segment an agent plays in a lap.
    lap_start: Formula = z3.Function("lap_start", Int, Real)
    lap: Formula = z3.Function("lap", Real, Int)  # The lap in which an instant lies.


def idleness_by_places(where: Formula, left: Term, visitor: Term, since: Any) -> Formula:
    """That the node v was last `left` by `visitor`, as seen at x. No agent a has been on it at any later y."""

    def definition(v: Term, x: Term, a: Term, y: Term) -> Term:
        was_there = Or(left == since, where(visitor, left) == spot(v))
        not_since = given(where(a, y) == spot(v), since <= y, y <= x, then=y <= left)
        return And(since <= left, left <= x, was_there, not_since)

    return definition


def is_monotone_on(watched: Formula) -> Formula:
    return lambda u, w: given(
        for_each_node(lambda v: given(watched(v), then=entry(u, v) <= entry(w, v))), then=f(u) <= f(w)
    )


def _idleness_premise(
    logic: Scope, name: str, whose: str, symbols: tuple[Any, Any, Any], within: Callable[..., Term], since: Any
) -> LocalFact:
    """Defines idleness from positions. `symbols` are the functions for the place, the idleness and the last visitor."""
    where, vector, who = symbols

    def definition(v: Term, x: Term, a: Term, y: Term) -> Term:
        return given(within(x), then=idleness_by_places(where, x - entry(vector(x), v), who(v, x), since)(v, x, a, y))

    meaning = f"In {whose}, a node's idleness is the time since an agent was last on it, or else since the start."
    return logic.premise(name, meaning, definition)


def _equal_state_premises(logic: Scope, symbols: Repetition, compared: Collection[str]) -> tuple[LocalFact, LocalFact]:
    """Only the parts of a state that are `compared` are assumed to be equal."""
    begin, end, watched, place, idle = symbols.begin, symbols.end, symbols.watched, symbols.place, symbols.idle
    handover, giver = symbols.handover, symbols.giver
    true = z3.BoolVal(True)
    places = logic.premise(
        "same-places",
        "At the segment's end each agent is where another began, whose walk it takes over. Every walk is taken over.",
        lambda a: And(
            place(handover(a), begin) == place(a, end) if "positions" in compared else true, handover(giver(a)) == a
        ),
    )
    idleness = logic.premise(
        "same-idleness",
        "Each watched node is as idle at the end as at the beginning.",
        lambda v: given(
            watched(v), then=entry(idle(begin), v) == entry(idle(end), v) if "idleness" in compared else true
        ),
    )
    return places, idleness


def theorem2(matches: Callable[[State, State], bool] = State.matches) -> Fact:
    """`matches` is Algorithm 2's comparison of states. It is an argument, so that tests can pass a broken one."""
    return repeats_for_ever(Scope(new_logic()), Repetition(), parts_compared(matches, State)).general


def repeats_for_ever(logic: Scope, symbols: Repetition, compared: Collection[str] = State._fields) -> LocalFact:
    start, begin, end, J, watched = symbols.start, symbols.begin, symbols.end, symbols.cost, symbols.watched
    place, idle, visitor = symbols.place, symbols.idle, symbols.visitor
    new_place, new_idle, new_visitor = symbols.new_place, symbols.new_idle, symbols.new_visitor
    handover, giver, walk = symbols.handover, symbols.giver, symbols.walk
    lap_start, lap = symbols.lap_start, symbols.lap
    period = end - begin
    segment = logic.premise(
        "segment", "The segment runs from τ(p) to a later τ(q).", lambda: And(start <= begin, begin < end)
    )
    old = _idleness_premise(
        logic, "idleness-at", "the strategy", (place, idle, visitor), lambda x: And(start <= x, x <= end), start
    )
    new = _idleness_premise(
        logic, "new-idleness-at", "the schedule", (new_place, new_idle, new_visitor), lambda x: x >= 0, 0
    )
    same_places, same_idleness = _equal_state_premises(logic, symbols, compared)
    laps = logic.premise(
        "laps",
        "The schedule's laps follow each other from time 0, and after each one the agents hand over.",
        lambda j, a: And(
            lap_start(0) == 0,
            walk(0, a) == a,
            given(j >= 0, then=[lap_start(j + 1) == lap_start(j) + period, walk(j + 1, a) == handover(walk(j, a))]),
        ),
    )
    in_a_lap = logic.premise(
        "in-a-lap",
        "Every instant lies in some lap.",
        lambda y: given(y >= 0, then=[lap(y) >= 0, lap_start(lap(y)) <= y, y < lap_start(lap(y)) + period]),
    )
    repeats = logic.premise(
        "repeats",
        "In each lap, an agent does what its walk's agent did in the segment.",
        lambda j, a, s: given(
            j >= 0, s >= 0, s < period, then=new_place(a, lap_start(j) + s) == place(walk(j, a), begin + s)
        ),
    )
    monotone = logic.premise(
        "monotone-on-watched",
        "The objective is monotone, and looks only at watched nodes.",
        is_monotone_on(watched),
    )
    cost = logic.premise(
        "segment-cost",
        "Over the segment the strategy costs at most J.",
        lambda x: given(begin <= x, x <= end, then=f(idle(x)) <= J),
    )

    no_jump = logic.prove(
        "no-agent-jumps",
        lambda j, a, s: given(
            j >= 0, s >= 0, s <= period, then=new_place(a, lap_start(j) + s) == place(walk(j, a), begin + s)
        ),
        lambda j, a, s: [segment(), repeats(j, a, s), repeats(j + 1, a, 0), laps(j, a), same_places(walk(j, a))],
    )
    holder, holder_is_chosen = logic.choose("holder", lambda j, a, b: walk(j, b) == a)
    all_taken = logic.by_induction(
        "every-walk-is-taken",
        lambda j, a: given(j >= 0, then=[walk(j, holder(j, a)) == a, lap_start(j) >= 0]),
        lambda earlier, j, a: [
            segment(),
            laps(j - 1, a),
            holder_is_chosen(j, a, a),
            same_places(a),
            earlier(j - 1, giver(a)),
            laps(j - 1, holder(j - 1, giver(a))),
            holder_is_chosen(j, a, holder(j - 1, giver(a))),
        ],
    )

    def no_idler(j: Term, v: Term, s: Term) -> Term:
        return entry(new_idle(lap_start(j) + s), v) <= entry(idle(begin + s), v)

    def lap_reasons(j: Term, v: Term, s: Term) -> list[Instance]:
        """The last visit lies in the segment, and is repeated; or else both have waited since the lap began."""
        x = begin + s
        lap_begins = lap_start(j)
        y = lap_begins + s
        a = visitor(v, x)
        offset = s - entry(idle(x), v)
        return [
            segment(),
            all_taken(j, a),
            no_jump(j, holder(j, a), offset),
            new(v, y, holder(j, a), lap_begins + offset),
            old(v, x, visitor(v, begin), begin - entry(idle(begin), v)),
            old(v, begin, a, begin + offset),
            new(v, lap_begins, a, 0),
            new(v, y, new_visitor(v, lap_begins), lap_begins - entry(new_idle(lap_begins), v)),
        ]

    through_any_lap = logic.prove(
        "no-idler-through-a-lap",
        lambda j, v, s: given(j >= 0, s >= 0, s <= period, no_idler(j, v, 0), then=no_idler(j, v, s)),
        lap_reasons,
    )
    at_each_seam = logic.by_induction(
        "no-idler-at-any-seam",
        lambda j, v, a: given(j >= 0, watched(v), then=no_idler(j, v, 0)),
        lambda earlier, j, v, a: [
            segment(),
            laps(j - 1, a),
            new(v, 0, a, 0),
            old(v, begin, a, begin),
            earlier(j - 1, v, a),
            through_any_lap(j - 1, v, period),
            same_idleness(v),
        ],
    )

    def matching(y: Term) -> Term:
        return begin + (y - lap_start(lap(y)))

    never_idler = logic.prove(
        "never-idler",
        lambda y, v: given(y >= 0, watched(v), then=entry(new_idle(y), v) <= entry(idle(matching(y)), v)),
        lambda y, v: [
            in_a_lap(y),
            at_each_seam(lap(y), v, visitor(v, y)),
            through_any_lap(lap(y), v, y - lap_start(lap(y))),
        ],
    )
    never_dearer = logic.prove(
        "never-dearer",
        lambda y: given(y >= 0, then=f(new_idle(y)) <= J),
        lambda y: [never_idler(y, ...), monotone(new_idle(y), idle(matching(y))), in_a_lap(y), cost(matching(y))],
    )
    return logic.prove(
        "theorem2",
        lambda y, v, j, a: given(
            y >= 0,
            j >= 0,
            then=[
                new_place(a, lap_start(j) + period) == place(walk(j, a), end),
                given(watched(v), then=entry(new_idle(y), v) <= entry(idle(matching(y)), v)),
                f(new_idle(y)) <= J,
            ],
        ),
        lambda y, v, j, a: [segment(), no_jump(j, a, period), never_idler(y, v), never_dearer(y)],
    )
