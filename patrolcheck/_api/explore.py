"""`explore` as a public function: a proof about an online planner, or its shortest bad run."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

from impl.errors import InputError, quoted
from impl.model.problem import Objective, Problem
from impl.model.schedule import Schedule
from impl.numeric.costs import Cost, between, cost_text
from impl.numeric.exact import Number, exact, positive
from impl.planning.faults import DEFAULT_CALL_SECONDS, PlannerError, call_time_limit
from impl.planning.making import Planner, planner_name
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._runtime.user_files import load_planner
from patrolcheck._text.display import Printable, Summary
from patrolcheck.formats.counterexamples import write_counterexample
from patrolcheck.formats.safe_io.folder_contents import COUNTEREXAMPLE_FILES
from patrolcheck.formats.safe_io.folders import check_folder, files_among
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.formats.safe_io.writing import save_or_raise_with_result
from properties.claim import Counterexample, failed_to_run
from properties.planners.judging import PlannerRun, judged
from verify import explore as explore_module


@dataclass(frozen=True)
class Exploration(Printable, explore_module.Exploration):
    case: Counterexample | None = field(default=None, repr=False)  # The run, in the form that is saved.

    def summary(self) -> Summary:
        return {key: getattr(self, key) for key in ("verdict", "reason", "states", "worst_cost", "start", "instant")}


def _case(
    found: explore_module.Exploration, name: str, problem: Problem, within: Fraction | None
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
    max_states: int = explore_module.MOST_STATES,
    out: PathLike | None = None,
    watch: Callable[[int, Cost], None] = lambda states, worst: None,
) -> Exploration:
    """Whether the cost stays at most `within` for ever, from every start and whatever the planner draws.

    Without `within`, the worst cost. `start` names one node for each agent. `out` gets the worst run.
    """
    problem, chosen = Problem(read_map(map), agents, Objective.parse(objective, scale)), load_planner(planner)
    limit, seconds = None if within is None else exact(within, "--within"), float(positive(time_limit, "--time-limit"))
    if limit is not None and limit < 0:
        raise InputError("--within must be 0 or more, as every cost is")
    if not isinstance(max_states, int) or max_states < 1:
        raise InputError(f"--max-states must be a positive whole number, not {quoted(max_states)}")
    if out is not None:
        check_folder(out, COUNTEREXAMPLE_FILES, files_among(map, planner))
    with call_time_limit(min(seconds, DEFAULT_CALL_SECONDS)):
        limits = explore_module.ExploreLimits(limit, max_states, time.monotonic() + seconds, watch)
        found = explore_module.explore(chosen, problem, start, limits)
    case = _case(found, planner_name(chosen), problem, limit)
    result = Exploration(**vars(found), case=case)
    if case and out is not None:
        save_or_raise_with_result(result, partial(write_counterexample, case, out))
    return result
