"""`replay` as a public function: a saved case, judged again with no search."""

import re
import time
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from hypothesis.strategies import nothing

from impl.errors import InputError, quoted, require_kind
from impl.model.features import PAPER_FEATURES
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.model.strategy import earliest_last_departure
from impl.planning.faults import PlannerError
from impl.planning.fresh_runs import fresh_runs
from impl.planning.making import Planner, planner_name
from impl.planning.running import start_nodes
from patrolcheck._api.check import Verdict
from patrolcheck._api.hunt import load_claim
from patrolcheck._runtime.arguments import checks_arguments
from patrolcheck._runtime.user_files import load_planner
from patrolcheck._text.display import plain
from patrolcheck.formats.counterexamples import Stored, read_counterexample
from patrolcheck.formats.safe_io.reading import PathLike, errors_name_file, warn
from properties.catalogue import KNOWN, LEDGER
from properties.claim import (
    BuiltInClaim,
    Case,
    Claim,
    Counterexample,
    NoVerdict,
    Outcome,
    PremiseNotMet,
    Suspicion,
    failed_to_run,
    faults,
)
from properties.own_algorithms.discretizing import DISCRETIZES, judge_rows, read_rows
from properties.own_algorithms.recurring import RECURS, judge_schedule
from properties.planners.judging import SUPPORTS, TESTS, PlannerRun, judged, stored_run
from properties.search.ranges import within
from properties.solver.cyclic_conjecture import CYCLIC_OPTIMAL, against_cyclic
from verify.explore.search import ExploreLimits
from verify.explore.verdicts import MOST_STATES, explore

_EXPLORE_SECONDS = 20
_SAVED_NAME = re.compile(r"(?<=^The planner ).+?(?= (keeps|never|raises) )")


def _claim_about_saved_output(stored: Stored, test: str) -> Claim:
    def check(case: Case) -> Outcome:
        if test == DISCRETIZES:
            return judge_rows(case, read_rows(stored.terms.get("rows")))
        if stored.output is None and stored.terms.get("has_output") is not False:
            raise InputError("output.json is missing from the folder")
        return judge_schedule(case, stored.output)

    return BuiltInClaim(stored.claim, stored.statement, nothing(), check, supports=PAPER_FEATURES)


def _claim_decided_by_folder(stored: Stored) -> Claim | None:
    """The claim that the folder's own patrols decide, if it is one of those."""
    problem, patrol = stored.value, stored.patrol
    test = str(stored.terms.get("test"))
    if isinstance(problem, Case) and test in (DISCRETIZES, RECURS):
        return _claim_about_saved_output(stored, test)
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


def _starvation_proved_again(planner: Planner, problem: Problem, start: tuple[str, ...]) -> Outcome:
    """This may be another planner, which visits the node later. So the saved cycle says nothing of it."""
    limits = ExploreLimits(None, MOST_STATES, time.monotonic() + _EXPLORE_SECONDS, lambda states, worst: None)
    found = explore(planner, problem, start, limits)
    if found.verdict == "unknown":
        raise NoVerdict(
            f"a fresh planner also leaves the node out for long, but it is open whether for ever: {found.reason}"
        )
    if found.verdict == "proved":
        return faults([])
    if found.run is None:
        return failed_to_run(PlannerError(found.reason))
    return judged("starves-no-node", PlannerRun(problem, found.run))


