"""The pigeonhole principle, in the form that Lemma 4 and Theorem 3 both need.

Each member of a family has a code: a fixed number of bounded whole numbers. If members with the same code are equal in
some total order, then one member is least. The proof frees one entry at a time, and that one value at a time.
"""

from collections.abc import Callable
from typing import NamedTuple

from z3 import And

from verify.proofs.kernel import Instance
from verify.proofs.scopes import Defined, LocalFact, Scope, over
from verify.proofs.symbolic import Term
from verify.proofs.vocabulary import given

Grounds = Callable[..., list[Instance]]


class Family(NamedTuple):
    names: tuple[str, str, str]  # Of three variables of the members' sort.
    is_member: Callable[[Term], Term]
    no_later: Callable[[Term, Term], Term]  # The order.
    size: Term
    code: Callable[[Term, Term], Term]  # By entry and member.
    top: Callable[[Term], Term]  # By entry.
    sized: list[Instance]  # The size is not negative.
    bounded: Grounds  # For an entry and a member: it lies from 0 to `top`.
    tied: Grounds  # For two members, and a function that says an entry of theirs is equal: the first is no later.
    ordered: Grounds  # For three: of the first two one is no later, and the order is transitive along all three.


class _Agreement(NamedTuple):
    """Whether two codes are equal from the entry k on, and the laws of that."""

    agree: Defined
    splits: LocalFact
    is_shared: LocalFact


def _agreement(scope: Scope, family: Family) -> _Agreement:
    code, size = family.code, family.size
    one, other, _ = family.names
    agree = scope.define(
        "agree",
        "",
        over(("k", one, other, "j"), lambda k, o, r, j: given(k <= j, j < size, then=code(j, o) == code(j, r))),
        for_all=1,
    )
    splits = scope.prove(
        "agreement-splits",
        over(
            ("k", one, other),
            lambda k, o, r: given(k < size, then=agree(k, o, r) == And(code(k, o) == code(k, r), agree(k + 1, o, r))),
        ),
        lambda k, o, r: [
            agree.at(k, o, r, k),
            agree.at(k + 1, o, r, *agree.exception(k, o, r)),
            agree.at(k, o, r, *agree.exception(k + 1, o, r)),
        ],
    )
    is_shared = scope.prove(
        "agreement-is-shared",
        over(("k", *family.names), lambda k, o, r, t: given(agree(k, t, r), then=agree(k, o, r) == agree(k, o, t))),
        lambda k, o, r, t: [
            agree.at(k, *pair, j)
            for j in (*agree.exception(k, o, r), *agree.exception(k, o, t))
            for pair in ((o, r), (o, t), (t, r))
        ],
    )
    return _Agreement(agree, splits, is_shared)


def least_member(scope: Scope, family: Family) -> tuple[Callable[[Term], Term], LocalFact]:
    """A function from any member r to a least one, and the fact, for r and any member o, that it is no later than o."""
    is_member, no_later, size, code = family.is_member, family.no_later, family.size, family.code
    one, other, third = family.names
    agree, splits, is_shared = _agreement(scope, family)

    def is_kin(k: Term, r: Term, o: Term) -> Term:
        return And(is_member(o), agree(k, o, r))

    def is_low_kin(k: Term, i: Term, r: Term, o: Term) -> Term:
        return And(is_kin(k + 1, r, o), code(k, o) < i)

    def is_least(belongs: Callable[[Term], Term], b: Term, o: Term) -> Term:
        return And(belongs(b), given(belongs(o), then=no_later(b, o)))

    leads = scope.define(
        "leads", "", over(("k", *family.names), lambda k, r, b, o: is_least(lambda each: is_kin(k, r, each), b, o)), 1
    )
    leads_low = scope.define(
        "leads-low",
        "",
        over(("k", "i", *family.names), lambda k, i, r, b, o: is_least(lambda each: is_low_kin(k, i, r, each), b, o)),
        for_all=1,
    )
    head, head_leads = scope.choose("head", over(("k", one, other), leads))
    low_head, low_head_leads = scope.choose("low-head", over(("k", "i", one, other), leads_low))
    highest, highest_is_chosen = scope.choose(
        "highest", over(("k", "i", one, other), lambda k, i, r, o: And(is_low_kin(k, i, r, o), code(k, o) == i - 1))
    )
    all_led = scope.define(
        "all-led", "", over(("k", one), lambda k, r: given(is_member(r), then=leads(k, r, head(k, r)))), for_all=1
    )

    def one_more_value(earlier: Callable[..., Instance], i: Term, k: Term, r: Term, o: Term) -> list[Instance]:
        """The least is that of those with a lower value, or that of those with the new one."""
        newcomer = highest(k, i, r)
        old, new = low_head(k, i - 1, r), head(k, newcomer)
        (olds_rival,), (news_rival,) = (leads_low.exception(k, i, r, each) for each in (old, new))
        reasons = [
            all_led.at(k, newcomer),
            *family.ordered(old, new, olds_rival),
            *family.ordered(new, old, news_rival),
        ]
        for each in (old, new):
            reasons += [leads_low.show(k, i, r, each), low_head_leads(k, i, r, each)]
        for each in (o, new, olds_rival, news_rival):
            reasons += [
                earlier(i - 1, k, r, each),
                highest_is_chosen(k, i, r, each),
                splits(k, each, newcomer),
                is_shared(k + 1, each, r, newcomer),
                leads.at(k, newcomer, new, each),
                leads_low.at(k, i - 1, r, old, each),
            ]
        return [*reasons, *family.bounded(k, o)]

    by_value = scope.by_induction(
        "least-up-to-a-value",
        over(
            ("i", "k", one, other),
            lambda i, k, r, o: given(
                k >= 0, k < size, all_led(k), is_low_kin(k, i, r, o), then=leads_low(k, i, r, low_head(k, i, r))
            ),
        ),
        one_more_value,
    )

    def one_more_entry(earlier: Callable[..., Instance], k: Term) -> list[Instance]:
        (r,) = all_led.exception(k)
        beyond = family.top(k - 1) + 1
        best = low_head(k - 1, beyond, r)
        (twin,), (rival,) = leads.exception(k, r, r), leads.exception(k, r, best)
        with_no_free_entry = [*family.tied(r, twin, lambda j: agree.at(k, twin, r, j)), leads.show(k, r, r)]
        return [
            *with_no_free_entry,
            all_led.show(k),
            agree.show(k, r, r),
            head_leads(k, r, r),
            earlier(k - 1),
            by_value(beyond, k - 1, r, r),
            *family.bounded(k - 1, r),
            *family.bounded(k - 1, rival),
            leads_low.at(k - 1, beyond, r, best, rival),
            leads.show(k, r, best),
            head_leads(k, r, best),
        ]

    by_entry = scope.by_induction(
        "least-with-free-entries", lambda k: given(k >= 0, k <= size, then=all_led(k)), one_more_entry
    )
    return lambda r: head(size, r), scope.prove(
        "some-member-is-least",
        over((one, third), lambda r, o: given(is_member(r), then=is_least(is_member, head(size, r), o))),
        lambda r, o: [
            *family.sized,
            by_entry(size),
            all_led.at(size, r),
            leads.at(size, r, head(size, r), o),
            agree.show(size, o, r),
        ],
    )
