"""The commands that check claims, hunt counterexamples and replay them."""

import re
import sys
from argparse import Namespace

from impl.errors import InputError
from impl.exact import positive
from patrolcheck import checking, exploring, replaying
from patrolcheck.cli.common import Result, check_outputs, map_from, objective_from, progress
from patrolcheck.cli.main import FINE, NEGATIVE, NO_ANSWER
from patrolcheck.formats.counterexamples import write_counterexample

_EXIT_CODES = {"refuted": NEGATIVE, "unrefuted": FINE, "proved": FINE}


def check(arguments: Namespace) -> Result:
    arguments.out = arguments.out or (None if arguments.claim else "reports")
    check_outputs(arguments, (), ("out",))
    with progress("checking the claims") as update:
        ledger = checking.check(arguments.claim, seed=arguments.seed, out=arguments.out, progress=update)
    if arguments.out:
        print(f"wrote {arguments.out}/claims.md", file=sys.stderr)
    return ledger, FINE if ledger.as_expected else NEGATIVE


def hunt(arguments: Namespace) -> Result:
    claim = checking.load_claim(arguments.claim)
    arguments.out = arguments.out or "counterexamples/" + re.sub(r"[^\w-]", "_", claim.id)
    check_outputs(arguments, (), ("out",))
    seconds = float(positive(arguments.time_limit, "--time-limit"))
    if arguments.seeds is not None or arguments.scheduler:
        from patrolcheck.cli.studies import running
        from patrolcheck.studies.hunts import hunt_seeds

        if (count := 1 if arguments.seeds is None else arguments.seeds) < 1:
            raise InputError("--seeds must be 1 or more")
        with running(arguments, "hunting") as runner:
            seeds = range(arguments.seed, arguments.seed + count)
            summary = hunt_seeds(arguments.claim, seeds, seconds, arguments.out, runner, arguments.worst)
        return summary, _EXIT_CODES.get(summary["verdict"], NO_ANSWER)
    with progress("hunting") as update:
        verdict = checking.hunt(
            claim,
            seed=arguments.seed,
            time_limit=arguments.time_limit,
            out=arguments.out,
            worst=arguments.worst,
            watch=lambda tally: update(f"{tally.cases} cases, closest approach {tally.closest or 0:.3f}"),
        )
    if verdict.counterexample or verdict.worst:
        print(f"saved the case in {arguments.out}", file=sys.stderr)
    return verdict, _EXIT_CODES.get(verdict.verdict, NO_ANSWER)


def replay(arguments: Namespace) -> Result:
    verdict = replaying.replay(arguments.folder, arguments.claim)
    return verdict, _EXIT_CODES.get(verdict.verdict, NO_ANSWER)


def explore(arguments: Namespace) -> Result:
    asked_to_save = arguments.out is not None
    arguments.out = arguments.out or "counterexamples/stays-within"
    check_outputs(arguments, (), ("out",))
    options = {key: getattr(arguments, key) for key in ("within", "start", "time_limit", "max_states")}
    with progress("exploring") as update:
        result = exploring.explore(
            map_from(arguments).map,
            arguments.planner,
            arguments.agents,
            objective=objective_from(arguments),
            watch=lambda states, worst: update(f"{states:,} states, worst cost {float(worst):.6g}"),
            **options,
        )
    if result.case and (asked_to_save or result.verdict == "refuted"):
        write_counterexample(result.case, arguments.out)
        print(f"saved the run in {arguments.out}", file=sys.stderr)
    return result, _EXIT_CODES.get(result.verdict, NO_ANSWER)
