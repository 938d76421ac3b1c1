"""What a timetable, a picture or a report is about: a map and a patrol, or the folder of a certificate."""

import os
from argparse import Namespace
from dataclasses import dataclass, replace

from impl.errors import InputError
from impl.evaluation.evaluate import evaluate
from impl.model.problem import Objective, Problem
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.exact import positive
from patrolcheck._api.certify import checked_certificate
from patrolcheck._api.compare import check_speed
from patrolcheck.cli.common import map_from, objective_from, patrol_from
from patrolcheck.formats.certificates import read_certificate
from patrolcheck.formats.safe_io.archives import is_stored
from patrolcheck.pictures.lower_bound import ShownBound, bound_for, bound_in
from verify.certify import Certificate


@dataclass(frozen=True)
class PatrolWithBound:
    patrol: Strategy | Schedule
    objective: Objective
    certified: ShownBound | None = None


def is_certificate(path: str | None) -> bool:
    return path is not None and is_stored(os.path.join(path, "certificate.json"))


def plan_from(arguments: Namespace, with_bound: bool = False) -> PatrolWithBound:
    """A certificate brings its own objective, unless another is asked for. Its bound is used only once re-checked."""
    asked = objective_from(arguments)
    if not is_certificate(arguments.map):
        if not arguments.patrol:
            raise InputError("name a log or a schedule after the map, or give a folder that patrolcheck wrote")
        return PatrolWithBound(patrol_from(arguments, map_from(arguments).map), asked)
    if arguments.patrol:
        raise InputError(f"{arguments.map}: a certificate holds its own schedule: leave {arguments.patrol[0]} out")
    claim = (checked_certificate if with_bound else read_certificate)(arguments.map)
    if claim.schedule is None:
        raise InputError(f"{arguments.map}: it holds no schedule, since the answer was {claim.status}")
    own = claim.problem.objective if isinstance(claim, Certificate) else asked
    if arguments.objective is not None and asked != own:
        return PatrolWithBound(claim.schedule, asked)
    return PatrolWithBound(claim.schedule, own, bound_in(claim) if with_bound else None)


def seconds_from(arguments: Namespace) -> float:
    return float(positive(arguments.time_limit, "--time-limit"))


def bound_of(plan: PatrolWithBound, seconds: float) -> ShownBound:
    """A patrol that misses a deadline is set beside the bound for patrols that need keep none."""
    if plan.certified:
        return plan.certified
    check_speed(patrol := plan.patrol, "the log")
    map = (
        patrol.map
        if evaluate(patrol).meets_deadlines and isinstance(patrol, Schedule)
        else replace(patrol.map, deadlines=())
    )
    return bound_for(Problem(map, len(patrol.agents), plan.objective), seconds)
