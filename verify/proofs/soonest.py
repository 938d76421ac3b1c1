"""Of any rows that are wanted at an instant, one arrives first, since only finitely many arrive before any other."""

from collections.abc import Callable
from typing import Protocol

import z3
from z3 import And, Not

from verify.proofs.kernel import Fact, Instance, Logic
from verify.proofs.lemma1_lemma2 import arrive, is_row
from verify.proofs.scopes import Scope
from verify.proofs.symbolic import Term
from verify.proofs.vocabulary import Int, Real, given, larger

rows_by = z3.Function("rows_by", Real, Int)  # Every row that arrives before the instant has a lower number.


class Rows(Protocol):
    logic: Logic
    rows: Fact
    finite: Fact


def soonest_arrival(
    theory: Rows, name: str, is_wanted: Callable[[Term, Term], Term]
) -> tuple[Callable[[Term, Term], Term], Fact]:
    """That row, from the instant and any wanted row. And the fact, for those and a row p, that it is no later."""
    scope = Scope(theory.logic, name)

    def wanted(n: Term, x: Term) -> Term:
        return And(is_row(n), is_wanted(n, x))

    def sooner(x: Term, k: Term, n: Term, p: Term) -> Term:
        return And(wanted(p, x), p < k, arrive(p) < arrive(n))

    rival, rival_is_chosen = scope.choose("rival", sooner)

    def soonest(x: Term, k: Term, n: Term) -> Term:
        return And(wanted(n, x), n < k, Not(sooner(x, k, n, rival(x, k, n))))

    first, first_is_chosen = scope.choose("first", soonest)

    def soonest_reasons(earlier: Callable[..., Instance], k: Term, x: Term, n: Term) -> list[Instance]:
        other = rival(x, k, k - 1)
        best = first(x, k - 1)
        return [
            theory.rows(n),
            earlier(k - 1, x, n),
            earlier(k - 1, x, other),
            rival_is_chosen(x, k - 1, best, other),
            rival_is_chosen(x, k - 1, best, rival(x, k, best)),
            first_is_chosen(x, k, best),
            first_is_chosen(x, k, k - 1),
        ]

    soonest_exists = scope.by_induction(
        "has-a-soonest-row",
        lambda k, x, n: given(wanted(n, x), n < k, then=soonest(x, k, first(x, k))),
        soonest_reasons,
    )

    def enough_rows(n: Term) -> Term:
        """So many rows take in n, and every row that arrives before it."""
        return larger(rows_by(arrive(n)), n + 1)

    def matching(x: Term, n: Term) -> Term:
        return first(x, enough_rows(n))

    def arrives_first(x: Term, n: Term, p: Term) -> Term:
        m = matching(x, n)
        return given(wanted(n, x), then=[wanted(m, x), given(wanted(p, x), then=arrive(m) <= arrive(p))])

    return matching, scope.prove(
        "has-a-matching-arrival",
        arrives_first,
        lambda x, n, p: [
            soonest_exists(enough_rows(n), x, n),
            rival_is_chosen(x, enough_rows(n), matching(x, n), n),
            rival_is_chosen(x, enough_rows(n), matching(x, n), p),
            theory.finite(p, arrive(n)),
        ],
    ).general
