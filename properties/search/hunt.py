"""Look for a counterexample from scratch: targeted Hypothesis search and Z3 take turns. No witness is consulted."""

import random
import time
from collections.abc import Callable
from fractions import Fraction

from impl.planning.faults import DEFAULT_CALL_SECONDS, PlannerStuck, call_time_limit
from properties.claim import Claim, Report
from properties.search.patterns import BOUNDS, PromisedBound, find_candidate
from properties.search.reporting import counts, is_vacuous, report
from properties.search.sampling import Tally, sample

_EXAMPLES = 200  # In one batch of Hypothesis's.
_WORST_CASE_EXAMPLES = 600  # Hypothesis spends only the second half of a batch on raising the ratio.
_PATTERNS = 60  # In one batch of Z3's.
_LEAST_CALL_SECONDS = 2  # For one call of a planner, however short the hunt.
_WHOLE_BOUND_CHANCE = 0.3  # How often Z3 is asked to pass a proved bound, and not just to come close to it.
_SHARE_PARTS = 256  # A share of the bound is a multiple of one such part, which keeps Z3's numbers short.


def _share_to_ask_for(bound: PromisedBound, closest: float, draw: random.Random) -> Fraction:
    """The share of the bound that Z3 is to pass.

    Nothing should pass the corrected bound, so there it is mostly a quarter of the way from `closest` to 1.
    """
    if not bound.corrected or draw.random() < _WHOLE_BOUND_CHANCE:
        return Fraction(1)
    quarter = _SHARE_PARTS // 4
    return Fraction(int(quarter + 3 * quarter * closest), _SHARE_PARTS)


def _ask_z3(tally: Tally, draw: random.Random, stop_at: float) -> None:
    bound = BOUNDS[tally.claim.id]
    for _ in range(_PATTERNS):
        share = _share_to_ask_for(bound, tally.closest or 0, draw)
        if time.monotonic() > stop_at:
            return
        case = find_candidate(bound, draw, share)
        if case is not None and tally.offer(case):
            return


def _search(tally: Tally, draw: random.Random, stop_at: float, watch: Callable[[Tally], None]) -> str:
    """Search until there is a counterexample or the time is up. Returns the method that it used last."""
    method = ""
    while tally.counterexample is None and time.monotonic() < stop_at:
        examples = _WORST_CASE_EXAMPLES if tally.seeks_worst else _EXAMPLES
        sample(tally, examples, draw.getrandbits(32), targeted=True, stop_at=stop_at)
        method = "targeted Hypothesis search"
        if tally.claim.symbolic and tally.counterexample is None:
            _ask_z3(tally, draw, stop_at)
            method = "Z3, over symbolic times"
        watch(tally)
    return method


def hunt(
    claim: Claim, seed: int, time_limit: float, watch: Callable[[Tally], None] = lambda tally: None, worst: bool = False
) -> Report:
    """Search for a counterexample for `time_limit` seconds. `watch` is called after each batch of cases.

    With `worst` it uses all its time to raise observed ÷ promised, unless that becomes infinite.
    """
    tally = Tally(claim, seeks_worst=worst)
    try:
        with call_time_limit(min(max(time_limit, _LEAST_CALL_SECONDS), DEFAULT_CALL_SECONDS)):
            method = _search(tally, random.Random(seed), tally.started + time_limit, watch)
    except PlannerStuck as stuck:
        if not tally.counterexample and not tally.worst_refutes:
            return report(tally, "unknown", str(stuck))
        method = "targeted Hypothesis search"
    if not tally.counterexample and tally.worst_refutes:
        tally.counterexample = tally.worst
        return report(tally, "refuted", f"the worst case met; {counts(tally)}")
    if tally.counterexample and tally.counterexample.outcome.terms.get("test") == "crash":
        return report(tally, "unknown", f"{tally.counterexample.outcome.story}, which says nothing about the claim")
    if tally.counterexample:
        tally.shrink()
        return report(tally, "refuted", f"a counterexample found by {method}, then shrunk")
    return report(tally, "unknown" if is_vacuous(tally) else "unrefuted", f"time ran out; {counts(tally)}")
