"""The commands for long runs."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from impl.errors import InputError
from impl.model.problem import team_size
from impl.numeric.exact import exact, positive
from patrolcheck.cli.common import CommandResult, inputs_of, map_from, note, objective_from, progress
from patrolcheck.cli.main import FINE, NEGATIVE, NO_ANSWER
from patrolcheck.formats.safe_io.folders import check_ours
from patrolcheck.studies.runner import Runner


@contextmanager
def runner_from(arguments: Namespace, doing: str) -> Iterator[Runner]:
    with progress(doing) as update:
        yield Runner(
            arguments.jobs, arguments.scheduler, arguments.retry, update, inputs_of(arguments), arguments.resume
        )


def _teams(arguments: Namespace) -> list[int]:
    return [team_size(agents) for agents in dict.fromkeys(arguments.agents)]


def study(arguments: Namespace) -> CommandResult:
    from patrolcheck.studies.stand_ins import stand_ins
    from patrolcheck.studies.study import study as run

    maps = {Path(path).stem: map_from(arguments, path).map for path in arguments.maps}
    if len(maps) < len(arguments.maps):
        raise InputError("two of the maps have the same name before the dot: rename one")
    steps = [positive(step, "a step") for step in dict.fromkeys(arguments.steps)]
    duration = positive(arguments.duration, "--duration")
    command = "patrolcheck study"
    if maps:
        files = " ".join(Path(path).name for path in arguments.maps)
        command += f" {files} --speed {arguments.speed} --out DIR"
    with runner_from(arguments, "simulating") as runner:
        summary = run(
            maps or stand_ins(arguments.seed),
            _teams(arguments),
            steps,
            duration,
            arguments.seed,
            arguments.out,
            runner,
            command,
        )
    return summary | {"reused": runner.reused}, NO_ANSWER if summary["failed"] else FINE


def atlas(arguments: Namespace) -> CommandResult:
    from patrolcheck.studies.atlas import AtlasSettings
    from patrolcheck.studies.atlas import atlas as run
    from patrolcheck.studies.atlas_check import verify_atlas

    if arguments.verify:
        with progress("checking every certificate"):
            summary = verify_atlas(arguments.maps, arguments.out)
        return summary, FINE if summary["valid"] else NEGATIVE
    epsilon = abs(exact(arguments.epsilon, "--epsilon"))
    seconds = float(positive(arguments.time_limit, "--time-limit"))
    settings = AtlasSettings(_teams(arguments), arguments.time_average, epsilon, seconds, arguments.seed)
    with runner_from(arguments, "solving") as runner:
        summary = run(arguments.maps, settings, arguments.out, runner)
    return summary | {"reused": runner.reused}, NO_ANSWER if summary["failed"] else FINE


def sweep(arguments: Namespace) -> CommandResult:
    from patrolcheck.studies.sweep import SweepSettings
    from patrolcheck.studies.sweep import sweep as run

    settings = SweepSettings(
        arguments.max_nodes, arguments.weighted, arguments.measured, arguments.sample, _teams(arguments), arguments.seed
    )
    with runner_from(arguments, "sweeping") as runner:
        summary = run(settings, arguments.out, runner)
    if summary["refuted"]:
        return summary | {"reused": runner.reused}, NEGATIVE
    return summary | {"reused": runner.reused}, NO_ANSWER if summary["failed"] else FINE


def bench(arguments: Namespace) -> CommandResult:
    from patrolcheck._api.bench import bench as run
    from patrolcheck._api.bench import map_name
    from patrolcheck.studies.bench_tables import BENCH_FILES, cautions

    maps = {map_name(path, 0): map_from(arguments, path).map for path in arguments.maps}
    if len(maps) < len(arguments.maps):
        raise InputError("two of the maps have the same name before the dot: rename one")
    if arguments.seeds < 1:
        raise InputError("--seeds must be 1 or more")
    check_ours(arguments.out, BENCH_FILES, inputs_of(arguments))
    keys = ("duration", "since", "time_limit", "out", "jobs", "scheduler", "retry", "resume", "jitter")
    with progress("running the planners") as update:
        result = run(
            maps,
            arguments.planner,
            arguments.agents,
            seeds=range(arguments.seed, arguments.seed + arguments.seeds),
            objective=objective_from(arguments),
            progress=update,
            **{key: getattr(arguments, key) for key in keys},
        )
    for caution in cautions(result.results):
        note(caution)
    return result, NO_ANSWER if result.failed else FINE
