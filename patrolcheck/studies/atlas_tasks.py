"""The atlas's tasks, as they run on a worker."""

import base64
from collections.abc import Callable

from impl.baselines.planners import BASELINES
from impl.model.problem import Objective, Problem
from impl.planning.running import run_planner, usual_duration
from patrolcheck._api.fewest_agents import fleet_certificate_of, smallest_fleet
from patrolcheck._api.solve import certificate_of, solve_problem
from patrolcheck._text.display import Summary, plain
from patrolcheck.formats.certificates import certificate_files
from patrolcheck.studies.results import map_from_json
from properties.planners.judging import PlannerRun
from verify.certify import Certificate, FleetCertificate
from verify.solve import Settings

CELL_FILES = ("schedule.json", "certificate.json", "states-0.npz", "states-1.npz")  # The map is other people's.
_COMPACT_ENGINES = "bounds,heuristics,cadical"  # The evidence of the state search on a grid is too bulky to publish.
ENGINES = f"{_COMPACT_ENGINES},continuous"
_MOST_BYTES_OF_STATES = 1280 * 2**10  # In one cell.

_Solved = tuple[Summary, Certificate | FleetCertificate]  # A cell's row, and its certificate.


def _cell(solve_with: Callable[[str], _Solved]) -> Summary:
    """If the search's evidence turns out too bulky to publish, the cell is solved again without it."""
    for engines in (ENGINES, _COMPACT_ENGINES):
        row, certificate = solve_with(engines)
        files = {name: content for name, content in certificate_files(certificate).items() if name in CELL_FILES}
        if sum(len(files[name] or b"") for name in files if name.endswith(".npz")) <= _MOST_BYTES_OF_STATES:
            break
    encoded = {name: None if content is None else base64.b64encode(content).decode() for name, content in files.items()}
    return {"row": plain(row), "files": encoded}


def decoded_files(encoded: dict[str, str | None]) -> dict[str, bytes | None]:
    """The files of a cell, from the text in which its task returns them."""
    return {name: None if text is None else base64.b64decode(text) for name, text in encoded.items()}


def solved_cell(map: str, agents: int, objective: str, epsilon: str, time_limit: float, seed: int) -> Summary:
    problem = Problem(map_from_json(map), agents, Objective.parse(objective))

    def solve_with(engines: str) -> _Solved:
        best = solve_problem(problem, None, epsilon, Settings(time_limit, 1, engines, seed, evidence=True))
        row = {"cost": best.cost, "lower_bound": best.continuous_lower_bound, "gap": round(best.gap or 0, 6)}
        proof = best.proofs[-1].argument if best.proofs else best.proof
        return row | {"proof": proof}, certificate_of(best)

    return _cell(solve_with)


def solved_fleet(map: str, time_limit: float, seed: int) -> Summary:
    def solve_with(engines: str) -> _Solved:
        fleet = smallest_fleet(map_from_json(map), None, Settings(time_limit, 1, engines, seed, evidence=True))
        return {"agents": fleet.agents, "at_least": fleet.at_least, "proof": fleet.proof}, fleet_certificate_of(fleet)

    return _cell(solve_with)


def baseline_costs(map: str, agents: int, objectives: list[str], seed: int) -> Summary:
    """One run of each planner, judged on its second half by each objective."""
    problem = Problem(map_from_json(map), agents)
    costs: Summary = {objective: {} for objective in objectives}
    duration = usual_duration(problem)
    for name, planner in BASELINES.items():
        patrol = run_planner(planner, problem, duration, seed)
        for objective, found in costs.items():
            judged = PlannerRun(
                Problem(problem.map, agents, Objective.parse(objective)), patrol, window=(duration / 2, duration)
            )
            found[name] = plain(judged.settled().cost)
    return costs
