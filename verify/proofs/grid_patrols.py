"""Endless patrols on the grid, as values that a theorem can range over. Their states, and the codes of those.

As in `lemma1_lemma2`, D = 1. Step k lasts from the instant k until k + 1. In it, an agent is on a *leg*: it has been
`gone` from its `source` for so many whole steps, and is bound for its `target`. An agent that waits has both the same.
"""

from collections.abc import Callable
from functools import cached_property

import z3
from z3 import And, If, Or

from verify.proofs.kernel import Fact, Instance
from verify.proofs.lemma1_lemma2 import LagTheorems, w_min
from verify.proofs.scopes import Scope
from verify.proofs.symbolic import Term, floor
from verify.proofs.theorem2 import idleness_by_places, is_monotone_on, spot
from verify.proofs.vocabulary import Agent, Bool, Int, Node, Patrol, Place, Real, Vector, entry, f, given, larger

edge, length = z3.Function("edge", Node, Node, Bool), z3.Function("length", Node, Node, Real)
w_max = z3.Real("w_max")
point = z3.Function("point", Node, Node, Real, Place)  # So long after leaving one node for the other.
weight, deadline = (z3.Function(name, Node, Real) for name in ("weight", "deadline"))
has_deadline = z3.Function("has_deadline", Node, Bool)
nodes, agents = z3.Ints("nodes agents")
node_number, numbered_node = z3.Function("node_number", Node, Int), z3.Function("numbered_node", Int, Node)
agent_number, numbered_agent = z3.Function("agent_number", Agent, Int), z3.Function("numbered_agent", Int, Agent)

source, target = (z3.Function(name, Patrol, Agent, Int, Node) for name in ("source", "target"))
gone = z3.Function("gone", Patrol, Agent, Int, Int)
period = z3.Function("period", Patrol, Int)
idle_in = z3.Function("idle_in", Patrol, Real, Vector)
visitor_in = z3.Function("visitor_in", Patrol, Node, Real, Agent)

ANY_NODE, ANY_AGENT = numbered_node(0), numbered_agent(0)
CODE_SIZE = nodes + 3 * agents

Leg = tuple[Term, Term, Term]


def leg(g: Term, a: Term, k: Term) -> Leg:
    return source(g, a, k), target(g, a, k), gone(g, a, k)


def same_leg(one: Leg, other: Leg) -> Term:
    return And(*(mine == theirs for mine, theirs in zip(one, other, strict=True)))


def is_legal_step(g: Term, a: Term, k: Term) -> Term:
    here, there, steps = leg(g, a, k)
    waits = And(here == there, steps == 0)
    travels = And(edge(here, there), steps >= 0, steps < length(here, there))
    goes_on = same_leg(leg(g, a, k + 1), (here, there, steps + 1))
    starts_afresh = And(source(g, a, k + 1) == there, gone(g, a, k + 1) == 0)
    return given(k >= 0, then=[Or(waits, travels), If(steps + 1 < length(here, there), goes_on, starts_afresh)])


