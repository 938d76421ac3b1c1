"""`explore` as a public function: a proof about an online planner, or its shortest bad run."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial

from impl.errors import InputError, quoted
from impl.model.problem import MAX, Objective, Problem
from impl.model.schedule import Schedule
from impl.numeric.costs import Cost, between, cost_text
from impl.numeric.exact import Number, exact, positive
from impl.planning.faults import DEFAULT_CALL_SECONDS, PlannerError, call_time_limit
from impl.planning.making import Planner, planner_name
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._runtime.arguments import checks_arguments
from patrolcheck._runtime.user_files import load_planner
from patrolcheck._text.caveats import ignored_importance
from patrolcheck._text.display import Printable, Summary
from patrolcheck.formats.counterexamples import script_data, write_counterexample
from patrolcheck.formats.safe_io.folder_contents import COUNTEREXAMPLE_FILES
from patrolcheck.formats.safe_io.folders import check_folder, files_among
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.formats.safe_io.writing import save_or_raise_with_result
from properties.claim import Counterexample, failed_to_run
from properties.planners.judging import PlannerRun, judged
from verify.explore import verdicts
from verify.explore.search import ExploreLimits


@dataclass(frozen=True)
class Exploration(Printable, verdicts.Exploration):
    """What following every run of a planner showed.

    Attributes:
        verdict: "proved" if no run ever costs more than `worst_cost`. "refuted" if a run passes the limit, starves a
            node or makes an illegal move. Otherwise "unknown".
        reason: Why, in words.
        states: How many states were reached.
        worst_cost: The worst cost met. It is infinite if a cycle starves a node.
        start: The nodes from which `run` starts, or None.
        run: The worst run as a `Strategy`, or the starving cycle as a `Schedule`, or None.
        instant: `run` reaches `worst_cost` just before this time, or it is None.
        assumes: What a proof, or a cycle that lasts for ever, takes on trust about the planner.
        interrupted: Whether Ctrl-C ended the search.
        script: The start and the draws that make a fresh planner repeat `run`, or None.
        case: That run, or the planner's failure, as the `Counterexample` that `out` gets. None if there is neither.
        objective: What the costs measure.
        notes: A warning, if the objective ignores the map's importances.
    """

    case: Counterexample | None = field(default=None, repr=False)
    objective: Objective = field(default=MAX, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)

    def summary(self) -> Summary:
        summary = {key: getattr(self, key) for key in ("verdict", "reason", "states", "worst_cost", "start", "instant")}
        summary["objective"] = str(self.objective)
        summary["assumes"] = list(self.assumes)
        if self.interrupted:
            summary["interrupted"] = True
        if self.notes:
            summary["notes"] = self.notes
        return summary


def _as_counterexample(
    found: verdicts.Exploration, name: str, problem: Problem, within: Fraction | None
) -> Counterexample | None:
    if isinstance(found.run, Schedule) and within is None:
        outcome = judged("starves-no-node", PlannerRun(problem, found.run))
        return Counterexample("starves-no-node", problem, outcome, f"The planner {name} keeps the cost bounded.")
    limit = between(found.worst_cost)[1] if within is None else within
    if found.run is not None:
        window = None if found.instant is None else (Fraction(0), found.instant)
        outcome = judged("stays-within", PlannerRun(problem, found.run, None, limit, window))
        statement = f"The planner {name} never lets the cost pass {cost_text(limit)}."
        return Counterexample("stays-within", problem, outcome, statement)
    if found.verdict != "refuted":
        return None
    start = f", starting from {', '.join(found.start)}" if found.start else ""
    statement = f"The planner {name} raises nothing and makes only legal moves."
    return Counterexample("valid", problem, failed_to_run(PlannerError(found.reason + start)), statement)


@checks_arguments
def explore(
    map: MapLike,
    planner: Planner | str,
    agents: int,
    *,
    within: Number | None = None,
    start: Sequence[object] | None = None,
    objective: str | Objective = "max",
    scale: Number = 1,
    time_limit: Number = 60,
    max_states: int = verdicts.MOST_STATES,
    out: PathLike | None = None,
    watch: Callable[[int, Cost], None] = lambda states, worst: None,
) -> Exploration:
    """Prove that an online planner's cost stays within a limit for ever, or find its shortest run that does not.

    It follows every run: from every start, and with every outcome of each finite draw from `now.random`. All idleness
    starts at 0, and the start-up counts. Deadlines play no part. Every verdict is confirmed on a fresh planner.
    Ctrl-C ends the search and returns the worst so far, with `interrupted` set.

    Args:
        map: A `Map`, a networkx graph, the path of a map file, or "example:NAME". See `read_map`.
        planner: An online planner, the name of one in `patrolcheck.planners`, or "FILE.py:NAME". Naming a file runs it.
        agents: The size of the team.
        within: The highest cost allowed. Without it, the worst cost is found.
        start: A node for each agent. By default every placement is tried.
        objective: What the cost measures: "max", "weighted-max", "average" or "norm:P". See `evaluate`. A time average
            has no peak, and is refused.
        scale: The factor in front of "norm:P". With any other objective it must be 1.
        time_limit: Seconds, after which the search stops.
        max_states: How many states it may keep before it stops.
        out: A folder in which to save the worst run, for `replay`.
        watch: Called now and then with the number of states and the worst cost so far.

    Returns:
        An `Exploration`. Its `verdict` is "proved", "refuted" or "unknown", and `reason` says why. `worst_cost` is the
        worst cost met, and `run` the run that reaches it.

    Raises:
        InputError: If the planner is an offline one, if an argument cannot be used, or if `out` cannot be written. If
            saving fails after the work, its `result` holds the answer.

    Example:
        >>> import patrolcheck as pc
        >>> pc.explore("example:depot", "conscientious_reactive", agents=1, within=10).verdict
        'refuted'
    """
    problem = Problem(read_map(map), agents, Objective.parse(objective, scale))
    chosen = load_planner(planner)
    limit = None if within is None else exact(within, "--within")
    seconds = float(positive(time_limit, "--time-limit"))
    if limit is not None and limit < 0:
        raise InputError("--within must be 0 or more, as every cost is")
    if not isinstance(max_states, int) or max_states < 1:
        raise InputError(f"--max-states must be a positive whole number, not {quoted(max_states)}")
    if out is not None:
        check_folder(out, COUNTEREXAMPLE_FILES, files_among(map, planner))
    with call_time_limit(min(seconds, DEFAULT_CALL_SECONDS)):
        limits = ExploreLimits(limit, max_states, time.monotonic() + seconds, watch)
        found = verdicts.explore(chosen, problem, start, limits)
    case = _as_counterexample(found, planner_name(chosen), problem, limit)
    if case and found.script:
        terms = {**case.outcome.terms, "script": script_data(found.script)}
        case = replace(case, outcome=replace(case.outcome, terms=terms))
    notes = ignored_importance(problem.map, problem.objective)
    result = Exploration(**vars(found), case=case, objective=problem.objective, notes=notes)
    if case and out is not None:
        save_or_raise_with_result(result, partial(write_counterexample, case, out))
    return result
