"""The claims as public functions: check the ledger, hunt for a counterexample, and replay one."""

import importlib.util
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from traceback import walk_tb

from hypothesis.errors import InvalidArgument

from impl.errors import InputError, quoted
from impl.exact import Number, positive
from impl.problem import Problem
from impl.schedule import Schedule
from patrolcheck.display import Shown, Summary, as_html, as_text, markdown_table, plain, recast
from patrolcheck.explanations import explanation
from patrolcheck.formats.counterexamples import Stored, read_counterexample, write_counterexample
from patrolcheck.formats.files import PathLike, blaming, check_size, warn, write_folder
from properties import hunt as hunts
from properties.claims import KNOWN, LEDGER, claim_named
from properties.conjecture import CYCLIC_OPTIMAL, against_cyclic
from properties.ledger import check_claim
from properties.model import Claim, Counterexample, Outcome, Report
from properties.planner_claims import TESTS, judged
from properties.sampling import Tally

_USER_PREFIX = "patrolcheck_user_"


class Verdict(Shown, Report):
    def summary(self) -> Summary:
        summary: Summary = {"id": self.claim.id, "verdict": self.verdict, "rests_on": self.rests_on}
        summary |= {"cases": self.cases, "met_premise": self.met_premise, "closest": self.closest}
        if self.counterexample:
            outcome = self.counterexample.outcome
            summary |= {"finding": outcome.story, "promised": outcome.promised, "observed": outcome.observed}
        return summary

    def _explained(self) -> Summary:
        head = {"verdict": self.verdict, "rests_on": self.rests_on}
        return head | explanation(self.counterexample) if self.counterexample else self.summary()

    def __str__(self) -> str:
        return as_text(self._explained())

    def _repr_html_(self) -> str:
        return as_html(self._explained())


@dataclass(frozen=True)
class Ledger(Shown):
    verdicts: list[Verdict]
    seed: int

    @property
    def as_expected(self) -> bool:
        return all(each.verdict == each.claim.expected for each in self.verdicts)

    def _tally(self) -> str:
        """Such as "8 proved, 9 refuted"."""
        counts = Counter(each.verdict for each in self.verdicts)
        return ", ".join(f"{count} {verdict}" for verdict, count in counts.items())

    def summary(self) -> Summary:
        claims = [
            {**each.summary(), "expected": each.claim.expected, "statement": each.claim.statement}
            for each in self.verdicts
        ]
        return {"as_expected": self.as_expected, "seed": self.seed, "claims": claims}

    def _brief(self) -> Summary:
        keys = ("id", "verdict", "expected", "met_premise", "cases")
        return {
            "as_expected": self.as_expected,
            "claims": [{key: row[key] for key in keys} for row in self.summary()["claims"]],
        }

    def __str__(self) -> str:
        return as_text(self._brief())

    def _repr_html_(self) -> str:
        return as_html(self._brief())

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
            }
            if found:
                figures = f": {plain(found.outcome.observed)} against {plain(found.outcome.promised)}"
                facts["The witness"] = found.outcome.story + figures * (
                    found.outcome.story.startswith(("the cost ", "the idle", "the node's"))
                )
            sections[claim.id] = {
                key: text for key, text in (facts | {"What survives": claim.survives}).items() if text
            }
        return sections

    def markdown(self) -> str:
        head = (
            "# The claims of arXiv 2509.11640\n\n"
            f"Rebuilt by `patrolcheck check --seed {self.seed}`. The paper's idea is sound: every "
            "strategy has a recurrent "
            "one that costs little more. Several statements fail as printed, and each has a corrected form. "
            "`docs/proofs.md` gives the notation and the full arguments.\n"
        )
        table = markdown_table([{"claim": each.claim.id, "verdict": each.verdict} for each in self.verdicts])
        parts = [
            f"## {id}\n\n" + "".join(f"- **{key}:** {text}\n" for key, text in facts.items())
            for id, facts in self.sections().items()
        ]
        return "\n".join([head, table, *parts])