class GridPatrols:
    """The premises about the map, the objective and idleness, and the words in which the main theorems are stated."""

    def __init__(self, lags: LagTheorems) -> None:
        self.logic = logic = lags.logic
        self.lags = lags
        define = Scope(logic).define
        self.roads = logic.premise(
            "roads",
            "Each edge takes from w̲ to `w_max`, and staying on a node takes no time.",
            lambda here, there: And(
                length(here, here) == 0,
                length(here, there) <= w_max,
                given(edge(here, there), then=length(here, there) >= w_min),
            ),
        )
        self.numbers = logic.premise(
            "numbers",
            "There are finitely many nodes and agents.",
            lambda v, a: And(
                node_number(v) >= 0,
                node_number(v) < nodes,
                numbered_node(node_number(v)) == v,
                agent_number(a) >= 0,
                agent_number(a) < agents,
                numbered_agent(agent_number(a)) == a,
            ),
        )
        self.points = logic.premise(
            "points",
            "An agent is on a node at the instant when it leaves, and from the instant when it arrives.",
            lambda here, there, s, v: (
                (point(here, there, s) == spot(v))
                == Or(And(here == v, s == 0), And(there == v, s >= length(here, there)))
            ),
        )
        self.is_watched = define(
            "is_watched",
            "The node counts in the cost, or has a deadline.",
            lambda v: Or(weight(v) > 0, has_deadline(v)),
        )
        self.weights = logic.premise(
            "weights",
            "The objective is at least each node's weighted idleness.",
            lambda u, v: weight(v) * entry(u, v) <= f(u),
        )
        self.monotone = logic.premise(
            "only-watched",
            "The objective is monotone, and looks only at watched nodes.",
            is_monotone_on(self.is_watched),
        )
        self.is_legal = define("is_legal", "Agents take whole edges, and depart only on the grid.", is_legal_step, 2)
        self.position = define(
            "position",
            "Where an agent is at an instant.",
            lambda g, a, x: point(*leg(g, a, floor(x))[:2], gone(g, a, floor(x)) + x - floor(x)),
        )
        self.idleness = logic.premise(
            "idleness-on-the-grid",
            "In a legal patrol, a node's idleness is the time since an agent was last on it, or else since 0.",
            lambda g, v, x, a, y: given(self.is_legal(g), x >= 0, then=self._idleness_of(g, v, x, a, y)),
        )
        self.is_recurrent = define(
            "is_recurrent",
            "It is legal and on the grid, and every agent repeats its moves with one period.",
            lambda g, a, k: And(
                self.is_legal(g), period(g) >= 1, given(k >= 0, then=same_leg(leg(g, a, k + period(g)), leg(g, a, k)))
            ),
            for_all=2,
        )
        self.costs_at_most = define(
            "costs_at_most",
            "At no instant does it cost more.",
            lambda g, c, x: given(x >= 0, then=f(idle_in(g, x)) <= c),
            1,
        )
        self.meets = define(
            "meets_deadlines",
            "It meets each deadline T, once that is extended to z·T + s.",
            lambda g, z, s, x, v: given(x >= 0, has_deadline(v), then=entry(idle_in(g, x), v) <= z * deadline(v) + s),
            for_all=2,
        )
        self.same_state = define(
            "same_state",
            "As these two steps begin, the agents' legs and the watched nodes' idleness are the same.",
            lambda g, p, h, q, a, v: And(
                same_leg(leg(g, a, p), leg(h, a, q)),
                given(self.is_watched(v), then=entry(idle_in(g, p), v) == entry(idle_in(h, q), v)),
            ),
            for_all=2,
        )
        self.most_idle = define(
            "most_idle",
            "The most that a watched node can be idle, at the cost c and with deadlines extended so.",
            lambda c, z, s, v: If(weight(v) > 0, c / weight(v), z * deadline(v) + s),
        )
        self.code = define("code", "", self._entry_of_code)
        self.top = define("top", "", self._top_of_code)
        self.same_code = define(
            "same_code",
            "",
            lambda g, p, h, q, i: given(i >= 0, i < CODE_SIZE, then=self.code(g, p, i) == self.code(h, q, i)),
            for_all=1,
        )

    def _idleness_of(self, g: Term, v: Term, x: Term, a: Term, y: Term) -> Term:
        left = x - entry(idle_in(g, x), v)
        return idleness_by_places(lambda a, y: self.position(g, a, y), left, visitor_in(g, v, x), 0)(v, x, a, y)

    def _entry_of_code(self, g: Term, k: Term, i: Term) -> Term:
        """Each node's idleness, then each agent's source, then its target, and then its steps."""
        v = numbered_node(i)
        idleness = If(self.is_watched(v), floor(entry(idle_in(g, k), v)), 0)
        sources = node_number(source(g, numbered_agent(i - nodes), k))
        targets = node_number(target(g, numbered_agent(i - nodes - agents), k))
        steps = gone(g, numbered_agent(i - nodes - 2 * agents), k)
        return If(i < nodes, idleness, If(i < nodes + agents, sources, If(i < nodes + 2 * agents, targets, steps)))

    def _top_of_code(self, c: Term, z: Term, s: Term, i: Term) -> Term:
        idleness = larger(floor(self.most_idle(c, z, s, numbered_node(i))), 0)
        return If(i < nodes, idleness, If(i < nodes + 2 * agents, nodes, floor(w_max)))

    def is_within(self, g: Term, c: Term, z: Term, s: Term) -> Term:
        return And(self.is_legal(g), self.costs_at_most(g, c), self.meets(g, z, s))

    @cached_property
    def floor_rule(self) -> Fact:
        """How `floor(x)` compares with any whole number. Solvers seldom find that unaided."""
        return self.logic.prove(
            "floors-and-whole-numbers", lambda x, k: (k <= floor(x)) == (k <= x), lambda x, k: [self.lags.floor(x)]
        )

    def floor_is(self, x: Term, k: Term) -> list[Instance]:
        """It is k, if x lies in the step k."""
        return [self.floor_rule(x, k), self.floor_rule(x, k + 1)]

    def where(self, g: Term, a: Term, x: Term, k: Term, v: Term) -> list[Instance]:
        """Whether the agent is on v at an instant of the step k, in terms of its leg."""
        here, there, steps = leg(g, a, k)
        return [
            self.position.at(g, a, x),
            *self.floor_is(x, k),
            self.points(here, there, steps + x - k, v),
            self.roads(here, there),
        ]

    @cached_property
    def idleness_is_whole(self) -> Fact:
        def reasons(g: Term, k: Term, v: Term) -> list[Instance]:
            """An agent that is on a node within a step is still there when the step ends."""
            idleness, a = entry(idle_in(g, k), v), visitor_in(g, v, k)
            step = floor(k - idleness)
            return [
                self.lags.floor(k - idleness),
                self.floor_rule(k - idleness, 0),
                self.floor_rule(k - idleness, k),
                self.idleness(g, v, k, a, step + 1),
                self.is_legal.at(g, a, step),
                *self.where(g, a, k - idleness, step, v),
                *self.where(g, a, step + 1, step + 1, v),
                *self.floor_is(idleness, k - step),
            ]

        return self.logic.prove(
            "idleness-is-whole",
            lambda g, k, v: given(
                self.is_legal(g),
                k >= 0,
                then=[entry(idle_in(g, k), v) >= 0, entry(idle_in(g, k), v) == floor(entry(idle_in(g, k), v))],
            ),
            reasons,
        )

    @cached_property
    def idleness_is_bounded(self) -> Fact:
        divides = self.logic.prove(
            "a-weight-divides", lambda x, y, c: given(x > 0, x * y <= c, then=y <= c / x), lambda x, y, c: []
        )
        return self.logic.prove(
            "idleness-is-bounded",
            lambda g, c, z, s, x, v: given(
                self.is_within(g, c, z, s),
                x >= 0,
                self.is_watched(v),
                then=entry(idle_in(g, x), v) <= self.most_idle(c, z, s, v),
            ),
            lambda g, c, z, s, x, v: [
                self.most_idle.at(c, z, s, v),
                self.is_watched.at(v),
                self.costs_at_most.at(g, c, x),
                self.meets.at(g, z, s, x, v),
                self.weights(idle_in(g, x), v),
                divides(weight(v), entry(idle_in(g, x), v), c),
            ],
        )

    @cached_property
    def code_is_bounded(self) -> Fact:
        def reasons(g: Term, c: Term, z: Term, s: Term, k: Term, i: Term) -> list[Instance]:
            v, traveller = numbered_node(i), numbered_agent(i - nodes - 2 * agents)
            here, there, steps = leg(g, traveller, k)
            return [
                self.code.at(g, k, i),
                self.top.at(c, z, s, i),
                self.idleness_is_whole(g, k, v),
                self.idleness_is_bounded(g, c, z, s, k, v),
                self.floor_rule(self.most_idle(c, z, s, v), floor(entry(idle_in(g, k), v))),
                self.numbers(source(g, numbered_agent(i - nodes), k), ANY_AGENT),
                self.numbers(target(g, numbered_agent(i - nodes - agents), k), ANY_AGENT),
                self.is_legal.at(g, traveller, k),
                self.roads(here, there),
                self.floor_rule(w_max, steps),
            ]

        return self.logic.prove(
            "a-code-is-bounded",
            lambda g, c, z, s, k, i: given(
                self.is_within(g, c, z, s),
                k >= 0,
                then=[self.code(g, k, i) >= 0, self.code(g, k, i) <= self.top(c, z, s, i)],
            ),
            reasons,
        )

    @cached_property
    def code_gives_state(self) -> Fact:
        def reasons(g: Term, p: Term, h: Term, q: Term) -> list[Instance]:
            a, v = self.same_state.exception(g, p, h, q)
            entries = [node_number(v), *(nodes + part * agents + agent_number(a) for part in range(3))]
            found = [self.same_state.show(g, p, h, q), self.numbers(v, a)]
            found += [self.same_code.at(g, p, h, q, i) for i in entries]
            for patrol, k in ((g, p), (h, q)):
                found += [self.code.at(patrol, k, i) for i in entries]
                found += [self.numbers(end, a) for end in leg(patrol, a, k)[:2]]
                found.append(self.idleness_is_whole(patrol, k, v))
            return found

        return self.logic.prove(
            "a-code-gives-the-state",
            lambda g, p, h, q: given(
                self.is_legal(g),
                self.is_legal(h),
                p >= 0,
                q >= 0,
                self.same_code(g, p, h, q),
                then=self.same_state(g, p, h, q),
            ),
            reasons,
        )

    def same_state_if(
        self, g: Term, p: Term, h: Term, q: Term, entry_is_equal: Callable[[Term], Instance]
    ) -> list[Instance]:
        (i,) = self.same_code.exception(g, p, h, q)
        return [self.same_code.show(g, p, h, q), entry_is_equal(i), self.code_gives_state(g, p, h, q)]
