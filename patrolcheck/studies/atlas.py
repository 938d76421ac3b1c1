"""The atlas: the best known patrol and a certified lower bound for standard maps, beside the baseline planners."""

import csv
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from statistics import median

from impl.costs import Cost
from impl.errors import InputError
from impl.evaluate import evaluate
from impl.maps import Map
from impl.planners import conscientious_reactive, cyclic, greedy_random, partition
from impl.planning.running import behaviour, usual_duration
from impl.problem import Objective, Problem
from patrolcheck.display import Summary, plain
from patrolcheck.formats.certificates import certificate_files, read_certificate
from patrolcheck.formats.files import PathLike, blaming
from patrolcheck.formats.logs import LogOptions
from patrolcheck.formats.maps.json_graphs import COORDINATES
from patrolcheck.formats.routes import read_routes
from patrolcheck.formats.tables import unguarded
from patrolcheck.inputs import read_map
from patrolcheck.solving import certificate_of, certified, solve_problem
from patrolcheck.studies.results import (
    REPORT_FILES,
    Files,
    as_float,
    as_text_files,
    failures,
    in_folder,
    packed,
    publish,
    report_files,
    unpacked,
)
from patrolcheck.studies.runner import Job, Runner
from properties.judging import Exhibit
from verify.certify import Certificate
from verify.solve import Settings

_BASELINES = (greedy_random, conscientious_reactive, cyclic, partition)
_ENGINES = "bounds,heuristics,cadical"  # The state search is left out, because its evidence is too bulky to publish.
_CELL_FILES = ("schedule.json", "certificate.json")
_CREDIT = (
    "The `.graph` maps and the routes are from "
    "[patrolling_sim](https://github.com/davidbsp/patrolling_sim), by Portugal "
    "and Rocha. The `.json` maps are from [M2Bench](https://github.com/SpikeW726/M2Bench), by Wang et al. "
    "(arXiv 2605.09633). They are not copied here."
)


def _map_files(folder: PathLike) -> dict[str, Path]:
    """patrolling_sim's and M2Bench's maps, anywhere under `folder`, by file name."""
    found = {path.name: path for pattern in ("*.graph", "*.json") for path in sorted(Path(folder).rglob(pattern))}
    found = {name: path for name, path in found.items() if not name.endswith(COORDINATES)}
    if not found:
        raise InputError(f"{folder}: there is no .graph or .json map under this folder")
    return found


def atlas_cell(map: str, agents: int, objective: str, epsilon: str, time_limit: float, seed: int) -> Summary:
    problem = Problem(unpacked(map), agents, Objective.parse(objective))
    solution = solve_problem(problem, None, epsilon, Settings(time_limit, 1, _ENGINES, seed, evidence=True))
    row: Summary = {
        "cost": solution.cost,
        "lower_bound": solution.continuous_lower_bound,
        "gap": round(solution.gap or 0, 6),
    }
    row["proof"] = solution.proofs[-1].argument if solution.proofs else solution.proof
    duration = usual_duration(problem)
    for planner in _BASELINES:
        run = Exhibit(problem, behaviour(planner, problem, duration, seed), window=(duration / 2, duration))
        row[planner.__name__] = run.settled().cost
    files = certificate_files(certificate_of(solution))
    return {
        "row": plain(row),
        "files": as_text_files({name: files[name] for name in _CELL_FILES}),
    }


def _routes_cost(path: Path, map: Map, agents: int) -> Cost | None:
    """Route files are named MAP_TEAM_ROBOT, and spell the map 1r5 as 1r-5-map."""
    files = [
        route
        for robot in range(agents)
        for route in path.parent.rglob(f"*_{agents}_{robot}")
        if route.name.rsplit("_", 2)[0].removesuffix("-map").replace("-", "") == path.stem
    ]
    return evaluate(read_routes(files, ["route"] * agents, map, LogOptions())).cost if len(files) == agents else None


def _cell(row: Summary) -> str:
    return f"{row['map']}-{row['objective']}-{row['agents']}"


