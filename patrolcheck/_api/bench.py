"""`bench`: planners × maps × teams × seeds, beside our best schedule and the certified bound."""

import math
import os
import statistics
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from impl.baselines.planners import BASELINES
from impl.errors import InputError, quoted
from impl.evaluation.supported import require_evaluable
from impl.model.problem import MAX, Objective, Problem, team_size
from impl.numeric.exact import Number, exact, positive
from impl.planning.making import Planner, planner_name
from impl.planning.running import usual_duration
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._runtime.arguments import checks_arguments
from patrolcheck._text.caveats import ignored_importance
from patrolcheck._text.display import Printable, Summary, plain
from patrolcheck.formats.certificates import problem_data
from patrolcheck.formats.safe_io.folders import files_among
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.studies.bench_tables import BENCH_FILES, bench_files, brief_rows, loose_bounds
from patrolcheck.studies.bench_tasks import bench_bound, bench_run, planner_as_json
from patrolcheck.studies.results import as_float, failed_tasks, map_to_json, save_results
from patrolcheck.studies.runner import Runner, StudyTask
from properties.planners.claims import seeds_of

_LONGEST_RUN = 3600  # Seconds, for a run whose every decision comes in time.
_BOUND_GRACE = 600  # Seconds that a bound's task gets on top of twice its time limit, before it is killed.
_UPPER_QUANTILE = 0.975  # Of a two-sided 95% interval.


@dataclass(frozen=True)
class Bench(Printable):
    """The figures of one bench.

    Attributes:
        results: A dictionary for each `map`, `planner` and number of `agents`. `mean` is the mean cost, or None unless
            every run finished, and `interval` its 95% interval. `best_cost` and `lower_bound` are the solver's, and
            `ratio_to_bound` and `ratio_to_best` divide `mean` by them. `runs_late` counts the runs that miss a
            deadline, and `peaks_in_start_up` those that need `since`.
        runs: A dictionary for each finished run, with its `seed`, its `cost` and every other metric.
        failed: A dictionary for each task that crashed or timed out, with its `status` and `error`.
        objective: What the costs measure.
        notes: A warning for each map whose importances the objective ignores, and for each bound that is loose.
        reused: How many runs and bounds were taken from an earlier call with the same `out`.
    """

    results: list[Summary]
    runs: list[Summary] = field(repr=False)
    failed: list[Summary]
    objective: Objective = MAX
    notes: tuple[str, ...] = ()
    reused: int = 0

    _most_rows = None

    def _heading(self) -> Summary:
        heading: Summary = {"objective": str(self.objective)}
        if self.notes:
            heading["notes"] = self.notes
        return heading

    def summary(self) -> Summary:
        return self._heading() | {"results": self.results, "failed": self.failed, "reused": self.reused}

    def _brief(self) -> Summary:
        brief = self._heading() | {"results": brief_rows(self.results)}
        if self.reused:
            brief["reused"] = f"{self.reused} runs and bounds, from an earlier bench in this folder"
        if self.failed:
            brief["failed"] = self.failed
        return brief


def _by_name(items: Any, name_of: Callable[[Any, int], str], what: str) -> dict[str, Any]:
    """One item, a list of them or a dictionary, as a dictionary with a distinct name for each."""
    if isinstance(items, Mapping):
        pairs = [(str(name), item) for name, item in items.items()]
    else:
        listed = list(items) if isinstance(items, list | tuple | set) else [items]
        pairs = [(name_of(item, number), item) for number, item in enumerate(listed, 1)]
    names = [name for name, _ in pairs]
    if not names:
        raise InputError(f"there are no {what}")
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"two {what} are called {quoted(name)}: rename one")
    return dict(pairs)


def map_name(source: object, number: int) -> str:
    return Path(str(source).removeprefix("example:")).stem if isinstance(source, str | os.PathLike) else f"map {number}"


