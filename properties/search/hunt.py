"""Look for a counterexample from scratch: targeted Hypothesis search and Z3 take turns. No witness is consulted."""

import random
import time
from collections.abc import Callable
from fractions import Fraction

from impl.planning.faults import DEFAULT_CALL_SECONDS, PlannerStuck, call_time_limit
from properties.claim import Claim, Report
from properties.search.patterns import BOUNDS, candidate
from properties.search.reporting import counts, is_vacuous, report
from properties.search.sampling import Tally, sample

_EXAMPLES = 200
_CLIMBING_EXAMPLES = 600  # Hypothesis spends the second half of a batch on climbing.
_PATTERNS = 60
_LEAST_PATIENCE = 2  # Seconds for one call of a planner, however short the hunt.


def _ask_z3(tally: Tally, draw: random.Random, stop_at: float) -> None:
    bound = BOUNDS[tally.claim.id]
    for _ in range(_PATTERNS):
        # Where nothing should pass the bound, ask for closer and closer approaches to it as well.
        share = (
            Fraction(1)
            if not bound.corrected or draw.random() < 0.3
            else Fraction(int(64 + 192 * (tally.closest or 0)), 256)
        )
        if time.monotonic() > stop_at or ((case := candidate(bound, draw, share)) and tally.offer(case)):
            return


def _search(tally: Tally, draw: random.Random, stop_at: float, watch: Callable[[Tally], None]) -> str:
    """Returns the method that it used last."""
    method = ""
    while tally.counterexample is None and time.monotonic() < stop_at:
        examples = _CLIMBING_EXAMPLES if tally.going_on else _EXAMPLES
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
    """With `worst` it uses all its time to raise observed ÷ promised, unless that becomes infinite."""
    tally = Tally(claim, going_on=worst)
    try:
        with call_time_limit(min(max(time_limit, _LEAST_PATIENCE), DEFAULT_CALL_SECONDS)):
            method = _search(tally, random.Random(seed), tally.started + time_limit, watch)
    except PlannerStuck as stuck:
        if not (tally.counterexample or (tally.worst and tally.worst.outcome.refutes)):
            return report(tally, "unknown", str(stuck))
        method = "targeted Hypothesis search"
    if not tally.counterexample and tally.worst and tally.worst.outcome.refutes:
        tally.counterexample = tally.worst
        return report(tally, "refuted", f"the worst case met; {counts(tally)}")
    if tally.counterexample and tally.counterexample.outcome.terms.get("test") == "crash":
        return report(tally, "unknown", f"{tally.counterexample.outcome.story}, which says nothing about the claim")
    if tally.counterexample:
        tally.shrink()
        return report(tally, "refuted", f"a counterexample found by {method}, then shrunk")
    return report(tally, "unknown" if is_vacuous(tally) else "unrefuted", f"time ran out; {counts(tally)}")
