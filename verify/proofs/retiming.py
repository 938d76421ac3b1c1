"""An endless strategy's rows, with new departures in whole steps, read as a patrol on the grid.

Every agent has rows without end. One that never moves has rows on a single node, none with a predecessor.
"""

from functools import cached_property

import z3
from z3 import And, If, Or

from verify.proofs.grid_patrols import GridPatrols, edge, gone, idle_in, is_legal_step, leg, length, same_leg, source
from verify.proofs.kernel import Fact, Instance, Reasons
from verify.proofs.lemma1_lemma2 import arrive, before, is_row, t
from verify.proofs.scopes import LocalFact, Scope
from verify.proofs.symbolic import Term, floor
from verify.proofs.theorem1_corollary1 import node
from verify.proofs.theorem2 import spot
from verify.proofs.vocabulary import Agent, Int, Patrol, entry, given, larger

agent = z3.Function("agent", Int, Agent)
leaves = z3.Function("leaves", Patrol, Int, Int)  # A row's new departure.
next_row = z3.Function("next_row", Patrol, Agent, Int, Int)


def hop(n: Term) -> Term:
    return length(node(before(n)), node(n))


def has_arrived(g: Term, n: Term, y: Term) -> Term:
    return Or(before(n) < 0, leaves(g, before(n)) + hop(n) <= y)


def _follows_rows(g: Term, a: Term, k: Term, p: Term) -> Term:
    n = next_row(g, a, k)
    is_next = [
        is_row(n),
        agent(n) == a,
        k < leaves(g, n),
        given(is_row(p), agent(p) == a, p < n, then=leaves(g, p) <= k),
    ]
    waits = same_leg(leg(g, a, k), (node(n), node(n), 0))
    travels = same_leg(leg(g, a, k), (node(before(n)), node(n), k - leaves(g, before(n))))
    return given(k >= 0, then=[*is_next, If(has_arrived(g, n, k), waits, travels)])


def _is_timely(g: Term, n: Term, p: Term) -> Term:
    in_order = given(is_row(p), p <= n, then=leaves(g, p) <= leaves(g, n))
    return given(is_row(n), then=[leaves(g, n) >= 0, has_arrived(g, n, leaves(g, n)), in_order])


class Retiming:
    def __init__(self, grid: GridPatrols) -> None:
        self.grid = grid
        self.walks = grid.logic.premise(
            "walks",
            "A row's predecessor is its agent's latest earlier row, at the start of an edge that takes at least its "
            "`length`. A row has none only if its agent has not yet moved. A parked agent has only such rows.",
            lambda n, p: given(
                is_row(n),
                then=[
                    given(
                        before(n) >= 0,
                        then=[
                            agent(before(n)) == agent(n),
                            edge(node(before(n)), node(n)),
                            t(before(n)) + hop(n) <= arrive(n),
                        ],
                    ),
                    given(
                        is_row(p),
                        p < n,
                        agent(p) == agent(n),
                        then=If(before(n) >= 0, p <= before(n), And(before(p) < 0, node(p) == node(n))),
                    ),
                ],
            ),
        )
        define = Scope(grid.logic).define
        self.follows_rows = define(
            "follows_rows",
            "In each step, an agent is on its way to the first of its rows that `leaves` later, or waits there.",
            _follows_rows,
            for_all=3,
        )
        self.is_timely = define("is_timely", "", _is_timely, for_all=2)
        self.scope = Scope(grid.logic, "retimed", ("g",), lambda g: And(self.follows_rows(g), self.is_timely(g)))
        (self.g,) = self.scope.fixed

    def about_row(self, n: Term) -> list[Instance]:
        lags = self.grid.lags
        return [lags.hops(n), lags.edges(), self.walks(n, n), self.grid.roads(node(before(n)), node(n))]

    def prove_timely(self, name: str, g: Term, reasons: Reasons) -> Fact:
        """`reasons` takes a row and an earlier one."""
        each_pair = self.grid.logic.prove(f"{name}-rows-are-timely", lambda n, p: _is_timely(g, n, p), reasons)
        return self.grid.logic.prove(
            f"{name}-is-timely",
            lambda: self.is_timely(g),
            lambda: [each_pair(*self.is_timely.exception(g)), self.is_timely.show(g)],
        )

    @cached_property
    def _departs(self) -> LocalFact:
        g = self.g

        def reasons(n: Term) -> list[Instance]:
            a, k = agent(n), leaves(g, n)
            following = next_row(g, a, k)
            left = before(following)
            return [
                *(self.follows_rows.at(g, a, k, p) for p in (n, left)),
                *(self.is_timely.at(g, *pair) for pair in ((n, following), (left, n), (before(left), n))),
                *self.about_row(following),
                *self.about_row(left),
                self.walks(following, n),
                self.walks(left, n),
                self.grid.roads(node(n), node(n)),
            ]

        return self.scope.prove(
            "an-agent-departs",
            lambda n: given(
                is_row(n), then=[source(g, agent(n), leaves(g, n)) == node(n), gone(g, agent(n), leaves(g, n)) == 0]
            ),
            reasons,
        )

    @cached_property
    def is_legal(self) -> Fact:
        g, grid = self.g, self.grid

        def reasons(a: Term, k: Term) -> list[Instance]:
            now, then = next_row(g, a, k), next_row(g, a, k + 1)
            return [
                *(self.follows_rows.at(g, a, k, p) for p in (then, before(now))),
                self.follows_rows.at(g, a, k + 1, now),
                self.is_timely.at(g, now, now),
                *self.about_row(now),
                grid.roads(node(now), node(now)),
                self._departs(now),
            ]

        each_step = self.scope.prove("each-step-is-legal", lambda a, k: is_legal_step(g, a, k), reasons)
        return self.scope.prove(
            "is-legal",
            lambda: grid.is_legal(g),
            lambda: [each_step(*grid.is_legal.exception(g)), grid.is_legal.show(g)],
        ).general

    @cached_property
    def visits(self) -> Fact:
        """For a row, an instant and a patrol: once the row has arrived, its node has waited at most since it left."""
        g, grid = self.g, self.grid

        def reasons(n: Term, y: Term) -> list[Instance]:
            a, k = agent(n), floor(y)
            current = next_row(g, a, k)
            return [
                grid.lags.floor(y),
                *(grid.floor_rule(y, whole) for whole in (0, leaves(g, n), leaves(g, before(n)))),
                *grid.where(g, a, y, k, node(n)),
                self._departs(n),
                self.follows_rows.at(g, a, k, n),
                self.is_timely.at(g, before(n), current),
                *self.about_row(n),
                self.walks(n, current),
            ]

        is_there = self.scope.prove(
            "an-agent-stays",
            lambda n, y: given(
                is_row(n),
                y >= 0,
                has_arrived(g, n, y),
                y <= leaves(g, n),
                then=grid.position(g, agent(n), y) == spot(node(n)),
            ),
            reasons,
        )
        return self.scope.prove(
            "a-row-is-a-visit",
            lambda n, y: given(
                is_row(n),
                y >= 0,
                has_arrived(g, n, y),
                then=entry(idle_in(g, y), node(n)) <= larger(y - leaves(g, n), 0),
            ),
            lambda n, y: [
                self.is_legal(g),
                self.is_timely.at(g, n, n),
                *(
                    each
                    for x in (y, leaves(g, n))
                    for each in (is_there(n, x), grid.idleness(g, node(n), y, agent(n), x))
                ),
            ],
        ).general
