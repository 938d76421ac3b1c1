"""The atlas: the best known patrol and a certified lower bound for standard maps, beside the baseline planners."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from pathlib import Path
from statistics import median

from impl.baselines.planners import BASELINES
from impl.model.maps import Map
from patrolcheck._text.display import Summary, percent, plain
from patrolcheck.formats.safe_io.archives import archive_bytes, is_in_use
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.studies.atlas_maps import (
    FLEET_SUFFIX,
    M2BENCH_COSTS,
    STANDARD_SUFFIXES,
    atlas_maps,
    published_fleet,
    routes_cost,
)
from patrolcheck.studies.atlas_tasks import (
    CELL_FILES,
    ENGINES,
    baseline_costs,
    decoded_files,
    solved_cell,
    solved_fleet,
)
from patrolcheck.studies.results import (
    REPORT_FILES,
    Files,
    ReportPart,
    as_float,
    failed_tasks,
    map_to_json,
    report_files,
    save_results,
)
from patrolcheck.studies.runner import Runner, StudyTask

_BASELINE_COLUMNS = (*BASELINES, "routes")
_BASELINES_TIMEOUT = 3600  # Seconds, for all the baselines on one map.
_CELL_GRACE = 600  # Seconds that a cell's task gets on top of twice its time limit, before it is killed.
_CREDIT = (
    "The `.graph` maps and the routes are from [patrolling_sim](https://github.com/davidbsp/patrolling_sim), by "
    "Portugal and Rocha. The `.json` maps are from [M2Bench](https://github.com/SpikeW726/M2Bench), by Wang et al. "
    "(arXiv 2605.09633). `docs/studies.md` credits the others. None is copied here."
)


@dataclass(frozen=True)
class AtlasSettings:
    teams: Sequence[int]
    time_average: bool
    epsilon: Fraction
    time_limit: float
    seed: int

    def objectives(self, path: Path, map: Map) -> list[str]:
        objectives = ["max"]
        if set(map.importance) != {1}:
            objectives.append("weighted-max")
        if self.time_average and path.suffix in STANDARD_SUFFIXES:
            objectives.append("time-average")
        return objectives


def cell_name(row: Summary) -> str:
    return f"{row['map']}-{row['objective']}-{row['agents']}" if "objective" in row else f"{row['map']}-fleet"


def _cell_files(out: PathLike, name: str, files: Files) -> Files:
    """A cell is an archive. Where it lies unpacked, that folder would hide the archive, so it is renewed too."""
    folder = f"cells/{name}"
    archive = archive_bytes({file: content for file, content in files.items() if content is not None})
    unpacked = {f"{folder}/{file}": content for file, content in files.items()} if is_in_use(Path(out, folder)) else {}
    return {f"{folder}.zip": archive, **unpacked}


def _tasks(
    maps: PathLike, settings: AtlasSettings
) -> tuple[list[tuple[Summary, StudyTask]], dict[tuple[str, int], StudyTask]]:
    """Each cell's row so far with its task, and the baselines' task for each map and team."""
    cells = []
    baselines = {}
    limits = {"time_limit": settings.time_limit, "seed": settings.seed}
    timeout = 2 * settings.time_limit + _CELL_GRACE
    for path, map in atlas_maps(maps):
        map_json = map_to_json(map)
        if path.suffix == FLEET_SUFFIX:
            row: Summary = {"map": path.name, "published": published_fleet(path)}
            cells.append((row, StudyTask(solved_fleet, {"map": map_json, **limits}, timeout)))
            continue
        objectives = settings.objectives(path, map)
        for agents in settings.teams:
            arguments = {"map": map_json, "agents": agents, "objectives": objectives, "seed": settings.seed}
            baselines[path.name, agents] = StudyTask(baseline_costs, arguments, _BASELINES_TIMEOUT)
        for objective, agents in product(objectives, settings.teams):
            row = {"map": path.name, "objective": objective, "agents": agents}
            arguments = row | {"map": map_json, "epsilon": plain(settings.epsilon), **limits}
            routes = plain(routes_cost(path, map, agents)) if objective == "max" else None
            cells.append((row | {"routes": routes}, StudyTask(solved_cell, arguments, timeout)))
    return cells, baselines


def _best_baseline(row: Summary) -> tuple[float, str] | None:
    return min(((as_float(row[name]), name) for name in _BASELINE_COLUMNS if row.get(name) is not None), default=None)


def _is_beaten(row: Summary) -> bool:
    best = _best_baseline(row)
    if best is None or row["cost"] is None:
        return False
    return best[0] < as_float(row["cost"])


def _summary(cells: list[Summary], epsilon: Fraction) -> Summary:
    """An online planner's time average is over a finite stretch, and is compared all the same."""
    headline_ratios = [
        1 + row["gap"]
        for row in cells
        if row["map"].endswith(".graph") and row["objective"] == "max" and row["agents"] >= 3
    ]
    return {
        "cells": len(cells),
        "proved_optimal": sum(row["cost"] == row["lower_bound"] for row in cells),
        "within_epsilon": sum(row["gap"] <= epsilon for row in cells),
        "beaten_by_a_baseline": sum(_is_beaten(row) for row in cells),
        "median_ratio": median(headline_ratios) if headline_ratios else None,
        "worst_ratio": max(headline_ratios, default=None),
    }


def _readme_row(row: Summary) -> Summary:
    figures = {key: row[key] and as_float(row[key]) for key in ("cost", "lower_bound")}
    cost, name = _best_baseline(row) or (None, None)
    return (
        {key: row[key] for key in ("map", "agents")}
        | figures
        | {"gap": row["gap"], "proof": row["proof"], "best baseline": name, "its cost": cost}
    )


