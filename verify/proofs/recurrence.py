"""The obligations behind Theorems 2 and 3. docs/proofs.md joins them into arguments."""

from collections.abc import Callable

import z3

from impl.repeats import State
from verify.proofs.discretization import corollary1_corrected, theorem1_corrected
from verify.proofs.obligations import Obligation
from verify.proofs.symbolic import Step, Term


def _seam(matches: Callable[[State, State], bool], begin: Term, end: Term) -> list[Term]:
    """What the shipped comparison of states demands of one node's idleness: equality, or else nothing."""
    return [] if matches(State((1,), ((0, 0, 0),)), State((2,), ((0, 0, 0),))) else [begin == end]


def theorem2(matches: Callable[[State, State], bool] = State.matches) -> list[Obligation]:
    """For any one node, the schedule's idleness never exceeds the strategy's at the matching instant of the segment."""
    ours, theirs, begin, end, elapsed = z3.Reals("schedule_idleness strategy_idleness at_begin at_end elapsed")
    occupied = z3.Bool("occupied")

    def later(idleness: Term) -> Term:
        return z3.If(occupied, 0, idleness + elapsed)

    return [
        Obligation("no-idler-at-the-start", [begin >= 0, ours == 0], ours <= begin),
        Obligation("no-idler-after-an-event", [ours <= theirs, elapsed >= 0], later(ours) <= later(theirs)),
        Obligation("no-idler-across-the-seam", [ours <= end, *_seam(matches, begin, end)], ours <= begin),
    ]


def _finitely_many_idleness_values() -> Obligation:
    now, left, idle, most = z3.Ints("now left idleness_in_steps most")
    bound = z3.Real("bound")
    given = [left <= now, idle == now - left, idle <= bound, bound < most + 1]
    return Obligation("idleness-takes-finitely-many-values", given, z3.And(idle >= 0, idle <= most))


def lemma4_corrected(step: Step) -> list[Obligation]:
    return [*corollary1_corrected(step), _finitely_many_idleness_values()]


def theorem3(step: Step) -> list[Obligation]:
    best, recurrent, discrete, bound = z3.Reals("grid_optimum recurrent_cost discrete_cost bound")
    chain = Obligation(
        "optimum-within-bound", [best <= recurrent, recurrent <= discrete, discrete <= bound], best <= bound
    )
    return [*theorem1_corrected(step), _finitely_many_idleness_values(), *theorem2(), chain]
