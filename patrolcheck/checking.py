"""The claims as public functions: check the ledger, hunt for a counterexample, and replay one."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from traceback import walk_tb

from hypothesis.errors import InvalidArgument

from impl.errors import InputError, quoted
from impl.exact import Number, positive
from patrolcheck.display import Shown, Summary, markdown_table, plain, recast
from patrolcheck.explanations import explanation
from patrolcheck.formats.counterexamples import write_counterexample
from patrolcheck.formats.files import PathLike, blaming
from patrolcheck.formats.folders import check_folder, write_folder
from patrolcheck.formats.names import COUNTEREXAMPLE_FILES
from patrolcheck.formats.writing import keep
from patrolcheck.user_files import USER_PREFIX, load_file
from properties import hunt as hunts
from properties.claims import LEDGER, claim_named
from properties.ledger import check_claim
from properties.model import Claim, Report
from properties.sampling import Tally
from verify.proofs.kernel import Fact
from verify.proofs.reading import as_text as formula

_LONGEST_FORMULA = 600


def _formula_of(premise: Fact) -> str:
    """That of Algorithm 1 is the trace of running its code, which says less than the code does."""
    return f" `{text}`" if len(text := formula(premise)) <= _LONGEST_FORMULA else ""


class Verdict(Shown, Report):
    def summary(self) -> Summary:
        summary: Summary = {"id": self.claim.id, "verdict": self.verdict, "rests_on": self.rests_on}
        summary |= {"cases": self.cases, "met_premise": self.met_premise, "closest": self.closest}
        summary["statement"] = self.claim.statement
        if case := self.counterexample or self.worst:
            outcome = case.outcome
            summary |= {"finding": outcome.story, "promised": outcome.promised, "observed": outcome.observed}
        return summary | self._worst_ratio()

    def _worst_ratio(self) -> Summary:
        return {"worst_ratio": round(self.worst.outcome.ratio, 6)} if self.worst else {}

    def _brief(self) -> Summary:
        head, case = {"verdict": self.verdict, "rests_on": self.rests_on}, self.counterexample or self.worst
        return head | self._worst_ratio() | explanation(case) if case else self.summary()


@dataclass(frozen=True)
class Ledger(Shown):
    verdicts: list[Verdict]
    seed: int

    @property
    def as_expected(self) -> bool:
        return all(each.verdict == each.claim.expected for each in self.verdicts)

    def _tally(self) -> str:
        """Such as "9 proved, 9 refuted"."""
        counts = Counter(each.verdict for each in self.verdicts)
        return ", ".join(f"{count} {verdict}" for verdict, count in counts.items())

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
        """What to say of each claim, in order."""
        sections = {}
        for each in self.verdicts:
            claim, found = each.claim, each.counterexample
            facts = {
                "Verdict": each.verdict,
                "As printed": claim.printed,
                "The reading tested": claim.statement,
                "Rests on": each.rests_on,
                "By hand": "; ".join(claim.steps_by_hand),
                "Formally": claim.proof and f"`{formula(claim.proof.theorem())}`",
                "From the premises": claim.proof
                and ", ".join(f"`{fact.name}`" for fact in claim.proof.theorem().premises),
            }
            if found:
                figures = f"{plain(found.outcome.observed)} against {plain(found.outcome.promised)}"
                facts["The witness"] = f"{found.outcome.story}: {figures}"
            sections[claim.id] = {
                key: text for key, text in (facts | {"What survives": claim.survives}).items() if text
            }
        return sections

    def markdown(self) -> str:
        head = (
            "# The claims of arXiv 2509.11640\n\n"
            f"Rebuilt by `patrolcheck check --seed {self.seed}`. The paper's idea is sound: every strategy has a "
            "recurrent one that costs little more. Its theorems promise an ε that is linear in the step D, and read "
            "so, Theorem 1 and Corollary 1 hold for positive costs and deadlines. What fails is the formula for ε "
            "in their proof, Lemmas 2 to 5, and Algorithm 2 taken literally. Each has a corrected form.\n\n"
            "`proved` means that a machine checked every step. `by-hand` means that the steps listed under it are "
            "argued only in `docs/proofs.md` or `docs/bounds.md`, which also give the notation.\n"
        )
        table = markdown_table([{"claim": each.claim.id, "verdict": each.verdict} for each in self.verdicts])
        parts = [
            f"## {id}\n\n" + "".join(f"- **{key}:** {text}\n" for key, text in facts.items())
            for id, facts in self.sections().items()
        ]
        proofs = [each.claim.proof for each in self.verdicts if each.claim.proof]
        premises = {fact.name: fact for proof in proofs for fact in proof.theorem().premises}
        listed = "".join(f"- **{name}:** {fact.meaning}{_formula_of(fact)}\n" for name, fact in premises.items())
        return "\n".join(
            [head, table, *parts, *[f"## The premises\n\nTime is in steps, so D = 1.\n\n{listed}"] * bool(listed)]
        )


def check(
    claims: Sequence[str] | str | None = None,
    *,
    seed: int = 0,
    out: PathLike | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Ledger:
    """The verdict on each claim, by default all of the paper's. `out` gets claims.md and the SMT-LIB obligations."""
    chosen = [claim_named(id) for id in ([claims] if isinstance(claims, str) else claims or LEDGER)]
    obligations = {
        f"obligations/{each.name}.smt2": each
        for claim in chosen
        if claim.proof and out is not None
        for each in claim.proof.theorem().steps
    }
    if out is not None:
        check_folder(out, [*obligations, "claims.md"])
    verdicts = []
    for claim in chosen:
        verdicts.append(recast(check_claim(claim, seed), Verdict))
        progress(len(verdicts) / len(chosen))
    ledger = Ledger(verdicts, seed)
    if out is not None:
        files = {name: each.smtlib().encode() for name, each in obligations.items()}
        surprises = (
            partial(write_counterexample, each.counterexample, Path(out, "counterexamples", each.claim.id))
            for each in verdicts
            if each.counterexample and each.claim.expected != "refuted"
        )
        keep(ledger, partial(write_folder, out, files | {"claims.md": ledger.markdown().encode()}), *surprises)
    return ledger


