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
from properties.search.sketches import shrink_case

_SHRINK_SECONDS = 20


class _CounterexampleFound(Exception):
    """Tells Hypothesis that a case fails, so that it starts to shrink it."""


class _OutOfTime(BaseException):
    """Not an Exception, so that Hypothesis lets it through and does not try to shrink it."""


class _Aborted(BaseException):
    """Not an Exception either. Its cause is an error that a smaller case would only repeat."""


def _badness(case: Counterexample) -> tuple[float, int]:
    """A higher ratio is worse. At the same ratio, the case with fewer edges is kept, as it is easier to read."""
    subject = getattr(case.value, "problem", case.value)
    map = getattr(subject, "map", subject)
    return case.outcome.ratio, -len(getattr(map, "edges", ()))


@dataclass
class Tally:
    """What a search for a counterexample has seen so far."""

    claim: Claim
    cases: int = 0  # Those tried while shrinking are not counted.
    met_premise: int = 0
    closest: float | None = None  # The highest `Outcome.closeness`.
    counterexample: Counterexample | None = None
    seconds: float | None = None  # Until the first violation.
    started: float = field(default_factory=time.monotonic)
    seeks_worst: bool = False  # Whether to go on after a violation, for as long as a worse one is possible.
    worst: Counterexample | None = None
    undecided: int = 0
    undecided_reason: str = ""  # Why the last of those was not decided.

    @property
    def worst_refutes(self) -> bool:
        return self.worst is not None and self.worst.outcome.refutes

    def test(self, value: Any) -> float | None:
        """Count a case, and return how close it comes to refuting the claim, or None if it decided nothing.

        Raises `_CounterexampleFound` if the search is to end with it.
        """
        outcome = self.claim.attempt(value)
        if self.counterexample is None:
            self.cases += 1
            if isinstance(outcome, Outcome):
                self.met_premise += 1
        if isinstance(outcome, NoVerdict):
            if not isinstance(outcome, PremiseNotMet):
                self.undecided += 1
                self.undecided_reason = str(outcome)
            return None
        case = Counterexample(self.claim.id, value, outcome, self.claim.statement)
        if outcome.refutes:
            self.seconds = self.seconds or time.monotonic() - self.started
            if not self.seeks_worst or outcome.ratio == math.inf:
                self.counterexample = case
                raise _CounterexampleFound
        if self.seeks_worst and (self.worst is None or _badness(case) > _badness(self.worst)):
            self.worst = case
        self.closest = max(self.closest or 0, outcome.closeness)
        return outcome.closeness

    def offer(self, value: Any) -> bool:
        """Count a case, and return whether it is now the counterexample."""
        try:
            self.test(value)
        except _CounterexampleFound:
            return True
        return False

    def shrink(self) -> None:
        if self.counterexample and isinstance(self.counterexample.value, Case):
            self.offer(shrink_case(self.counterexample.value, self.offer))


def sample(tally: Tally, examples: int, random_seed: int, targeted: bool = False, stop_at: float | None = None) -> None:
    """Try so many generated `examples`. If `targeted`, Hypothesis steers towards cases that come close to refuting.

    Hypothesis's last failing case is its smallest, and that is the one that `tally` keeps.
    """
    phases = [Phase.generate, Phase.target, Phase.shrink] if targeted else [Phase.generate, Phase.shrink]
    found_at = math.inf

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
        if tally.counterexample:
            found_at = min(found_at, time.monotonic())
        if stop_at is not None and time.monotonic() > min(stop_at, found_at + _SHRINK_SECONDS):
            raise _OutOfTime
        try:
            closeness = tally.test(value)
        except (PlannerStuck, InputError) as error:
            raise _Aborted from error
        if targeted and closeness is not None:
            target(closeness)

    with suppress(_CounterexampleFound, _OutOfTime, Unsatisfiable):
        try:
            run()
        except Flaky:  # A planner with hidden state may not fail twice, but it did fail.
            if tally.counterexample is None:
                raise
        except _Aborted as aborted:
            raise aborted.__cause__ or aborted from None
