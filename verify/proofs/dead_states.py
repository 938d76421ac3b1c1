"""The arguments `dead-states` and `forced-neglect`. Each has a list of states that no move leaves, in some order."""

from collections.abc import Callable

import z3
from z3 import And, Not, Or

from verify.proofs.kernel import Fact, Instance
from verify.proofs.scopes import Scope
from verify.proofs.state_graph import StateGraph, first_state, next_state, pinned
from verify.proofs.symbolic import Term
from verify.proofs.vocabulary import Bool, GridState, Int, Node, given

is_listed, order = z3.Function("is_listed_state", GridState, Bool), z3.Function("order", GridState, Int)
cover, doomed_node = z3.Function("cover", GridState, GridState), z3.Function("doomed_node", GridState, Node)
neglected, counts = z3.Function("neglected", Int, Node), z3.Function("counts", Node, Bool)


class _Walk:
    """The patrol stays among the listed states. `may_stay` says when a move may keep its place in the order."""

    def __init__(
        self, graph: StateGraph, name: str, meaning: str, may_stay: Callable[[Term, Term], Term] | None = None
    ) -> None:
        def is_covered(state: Term, *also: Term) -> Term:
            is_linked = And(
                is_listed(cover(state)), graph.is_no_idler(cover(state), state), order(cover(state)) >= 0, *also
            )
            return Or(graph.is_doomed(state, doomed_node(state)), is_linked)

        def falls(before: Term, later: Term, k: Term) -> Term:
            if may_stay is None:
                return later < before
            return Or(later < before, And(later == before, may_stay(before, k)))

        def is_closed(state: Term, k: Term) -> Term:
            new = next_state(state, k)
            is_a_move = is_listed(state), k > pinned, graph.can_move(state, k)
            each_move = given(*is_a_move, then=is_covered(new, falls(order(state), order(cover(new)), k)))
            return And(given(graph.is_pinned, then=is_covered(first_state)), each_move)

        def is_reached(j: Term, k: Term, state: Term) -> Term:
            return And(is_listed(state), order(state) == j, j >= 0, k >= pinned, graph.fits(state, k))

        def follow(state: Term, k: Term) -> list[Instance]:
            return [
                graph.is_never_doomed(state, k, doomed_node(state)),
                graph.fresher_is_as_good(cover(state), state, k),
                graph.reaches_the_anchor(),
                state_is_chosen(order(cover(state)), k, cover(state)),
            ]

        closed = graph.logic.premise(f"closed-{name}", meaning, is_closed)
        self.scope = scope = Scope(graph.logic, name, (), graph.keeps_limits)
        state_at, state_is_chosen = scope.choose("state", is_reached)
        self.reaches: Callable[[Term, Term], Term] = lambda j, k: is_reached(j, k, state_at(j, k))
        self.later: Callable[[Term, Term], Term] = lambda j, k: order(cover(next_state(state_at(j, k), k + 1)))
        self.first = order(cover(first_state))
        self.starts = scope.prove(
            "reach-the-list",
            lambda: self.reaches(self.first, pinned),
            lambda: [closed(first_state, 0), graph.start_fits(), *follow(first_state, pinned)],
        )
        self.goes_on = scope.prove(
            "stay-on-the-list",
            lambda j, k: given(
                self.reaches(j, k), then=[self.reaches(self.later(j, k), k + 1), falls(j, self.later(j, k), k + 1)]
            ),
            lambda j, k: [
                closed(state_at(j, k), k + 1),
                graph.step_is_sound(state_at(j, k), k),
                *follow(next_state(state_at(j, k), k + 1), k + 1),
            ],
        )


def dead_states(graph: StateGraph) -> Fact:
    meaning = "Every start, and every move from a listed state, is doomed or no fresher than one listed earlier."
    walk = _Walk(graph, "states", meaning)
    all_dead = walk.scope.by_induction(
        "are-dead",
        lambda j, k: Not(walk.reaches(j, k)),
        lambda earlier, j, k: [walk.goes_on(j, k), earlier(walk.later(j, k), k + 1)],
    )
    return graph.logic.prove(
        "bound-dead-states", lambda: Not(graph.keeps_limits()), lambda: [walk.starts(), all_dead(walk.first, pinned)]
    )


def forced_neglect(graph: StateGraph) -> Fact:
    meaning = (
        "The list has every state that is reached and not doomed, with its strongly connected parts in order. "
        "A move that stays in a part never visits that part's neglected node, which counts."
    )
    walk = _Walk(
        graph, "parts", meaning, lambda j, k: And(counts(neglected(j)), graph.none_searched_by(k, neglected(j), -1))
    )
    gives_up = Scope(graph.logic).define(
        "gives_up",
        "The node counts, and is never visited after step k.",
        lambda v, k, m: And(counts(v), given(m > k, then=graph.is_absent(m, v))),
        for_all=1,
    )
    is_lowest = walk.scope.define(
        "is-lowest", "", lambda j, i, k: given(i < j, then=Not(walk.reaches(i, k))), for_all=2
    )

    def one_step(j: Term, k: Term) -> list[Instance]:
        return [walk.goes_on(j, k), is_lowest.at(j, walk.later(j, k), k + 1)]

    stays = walk.scope.by_induction(
        "have-one-that-is-never-left",
        lambda m, j, k: given(is_lowest(j), walk.reaches(j, k), m >= k, then=walk.reaches(j, m)),
        lambda earlier, m, j, k: [earlier(m - 1, j, k), *one_step(j, m - 1), graph.reaches_the_anchor()],
    )
    node, step = z3.Const("some_node", Node), z3.Int("some_step")
    neglects = z3.Exists([node], z3.Exists([step], gives_up(node, step)))

    def in_the_lowest(j: Term, k: Term) -> list[Instance]:
        (m,) = gives_up.exception(neglected(j), k)
        return [
            gives_up.show(neglected(j), k),
            *one_step(j, k),
            stays(m - 1, j, k),
            *one_step(j, m - 1),
            graph.sees_each_visit(m, neglected(j), -1),
            graph.reaches_the_anchor(),
        ]

    lowest_neglects = walk.scope.prove(
        "neglect-a-node",
        lambda j, k: given(is_lowest(j), walk.reaches(j, k), then=gives_up(neglected(j), k)),
        in_the_lowest,
    )
    any_neglects = walk.scope.by_induction(
        "lead-to-neglect",
        lambda j, k: given(walk.reaches(j, k), then=neglects),
        lambda earlier, j, k: [lowest_neglects(j, k), is_lowest.show(j), earlier(*is_lowest.exception(j))],
    )
    return graph.logic.prove(
        "bound-forced-neglect",
        lambda: given(graph.keeps_limits(), then=neglects),
        lambda: [walk.starts(), any_neglects(walk.first, pinned)],
    )