def atlas(
    maps: PathLike, teams: Sequence[int], epsilon: Fraction, time_limit: float, seed: int, out: PathLike, runner: Runner
) -> Summary:
    from patrolcheck.pictures.study import baselines_figure
    from patrolcheck.pictures.style import rendered

    rows, jobs = [], []
    settings = {"epsilon": plain(epsilon), "time_limit": time_limit, "seed": seed}
    for name, path in _map_files(maps).items():
        map = read_map(path)
        for objective in ("max", "weighted-max")[: 1 + (set(map.importance) != {1})]:
            for agents in teams:
                rows.append(
                    {
                        "map": name,
                        "objective": objective,
                        "agents": agents,
                        "routes": plain(_routes_cost(path, map, agents)),
                    }
                )
                jobs.append(
                    Job(
                        atlas_cell,
                        {"map": packed(map), "agents": agents, "objective": objective, **settings},
                        2 * time_limit + 600,
                    )
                )
    cell_files = [f"cells/{_cell(row)}/{name}" for row in rows for name in _CELL_FILES]
    records = runner.run(jobs, out, [*REPORT_FILES, "cells.csv", "baselines.png", *cell_files])
    failed, done = failures([_cell(row) for row in rows], records), []
    files: Files = {}
    for row, record in zip(rows, records, strict=True):
        if result := record.get("result"):
            routes = row.pop("routes")
            done.append(row | result["row"] | {"routes": routes, "seconds": round(record["seconds"], 1)})
            files |= in_folder(f"cells/{_cell(row)}", result["files"])
    rivals = [planner.__name__ for planner in _BASELINES] + ["routes"]
    shown = [row | {key: row[key] and as_float(row[key]) for key in ("cost", "lower_bound", *rivals)} for row in done]
    beaten = sum(
        any(row[key] not in (None, "inf") and Fraction(row[key]) < Fraction(row["cost"]) for key in rivals)
        for row in done
    )
    headline = [1 + row["gap"] for row in done if row["map"].endswith(".graph") and row["agents"] >= 3]
    summary = {
        "cells": len(done),
        "proved_optimal": sum(row["cost"] == row["lower_bound"] for row in done),
        "within_epsilon": sum(row["gap"] <= epsilon for row in done),
        "beaten_by_a_baseline": beaten,
        "median_ratio": median(headline) if headline else None,
        "worst_ratio": max(headline, default=None),
    }
    ratios = {
        "patrolcheck" if key == "cost" else key: [
            row[key] / row["lower_bound"] for row in shown if row[key] and row["lower_bound"]
        ]
        for key in ("cost", *rivals)
    }
    files["baselines.png"] = rendered(baselines_figure(ratios), "png")
    parts: list[str | list[Summary]] = [
        "# An atlas of optimal patrols",
        "Rebuilt by `patrolcheck atlas MAPS`, and re-checked by `patrolcheck atlas MAPS --verify`, where `MAPS` "
        f"is a folder of the maps. {_CREDIT}",
        f"Each cell had {time_limit:g} s on one core, and stopped early within ε = {plain(epsilon)}. The "
        "lower bound holds for "
        "every strategy in continuous time. `cells/` has each schedule and its certificate, and `cells.csv` "
        "the exact figures. "
        "The two ratios below are cost ÷ lower bound on the `.graph` maps with 3 or more agents.",
        [summary],
        "![Each planner's cost over the lower bound](baselines.png)",
        shown,
    ]
    files |= report_files(parts, {"cells": done}, {**settings, "agents": list(teams), "engine": _ENGINES}, failed)
    return publish(out, files, summary | {"failed": failed, "out": str(out)})


def verify_atlas(maps: PathLike, out: PathLike) -> Summary:
    """Re-check each cell's certificate against the maps, and the table against the certificates."""
    files, rejected = _map_files(maps), []
    with blaming(table := Path(out, "cells.csv")), open(table, encoding="utf-8", newline="") as stream:
        rows = [{key: unguarded(cell or "") for key, cell in row.items()} for row in csv.DictReader(stream)]
        if not rows or not {"map", "objective", "agents", "cost", "lower_bound"} <= rows[0].keys():
            raise InputError("this is not an atlas's table")
    for row in rows:
        if row["map"] not in files:
            raise InputError(f"{maps}: the atlas needs the map {row['map']}, which is not under this folder")
        map = read_map(files[row["map"]])
        try:
            claim = read_certificate(Path(out, "cells", _cell(row)), map)
            if not isinstance(claim, Certificate):
                raise InputError("the certificate is that of a fleet")
            reason = certified(claim).reason
            stated = plain(
                [claim.cost, claim.continuous_lower_bound, claim.problem.agents, str(claim.problem.objective)]
            )
            if [str(value) for value in stated] != [row[key] for key in ("cost", "lower_bound", "agents", "objective")]:
                reason = "the table differs from the certificate"
        except InputError as error:
            reason = str(error)
        rejected += [{"cell": _cell(row), "reason": reason}] if reason else []
    return {"valid": not rejected, "cells": len(rows), "rejected": rejected}
