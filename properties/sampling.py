"""Run a claim's check on generated cases, with counts. Seeded, and with no example database."""

import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings, target
from hypothesis.errors import Flaky, Unsatisfiable

from properties.model import Case, Claim, Counterexample
from properties.sketches import shrunk

_SHRINK_SECONDS = 20


class _Refuted(Exception):
    pass


class _OutOfTime(BaseException):
    """Not an Exception, so that Hypothesis lets it through and does not try to shrink it."""


@dataclass
class Tally:
    claim: Claim
    cases: int = 0
    met_premise: int = 0
    closest: float | None = None
    counterexample: Counterexample | None = None
    seconds: float | None = None
    started: float = field(default_factory=time.monotonic)

    def test(self, value: Any) -> float | None:
        """How close the case comes to refuting the claim, or None if it misses the premise."""
        outcome = self.claim.judge(value)
        if self.counterexample is None:
            self.cases, self.met_premise = self.cases + 1, self.met_premise + (outcome is not None)
        if outcome is None:
            return None
        if outcome.refutes:
            self.counterexample = Counterexample(self.claim.id, value, outcome)
            self.seconds = self.seconds or time.monotonic() - self.started
            raise _Refuted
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
    phases = [Phase.generate, *[Phase.target] * targeted, Phase.shrink]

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
        if stop_at is not None and time.monotonic() > min(
            stop_at, tally.started + (tally.seconds or stop_at) + _SHRINK_SECONDS
        ):
            raise _OutOfTime
        closeness = tally.test(value)
        if targeted and closeness is not None:
            target(closeness)

    with suppress(_Refuted, _OutOfTime, Unsatisfiable):
        try:
            run()
        except Flaky:  # A planner with hidden state may not fail twice, but it did fail.
            if tally.counterexample is None:
                raise
