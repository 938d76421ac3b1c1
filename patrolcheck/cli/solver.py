"""The commands that solve, certify and compare."""

import os
import re
import time
from argparse import Namespace
from dataclasses import replace
from functools import partial

from impl.errors import InputError, quoted
from impl.model.maps import Map
from impl.model.problem import Problem
from impl.numeric.exact import positive
from patrolcheck._api import certify as certify_api
from patrolcheck._api import compare as compare_api
from patrolcheck._api import conflicting_deadlines, fewest_agents
from patrolcheck._api import solve as solve_api
from patrolcheck._text.display import Printable, ResultWithExtras, as_subclass
from patrolcheck.cli.common import (
    CommandResult,
    check_outputs,
    inputs_of,
    map_from,
    note,
    objective_from,
    patrol_from,
    progress,
)
from patrolcheck.cli.main import FINE, INTERRUPTED, NEGATIVE, NO_ANSWER
from patrolcheck.formats.certificates import write_certificate
from patrolcheck.formats.patrols.loading import grouped, write_patrol
from patrolcheck.formats.safe_io.folder_contents import CERTIFICATE_FILES
from patrolcheck.formats.safe_io.folders import check_folder
from patrolcheck.formats.safe_io.writing import save_or_raise_with_result
from verify import fleets
from verify.certify import Certificate, FleetCertificate
from verify.portfolio.board import Bounds
from verify.solve import Settings

_EXIT_CODES = {"optimal": FINE, "feasible": FINE, "infeasible": NEGATIVE, "unknown": NO_ANSWER}
_BYTES_IN = {"K": 2**10, "M": 2**20, "G": 2**30, "T": 2**40}


def _memory_in_bytes(size: str) -> int:
    """A bare number is in GiB, unless it is so large that it must be bytes."""
    match = re.fullmatch(r"([\d.]+)\s*(?:([KMGT])i?B?|B)?", size.strip(), re.IGNORECASE)
    if not match:
        raise InputError(f"--memory-limit {quoted(size)} is not a size: write 4GiB or 500MiB")
    amount = positive(match[1], "--memory-limit")
    if prefix := match[2]:
        return int(amount * _BYTES_IN[prefix.upper()])
    is_bare = size[-1].isdigit()
    if is_bare and amount < _BYTES_IN["M"]:
        return int(amount * _BYTES_IN["G"])
    return int(amount)


def _progress_line(bounds: Bounds) -> str:
    if bounds.cost is None:
        return f"no schedule yet, bound {float(bounds.lower):.6g}"
    optimality_gap = f"{float(bounds.cost) / float(bounds.lower) - 1:.2%}" if bounds.lower != 0 else "unknown"
    return f"cost {float(bounds.cost):.6g}, bound {float(bounds.lower):.6g}, gap {optimality_gap}"


def _fleet_progress_line(bounds: Bounds) -> str:
    return f"{bounds.cost} agents do, and at least {bounds.lower} are needed"


def _check_outputs_of_solve(arguments: Namespace) -> None:
    check_outputs(arguments, "out")
    folder = arguments.certificate
    if folder is None:
        return
    check_folder(folder, CERTIFICATE_FILES, inputs_of(arguments))
    taken = [folder, *(os.path.join(folder, name) for name in CERTIFICATE_FILES if name != "schedule.json")]
    if arguments.out and os.path.realpath(arguments.out) in map(os.path.realpath, taken):
        raise InputError(f"{arguments.out}: --certificate needs this name: choose another for --out")


def _save(arguments: Namespace, result: Printable, found: Certificate | FleetCertificate) -> None:
    writes = [partial(write_certificate, found, arguments.certificate)] if arguments.certificate else []
    if arguments.out and found.schedule is not None:
        writes.append(partial(write_patrol, found.schedule, arguments.out))
    save_or_raise_with_result(result, *writes)


def _fewest_agents(arguments: Namespace, map: Map, settings: Settings) -> CommandResult:
    with progress("starting the engines") as update:
        watched = replace(settings, watch=lambda bounds: update(_fleet_progress_line(bounds)))
        fleet = fewest_agents.smallest_fleet(map, arguments.step, watched)
    _save(arguments, fleet, fewest_agents.fleet_certificate_of(fleet))
    return fleet, INTERRUPTED if fleet.interrupted else FINE


def solve(arguments: Namespace) -> CommandResult:
    started = time.monotonic()
    _check_outputs_of_solve(arguments)
    settings = solve_api.settings(
        arguments.time_limit, arguments.jobs, arguments.engine, arguments.seed, _memory_in_bytes(arguments.memory_limit)
    )
    if arguments.fewest_agents and (arguments.epsilon or arguments.conflict):
        raise InputError(
            "--fewest-agents takes neither --epsilon nor --conflict: with no --step, it holds in continuous time"
        )
    map = map_from(arguments).map

    def with_time_left(evidence: bool = bool(arguments.certificate)) -> Settings:
        return replace(settings, time_limit=settings.time_limit - (time.monotonic() - started), evidence=evidence)

    if arguments.fewest_agents:
        return _fewest_agents(arguments, map, with_time_left())
    problem = Problem(map, arguments.agents, objective_from(arguments))
    with progress("starting the engines") as update:
        watched = replace(with_time_left(), watch=lambda bounds: update(_progress_line(bounds)))
        solution = solve_api.solve_problem(problem, arguments.step, arguments.epsilon, watched)
    _save(arguments, solution, solve_api.certificate_of(solution))
    answer: Printable = solution
    if arguments.conflict and solution.status == "infeasible":
        with progress("dropping deadlines"):
            step = None if arguments.step is None else solution.step
            found = fleets.conflict(problem, step, with_time_left(evidence=False), infeasible=True)
        answer = ResultWithExtras(solution, as_subclass(found, conflicting_deadlines.Conflict).summary())
    return answer, INTERRUPTED if solution.interrupted else _EXIT_CODES[solution.status]


def certify(arguments: Namespace) -> CommandResult:
    with progress("checking"):
        if arguments.map is None:
            result = certify_api.certify(arguments.folder)
        else:
            result = certify_api.certify(arguments.folder, map_from(arguments).map, same_map=True)
    return result, FINE if result.valid else NEGATIVE


def compare(arguments: Namespace) -> CommandResult:
    map = map_from(arguments).map
    options = {
        key: getattr(arguments, key) for key in ("step", "epsilon", "time_limit", "jobs", "since", "as_recorded")
    }
    with progress("solving for each team"):
        patrols = {
            name: patrol_from(arguments, map, [str(path) for path in paths])
            for name, paths in grouped(arguments.patrol).items()
        }
        comparison = compare_api.compare(map, patrols, objective=objective_from(arguments), **options)
    for text in comparison.notes:
        note(text)
    if not arguments.json:
        comparison = replace(comparison, notes=())
    return comparison, FINE
