"""The error that a failed assertion about a claim raises."""

from impl.numeric.costs import cost_text
from properties.claim import Counterexample


class Refuted(AssertionError):
    def __init__(self, counterexample: Counterexample) -> None:
        outcome = counterexample.outcome
        figures = f"promised at most {cost_text(outcome.promised)}, observed {cost_text(outcome.observed)}"
        claimed = f". The claim was: {counterexample.statement}" * bool(counterexample.statement)
        super().__init__(f"{counterexample.claim} is refuted: {outcome.story} ({figures}){claimed}")
        self.counterexample = counterexample