def _claim_run_again(stored: Stored, planner: Planner) -> Claim:
    """The folder's claim, judged on what a fresh planner does from the saved start, with the saved draws."""
    script = stored.script()
    problem, test = stored.value, stored.terms.get("test")
    if not isinstance(problem, Problem):
        raise InputError("a run of a planner needs a case of the kind 'problem'")
    start_nodes(problem.map, problem.agents, 0, script.start)

    def check(_: object) -> Outcome:
        with fresh_runs(planner, problem) as run_fresh:
            run = run_fresh(script)
        if run.log is None:
            return failed_to_run(PlannerError(run.fault))
        if test == "stays-within":
            saved = stored_run(problem, run.log, None, stored.terms)
            until = earliest_last_departure(run.log)  # This run may end sooner than the saved one.
            if saved.window:
                until = min(until, saved.window[1])
            return judged(test, saved._replace(window=(Fraction(0), until)))
        if test == "starves-no-node" and stored.patrol is not None:
            cycle = judged(test, PlannerRun(problem, stored.patrol))
            again = PlannerRun(problem, run.log, window=(script.duration / 2, script.duration)).settled()
            if again.worst_idleness.get(str(cycle.node), 0) >= script.duration / 2:
                return _starvation_proved_again(planner, problem, script.start)
        return judged("valid", PlannerRun(problem, run.log))

    statement = _SAVED_NAME.sub(lambda _: planner_name(planner), stored.statement)
    return BuiltInClaim(stored.claim, statement, nothing(), check, supports=SUPPORTS)


def _claim_for(stored: Stored, claim: Claim | str | None) -> Claim:
    if claim is None and (built_in := _claim_decided_by_folder(stored)):
        return built_in
    if claim is None and "script" in stored.terms:
        raise InputError("the planner failed, so there is no run to judge: pass --planner FILE.py:NAME to run it again")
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
def replay(folder: PathLike, claim: Claim | str | None = None, *, planner: Planner | str | None = None) -> Verdict:
    """Judge a saved counterexample again, with no search.

    Args:
        folder: A counterexample's folder, as `hunt`, `explore` or the pytest plugin saves it.
        claim: A `Claim`, the id of a known one, or FILE.py:NAME. By default, the claim that the folder names. A folder
            never runs code by itself, so a claim of your own must be passed.
        planner: For a folder that `explore` saved: the planner, a baseline's name or FILE.py:NAME. A fresh one then
            makes the run again, with the saved start and draws. Without it, only the saved run is judged.

    Returns:
        A result whose `verdict` is `refuted`, with the `counterexample`; `unrefuted`; `vacuous`, if the case does not
        meet the claim's premise; or `unknown`.

    Raises:
        InputError: If the folder cannot be read, or the claim is not known or is not about such a case.
    """
    if claim is not None:
        require_kind("claim", claim, Claim | str, "a Claim, a claim's id or FILE.py:NAME")
    if claim is not None and planner is not None:
        raise InputError("pass --claim or --planner, not both")
    chosen = None if planner is None else load_planner(planner)
    stored = read_counterexample(folder)
    with errors_name_file(Path(folder, "case.json")):
        known = _claim_for(stored, claim) if chosen is None else _claim_run_again(stored, chosen)
        with within(stored.ranges()):
            outcome = known.attempt(stored.value)
    if isinstance(outcome, NoVerdict):
        if isinstance(outcome, PremiseNotMet):
            return Verdict(known, "vacuous", str(outcome), 1, 0)
        suspect = None
        if isinstance(outcome, Suspicion):
            suspect = Counterexample(known.id, stored.value, outcome.outcome, known.statement)
        return Verdict(known, "unknown", str(outcome), 1, 0, undecided=1, suspect=suspect)
    if outcome.terms.get("test") == "crash":
        return Verdict(known, "unknown", outcome.story, 1, 1)
    case = Counterexample(known.id, stored.value, outcome, known.statement)
    if not outcome.refutes:
        reason = f"{'a fresh planner on ' if chosen else ''}the saved case does not refute the claim"
        return Verdict(known, "unrefuted", reason, 1, 1, outcome.closeness, worst=case)
    if any(stored.document.get(key) not in (None, plain(getattr(outcome, key))) for key in ("promised", "observed")):
        warn(folder, "case.json states other figures than these, which were worked out afresh")
    reason = "the saved case, evaluated afresh"
    if chosen:
        reason = "a fresh planner made the saved run again"
    elif "script" in stored.terms and claim is None:
        reason += ". Pass --planner to see whether a fresh one still makes this run"
    elif stored.terms.get("test") in (DISCRETIZES, RECURS) and claim is None:
        reason += ". Pass --claim FILE.py:NAME to call your function again"
    return Verdict(known, "refuted", reason, 1, 1, None, case)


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
