"""The verdicts on the paper's claims, in words and as claims.md."""

from collections import Counter
from collections.abc import Sequence

from patrolcheck._text.display import Summary, markdown_table, plain
from properties.claim import Report
from verify.proofs.kernel import Fact
from verify.proofs.reading import as_text as formula
from verify.proofs.reading import definition_text, definitions_in

_TRACED = "algorithm"  # This premise is a long trace of Algorithm 1's code, and the code itself reads better.


def verdict_counts(reports: Sequence[Report]) -> str:
    """Such as "9 proved, 9 refuted"."""
    counts = Counter(each.verdict for each in reports)
    return ", ".join(f"{count} {verdict}" for verdict, count in counts.items())


def claim_section(report: Report) -> Summary:
    """What there is to say of one claim, by heading."""
    claim = report.claim
    facts = {
        "Verdict": report.verdict,
        "As printed": claim.printed,
        "The reading tested": claim.statement,
        "Rests on": report.rests_on,
        "By hand": "; ".join(claim.steps_by_hand),
    }
    if claim.proof:
        theorem = claim.proof.theorem()
        facts["Formally"] = f"`{formula(theorem)}`"
        facts["From the premises"] = ", ".join(f"`{fact.name}`" for fact in theorem.premises)
    if report.counterexample:
        outcome = report.counterexample.outcome
        facts["The witness"] = f"{outcome.story}: {plain(outcome.observed)} against {plain(outcome.promised)}"
    facts["What survives"] = claim.survives
    return {heading: text for heading, text in facts.items() if text}


def _premise_item(premise: Fact) -> str:
    item = f"- **{premise.name}:** {premise.meaning}"
    if premise.name != _TRACED:
        item += f" `{formula(premise)}`"
    return item + "\n"


def ledger_markdown(reports: Sequence[Report], seed: int) -> str:
    introduction = (
        "# The claims of arXiv 2509.11640\n\n"
        f"Rebuilt by `patrolcheck check --seed {seed}`. The paper's idea is sound: every strategy has a "
        "recurrent one that costs little more. Its theorems promise an ε that is linear in the step D, and read "
        "so, Theorem 1 and Corollary 1 hold for positive costs and deadlines, and Theorems 2 and 3 always. "
        "What fails is the formula for ε "
        "in their proof, Lemmas 2 to 5, and Algorithm 2 taken literally. Each has a corrected form.\n\n"
        "`proved` means that a machine checked every step. `by-hand` means that the steps listed under it are "
        "argued only in `docs/proofs.md` or `docs/bounds.md`, which also give the notation.\n"
    )
    parts = [introduction, markdown_table([{"claim": each.claim.id, "verdict": each.verdict} for each in reports])]
    sections = {each.claim.id: claim_section(each) for each in reports}
    for id, facts in sections.items():
        items = "".join(f"- **{heading}:** {text}\n" for heading, text in facts.items())
        parts.append(f"## {id}\n\n{items}")
    proofs = [each.claim.proof for each in reports if each.claim.proof]
    premises = {fact.name: fact for proof in proofs for fact in proof.theorem().premises}
    if premises:
        items = "".join(map(_premise_item, premises.values()))
        parts.append(f"## The premises\n\nOn a grid, time is in steps, so D = 1.\n\n{items}")
    if definitions := definitions_in([*(proof.theorem() for proof in proofs), *premises.values()]):
        items = "".join(f"- **{each.symbol}:** {each.meaning} `{definition_text(each)}`\n" for each in definitions)
        parts.append(f"## The definitions\n\n{items}")
    return "\n".join(parts)
