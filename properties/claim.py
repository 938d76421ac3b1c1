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
    """A recurrent strategy, and how to discretize it.

    Attributes:
        problem: The map, the team and the objective.
        schedule: The recurrent strategy.
        step: The step to discretize it with.
        periods: For how many periods to follow it.
        original: The schedule as a log of that many periods.
        run: What Algorithm 1 makes of `original`.
    """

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
    """What a check found on one case. The claim is refuted if `observed` is more than `promised`.

    Attributes:
        promised: The most that the claim allows.
        observed: What the case gave.
        story: What the two numbers measure, in words.
        node: Where the violation is, if it has a place.
        instant: When it is, if it has a time.
        patrol: For a claim about a planner, what the planner did.
        rival: For such a claim, a schedule that does better, if there is one.
        terms: What `replay` needs to redo the comparison.

    Example:
        >>> from patrolcheck.claims import Outcome
        >>> outcome = Outcome(promised=4, observed=5, story="the worst idleness")
        >>> outcome.refutes, outcome.ratio
        (True, 1.25)
    """

    promised: Cost
    observed: Cost
    story: str = ""
    node: str | None = None
    instant: Fraction | None = None
    patrol: Strategy | Schedule | None = field(default=None, repr=False)
    rival: Schedule | None = field(default=None, repr=False)
    terms: dict[str, Any] = field(default_factory=dict, repr=False)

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


class Suspicion(NoVerdict):
    """What the check saw looks like a fault, but proves none. `outcome` holds it, and refutes nothing."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome.story)
        self.outcome = outcome


Subject = Case | Problem | Schedule | Strategy | Map


class MachineProof(NamedTuple):
    """A theorem, and how to read a generated case as a run that it speaks of. That gives None if it does not."""

    theorem: Callable[[], Fact]
    run: Callable[[Case], Run | None]
    cases: SearchStrategy[Case] | None = None  # On which the premises are tried, if not the claim's own.
    examples: int = 25

    def obligations(self) -> list[Any]:
        return list(self.theorem().steps)


@dataclass(frozen=True)
class Claim:
    """A statement, a generator of cases, and a check of one case. A hunt uses no `proof`, `by_hand` or `obligations`.

    Attributes:
        id: A short name, which also names the folder of a counterexample.
        statement: What is claimed, in words.
        generator: A Hypothesis strategy that makes a `Map`, a `Problem`, a `Strategy`, a `Schedule` or a `Case`.
        check: Takes what `generator` makes. It returns an `Outcome` or a bool, or None if the case does not meet the
            claim's premise.
        expected: The verdict that `patrolcheck.check` should reach.
        printed: What the paper says, in its own formulas.
        survives: For a refuted claim, the corrected form.
        witness: For a refuted claim, a function that gives a stored counterexample.
        proof: A theorem for Z3 to check, and how to read a case as a run that it speaks of.
        by_hand: The steps of its proof that no machine checks, as one text or several.
        symbolic: Whether `properties.search.patterns` can search for a counterexample with Z3.
        examples: How many generated cases the ledger tries.
        objectives: The objectives that it speaks of, if not all.
        obligations: A function that gives the steps that Z3 checks, by default those of `proof`. It may be passed in
            the position of `proof`.
        supports: The features that a case may have. By default these are "deadlines", "importance", "one-way", "sum"
            and "time-average". A case with any other is refused.

    Example:
        >>> from patrolcheck import example, generators
        >>> from patrolcheck.claims import Claim
        >>> claim = Claim("small", "A map has under 3 nodes.", generators.maps(), lambda map: len(map.nodes) < 3)
        >>> claim.judge(example("depot")).refutes
        True
    """

    id: str
    statement: str
    generator: SearchStrategy[Any]
    check: Callable[[Any], Outcome | bool | None]
    expected: VerdictName = "unrefuted"
    printed: str = ""
    survives: str = ""
    witness: Callable[[], Any] | None = None
    proof: MachineProof | None = None
    by_hand: str | tuple[str, ...] = ()
    symbolic: bool = False
    examples: int = 150
    objectives: tuple[str, ...] = ()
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
        """Check one case, as `attempt` does, but drop the reason if nothing is decided.

        Args:
            value: A case of the kind that `generator` makes.

        Returns:
            The `Outcome`, or None if the check decided nothing.

        Raises:
            InputError: If the case has a feature that is not in `supports`.
            TimeoutError: If a planner does not return in time.
        """
        result = self.attempt(value)
        return result if isinstance(result, Outcome) else None

    def attempt(self, value: Any) -> Outcome | NoVerdict:
        """Check one case. An exception in your check or your planner refutes the claim, as an illegal move does.

        Args:
            value: A case of the kind that `generator` makes.

        Returns:
            The `Outcome`, or a `NoVerdict` that says why the check decided nothing.

        Raises:
            InputError: If the case has a feature that is not in `supports`.
            TimeoutError: If a planner does not return in time.
        """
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
    undecided: int = field(default=0, kw_only=True)  # Cases that may meet the premise, but were not decided.
    suspect: Counterexample | None = field(default=None, kw_only=True, repr=False)
    ranges: dict[str, Any] | None = field(default=None, kw_only=True, repr=False)  # Of the cases that a hunt tried.
    interrupted: bool = field(default=False, kw_only=True, repr=False)

    @property
    def case(self) -> Counterexample | None:
        """The one to show and to save."""
        return self.counterexample or self.suspect or self.worst
