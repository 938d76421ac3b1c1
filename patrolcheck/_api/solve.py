"""`solve`: the best schedule, and a lower bound."""

import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import partial

from impl.errors import InputError
from impl.evaluation.evaluate import evaluate
from impl.model.problem import Objective, Problem
from impl.model.schedule import Schedule
from impl.numeric.exact import Number, exact, positive
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._api.timetable import routes_in_brief
from patrolcheck._text.display import Printable, Summary, as_subclass
from patrolcheck.formats.certificates import write_certificate
from patrolcheck.formats.safe_io.folder_contents import CERTIFICATE_FILES
from patrolcheck.formats.safe_io.folders import check_folder, files_among
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.formats.safe_io.writing import save_or_raise_with_result
from verify import solve as solver
from verify.certify import Certificate
from verify.portfolio.board import Contradiction
from verify.solve import MEMORY_LIMIT, Settings


def with_routes(summary: Summary, schedule: Schedule | None) -> Summary:
    if schedule is None:
        return summary
    return summary | {"time_unit": schedule.map.time_unit, "routes": routes_in_brief(schedule)}


class Solution(Printable, solver.Solution):
    def _brief(self) -> Summary:
        return with_routes(self.summary(), self.schedule)

    def summary(self) -> Summary:
        keys = "status cost lower_bound continuous_lower_bound gap step period proof found_by"
        keys += " epsilon epsilon_reached" * (self.epsilon is not None) + " notes" * bool(self.notes)
        return {key: getattr(self, key) for key in (keys + " interrupted" * self.interrupted).split()}


def settings(
    time_limit: Number, jobs: int | None, engine: str = "portfolio", seed: int = 0, memory_limit: int = MEMORY_LIMIT
) -> Settings:
    if jobs is not None and not 1 <= jobs <= 1024:
        raise InputError(f"--jobs must be from 1 to 1024, not {jobs}")
    seconds = math.inf if time_limit == math.inf else float(positive(time_limit, "--time-limit"))
    return Settings(seconds, jobs, engine, seed, memory_limit)


def parsed_step(step: Number | None) -> Fraction | None:
    return None if step is None else positive(step, "--step")


def certificate_of(solution: solver.Solution) -> Certificate:
    return Certificate(**{name: getattr(solution, name) for name in Certificate.__annotations__})


@contextmanager
def saving_contradictions() -> Iterator[None]:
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
    with saving_contradictions():
        return as_subclass(solver.solve(problem, parsed_step(step), tolerance, how), Solution)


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
        save_or_raise_with_result(solution, partial(write_certificate, certificate_of(solution), certificate))
    return solution
