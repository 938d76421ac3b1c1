"""The errors that a failed assertion about a claim raises."""

from impl.numeric.costs import cost_text
from properties.claim import Counterexample


class Refuted(AssertionError):
    """An assertion of `patrolcheck.testing` met a case in which its claim is false.

    Attributes:
        counterexample: That case, with the claim's id and what was promised and observed.
    """

    def __init__(self, counterexample: Counterexample) -> None:
        outcome = counterexample.outcome
        figures = f"promised at most {cost_text(outcome.promised)}, observed {cost_text(outcome.observed)}"
        message = f"{counterexample.claim} is refuted: {outcome.story} ({figures})"
        if counterexample.statement:
            message += f". The claim was: {counterexample.statement}"
        super().__init__(message)
        self.counterexample = counterexample


class Suspected(AssertionError):
    """An assertion met a case that looks like a fault, but proves none. `counterexample` holds it."""

    def __init__(self, suspect: Counterexample) -> None:
        super().__init__(f"{suspect.claim} decided nothing: {suspect.outcome.story}")
        self.counterexample = suspect
