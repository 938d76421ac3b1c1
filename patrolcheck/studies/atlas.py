"""The atlas: the best known patrol and a certified lower bound for standard maps, beside the baseline planners."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from statistics import median

from impl.baselines.planners import BASELINES
from impl.model.maps import Map
from patrolcheck._text.display import Summary, percent, plain
from patrolcheck.formats.safe_io.archives import archive_bytes, is_in_use
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.studies.atlas_maps import FLEETS, M2BENCH, STANDARD, atlas_maps, published_fleet, routes_cost
from patrolcheck.studies.atlas_tasks import CELL_FILES, ENGINES, baseline_costs, solved_cell, solved_fleet
from patrolcheck.studies.results import (
    REPORT_FILES,
    Files,
    as_float,
    failures,
    in_folder,
    packed,
    publish,
    report_files,
)
from patrolcheck.studies.runner import Job, Runner

_RIVALS = (*BASELINES, "routes")
_LONGEST_RUNS = 3600  # Seconds, for all the baselines on one map.
_CREDIT = (
    "The `.graph` maps and the routes are from [patrolling_sim](https://github.com/davidbsp/patrolling_sim), by "
    "Portugal and Rocha. The `.json` maps are from [M2Bench](https://github.com/SpikeW726/M2Bench), by Wang et al. "
    "(arXiv 2605.09633). `docs/studies.md` credits the others. None is copied here."
)


@dataclass(frozen=True)
class Scope:
    teams: Sequence[int]
    time_average: bool
    epsilon: Fraction
    time_limit: float
    seed: int

    def objectives(self, path: Path, map: Map) -> list[str]:
        weighted, averaged = set(map.importance) != {1}, self.time_average and path.suffix in STANDARD
        return ["max", *["weighted-max"] * weighted, *["time-average"] * averaged]


def cell_name(row: Summary) -> str:
    return f"{row['map']}-{row['objective']}-{row['agents']}" if "objective" in row else f"{row['map']}-fleet"


def _cell_files(out: PathLike, name: str, texts: dict[str, str | None]) -> Files:
    """A cell is an archive. Where it lies unpacked, that folder would hide the archive, so it is renewed too."""
    folder = f"cells/{name}"
    archive = archive_bytes({file: text.encode() for file, text in texts.items() if text is not None})
    unpacked = in_folder(folder, texts) if is_in_use(Path(out, folder)) else {}
    return {f"{folder}.zip": archive, **unpacked}


def _tasks(maps: PathLike, scope: Scope) -> tuple[list[tuple[Summary, Job]], dict[tuple[str, int], Job]]:
    """Each cell's row so far with its job, and the baselines' job for each map and team."""
    cells, baselines = [], {}
    limits, patience = {"time_limit": scope.time_limit, "seed": scope.seed}, 2 * scope.time_limit + 600
    for path, map in atlas_maps(maps):
        text, objectives = packed(map), scope.objectives(path, map)
        if path.suffix == FLEETS:
            row: Summary = {"map": path.name, "published": published_fleet(path)}
            cells.append((row, Job(solved_fleet, {"map": text, **limits}, patience)))
            continue
        for agents in scope.teams:
            runs = {"map": text, "agents": agents, "objectives": objectives, "seed": scope.seed}
            baselines[path.name, agents] = Job(baseline_costs, runs, _LONGEST_RUNS)
        for objective, agents in ((objective, agents) for objective in objectives for agents in scope.teams):
            row = {"map": path.name, "objective": objective, "agents": agents}
            job = Job(solved_cell, row | {"map": text, "epsilon": plain(scope.epsilon), **limits}, patience)
            cells.append((row | {"routes": plain(routes_cost(path, map, agents)) if objective == "max" else None}, job))
    return cells, baselines


def _best_rival(row: Summary) -> tuple[float, str] | None:
    return min(((as_float(row[name]), name) for name in _RIVALS if row.get(name) is not None), default=None)


def _summary(cells: list[Summary], epsilon: Fraction) -> Summary:
    """An online planner's time average is over a finite stretch, and is compared all the same."""
    headline = [
        1 + row["gap"]
        for row in cells
        if row["map"].endswith(".graph") and row["objective"] == "max" and row["agents"] >= 3
    ]
    rivals = [(_best_rival(row), row["cost"]) for row in cells if row["cost"] is not None]
    return {
        "cells": len(cells),
        "proved_optimal": sum(row["cost"] == row["lower_bound"] for row in cells),
        "within_epsilon": sum(row["gap"] <= epsilon for row in cells),
        "beaten_by_a_baseline": sum(rival is not None and rival[0] < as_float(cost) for rival, cost in rivals),
        "median_ratio": median(headline) if headline else None,
        "worst_ratio": max(headline, default=None),
    }


