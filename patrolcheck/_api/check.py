"""`check`: the verdict on each claim of the ledger."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from patrolcheck._runtime.arguments import checks_arguments
from patrolcheck._text.display import Printable, Summary, as_subclass, words
from patrolcheck._text.explanations import explanation
from patrolcheck._text.ledger import claim_section, ledger_markdown
from patrolcheck.formats.counterexamples import write_counterexample
from patrolcheck.formats.safe_io.folders import check_folder, write_folder
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.formats.safe_io.writing import save_or_raise_with_result
from properties.catalogue import LEDGER, claim_named
from properties.claim import Report
from properties.ledger import check_claim


class Verdict(Printable, Report):
    """The verdict on one claim. Printing it explains its counterexample, if it has one.

    Attributes:
        claim: The `Claim`.
        verdict: "proved" if a machine checked every step; "by-hand" if some steps are argued only on paper; "unrefuted"
            if no case tried refutes it, which is no proof; "refuted"; "vacuous" if too few cases met its premise; or
            "unknown".
        rests_on: What the verdict rests on, in words.
        cases: How many cases were tried.
        met_premise: How many of them could have refuted the claim.
        closest: The largest observed ÷ promised among them, or None.
        counterexample: The case that refutes the claim, or None.
        seconds: How long it took to find the first counterexample, or None.
        worst: The worst case met by `hunt(..., worst=True)`, or a replayed case that refutes nothing. Otherwise None.
        undecided: How many cases decided nothing, though they may meet the premise.
        suspect: A case that looks like a fault but proves none, such as a node that a long run never visits. Or None.
        ranges: For a hunt, the least and the most `nodes`, `agents`, `travel_time` and `stops_in_a_run` that it tried,
            and its number of `one_way_maps`. Otherwise None.
        interrupted: Whether Ctrl-C ended the hunt.
        case: The `counterexample`, or else the `suspect`, or else the `worst`.
    """

    def summary(self) -> Summary:
        summary: Summary = {"id": self.claim.id, "verdict": self.verdict, "rests_on": self.rests_on}
        summary |= {"cases": self.cases, "met_premise": self.met_premise, "closest": self.closest}
        summary |= {"undecided": self.undecided} | self._what_was_tried()
        summary["statement"] = self.claim.statement
        if case := self.case:
            outcome = case.outcome
            summary |= {"finding": outcome.story, "promised": outcome.promised, "observed": outcome.observed}
        return summary | self._worst_ratio()

    def _what_was_tried(self) -> Summary:
        summary: Summary = {} if self.ranges is None else {"ranges": self.ranges}
        if self.suspect:
            summary["suspect"] = self.suspect.outcome.story
        if self.interrupted:
            summary["interrupted"] = True
        return summary

    def _what_was_tried_in_words(self) -> Summary:
        if not self.ranges:
            return {}
        texts = (" to ".join(map(words, span)) if isinstance(span, list) else span for span in self.ranges.values())
        return {"ranges": [f"{name.replace('_', ' ')} {text}" for name, text in zip(self.ranges, texts, strict=True)]}

    def _worst_ratio(self) -> Summary:
        return {"worst_ratio": round(self.worst.outcome.ratio, 6)} if self.worst else {}

    def _brief(self) -> Summary:
        case = self.case
        if case is None:
            return self.summary() | self._what_was_tried_in_words()
        return {"verdict": self.verdict, "rests_on": self.rests_on} | self._worst_ratio() | explanation(case)


@dataclass(frozen=True)
class Ledger(Printable):
    """The verdicts of one run of `check`.

    Attributes:
        verdicts: A `Verdict` for each claim, in the order asked.
        seed: The seed of the generated cases.
        as_expected: Whether each verdict is the one that its claim expects.
    """

    verdicts: list[Verdict]
    seed: int

    @property
    def as_expected(self) -> bool:
        return all(each.verdict == each.claim.expected for each in self.verdicts)

    def summary(self) -> Summary:
        claims = [
            {**each.summary(), "expected": each.claim.expected, "by_hand": each.claim.steps_by_hand}
            for each in self.verdicts
        ]
        return {"as_expected": self.as_expected, "seed": self.seed, "claims": claims}

    def _brief(self) -> Summary:
        keys = ("id", "verdict", "expected", "met_premise", "cases")
        return {
            "as_expected": self.as_expected,
            "claims": [{key: row[key] for key in keys} for row in self.summary()["claims"]],
        }

    def sections(self) -> dict[str, Summary]:
        """What there is to say of each claim.

        Returns:
            For each claim's id, in order, its texts by heading.
        """
        return {each.claim.id: claim_section(each) for each in self.verdicts}

    def markdown(self) -> str:
        """The ledger as a document.

        Returns:
            The text of claims.md.
        """
        return ledger_markdown(self.verdicts, self.seed)


@checks_arguments
def check(
    claims: Sequence[str] | str | None = None,
    *,
    seed: int = 0,
    out: PathLike | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Ledger:
    """Give a verdict on the paper's claims and on our own: prove each, test it on generated cases, or refute it.

    Args:
        claims: The id of one claim, such as "lemma1", or a list of ids. By default, the whole ledger.
        seed: For the generated cases.
        out: A folder for claims.md, for the proofs' obligations in SMT-LIB, and for any counterexample that was not
            expected.
        progress: Called after each claim with the share that is done, from 0 to 1.

    Returns:
        A `Ledger`. Its `verdicts` has a `Verdict` for each claim, and `as_expected` says whether all are as expected.

    Raises:
        InputError: If an id is unknown, in which case the message lists the known ones, or if `out` cannot be written.
            If saving fails after the work, its `result` holds the answer.

    Example:
        >>> import patrolcheck as pc
        >>> ledger = pc.check("lemma3")
        >>> ledger.verdicts[0].verdict, ledger.as_expected
        ('refuted', True)
    """
    ids = [claims] if isinstance(claims, str) else claims
    chosen = [claim_named(id) for id in ids or LEDGER]
    obligations = {}
    if out is not None:
        steps = [step for claim in chosen if claim.proof for step in claim.proof.theorem().steps]
        obligations = {f"obligations/{step.name}.smt2": step for step in steps}
        check_folder(out, [*obligations, "claims.md"])
    verdicts = []
    for claim in chosen:
        verdicts.append(as_subclass(check_claim(claim, seed), Verdict))
        progress(len(verdicts) / len(chosen))
    ledger = Ledger(verdicts, seed)
    if out is not None:
        files = {name: step.smtlib().encode() for name, step in obligations.items()}
        files["claims.md"] = ledger.markdown().encode()
        write_unexpected = [
            partial(write_counterexample, each.counterexample, Path(out, "counterexamples", each.claim.id))
            for each in verdicts
            if each.counterexample and each.claim.expected != "refuted"
        ]
        save_or_raise_with_result(ledger, partial(write_folder, out, files), *write_unexpected)
    return ledger