def load_claim(claim: Claim | str) -> Claim:
    """A claim, the id of a known one, or FILE.py:NAME. Naming a file runs it, as importing it would."""
    if isinstance(claim, Claim):
        return claim
    file, _, name = claim.rpartition(":")
    if not file.endswith(".py"):
        if claim.endswith(".py"):
            raise InputError(f"{claim}: name the claim in it too, as {claim}:NAME")
        return claim_named(claim)
    module = load_file(file)
    with blaming(file):
        if not isinstance(found := getattr(module, name, None), Claim):
            defined = [key for key, value in vars(module).items() if isinstance(value, Claim)]
            raise InputError(
                f"{quoted(name)} is not a claim (the file has {', '.join(defined) or 'none'}). "
                "For a planner, write for example: claim = patrolcheck.claims.within_factor(planner, 2)"
            )
    return found


def hunt(
    claim: Claim | str,
    *,
    seed: int = 0,
    time_limit: Number = 60,
    out: PathLike | None = None,
    watch: Callable[[Tally], None] = lambda tally: None,
    worst: bool = False,
) -> Verdict:
    """Search for a counterexample from scratch, and save it in `out`. Finding none is `unrefuted`, never a proof.

    With `worst`, go on to raise observed ÷ promised, and save the worst case met even if it refutes nothing.
    """
    chosen, seconds = load_claim(claim), float(positive(time_limit, "--time-limit"))
    if out is not None:
        check_folder(out, COUNTEREXAMPLE_FILES)
    try:
        verdict = recast(hunts.hunt(chosen, seed, seconds, watch, worst), Verdict)
    except Exception as error:
        # Faults in a user's check or planner are findings by now, so one from their file came from the generator.
        modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_tb(error.__traceback__))
        if isinstance(error, InvalidArgument) or any(name.startswith(USER_PREFIX) for name in modules):
            raise InputError(f"the generator of your claim raised {error!r}") from error
        raise
    if (case := verdict.counterexample or verdict.worst) and out is not None:
        keep(verdict, partial(write_counterexample, case, out))
    return verdict
