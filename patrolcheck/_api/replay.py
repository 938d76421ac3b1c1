"""`replay` as a public function: a saved case, judged again with no search."""

from dataclasses import replace
from pathlib import Path

from hypothesis.strategies import nothing

from impl.errors import InputError, quoted, require_kind
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from patrolcheck._api.check import Verdict
from patrolcheck._api.hunt import load_claim
from patrolcheck._runtime.arguments import checks_arguments
from patrolcheck._text.display import plain
from patrolcheck.formats.counterexamples import Stored, read_counterexample
from patrolcheck.formats.safe_io.reading import PathLike, errors_name_file, warn
from properties.catalogue import KNOWN, LEDGER
from properties.claim import BuiltInClaim, Case, Claim, Counterexample, NoVerdict, Outcome, PremiseNotMet
from properties.planners.judging import SUPPORTS, TESTS, judged, stored_run
from properties.solver.cyclic_conjecture import CYCLIC_OPTIMAL, against_cyclic


def _claim_decided_by_folder(stored: Stored) -> Claim | None:
    """The claim that the folder's own patrols decide, if it is one of those."""
    problem, patrol = stored.value, stored.patrol
    test = str(stored.terms.get("test"))
    if not isinstance(problem, Problem) or test not in (*TESTS, CYCLIC_OPTIMAL.id):
        return None
    if patrol is None or (stored.rival is None and test == "within-factor"):
        raise InputError("schedule.json, strategy.csv or better.json is missing from the folder")

    def check(_: object) -> Outcome:
        if test == CYCLIC_OPTIMAL.id and isinstance(patrol, Schedule):
            return against_cyclic(problem, patrol)
        if test not in TESTS:
            raise InputError("schedule.json is missing from the folder")
        return judged(test, stored_run(problem, patrol, stored.rival, stored.terms))

    if test == CYCLIC_OPTIMAL.id:
        return replace(CYCLIC_OPTIMAL, id=stored.claim, check=check)
    return BuiltInClaim(stored.claim, stored.statement, nothing(), check, supports=SUPPORTS)


def _claim_for(stored: Stored, claim: Claim | str | None) -> Claim:
    if claim is None and (built_in := _claim_decided_by_folder(stored)):
        return built_in
    if claim is None and stored.claim not in KNOWN:
        raise InputError(
            f"claim {quoted(stored.claim)} is none of {', '.join(KNOWN)}. If it is your own, pass "
            "--claim FILE.py:NAME: a folder never runs code by itself"
        )
    known = load_claim(stored.claim if claim is None else claim)
    if known.id in LEDGER and not isinstance(stored.value, Case):
        raise InputError(f"claim {known.id} needs a schedule and a step, but the kind is not 'case'")
    if known.objectives and isinstance(stored.value, Case):
        objective = stored.value.problem.objective
        if objective.kind not in known.objectives:
            raise InputError(f"claim {known.id} is about {' or '.join(known.objectives)}, not {objective}")
    return known


@checks_arguments
def replay(folder: PathLike, claim: Claim | str | None = None) -> Verdict:
    """Judge a saved counterexample again, with no search.

    Args:
        folder: A counterexample's folder, as `hunt`, `explore` or the pytest plugin saves it.
        claim: A `Claim`, the id of a known one, or FILE.py:NAME. By default, the claim that the folder names. A folder
            never runs code by itself, so a claim of your own must be passed.

    Returns:
        A result whose `verdict` is `refuted`, with the `counterexample`; `unrefuted`; `vacuous`, if the case does not
        meet the claim's premise; or `unknown`.

    Raises:
        InputError: If the folder cannot be read, or the claim is not known or is not about such a case.
    """
    if claim is not None:
        require_kind("claim", claim, Claim | str, "a Claim, a claim's id or FILE.py:NAME")
    stored = read_counterexample(folder)
    with errors_name_file(Path(folder, "case.json")):
        known = _claim_for(stored, claim)
        outcome = known.attempt(stored.value)
    if isinstance(outcome, NoVerdict):
        return Verdict(known, "vacuous" if isinstance(outcome, PremiseNotMet) else "unknown", str(outcome), 1, 0)
    if outcome.terms.get("test") == "crash":
        return Verdict(known, "unknown", outcome.story, 1, 1)
    case = Counterexample(known.id, stored.value, outcome, known.statement)
    if not outcome.refutes:
        reason = "the saved case does not refute the claim"
        return Verdict(known, "unrefuted", reason, 1, 1, outcome.closeness, worst=case)
    if any(stored.document.get(key) not in (None, plain(getattr(outcome, key))) for key in ("promised", "observed")):
        warn(folder, "case.json states other figures than these, which were worked out afresh")
    return Verdict(known, "refuted", "the saved case, evaluated afresh", 1, 1, None, case)


def shown_case(folder: PathLike, claim: Claim | str | None = None) -> Verdict:
    """For pictures. If judging the case needs the user's code and that is not given, its saved figures are shown."""
    stored = read_counterexample(folder)
    with errors_name_file(Path(folder, "case.json")):
        if claim is not None or stored.claim in KNOWN or _claim_decided_by_folder(stored):
            return replay(folder, claim)
        case = Counterexample(stored.claim, stored.value, stored.saved_outcome(), stored.statement)
    warn(folder, "these are the saved figures: pass --claim FILE.py:NAME to work them out afresh")
    unchecked = Claim(stored.claim, stored.statement, nothing(), bool)
    return Verdict(unchecked, "unknown", "the saved figures, not checked again", 1, 1, worst=case)
