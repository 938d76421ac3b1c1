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
    Result,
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


def _bytes(size: str) -> int:
    """A bare number is in GiB, unless it is so large that it must be bytes."""
    match = re.fullmatch(r"([\d.]+)\s*(?:([KMGT])i?B?|B)?", size.strip(), re.IGNORECASE)
    if not match:
        raise InputError(f"--memory-limit {quoted(size)} is not a size: write 4GiB or 500MiB")
    amount = positive(match[1], "--memory-limit")
    power = "KMGT".index(match[2].upper()) + 1 if match[2] else 3 if amount < 2**20 and size[-1].isdigit() else 0
    return int(amount * 1024**power)


def _live_line(bounds: Bounds) -> str:
    if bounds.cost is None:
        return f"no schedule yet, bound {float(bounds.lower):.6g}"
    gap = f"{float(bounds.cost) / float(bounds.lower) - 1:.2%}" if bounds.lower != 0 else "unknown"
    return f"cost {float(bounds.cost):.6g}, bound {float(bounds.lower):.6g}, gap {gap}"


def _live_fleet(bounds: Bounds) -> str:
    return f"{bounds.cost} agents do, and at least {bounds.lower} are needed"


def _check_targets(arguments: Namespace) -> None:
    check_outputs(arguments, "out")
    if (folder := arguments.certificate) is None:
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


def _fewest_agents(arguments: Namespace, map: Map, how: Settings) -> Result:
    with progress("starting the engines") as update:
        watched = replace(how, watch=lambda bounds: update(_live_fleet(bounds)))
        fleet = fewest_agents.smallest_fleet(map, arguments.step, watched)
    _save(arguments, fleet, fewest_agents.fleet_certificate_of(fleet))
    return fleet, INTERRUPTED if fleet.interrupted else FINE


def solve(arguments: Namespace) -> Result:
    started = time.monotonic()
    _check_targets(arguments)
    how = solve_api.settings(
        arguments.time_limit, arguments.jobs, arguments.engine, arguments.seed, _bytes(arguments.memory_limit)
    )
    if arguments.fewest_agents and (arguments.epsilon or arguments.conflict):
        raise InputError(
            "--fewest-agents takes neither --epsilon nor --conflict: with no --step, it holds in continuous time"
        )
    map = map_from(arguments).map

    def remaining(evidence: bool = bool(arguments.certificate)) -> Settings:
        return replace(how, time_limit=how.time_limit - (time.monotonic() - started), evidence=evidence)

    if arguments.fewest_agents:
        return _fewest_agents(arguments, map, remaining())
    problem = Problem(map, arguments.agents, objective_from(arguments))
    with progress("starting the engines") as update:
        watched = replace(remaining(), watch=lambda bounds: update(_live_line(bounds)))
        solution = solve_api.solve_problem(problem, arguments.step, arguments.epsilon, watched)
    _save(arguments, solution, solve_api.certificate_of(solution))
    answer: Printable = solution
    if arguments.conflict and solution.status == "infeasible":
        with progress("dropping deadlines"):
            step = None if arguments.step is None else solution.step
            found = fleets.conflict(problem, step, remaining(evidence=False), infeasible=True)
        answer = ResultWithExtras(solution, as_subclass(found, conflicting_deadlines.Conflict).summary())
    return answer, INTERRUPTED if solution.interrupted else _EXIT_CODES[solution.status]


def certify(arguments: Namespace) -> Result:
    with progress("checking"):
        if arguments.map is None:
            result = certify_api.certify(arguments.folder)
        else:
            result = certify_api.certify(arguments.folder, map_from(arguments).map, same_map=True)
    return result, FINE if result.valid else NEGATIVE


def compare(arguments: Namespace) -> Result:
    map = map_from(arguments).map
    options = {key: getattr(arguments, key) for key in ("step", "epsilon", "time_limit", "jobs", "since")}
    with progress("solving for each team"):
        patrols = {
            name: patrol_from(arguments, map, [str(path) for path in paths])
            for name, paths in grouped(arguments.patrol).items()
        }
        comparison = compare_api.compare(map, patrols, objective=objective_from(arguments), **options)
    for text in comparison.notes:
        note(text)
    return comparison if arguments.json else replace(comparison, notes=()), FINE
