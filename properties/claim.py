"""A claim, the cases that it is checked on, and what a check finds."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Literal, NamedTuple

from hypothesis.strategies import SearchStrategy

from impl.algorithms.algorithm1_discretize import Discretized, discretize
from impl.model.features import PAPER_FEATURES, TIME_AVERAGE, Features, require_support
from impl.model.maps import Map
from impl.model.problem import Problem, features_of
from impl.model.schedule import Schedule, unroll
from impl.model.strategy import Strategy
from impl.numeric.costs import Cost, Irrational
from impl.planning.faults import PlannerError, PlannerStuck
from verify.proofs.kernel import Fact
from verify.proofs.reading import Run

VerdictName = Literal["proved", "by-hand", "proved-bounded", "unrefuted", "refuted", "vacuous", "unknown"]


@dataclass(frozen=True)
class Case:
    """A recurrent strategy, the step to discretize it with, and for how many periods to follow it."""

    problem: Problem
    schedule: Schedule
    step: Fraction
    periods: int = 8

    @cached_property
    def original(self) -> Strategy:
        return unroll(self.schedule, self.periods * self.schedule.period)

    @cached_property
    def run(self) -> Discretized:
        return discretize(self.original, self.step)


@dataclass(frozen=True)
class Outcome:
    """The claim promised at most `promised`, and is refuted if `observed` is more. `story` says of what.

    `node` and `instant` locate the violation. A claim about a planner adds what the planner did (`patrol`),
    and perhaps a schedule that does better (`rival`).
    """

    promised: Cost
    observed: Cost
    story: str = ""
    node: str | None = None
    instant: Fraction | None = None
    patrol: Strategy | Schedule | None = field(default=None, repr=False)
    rival: Schedule | None = field(default=None, repr=False)
    terms: dict[str, Any] = field(default_factory=dict, repr=False)  # What `replay` needs to redo the comparison.

    def __post_init__(self) -> None:
        """A user's check may give plain numbers."""
        for name in ("promised", "observed"):
            value = getattr(self, name)
            if not isinstance(value, Fraction | Irrational) and not math.isinf(value):
                object.__setattr__(self, name, Fraction(int(value) if value == int(value) else str(value)))

    @property
    def refutes(self) -> bool:
        return self.observed > self.promised

    @property
    def closeness(self) -> float:
        """The ratio, as a number that hunts can try to raise."""
        return 2.0 if self.ratio == math.inf else self.ratio

    @property
    def ratio(self) -> float:
        """observed ÷ promised."""
        if self.promised in (0, math.inf) or self.observed == math.inf:
            return math.inf if self.refutes else 0.0
        return float(self.observed) / float(self.promised)


def faults(found: list[str]) -> Outcome:
    """For a claim that is no inequality: it promised no faults."""
    return Outcome(Fraction(0), Fraction(len(found)), found[0] if found else "")


def failed_to_run(error: PlannerError) -> Outcome:
    return Outcome(Fraction(0), Fraction(1), str(error), terms={"test": "runs"})


class NoVerdict(Exception):
    """A check decided nothing. The message says why."""


class PremiseNotMet(NoVerdict):
    """There was nothing to decide."""


Subject = Case | Problem | Schedule | Strategy | Map


class MachineProof(NamedTuple):
    """A theorem, and how to read a generated case as a run that it speaks of. That gives None if it does not."""

    theorem: Callable[[], Fact]
    run: Callable[[Case], Run | None]

    def obligations(self) -> list[Any]:
        return list(self.theorem().steps)


@dataclass(frozen=True)
class Claim:
    """`check` takes what `generator` makes: a `Map`, a `Problem`, a `Strategy`, a `Schedule` or a `Case`.

    It returns an `Outcome` or a bool, or None if the case does not meet the claim's premise.

    `by_hand` is one text or several. `obligations` gives the steps of the proof that Z3 checks, by default those of
    `proof`, and may be passed in its position. A hunt uses none of the three.
    """

    id: str
    statement: str
    generator: SearchStrategy[Any]
    check: Callable[[Any], Outcome | bool | None]
    expected: VerdictName = "unrefuted"
    printed: str = ""  # What the paper says, in its own formulas.
    survives: str = ""  # For a refuted claim, the corrected form.
    witness: Callable[[], Any] | None = None
    proof: MachineProof | None = None
    by_hand: str | tuple[str, ...] = ()  # The steps of its proof that no machine checks.
    symbolic: bool = False  # Whether `properties.search.patterns` can search for a counterexample with Z3.
    examples: int = 150
    objectives: tuple[str, ...] = ()  # The objectives that it speaks of, if not all.
    obligations: Callable[[], list[Any]] | None = field(default=None, kw_only=True, repr=False)
    # A user's claim was written for the features of its day, so one that comes later must be asked for by name.
    supports: Features = field(default=PAPER_FEATURES | {TIME_AVERAGE}, kw_only=True)
    is_built_in: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if callable(self.proof):
            object.__setattr__(self, "obligations", self.proof)
            object.__setattr__(self, "proof", None)
        elif isinstance(self.proof, MachineProof) and self.obligations is None:
            object.__setattr__(self, "obligations", self.proof.obligations)

    @property
    def steps_by_hand(self) -> list[str]:
        steps = [self.by_hand] if isinstance(self.by_hand, str) else self.by_hand
        return [step for step in steps if step]

    def judge(self, value: Any) -> Outcome | None:
        result = self.attempt(value)
        return result if isinstance(result, Outcome) else None

    def attempt(self, value: Any) -> Outcome | NoVerdict:
        require_support(f"claim {self.id}", frozenset(self.supports), _features_in(value))
        try:
            result = self.check(value)
        except NoVerdict as reason:
            return reason
        except PlannerError as error:
            return failed_to_run(error)
        except PlannerStuck:
            raise
        except Exception as error:
            if self.is_built_in:
                raise
            if isinstance(error, AssertionError):
                return faults([f"your check failed: {error}"])
            return Outcome(Fraction(0), Fraction(1), f"your check raised {error!r}", terms={"test": "crash"})
        if result is None:
            return PremiseNotMet(f"this case does not meet the premise of {self.id}")
        return result if isinstance(result, Outcome) else faults([] if result else ["the check returned False"])


@dataclass(frozen=True)
class BuiltInClaim(Claim):
    """One of ours. It must list the features that it supports, and an error in its check is no finding."""

    supports: Features = field(kw_only=True)
    is_built_in: ClassVar[bool] = True


def _features_in(value: object) -> Features:
    if isinstance(value, Case):
        return value.problem.features
    if isinstance(value, Problem):
        return value.features
    if isinstance(value, Strategy | Schedule):
        return features_of(value.map)
    return features_of(value) if isinstance(value, Map) else frozenset()


@dataclass(frozen=True)
class Counterexample:
    claim: str
    value: Subject
    outcome: Outcome
    statement: str = ""


@dataclass(frozen=True)
class Report:
    """`cases` were tried, and `met_premise` of them could have refuted the claim."""

    claim: Claim = field(repr=False)
    verdict: VerdictName
    rests_on: str
    cases: int = 0
    met_premise: int = 0
    closest: float | None = None  # The largest observed ÷ promised.
    counterexample: Counterexample | None = field(default=None, repr=False)
    seconds: float | None = None  # Until the first counterexample.
    worst: Counterexample | None = field(default=None, repr=False)  # For a hunt that went on, refuting or not.
