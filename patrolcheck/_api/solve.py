"""`solve`: the best schedule, and a lower bound."""

import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import partial

from impl.errors import InputError, require_kind
from impl.evaluation.evaluate import evaluate
from impl.model.problem import Objective, Problem
from impl.numeric.exact import Number, exact, positive
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._runtime.arguments import checks_arguments
from patrolcheck._text.caveats import grid_only_note, ignored_importance
from patrolcheck._text.display import Printable, Summary, as_subclass
from patrolcheck._text.routes import with_routes
from patrolcheck.formats.certificates import write_certificate
from patrolcheck.formats.safe_io.folder_contents import CERTIFICATE_FILES
from patrolcheck.formats.safe_io.folders import check_folder, files_among
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.formats.safe_io.writing import save_or_raise_with_result
from verify import solve as solver
from verify.certify import Certificate
from verify.grid.transfer import infeasible_off_the_grid
from verify.portfolio.board import Contradiction
from verify.solve import MEMORY_LIMIT, Settings

_MOST_JOBS = 1024


class Solution(Printable, solver.Solution):
    """What `solve` found, and what it proved.

    Attributes:
        status: "optimal" if no strategy on the grid of `step` meets the deadlines and is cheaper; "feasible" if
            `schedule` meets the deadlines, but may not be the best; "infeasible" if no strategy on that grid meets
            them; "unknown" if there is neither a schedule nor such a proof.
        schedule: The best `Schedule` found, or None.
        cost: Its exact cost, or None. It is infinite if a node that counts is never visited.
        period: Its period, or None.
        step: The grid: agents depart at multiples of this.
        lower_bound: No strategy on the grid that meets the deadlines costs less.
        continuous_lower_bound: The same for all strategies, on a grid or not.
        gap: The optimality gap, `cost` ÷ `continuous_lower_bound` − 1, or None if there is no schedule.
        optimal_among_all_strategies: Whether `gap` is 0, so that no strategy is cheaper, on a grid or not.
        epsilon: The tolerance that was asked for, or None.
        epsilon_reached: Whether `gap` is within it, or None if none was asked for.
        proof: The name of the argument behind `lower_bound`, or None.
        proofs: The proofs of the two bounds.
        found_by: Which engines found the schedule and the bound.
        notes: Remarks on the run, such as why it ended with the question open, or that importances do not count.
        interrupted: Whether Ctrl-C ended the run.
        problem: The `Problem` that was solved.
    """

    def _brief(self) -> Summary:
        return with_routes(self.summary(), self.schedule)

    def summary(self) -> Summary:
        keys = ["cost", "lower_bound", "continuous_lower_bound", "gap", "optimal_among_all_strategies"]
        keys += ["step", "period", "proof", "found_by"]
        if self.epsilon is not None:
            keys += ["epsilon", "epsilon_reached"]
        if self.notes:
            keys.append("notes")
        if self.interrupted:
            keys.append("interrupted")
        return {"status": self.status, "objective": str(self.problem.objective)} | {
            key: getattr(self, key) for key in keys
        }


def settings(
    time_limit: Number, jobs: int | None, engine: str = "portfolio", seed: int = 0, memory_limit: int = MEMORY_LIMIT
) -> Settings:
    """The solver's settings, from values as a user gives them."""
    require_kind("seed", seed, (int, float), "a whole number")
    if jobs is not None and not 1 <= jobs <= _MOST_JOBS:
        raise InputError(f"--jobs must be from 1 to {_MOST_JOBS}, not {jobs}")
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
        problem = error.task.problem
        case = Certificate(
            problem=problem,
            status="feasible",
            schedule=error.schedule,
            cost=evaluate(error.schedule, problem.objective).cost,
            lower_bound=Fraction(0),
            continuous_lower_bound=Fraction(0),
            step=error.task.step,
            proofs=(error.proof,) if error.proof else (),
        )
        folder = tempfile.mkdtemp(prefix="patrolcheck-contradiction-")
        write_certificate(case, folder)
        error.message += (
            f". This is a bug in patrolcheck, so no answer is given. Please report the case, saved in {folder}"
        )
        raise