def check(
    claims: Sequence[str] | str | None = None,
    *,
    seed: int = 0,
    out: PathLike | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Ledger:
    """The verdict on each claim, by default all of the paper's. `out` gets claims.md and the SMT-LIB obligations."""
    chosen = [claim_named(id) for id in ([claims] if isinstance(claims, str) else claims or LEDGER)]
    verdicts = []
    for claim in chosen:
        verdicts.append(recast(check_claim(claim, seed), Verdict))
        progress(len(verdicts) / len(chosen))
    ledger = Ledger(verdicts, seed)
    if out is not None:
        obligations = {each.name: each for claim in chosen if claim.obligations for each in claim.obligations()}
        files: dict[str, bytes | None] = {
            f"obligations/{name}.smt2": each.smtlib().encode() for name, each in obligations.items()
        }
        write_folder(out, files | {"claims.md": ledger.markdown().encode()})
        for verdict in verdicts:
            if verdict.counterexample and verdict.claim.expected != "refuted":
                write_counterexample(verdict.counterexample, Path(out, "counterexamples", verdict.claim.id))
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
    with blaming(file):
        check_size(file, 2**24)
        specification = importlib.util.spec_from_file_location(_USER_PREFIX + Path(file).stem, file)
        assert specification and specification.loader
        module = sys.modules[specification.name] = importlib.util.module_from_spec(specification)
        sys.path.append(str(Path(file).resolve().parent))
        try:
            specification.loader.exec_module(module)
        except (Exception, SystemExit) as error:
            raise InputError(f"your file raised {error!r} while it was loading") from error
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
) -> Verdict:
    """Search for a counterexample from scratch, and save it in `out`. Finding none is `unrefuted`, never a proof."""
    chosen, seconds = load_claim(claim), float(positive(time_limit, "--time-limit"))
    try:
        verdict = recast(hunts.hunt(chosen, seed, seconds, watch), Verdict)
    except Exception as error:
        # Faults in a user's check or planner are findings by now, so one from their file came from the generator.
        modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_tb(error.__traceback__))
        if isinstance(error, InvalidArgument) or any(name.startswith(_USER_PREFIX) for name in modules):
            raise InputError(f"the generator of your claim raised {error!r}") from error
        raise
    if verdict.counterexample and out is not None:
        write_counterexample(verdict.counterexample, out)
    return verdict


def _rejudged(stored: Stored, claim: Claim | str | None) -> tuple[Claim, Outcome | None]:
    terms = stored.document.get("terms")
    test = str(terms.get("test")) if isinstance(terms, dict) else ""
    if claim is None and isinstance(stored.value, Problem) and test in (*TESTS, CYCLIC_OPTIMAL.id):
        if stored.patrol is None or (stored.rival is None and test in ("within-factor", "meets-deadlines")):
            raise InputError("schedule.json, strategy.csv or better.json is missing from the folder")
        if test == CYCLIC_OPTIMAL.id and isinstance(stored.patrol, Schedule):
            return CYCLIC_OPTIMAL, against_cyclic(stored.value, stored.patrol)
        outcome = judged(test, stored.value, stored.patrol, stored.rival, str(dict(terms or {}).get("factor", 1)))
        return Claim(stored.claim, "", CYCLIC_OPTIMAL.generator, lambda _: outcome), outcome
    if claim is None and stored.claim not in KNOWN:
        raise InputError(
            f"claim {quoted(stored.claim)} is none of {', '.join(KNOWN)}. If it is your own, pass "
            "--claim FILE.py:NAME: "
            "a folder never runs code by itself"
        )
    known = load_claim(stored.claim if claim is None else claim)
    if known.id in LEDGER and isinstance(stored.value, Problem | Schedule):
        raise InputError(f"claim {known.id} needs a schedule and a step, but the kind is not 'case'")
    if (
        known.objectives
        and not isinstance(stored.value, Problem | Schedule)
        and stored.value.problem.objective.kind not in known.objectives
    ):
        raise InputError(
            f"claim {known.id} is about {' or '.join(known.objectives)}, not {stored.value.problem.objective}"
        )
    return known, known.judge(stored.value)


def replay(folder: PathLike, claim: Claim | str | None = None) -> Verdict:
    """Re-check a saved counterexample, with no search. A claim of your own is run only if you pass it."""
    stored = read_counterexample(folder)
    with blaming(Path(folder, "case.json")):
        known, outcome = _rejudged(stored, claim)
    if outcome is None:
        return Verdict(known, "vacuous", "the saved case does not meet the claim's premise", 1, 0)
    if outcome.terms.get("test") == "crash":
        return Verdict(known, "unknown", outcome.story, 1, 1)
    if not outcome.refutes:
        return Verdict(known, "unrefuted", "the saved case does not refute the claim", 1, 1, outcome.closeness)
    if any(stored.document.get(key) not in (None, plain(getattr(outcome, key))) for key in ("promised", "observed")):
        warn(folder, "case.json states other figures than these, which were worked out afresh")
    return Verdict(
        known,
        "refuted",
        "the saved case, evaluated afresh",
        1,
        1,
        None,
        Counterexample(known.id, stored.value, outcome),
    )