def _brief(row: Summary) -> Summary:
    figures = {key: row[key] and as_float(row[key]) for key in ("cost", "lower_bound")}
    cost, name = _best_rival(row) or (None, None)
    return (
        {key: row[key] for key in ("map", "agents")}
        | figures
        | {"gap": row["gap"], "proof": row["proof"], "best baseline": name, "its cost": cost}
    )


def _parts(cells: list[Summary], fleets: list[Summary], summary: Summary, scope: Scope) -> list[str | list[Summary]]:
    flags = f"--time-limit {scope.time_limit:g}" + " --time-average" * scope.time_average
    by_objective = {
        name: [row for row in cells if row["objective"] == name]
        for name in dict.fromkeys(row["objective"] for row in cells)
    }
    gaps = [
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
    beside = [
        {key: _brief(row)[key] for key in ("map", "agents", "cost", "lower_bound")}
        | {"M2Bench's policy": M2BENCH[cell]}
        for cell, row in weighted.items()
        if cell in M2BENCH
    ]
    return [
        "# An atlas of optimal patrols",
        f"Rebuilt by `patrolcheck atlas MAPS {flags}`, and re-checked by `patrolcheck atlas MAPS --verify`, where "
        f"`MAPS` is a folder of the maps. {_CREDIT}",
        f"Each cell had {scope.time_limit:g} s on one core, and stopped early within ε = {plain(scope.epsilon)}. The "
        "lower bound holds for every strategy in continuous time. `cells/` has each schedule and its certificate in a "
        "zip archive, and `cells.csv` the exact figures, with every baseline's. The two ratios below are cost ÷ lower "
        "bound for `max` on the `.graph` maps with 3 or more agents.",
        [summary],
        "The median and the largest gap between cost and bound:",
        gaps,
        "![Each planner's cost over the lower bound](baselines.png)",
        "## Beside M2Bench's published figures" * bool(beside),
        "The objective is `weighted-max`. Theirs are from fixed starts, over a finite horizon after a warm-up."
        * bool(beside),
        beside,
        "## Fewest agents for deadlines" * bool(fleets),
        "A published fleet is the best partition into cycles in the result files of arXiv 2401.17937 and 2607.15837. "
        "Ours may share nodes and walks, so it can be smaller." * bool(fleets),
        fleets,
        *(part for name, rows in by_objective.items() for part in (f"## `{name}`", [_brief(row) for row in rows])),
    ]


def _figure(cells: list[Summary]) -> bytes:
    from patrolcheck.pictures.study import baselines_figure
    from patrolcheck.pictures.style import rendered

    bounded = [row for row in cells if row["lower_bound"] != "0"]
    ratios = {
        "patrolcheck" if key == "cost" else key: [
            as_float(row[key]) / as_float(row["lower_bound"]) for row in bounded if row.get(key)
        ]
        for key in ("cost", *_RIVALS)
    }
    return rendered(baselines_figure(ratios), "png")


def atlas(maps: PathLike, scope: Scope, out: PathLike, runner: Runner) -> Summary:
    tasks, baselines = _tasks(maps, scope)
    names = [cell_name(row) for row, _ in tasks] + [f"{map}-baselines-{agents}" for map, agents in baselines]
    outputs = [file for name in names[: len(tasks)] for file in _cell_files(out, name, dict.fromkeys(CELL_FILES))]
    outputs += [*REPORT_FILES, "cells.csv", "fleets.csv", "baselines.png"]
    records = runner.run([*(job for _, job in tasks), *baselines.values()], out, outputs)
    rivals = {key: record.get("result", {}) for key, record in zip(baselines, records[len(tasks) :], strict=True)}
    cells, fleets, files = [], [], Files()
    for (row, _), record in zip(tasks, records, strict=False):
        if result := record.get("result"):
            files |= _cell_files(out, cell_name(row), result["files"])
            if "objective" not in row:
                fleets.append(row | result["row"])
                continue
            costs, routes = rivals[row["map"], row["agents"]].get(row["objective"], {}), row.pop("routes")
            cells.append(row | result["row"] | costs | {"routes": routes, "seconds": round(record["seconds"], 1)})
    summary, failed = _summary(cells, scope.epsilon), failures(names, records)
    settings = {
        "epsilon": scope.epsilon,
        "time_limit": scope.time_limit,
        "seed": scope.seed,
        "agents": list(scope.teams),
        "engine": ENGINES,
    }
    tables = {"cells": cells} | ({"fleets": fleets} if fleets else {})
    files |= {"fleets.csv": None, "baselines.png": _figure(cells)}
    files |= report_files(_parts(cells, fleets, summary, scope), tables, settings, failed)
    return publish(out, files, summary | {"fleets": len(fleets), "failed": failed, "out": str(out)})