def _readme_parts(
    cells: list[Summary], fleets: list[Summary], summary: Summary, settings: AtlasSettings
) -> list[ReportPart]:
    flags = f"--time-limit {settings.time_limit:g}"
    if settings.time_average:
        flags += " --time-average"
    by_objective = {
        name: [row for row in cells if row["objective"] == name]
        for name in dict.fromkeys(row["objective"] for row in cells)
    }
    optimality_gaps = [
        {
            "objective": name,
            "cells": len(rows),
            "median gap": percent(median(row["gap"] for row in rows)),
            "largest gap": percent(max(row["gap"] for row in rows)),
        }
        for name, rows in by_objective.items()
    ]
    # A map with no `weighted-max` cell has equal importances, so its `max` is the same thing.
    weighted = {
        (row["map"], row["agents"]): row for name in ("max", "weighted-max") for row in by_objective.get(name, [])
    }
    m2bench_rows = [
        {key: _readme_row(row)[key] for key in ("map", "agents", "cost", "lower_bound")}
        | {"M2Bench's policy": M2BENCH_COSTS[cell]}
        for cell, row in weighted.items()
        if cell in M2BENCH_COSTS
    ]
    parts: list[ReportPart] = [
        "# An atlas of optimal patrols",
        f"Rebuilt by `patrolcheck atlas MAPS {flags}`, and re-checked by `patrolcheck atlas MAPS --verify`, where "
        f"`MAPS` is a folder of the maps. {_CREDIT}",
        f"Each cell had {settings.time_limit:g} s on one core, and stopped early within "
        f"ε = {plain(settings.epsilon)}. The lower bound holds for every strategy in continuous time. `cells/` has "
        "each schedule and its certificate in a zip archive, and `cells.csv` the exact figures, with every baseline's. "
        "The two ratios below are cost ÷ lower bound for `max` on the `.graph` maps with 3 or more agents.",
        [summary],
        "The median and the largest gap between cost and bound:",
        optimality_gaps,
        "![Each planner's cost over the lower bound](baselines.png)",
    ]
    if m2bench_rows:
        parts += [
            "## Beside M2Bench's published figures",
            "The objective is `weighted-max`. Theirs are from fixed starts, over a finite horizon after a warm-up.",
            m2bench_rows,
        ]
    if fleets:
        parts += [
            "## Fewest agents for deadlines",
            "A published fleet is the best partition into cycles in the result files of arXiv 2401.17937 and "
            "2607.15837. Ours may share nodes and walks, so it can be smaller.",
            fleets,
        ]
    for name, rows in by_objective.items():
        parts += [f"## `{name}`", [_readme_row(row) for row in rows]]
    return parts


def _figure(cells: list[Summary]) -> bytes:
    from patrolcheck.pictures.study import baselines_figure
    from patrolcheck.pictures.style import rendered

    bounded = [row for row in cells if row["lower_bound"] != "0"]
    ratios = {
        "patrolcheck" if key == "cost" else key: [
            as_float(row[key]) / as_float(row["lower_bound"]) for row in bounded if row.get(key)
        ]
        for key in ("cost", *_BASELINE_COLUMNS)
    }
    return rendered(baselines_figure(ratios), "png")


def atlas(maps: PathLike, settings: AtlasSettings, out: PathLike, runner: Runner) -> Summary:
    cell_tasks, baseline_tasks = _tasks(maps, settings)
    cell_names = [cell_name(row) for row, _ in cell_tasks]
    baseline_names = [f"{map}-baselines-{agents}" for map, agents in baseline_tasks]
    outputs = [file for name in cell_names for file in _cell_files(out, name, dict.fromkeys(CELL_FILES))]
    outputs += [*REPORT_FILES, "cells.csv", "fleets.csv", "baselines.png"]
    records = runner.run([*(task for _, task in cell_tasks), *baseline_tasks.values()], out, outputs)
    cell_records = records[: len(cell_tasks)]
    baseline_records = dict(zip(baseline_tasks, records[len(cell_tasks) :], strict=True))

    cells = []
    fleets = []
    files: Files = {}
    for (row, _), record in zip(cell_tasks, cell_records, strict=True):
        result = record.get("result")
        if not result:
            continue
        files |= _cell_files(out, cell_name(row), decoded_files(result["files"]))
        if "objective" not in row:
            fleets.append(row | result["row"])
            continue
        costs_by_objective = baseline_records[row["map"], row["agents"]].get("result", {})
        costs = costs_by_objective.get(row["objective"], {})
        routes = row.pop("routes")  # Its column comes after the other baselines'.
        cells.append(row | result["row"] | costs | {"routes": routes, "seconds": round(record["seconds"], 1)})

    summary = _summary(cells, settings.epsilon)
    failed = failed_tasks(cell_names + baseline_names, records)
    recorded_settings = {
        "epsilon": settings.epsilon,
        "time_limit": settings.time_limit,
        "seed": settings.seed,
        "agents": list(settings.teams),
        "engine": ENGINES,
    }
    tables = {"cells": cells}
    if fleets:
        tables["fleets"] = fleets
    files |= {"fleets.csv": None, "baselines.png": _figure(cells)}
    files |= report_files(_readme_parts(cells, fleets, summary, settings), tables, recorded_settings, failed)
    return save_results(out, files, summary | {"fleets": len(fleets), "failed": failed, "out": str(out)})
