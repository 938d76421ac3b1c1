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
from properties.claim import Case, Claim, Counterexample, NoVerdict, Outcome, PremiseNotMet, Suspicion
from properties.search.even_draws import EVEN_DRAWS
from properties.search.ranges import Ranges, current_ranges
from properties.search.sketches import shrink_case
from properties.search.tried import Tried, map_of

_LEAST_CASES = 4  # In one turn, however slow they are. Hypothesis always begins with the smallest case.
_SHRINK_SECONDS = (3, 20)  # A find is shrunk until the search's time is up, but for at least and at most so long.


class _CounterexampleFound(Exception):
    """Tells Hypothesis that a case fails, so that it starts to shrink it."""


class _OutOfTime(BaseException):
    """Not an Exception, so that Hypothesis lets it through and does not try to shrink it."""


class _Aborted(BaseException):
    """Not an Exception either. Its cause is an error that a smaller case would only repeat."""


def _edge_count(value: object) -> int:
    map = map_of(value)
    return len(map.edges) if map else 0


def _badness(case: Counterexample) -> tuple[float, int]:
    """A higher ratio is worse. At the same ratio, the case with fewer edges is kept, as it is easier to read."""
    return case.outcome.ratio, -_edge_count(case.value)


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
    suspect: Counterexample | None = None  # The smallest case that raised a `Suspicion`.
    tried: Tried = field(default_factory=Tried)
    last_value: Any = None
    case_started: float = 0
    found_within: Ranges = field(default_factory=Ranges)  # Those under which the counterexample was judged.

    @property
    def worst_refutes(self) -> bool:
        return self.worst is not None and self.worst.outcome.refutes

    def count(self, value: Any, outcome: Outcome | NoVerdict) -> None:
        self.cases += 1
        self.tried.add(value, outcome.outcome if isinstance(outcome, Suspicion) else outcome)
        if isinstance(outcome, Outcome):
            self.met_premise += 1
        elif not isinstance(outcome, PremiseNotMet):
            self.undecided += 1
            self.undecided_reason = str(outcome)
        if isinstance(outcome, Suspicion) and (
            not self.suspect or _edge_count(value) < _edge_count(self.suspect.value)
        ):
            self.suspect = Counterexample(self.claim.id, value, outcome.outcome, self.claim.statement)

    def test(self, value: Any) -> float | None:
        """Count a case, and return how close it came. Raises `_CounterexampleFound` if the search is to end with it."""
        self.last_value = value
        self.case_started = time.monotonic()
        outcome = self.claim.attempt(value)
        if self.counterexample is None:
            self.count(value, outcome)
        if isinstance(outcome, NoVerdict):
            return None
        case = Counterexample(self.claim.id, value, outcome, self.claim.statement)
        if outcome.refutes:
            self.seconds = self.seconds or time.monotonic() - self.started
            if not self.seeks_worst or outcome.ratio == math.inf:
                self.counterexample = case
                self.found_within = current_ranges()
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


def sample(
    tally: Tally,
    examples: int,
    random_seed: int,
    stop_at: float = math.inf,
    turn_ends: float = math.inf,
    evenly: bool = False,
    climbing: bool = False,
) -> None:
    """Try so many generated `examples`. The end of its turn stops it, unless it is shrinking a find.

    With `climbing`, Hypothesis varies the worst cases to raise their ratio. That finds no first counterexample sooner.
    Its last failing case is its smallest, and that is the one that `tally` keeps.
    """
    found_at = math.inf
    cases_before = tally.cases

    @seed(random_seed)
    @settings(
        max_examples=examples,
        phases=[Phase.generate, Phase.target, Phase.shrink] if climbing else [Phase.generate, Phase.shrink],
        backend=EVEN_DRAWS if evenly else "hypothesis",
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
        end = min(stop_at, turn_ends) if tally.cases >= cases_before + _LEAST_CASES else stop_at
        if tally.counterexample and stop_at < math.inf:
            found_at = min(found_at, time.monotonic())
            least, most = _SHRINK_SECONDS
            end = min(max(stop_at, found_at + least), found_at + most)
        if time.monotonic() > end:
            raise _OutOfTime
        try:
            closeness = tally.test(value)
        except (PlannerStuck, InputError) as error:
            raise _Aborted from error
        if climbing and closeness is not None:
            target(closeness)

    with suppress(_CounterexampleFound, _OutOfTime, Unsatisfiable):
        try:
            run()
        except Flaky:  # A planner with hidden state may not fail twice, but it did fail.
            if tally.counterexample is None:
                raise
        except _Aborted as aborted:
            raise aborted.__cause__ or aborted from None
