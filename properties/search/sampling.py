"""Run a claim's check on generated cases, with counts. Seeded, and with no example database."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings, target
from hypothesis.errors import Flaky, Unsatisfiable

from impl.errors import InputError
from impl.planning.faults import PlannerStuck
from properties.claim import Case, Claim, Counterexample, NoVerdict, Outcome, PremiseNotMet
from properties.search.sketches import shrunk

_SHRINK_SECONDS = 20


class _Refuted(Exception):
    pass


class _OutOfTime(BaseException):
    """Not an Exception, so that Hypothesis lets it through and does not try to shrink it."""


class _Aborted(BaseException):
    """Likewise. Its cause is an error that a smaller case would only repeat."""


def _badness(case: Counterexample) -> tuple[float, int]:
    """Of two cases that are as bad, the one with fewer edges is the easier to read."""
    subject = getattr(case.value, "problem", case.value)
    return case.outcome.ratio, -len(getattr(getattr(subject, "map", subject), "edges", ()))


@dataclass
class Tally:
    claim: Claim
    cases: int = 0
    met_premise: int = 0
    closest: float | None = None
    counterexample: Counterexample | None = None
    seconds: float | None = None
    started: float = field(default_factory=time.monotonic)
    going_on: bool = False  # Past a violation, for as long as a worse one is possible.
    worst: Counterexample | None = None
    undecided: int = 0
    reason: str = ""  # Why the last of those was not decided.

    def test(self, value: Any) -> float | None:
        """How close the case comes to refuting the claim, or None if nothing was decided."""
        outcome = self.claim.attempt(value)
        if self.counterexample is None:
            self.cases, self.met_premise = self.cases + 1, self.met_premise + isinstance(outcome, Outcome)
        if isinstance(outcome, NoVerdict):
            if not isinstance(outcome, PremiseNotMet):
                self.undecided, self.reason = self.undecided + 1, str(outcome)
            return None
        case = Counterexample(self.claim.id, value, outcome, self.claim.statement)
        if outcome.refutes:
            self.seconds = self.seconds or time.monotonic() - self.started
            if not self.going_on or outcome.ratio == math.inf:
                self.counterexample = case
                raise _Refuted
        if self.going_on and (self.worst is None or _badness(case) > _badness(self.worst)):
            self.worst = case
        self.closest = max(self.closest or 0, outcome.closeness)
        return outcome.closeness

    def offer(self, value: Any) -> bool:
        """Whether the case refutes the claim."""
        try:
            self.test(value)
        except _Refuted:
            return True
        return False

    def shrink(self) -> None:
        if self.counterexample and isinstance(self.counterexample.value, Case):
            self.offer(shrunk(self.counterexample.value, self.offer))


def sample(tally: Tally, examples: int, random_seed: int, targeted: bool = False, stop_at: float | None = None) -> None:
    """Hypothesis's last failing case is its smallest, and that is the one that `tally` keeps."""
    phases, found_at = [Phase.generate, *[Phase.target] * targeted, Phase.shrink], math.inf

    @seed(random_seed)
    @settings(
        max_examples=examples,
        phases=phases,
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        print_blob=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @given(tally.claim.generator)
    def run(value: Any) -> None:
        nonlocal found_at
        found_at = min(found_at, time.monotonic()) if tally.counterexample else found_at
        if stop_at is not None and time.monotonic() > min(stop_at, found_at + _SHRINK_SECONDS):
            raise _OutOfTime
        try:
            closeness = tally.test(value)
        except (PlannerStuck, InputError) as error:
            raise _Aborted from error
        if targeted and closeness is not None:
            target(closeness)

    with suppress(_Refuted, _OutOfTime, Unsatisfiable):
        try:
            run()
        except Flaky:  # A planner with hidden state may not fail twice, but it did fail.
            if tally.counterexample is None:
                raise
        except _Aborted as aborted:
            raise aborted.__cause__ or aborted from None
