"""The solver as public functions."""

import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import partial

from impl.errors import InputError
from impl.evaluation.evaluate import evaluate
from impl.model.maps import Map
from impl.model.problem import Objective, Problem
from impl.model.schedule import Schedule
from impl.numeric.exact import Number, exact, positive
from patrolcheck.display import Shown, Summary, recast
from patrolcheck.formats.certificates import write_certificate
from patrolcheck.formats.files import PathLike
from patrolcheck.formats.folders import check_folder
from patrolcheck.formats.names import CERTIFICATE_FILES
from patrolcheck.formats.writing import keep
from patrolcheck.inputs import MapLike, files_among, read_map
from patrolcheck.timetables import routes_in_brief
from verify import fleets
from verify import solve as solver
from verify.certify import Certificate, FleetCertificate
from verify.portfolio.board import Contradiction
from verify.solve import MEMORY_LIMIT, Settings


def _with_routes(summary: Summary, schedule: Schedule | None) -> Summary:
    if schedule is None:
        return summary
    return summary | {"time_unit": schedule.map.time_unit, "routes": routes_in_brief(schedule)}


class Solution(Shown, solver.Solution):
    def _brief(self) -> Summary:
        return _with_routes(self.summary(), self.schedule)

    def summary(self) -> Summary:
        keys = "status cost lower_bound continuous_lower_bound gap step period proof found_by"
        keys += " epsilon epsilon_reached" * (self.epsilon is not None) + " notes" * bool(self.notes)
        return {key: getattr(self, key) for key in (keys + " interrupted" * self.interrupted).split()}


class FewestAgents(Shown, fleets.FewestAgents):
    def _brief(self) -> Summary:
        return _with_routes(self.summary(), self.schedule)

    def summary(self) -> Summary:
        keys = "status agents at_least step proof" + " notes" * bool(self.notes) + " interrupted" * self.interrupted
        return {key: getattr(self, key) for key in keys.split()}


class Conflict(Shown, fleets.Conflict):
    def summary(self) -> Summary:
        return {"conflict": self.deadlines, "conflict_minimal": self.minimal}


def settings(
    time_limit: Number, jobs: int | None, engine: str = "portfolio", seed: int = 0, memory_limit: int = MEMORY_LIMIT
) -> Settings:
    if jobs is not None and not 1 <= jobs <= 1024:
        raise InputError(f"--jobs must be from 1 to 1024, not {jobs}")
    seconds = math.inf if time_limit == math.inf else float(positive(time_limit, "--time-limit"))
    return Settings(seconds, jobs, engine, seed, memory_limit)


def _step(step: Number | None) -> Fraction | None:
    return None if step is None else positive(step, "--step")


def certificate_of(solution: solver.Solution) -> Certificate:
    return Certificate(**{name: getattr(solution, name) for name in Certificate.__annotations__})


def fleet_certificate_of(fleet: fleets.FewestAgents) -> FleetCertificate:
    return FleetCertificate(**{name: getattr(fleet, name) for name in FleetCertificate.__annotations__})


@contextmanager
def _saving_contradictions() -> Iterator[None]:
    """If two engines contradict each other, the case is saved before the error goes on."""
    try:
        yield
    except Contradiction as error:
        folder, zero, problem = tempfile.mkdtemp(prefix="patrolcheck-contradiction-"), Fraction(0), error.task.problem
        cost, proofs = evaluate(error.schedule, problem.objective).cost, (error.proof,) if error.proof else ()
        write_certificate(
            Certificate(problem, "feasible", error.schedule, cost, zero, zero, error.task.step, proofs), folder
        )
        error.message += (
            f". This is a bug in patrolcheck, so no answer is given. Please report the case, saved in {folder}"
        )
        raise


def solve_problem(problem: Problem, step: Number | None, epsilon: Number | None, how: Settings) -> Solution:
    tolerance = None if epsilon is None else exact(epsilon, "--epsilon")
    if tolerance is not None and tolerance < 0:
        raise InputError("--epsilon must be 0 or more: 0.01 asks for a cost within 1% of the optimum")
    with _saving_contradictions():
        return recast(solver.solve(problem, _step(step), tolerance, how), Solution)


def smallest_fleet(map: Map, step: Number | None, how: Settings) -> FewestAgents:
    with _saving_contradictions():
        return recast(fleets.fewest_agents(map, _step(step), how), FewestAgents)


def solve(
    map: MapLike,
    agents: int,
    *,
    step: Number | None = None,
    epsilon: Number | None = None,
    objective: str | Objective = "max",
    scale: Number = 1,
    time_limit: Number = 60,
    jobs: int | None = None,
    engine: str = "portfolio",
    seed: int = 0,
    memory_limit: int = MEMORY_LIMIT,
    certificate: PathLike | None = None,
) -> Solution:
    """The best schedule on the grid of `step`, or one within a factor 1 + `epsilon` of every strategy.

    With neither, the step is the largest that divides every travel time and deadline. Ctrl-C returns the best so far,
    with `interrupted` set. `certificate` names a folder for the evidence, which `certify` re-checks.
    """
    how = replace(settings(time_limit, jobs, engine, seed, memory_limit), evidence=certificate is not None)
    if certificate is not None:
        check_folder(certificate, CERTIFICATE_FILES, files_among(map))
    solution = solve_problem(Problem(read_map(map), agents, Objective.parse(objective, scale)), step, epsilon, how)
    if certificate is not None:
        keep(solution, partial(write_certificate, certificate_of(solution), certificate))
    return solution


def fewest_agents(
    map: MapLike,
    *,
    step: Number | None = None,
    time_limit: Number = 60,
    jobs: int | None = None,
    certificate: PathLike | None = None,
) -> FewestAgents:
    """The fewest agents that meet the map's deadlines. Nodes without a deadline may go unvisited.

    With no `step`, `at_least` holds in continuous time. Ctrl-C and `certificate` are as for `solve`.
    """
    if certificate is not None:
        check_folder(certificate, CERTIFICATE_FILES, files_among(map))
    fleet = smallest_fleet(read_map(map), step, replace(settings(time_limit, jobs), evidence=certificate is not None))
    if certificate is not None:
        keep(fleet, partial(write_certificate, fleet_certificate_of(fleet), certificate))
    return fleet


def conflicting_deadlines(
    map: MapLike, agents: int, *, step: Number | None = None, time_limit: Number = 60, jobs: int | None = None
) -> Conflict | None:
    """A minimal set of deadlines that `agents` cannot meet together, or None if they can meet them all."""
    found = fleets.conflict(Problem(read_map(map), agents), _step(step), settings(time_limit, jobs))
    return None if found is None else recast(found, Conflict)
