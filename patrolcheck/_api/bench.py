"""`bench`: planners × maps × teams × seeds, beside our best schedule and the certified bound."""

import math
import os
import statistics
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

from impl.errors import InputError, quoted
from impl.model.maps import Map
from impl.model.problem import Objective, Problem, team_size
from impl.numeric.exact import Number, exact, positive
from impl.planning.making import Planner, planner_name
from impl.planning.running import usual_duration
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._text.display import Printable, Summary, as_text, plain
from patrolcheck.formats.safe_io.folders import files_among
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.studies.bench_tables import BENCH_FILES, bench_files, brief_rows
from patrolcheck.studies.bench_tasks import bench_bound, bench_run, planner_as_json
from patrolcheck.studies.results import as_float, failures, packed, publish
from patrolcheck.studies.runner import Job, Runner
from properties.planners.claims import seeds_of

_LONGEST_RUN = 3600  # Seconds, for a run whose every decision comes in time.


@dataclass(frozen=True)
class Bench(Printable):
    """`results` has a row for each map, planner and team, and `runs` one for each seed too."""

    results: list[Summary]
    runs: list[Summary] = field(repr=False)
    failed: list[Summary]

    def summary(self) -> Summary:
        return {"results": self.results, "failed": self.failed}

    def _brief(self) -> Summary:
        return {"results": brief_rows(self.results)} | ({"failed": self.failed} if self.failed else {})

    def __str__(self) -> str:
        return as_text(self._brief(), None)


def _named(items: Any, name_of: Callable[[Any, int], str], what: str) -> dict[str, Any]:
    if isinstance(items, Mapping):
        pairs = [(str(name), item) for name, item in items.items()]
    else:
        listed = list(items) if isinstance(items, list | tuple | set) else [items]
        pairs = [(name_of(item, number), item) for number, item in enumerate(listed, 1)]
    names = [name for name, _ in pairs]
    if not pairs or len(set(names)) < len(names):
        twice = next((name for name in names if names.count(name) > 1), None)
        raise InputError(f"two {what} are called {quoted(twice)}: rename one" if twice else f"there are no {what}")
    return dict(pairs)


def map_name(source: object, number: int) -> str:
    return Path(str(source).removeprefix("example:")).stem if isinstance(source, str | os.PathLike) else f"map {number}"


def _planner_name(planner: object, number: int) -> str:
    return planner.rpartition(":")[2] if isinstance(planner, str) else planner_name(planner)


def _result(cell: Summary, runs: list[Summary], seeds: int, bound: Summary) -> Summary:
    """Unless every run finished there is no mean, since those that did are no fair sample."""
    from scipy.special import stdtrit

    costs, lower = [as_float(run["cost"]) for run in runs], as_float(bound.get("lower_bound", 0))
    mean = statistics.fmean(costs) if len(costs) == seeds else None
    interval = None
    if mean is not None and mean != math.inf and seeds > 1:
        reach = float(stdtrit(seeds - 1, 0.975)) * statistics.stdev(costs) / math.sqrt(seeds)
        interval = [mean - reach, mean + reach]
    return cell | {
        "runs": len(runs),
        "mean": mean,
        "interval": interval,
        "best_cost": bound.get("best_cost"),
        "lower_bound": bound.get("lower_bound"),
        "ratio_to_bound": mean / lower if mean is not None and mean != math.inf and lower else None,
        "runs_late": sum(run["meets_deadlines"] is False for run in runs),
        "peaks_in_start_up": sum(run["peak_in_start_up"] for run in runs),
    }


def bench(
    maps: "MapLike | Sequence[MapLike] | Mapping[str, MapLike]",
    planners: Planner | str | Sequence[Planner | str] | Mapping[str, Planner | str],
    agents: int | Iterable[int],
    *,
    seeds: int | Iterable[int] = 10,
    duration: Number | None = None,
    since: Number | None = None,
    objective: str | Objective = "max",
    scale: Number = 1,
    time_limit: Number = 10,
    out: PathLike | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    retry: bool = False,
    progress: Callable[[float], None] = lambda share: None,
) -> Bench:
    """Each planner's mean cost over the seeds, with its 95% interval. `out` gets the tables and the figure.

    A planner may be the name of a baseline, or FILE.py:NAME. `time_limit` is the seconds for each bound, and for any
    one call of a planner.
    """
    sources = _named(maps, map_name, "maps")
    sites: dict[str, Map] = {name: read_map(source) for name, source in sources.items()}
    parcels = {name: planner_as_json(planner) for name, planner in _named(planners, _planner_name, "planners").items()}
    teams = [team_size(team) for team in dict.fromkeys(agents if isinstance(agents, Iterable) else [agents])]
    aim, chosen, seconds = (
        Objective.parse(objective, scale),
        list(dict.fromkeys(seeds_of(seeds))),
        float(positive(time_limit, "--time-limit")),
    )
    warm_up = None if since is None else exact(since, "--from")
    tasks: dict[tuple[Any, ...], Job] = {}
    lengths, packs = {}, {site: packed(map) for site, map in sites.items()}
    for (site, map), team in product(sites.items(), teams):
        problem = {"map": packs[site], "agents": team, "objective": str(aim), "scale": plain(aim.scale)}
        length = usual_duration(Problem(map, team)) if duration is None else positive(duration, "--duration")
        if warm_up is not None and warm_up >= length:
            raise InputError(f"--from leaves nothing of a run of {plain(length)} on {site}: pass a longer --duration")
        lengths[site, team], times = length, {"duration": plain(length), "since": plain(warm_up), "patience": seconds}
        tasks[site, team] = Job(bench_bound, {"problem": problem, "time_limit": seconds}, 2 * seconds + 600)
        for (name, parcel), seed in product(parcels.items(), chosen):
            arguments = {"problem": problem, "planner": parcel, "seed": seed, **times}
            tasks[site, team, name, seed] = Job(bench_run, arguments, _LONGEST_RUN + seconds)
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(jobs, scheduler, retry, progress, files_among(*sources.values()))
        finished = runner.run(list(tasks.values()), scratch if out is None else out, BENCH_FILES)
    records = dict(zip(tasks, finished, strict=True))
    results, runs = [], []
    for site, team, name in product(sites, teams, parcels):
        cell = {"map": site, "planner": name, "agents": team, "duration": lengths[site, team]}
        own = [
            cell | {"seed": seed} | record["result"]
            for seed in chosen
            if "result" in (record := records[site, team, name, seed])
        ]
        results.append(_result(cell, own, len(chosen), records[site, team].get("result", {})))
        runs += own
    names = [
        f"{site}, {team} agents, " + ("{}, seed {}".format(*run) if run else "the bound") for site, team, *run in tasks
    ]
    failed = failures(names, finished)
    if out is not None:
        settings = {"objective": str(aim), "seeds": chosen, "from": warm_up, "time_limit": seconds}
        return publish(out, bench_files(results, runs, settings, failed), Bench(results, runs, failed))
    return Bench(results, runs, failed)