def _planner_name(planner: object, number: int) -> str:
    return planner.rpartition(":")[2] if isinstance(planner, str) else planner_name(planner)


def _confidence_interval(costs: list[float], mean: float) -> list[float]:
    from scipy.special import stdtrit

    student = float(stdtrit(len(costs) - 1, _UPPER_QUANTILE))
    half_width = student * statistics.stdev(costs) / math.sqrt(len(costs))
    return [mean - half_width, mean + half_width]


def _statistics(runs: list[Summary], seeds: int, bound: Summary) -> Summary:
    """Unless every run finished there is no mean, since those that did are no fair sample."""
    costs = [as_float(run["cost"]) for run in runs]
    lower_bound = as_float(bound.get("lower_bound", 0))
    best_cost = as_float(bound.get("best_cost") or 0)
    mean = statistics.fmean(costs) if len(costs) == seeds else None
    interval = ratio = ratio_to_best = None
    if mean is not None and mean != math.inf:
        if seeds > 1:
            interval = _confidence_interval(costs, mean)
        if lower_bound:
            ratio = mean / lower_bound
        if 0 < best_cost < math.inf:
            ratio_to_best = mean / best_cost
    return {
        "runs": len(runs),
        "mean": mean,
        "interval": interval,
        "best_cost": bound.get("best_cost"),
        "lower_bound": bound.get("lower_bound"),
        "ratio_to_bound": ratio,
        "runs_late": sum(run["meets_deadlines"] is False for run in runs),
        "peaks_in_start_up": sum(run["peak_in_start_up"] for run in runs),
        "ratio_to_best": ratio_to_best,
    }


class _TaskKey(NamedTuple):
    """One run of a planner or, with no planner, the bound for that map and team."""

    map: str
    agents: int
    planner: str | None = None
    seed: int | None = None

    def __str__(self) -> str:
        what = "the bound" if self.planner is None else f"{self.planner}, seed {self.seed}"
        return f"{self.map}, {self.agents} agents, {what}"


