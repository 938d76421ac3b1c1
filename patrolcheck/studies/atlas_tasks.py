"""The atlas's tasks, as they run on a worker."""

from impl.baselines.planners import BASELINES
from impl.model.problem import Objective, Problem
from impl.planning.running import run_planner, usual_duration
from patrolcheck._api.fewest_agents import fleet_certificate_of, smallest_fleet
from patrolcheck._api.solve import certificate_of, solve_problem
from patrolcheck._text.display import Summary, plain
from patrolcheck.formats.certificates import certificate_files
from patrolcheck.studies.results import as_text_files, map_from_json
from properties.planners.judging import PlannerRun
from verify.certify import Certificate, FleetCertificate
from verify.solve import Settings

CELL_FILES = ("schedule.json", "certificate.json")  # The map is other people's.
ENGINES = "bounds,heuristics,cadical"  # The state search is left out, because its evidence is too bulky to publish.


def _with_files(row: Summary, certificate: Certificate | FleetCertificate) -> Summary:
    files = certificate_files(certificate)
    return {"row": plain(row), "files": as_text_files({name: files[name] for name in CELL_FILES})}


def solved_cell(map: str, agents: int, objective: str, epsilon: str, time_limit: float, seed: int) -> Summary:
    problem = Problem(map_from_json(map), agents, Objective.parse(objective))
    solution = solve_problem(problem, None, epsilon, Settings(time_limit, 1, ENGINES, seed, evidence=True))
    row = {"cost": solution.cost, "lower_bound": solution.continuous_lower_bound, "gap": round(solution.gap or 0, 6)}
    proof = solution.proofs[-1].argument if solution.proofs else solution.proof
    return _with_files(row | {"proof": proof}, certificate_of(solution))


def solved_fleet(map: str, time_limit: float, seed: int) -> Summary:
    fleet = smallest_fleet(map_from_json(map), None, Settings(time_limit, 1, ENGINES, seed, evidence=True))
    row = {"agents": fleet.agents, "at_least": fleet.at_least, "proof": fleet.proof}
    return _with_files(row, fleet_certificate_of(fleet))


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