def _caveats(solution: solver.Solution) -> tuple[str, ...]:
    problem = solution.problem
    if solution.status != "infeasible":
        return ignored_importance(problem.map, problem.objective)
    if any(infeasible_off_the_grid(proof, problem) for proof in solution.proofs):
        return ()
    return (grid_only_note("that the deadlines cannot be met", solution.step),)


def solve_problem(problem: Problem, step: Number | None, epsilon: Number | None, run_settings: Settings) -> Solution:
    tolerance = None if epsilon is None else exact(epsilon, "--epsilon")
    if tolerance is not None and tolerance < 0:
        raise InputError("--epsilon must be 0 or more: 0.01 asks for a cost within 1% of the optimum")
    with saving_contradictions():
        solution = solver.solve(problem, parsed_step(step), tolerance, run_settings)
    return as_subclass(replace(solution, notes=solution.notes + _caveats(solution)), Solution)


@checks_arguments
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
    """Find the cheapest schedule that meets the map's deadlines, and prove a lower bound on the cost.

    Ctrl-C ends the search and returns the best so far, with `interrupted` set. Times are in the map's unit. A number
    may also be a `Fraction`, or a string such as "1/3".

    Args:
        map: A `Map`, a networkx graph, the path of a map file, or "example:NAME". See `read_map`.
        agents: The size of the team.
        step: Agents depart only at multiples of this. With neither `step` nor `epsilon`, it is the largest that divides
            every travel time and deadline.
        epsilon: Instead of `step`: let the solver choose the step, and stop once the cost is proved to be within a
            factor 1 + `epsilon` of every strategy's, on a grid or not. 0.01 asks for 1%.
        objective: What the cost measures: "max" (the worst idleness), "weighted-max" (the same, times importance),
            "average" (the peak of the mean over nodes), "norm:P" (the peak of the P-norm of importance × idleness),
            "time-average" or "weighted-time-average".
        scale: The factor in front of "norm:P". With any other objective it must be 1.
        time_limit: Seconds, after which the best so far is returned. It may be `math.inf`.
        jobs: How many worker processes to use. By default, one for each core.
        engine: "portfolio" for all engines; or "continuous", "z3", "cadical", "search", "bounds" or "heuristics", or
            several of these with commas between them.
        seed: For the engines' random choices. With `jobs=1`, a run that finishes can be repeated.
        memory_limit: Bytes for all workers together. Past it an engine is dropped, and `notes` says so.
        certificate: A folder in which to save the map, the schedule and the evidence, for `certify`.

    Returns:
        A `Solution`. Its `status` is "optimal" (on the grid), "feasible", "infeasible" (on the grid) or "unknown".
        `schedule` and `cost` are the best found, or None. `lower_bound` holds on the grid of `step` and
        `continuous_lower_bound` for every strategy, and `gap` is `cost` ÷ `continuous_lower_bound` − 1. Print it to see
        the routes.

    Raises:
        InputError: If an argument cannot be used, if both `step` and `epsilon` are given, or if the certificate cannot
            be saved. If saving fails after the work, its `result` holds the answer.

    Example:
        >>> import patrolcheck as pc
        >>> best = pc.solve("example:depot", agents=2, step=1)
        >>> print(best.status, best.cost, best.lower_bound)
        optimal 7 7
    """
    run_settings = replace(settings(time_limit, jobs, engine, seed, memory_limit), evidence=certificate is not None)
    if certificate is not None:
        check_folder(certificate, CERTIFICATE_FILES, files_among(map))
    problem = Problem(read_map(map), agents, Objective.parse(objective, scale))
    solution = solve_problem(problem, step, epsilon, run_settings)
    if certificate is not None:
        save_or_raise_with_result(solution, partial(write_certificate, certificate_of(solution), certificate))
    return solution