@checks_arguments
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
    resume: bool = False,
    jitter: Number = 0,
) -> Bench:
    """Run planners × maps × teams × seeds, and put each mean cost beside our best schedule and lower bound.

    The bound ignores deadlines, so that it also holds for runs that miss them. It is for patrols that go on for ever,
    so a short run may cost less.

    Args:
        maps: One map, a list of maps, or a dictionary of them by name. Each is in a form that `read_map` takes.
        planners: One planner, a list, or a dictionary by name. Each is a planner, the name of one in
            `patrolcheck.planners`, or "FILE.py:NAME". Naming a file runs it.
        agents: The size of the team, or several sizes.
        seeds: How many runs of each planner, with the seeds 0, 1 and so on; or the seeds themselves.
        duration: Of each run, in the map's unit. By default it is 16 times the edges' total length, and less on a large
            map. An offline planner is judged by its schedule's steady state.
        since: Leave out the warm-up of each run before this time, as `evaluate` does.
        objective: What the cost measures, such as "max" or "average". `evaluate` lists them all.
        scale: The factor in front of "norm:P". With any other objective it must be 1.
        time_limit: Seconds for each bound, and for any one call of a planner.
        out: A folder for the tables and the figure. Finished tasks are kept there. The same call reuses the bounds
            and the baselines' runs, but runs your planners again.
        jobs: How many worker processes to use. By default, one for each core.
        scheduler: The address of a Dask scheduler, to run the tasks there and not on this machine.
        retry: Whether to run again the tasks in `out` that crashed or timed out.
        progress: Called after each task with the share that is done, from 0 to 1.
        resume: Whether to reuse your planners' finished runs too. Nothing that they import or read may have changed.
        jitter: Each hop takes its time multiplied by a seeded uniform factor within 1 ± `jitter`. The lower bound
            allows for that, and the best schedule is the one without it.

    Returns:
        A `Bench`. Its `results` has a dictionary for each map, planner and team, with the `mean` cost, its 95%
        `interval`, `best_cost`, `lower_bound` and `ratio_to_bound`. `runs` has one for each run. A planner that raises,
        moves illegally or hangs is listed in `failed`, and the rest go on.

    Raises:
        InputError: If two maps or planners share a name, if `since` leaves nothing of a run, if an argument cannot be
            used, or if `out` cannot be written.
    """
    sources = _by_name(maps, map_name, "maps")
    read_maps = {name: read_map(source) for name, source in sources.items()}
    named_planners = _by_name(planners, _planner_name, "planners")
    planners_json = {name: planner_as_json(planner) for name, planner in named_planners.items()}
    sizes = agents if isinstance(agents, Iterable) else [agents]
    teams = [team_size(team) for team in dict.fromkeys(sizes)]
    objective = Objective.parse(objective, scale)
    for map in read_maps.values():
        require_evaluable(map, objective)
    seeds = list(dict.fromkeys(seeds_of(seeds)))
    seconds = float(positive(time_limit, "--time-limit"))
    warm_up = None if since is None else exact(since, "--from")
    noise = exact(jitter, "--jitter")
    if not 0 <= noise < 1:
        raise InputError(f"--jitter is a share of each hop's time, from 0 to below 1, not {quoted(jitter)}")
    baselines = {name for name, planner in named_planners.items() if isinstance(planner, str) and planner in BASELINES}

    tasks: dict[_TaskKey, StudyTask] = {}
    durations = {}
    maps_json = {name: map_to_json(map) for name, map in read_maps.items()}
    for (site, map), team in product(read_maps.items(), teams):
        length = usual_duration(Problem(map, team)) if duration is None else positive(duration, "--duration")
        if warm_up is not None and warm_up >= length:
            raise InputError(f"--from leaves nothing of a run of {plain(length)} on {site}: pass a longer --duration")
        durations[site, team] = length
        problem = {"map": maps_json[site], **problem_data(Problem(map, team, objective))}
        bound_arguments = {"problem_json": problem, "time_limit": seconds, "jitter": plain(noise)}
        tasks[_TaskKey(site, team)] = StudyTask(bench_bound, bound_arguments, 2 * seconds + _BOUND_GRACE)
        times = {"duration": plain(length), "since": plain(warm_up), "call_limit": seconds, "jitter": plain(noise)}
        for (name, planner), seed in product(planners_json.items(), seeds):
            arguments = {"problem_json": problem, "planner": planner, "seed": seed, **times}
            tasks[_TaskKey(site, team, name, seed)] = StudyTask(
                bench_run, arguments, _LONGEST_RUN + seconds, name not in baselines
            )

    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(jobs, scheduler, retry, progress, files_among(*sources.values()), resume)
        records = runner.run(list(tasks.values()), scratch if out is None else out, BENCH_FILES)
    finished = {key: record["result"] for key, record in zip(tasks, records, strict=True) if "result" in record}

    results = []
    runs = []
    for site, team, name in product(read_maps, teams, planners_json):
        cell = {"map": site, "planner": name, "agents": team, "duration": durations[site, team]}
        keys = [_TaskKey(site, team, name, seed) for seed in seeds]
        cell_runs = [cell | {"seed": key.seed} | finished[key] for key in keys if key in finished]
        bound = finished.get(_TaskKey(site, team), {})
        results.append(cell | _statistics(cell_runs, len(seeds), bound))
        runs += cell_runs
    failed = failed_tasks([str(key) for key in tasks], records)
    notes = tuple(f"{site}: {note}" for site, map in read_maps.items() for note in ignored_importance(map, objective))
    notes += loose_bounds(results, noise)
    result = Bench(results, runs, failed, objective, notes, runner.reused)
    if out is None:
        return result
    settings = {"objective": str(objective), "seeds": seeds, "from": warm_up, "time_limit": seconds, "jitter": noise}
    return save_results(out, bench_files(results, runs, settings, failed, notes), result)
