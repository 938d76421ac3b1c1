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
class ShownPatrol:
    patrol: Strategy | Schedule
    objective: Objective
    certified_bound: ShownBound | None = None


def is_certificate(path: str | None) -> bool:
    return path is not None and is_stored(os.path.join(path, "certificate.json"))


def shown_patrol_from(arguments: Namespace, with_bound: bool = False) -> ShownPatrol:
    """A certificate brings its own objective, unless another is asked for. Its bound is used only once re-checked."""
    asked_objective = objective_from(arguments)
    if not is_certificate(arguments.map):
        if not arguments.patrol:
            raise InputError("name a log or a schedule after the map, or give a folder that patrolcheck wrote")
        return ShownPatrol(patrol_from(arguments, map_from(arguments).map), asked_objective)
    if arguments.patrol:
        raise InputError(f"{arguments.map}: a certificate holds its own schedule: leave {arguments.patrol[0]} out")
    certificate = checked_certificate(arguments.map) if with_bound else read_certificate(arguments.map)
    if certificate.schedule is None:
        raise InputError(f"{arguments.map}: it holds no schedule, since the answer was {certificate.status}")
    stored_objective = certificate.problem.objective if isinstance(certificate, Certificate) else asked_objective
    if arguments.objective is not None and asked_objective != stored_objective:
        return ShownPatrol(certificate.schedule, asked_objective)
    return ShownPatrol(certificate.schedule, stored_objective, bound_in(certificate) if with_bound else None)


def seconds_from(arguments: Namespace) -> float:
    return float(positive(arguments.time_limit, "--time-limit"))


def bound_of(shown: ShownPatrol, seconds: float) -> ShownBound:
    """A patrol that misses a deadline is set beside the bound for the same map without deadlines."""
    if shown.certified_bound:
        return shown.certified_bound
    patrol = shown.patrol
    check_speed(patrol, "the log")
    always_meets_deadlines = evaluate(patrol).meets_deadlines and isinstance(patrol, Schedule)
    map = patrol.map if always_meets_deadlines else replace(patrol.map, deadlines=())
    return bound_for(Problem(map, len(patrol.agents), shown.objective), seconds)
