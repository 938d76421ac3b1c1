"""The moat lemma, with time in cells. docs/bounds.md says how the bound `moats` uses it.

`inside(k, i)` counts the agents in cell i who are in a region that has been widened k times by half a cell's travel.
"""

import z3
from z3 import And, Or

from verify.proofs.kernel import Fact
from verify.proofs.symbolic import Term
from verify.proofs.vocabulary import Int, given, new_logic, smaller

inside, total = (z3.Function(name, Int, Int, Int) for name in ("inside", "total"))
visit = z3.Function("visit", Int, Int)
window, held, crowd = z3.Ints("window held crowd")


def _agent_time(k: Term, i: Term, length: Term) -> Term:
    """The agent-time in so many cells from cell i on."""
    return total(k, i + length) - total(k, i)


def moat_lemma() -> Fact:
    logic = new_logic()
    sums = logic.premise(
        "sums",
        "`total` adds up the counts, cell by cell.",
        lambda k, i: given(k >= 0, i >= 0, then=total(k, i + 1) == total(k, i) + inside(k, i)),
    )
    speed = logic.premise(
        "speed",
        "Agents move at speed 1 at most, so a widening takes in those of a cell and of the next.",
        lambda k, i: given(
            k >= 0, i >= 0, then=[inside(k + 1, i) >= inside(k, i), inside(k + 1, i) >= inside(k, i + 1)]
        ),
    )
    visited = logic.premise(
        "visited",
        "The region has a node that is visited in every window.",
        lambda i: given(i >= 0, then=[i <= visit(i), visit(i) < i + window, inside(0, visit(i)) >= 1]),
    )
    holds = logic.premise(
        "holds",
        "In every window, it holds the agent-time `held`.",
        lambda i: given(i >= 0, then=_agent_time(0, i, window) >= held),
    )
    crowd_is_needed = logic.premise(
        "crowd",
        "`crowd` is 1, or so many agents that one fewer could not supply that time.",
        lambda: Or(crowd == 1, And(crowd > 1, (crowd - 1) * window < held)),
    )

    still_visited = logic.by_induction(
        "widening-loses-nobody",
        lambda k, i: given(k >= 0, i >= 0, then=inside(k, i) >= inside(0, i)),
        lambda earlier, k, i: [earlier(k - 1, i), speed(k - 1, i)],
    )

    def gains_unless_level(n: Term, k: Term, i: Term, j: Term) -> Term:
        """A widening adds to the agent-time of n cells, unless the count is the same in all of them."""
        wider = _agent_time(k + 1, i, n)
        early = _agent_time(k, i, n)
        late = _agent_time(k, i + 1, n)
        level = [early == n * inside(k, i), given(i <= j, j <= i + n, then=inside(k, j) == inside(k, i))]
        return given(
            n >= 0,
            k >= 0,
            i >= 0,
            then=[wider >= early, wider >= late, given(wider == early, wider == late, then=level)],
        )

    gains = logic.by_induction(
        "a-window-gains-unless-level",
        gains_unless_level,
        lambda earlier, n, k, i, j: [
            earlier(n - 1, k, i, j),
            earlier(n - 1, k, i, i + n - 1),
            speed(k, i + n - 1),
            sums(k + 1, i + n - 1),
            sums(k, i + n - 1),
            sums(k, i + n),
        ],
    )
    products_grow = logic.prove(
        "more-agents-more-time", lambda p, q, n: given(p >= q, n >= 0, then=n * p >= n * q), lambda p, q, n: []
    )
    return logic.by_induction(
        "moat-lemma",
        lambda k, i: given(k >= 0, i >= 0, then=_agent_time(k, i, window) >= smaller(held + k, crowd * window)),
        lambda earlier, k, i: [
            holds(i),
            crowd_is_needed(),
            visited(i),
            still_visited(k - 1, visit(i)),
            earlier(k - 1, i),
            earlier(k - 1, i + 1),
            gains(window, k - 1, i, visit(i)),
            products_grow(inside(k - 1, i), crowd, window),
            products_grow(crowd - 1, inside(k - 1, i), window),
        ],
    )
