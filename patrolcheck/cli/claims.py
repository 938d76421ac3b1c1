"""The commands that check claims, hunt counterexamples and replay them."""

import re
import sys
from argparse import Namespace
from functools import partial

from impl.errors import InputError
from impl.numeric.exact import positive
from patrolcheck._api import check as check_api
from patrolcheck._api import explore as explore_api
from patrolcheck._api import hunt as hunt_api
from patrolcheck._api import replay as replay_api
from patrolcheck._text.display import Printable
from patrolcheck.cli.common import CommandResult, inputs_of, map_from, note, objective_from, progress
from patrolcheck.cli.main import FINE, NEGATIVE, NO_ANSWER
from patrolcheck.formats.counterexamples import write_counterexample
from patrolcheck.formats.safe_io.folder_contents import COUNTEREXAMPLE_FILES
from patrolcheck.formats.safe_io.folders import check_folder, check_ours
from patrolcheck.formats.safe_io.writing import save_or_raise_with_result
from properties.claim import Counterexample
from properties.planners.claims import seeds_of

_EXIT_CODES = {"refuted": NEGATIVE, "unrefuted": FINE, "proved": FINE}


def check(arguments: Namespace) -> CommandResult:
    default_folder = None if arguments.claim else "reports"
    out = arguments.out or default_folder
    with progress("checking the claims") as update:
        ledger = check_api.check(arguments.claim, seed=arguments.seed, out=out, progress=update)
    if out:
        print(f"wrote {out}/claims.md", file=sys.stderr)
    return ledger, FINE if ledger.as_expected else NEGATIVE


def _counterexample_folder(arguments: Namespace, default_folder: str) -> str:
    """The default folder may never be needed, so it is no error yet if it cannot be written."""
    folder = arguments.out or default_folder
    check_ours(folder, COUNTEREXAMPLE_FILES, inputs_of(arguments))
    try:
        check_folder(folder, ())
    except InputError as error:
        if arguments.out:
            raise
        note(f"{error}. A counterexample would be printed, and not saved")
    return str(folder)


def _save(result: Printable, case: Counterexample, folder: str) -> None:
    save_or_raise_with_result(result, partial(write_counterexample, case, folder))
    print(f"saved the case in {folder}", file=sys.stderr)


def _hunt_with_many_seeds(arguments: Namespace, seconds: float, out: str) -> CommandResult:
    from patrolcheck.cli.studies import runner_from
    from patrolcheck.studies.hunts import hunt_seeds

    count = 1 if arguments.seeds is None else arguments.seeds
    if count < 1:
        raise InputError("--seeds must be 1 or more")
    seeds = seeds_of(range(arguments.seed, arguments.seed + count))
    with runner_from(arguments, "hunting") as runner:
        summary = hunt_seeds(arguments.claim, seeds, seconds, out, runner, arguments.worst)
    return summary | {"reused": runner.reused}, _EXIT_CODES.get(summary["verdict"], NO_ANSWER)


def hunt(arguments: Namespace) -> CommandResult:
    claim = hunt_api.load_claim(arguments.claim)
    default_folder = "counterexamples/" + re.sub(r"[^\w-]", "_", claim.id)
    seconds = float(positive(arguments.time_limit, "--time-limit"))
    if arguments.seeds is not None or arguments.scheduler:
        return _hunt_with_many_seeds(arguments, seconds, arguments.out or default_folder)
    folder = _counterexample_folder(arguments, default_folder)
    with progress("hunting") as update:
        verdict = hunt_api.hunt(
            claim,
            seed=arguments.seed,
            time_limit=arguments.time_limit,
            worst=arguments.worst,
            watch=lambda tally: update(f"{tally.cases} cases, closest approach {tally.closest or 0:.3f}"),
        )
    if case := verdict.case:
        _save(verdict, case, folder)
    return verdict, _EXIT_CODES.get(verdict.verdict, NO_ANSWER)


def replay(arguments: Namespace) -> CommandResult:
    verdict = replay_api.replay(arguments.folder, arguments.claim, planner=arguments.planner)
    return verdict, _EXIT_CODES.get(verdict.verdict, NO_ANSWER)


def explore(arguments: Namespace) -> CommandResult:
    folder = _counterexample_folder(arguments, "counterexamples/stays-within")
    options = {key: getattr(arguments, key) for key in ("within", "start", "time_limit", "max_states")}
    with progress("exploring") as update:
        result = explore_api.explore(
            map_from(arguments).map,
            arguments.planner,
            arguments.agents,
            objective=objective_from(arguments),
            watch=lambda states, worst: update(f"{states:,} states, worst cost {float(worst):.6g}"),
            **options,
        )
    if result.case and (arguments.out or result.verdict == "refuted" or result.interrupted):
        _save(result, result.case, folder)
    return result, _EXIT_CODES.get(result.verdict, NO_ANSWER)
