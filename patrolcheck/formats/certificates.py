"""A certificate is a folder: the problem, the schedule, what is claimed of it, and the evidence for the bounds."""

import math
from dataclasses import replace
from fractions import Fraction
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from impl.errors import InputError, quoted
from impl.model.features import TIME_AVERAGE
from impl.model.maps import Map
from impl.model.problem import MAX, Objective, Problem
from impl.model.schedule import Schedule
from impl.numeric.arrays import Array
from impl.numeric.costs import Cost, Irrational, cost_text, norm
from impl.numeric.exact import FINEST_RESOLUTION, as_written, number_text, positive
from patrolcheck.formats.maps.fingerprints import fingerprint
from patrolcheck.formats.maps.loading import load_map
from patrolcheck.formats.maps.options import MapOptions
from patrolcheck.formats.maps.saving import node_link_bytes
from patrolcheck.formats.patrols.schedules import load_schedule, schedule_bytes
from patrolcheck.formats.records import array_fields, read_record, record_data
from patrolcheck.formats.safe_io.archives import is_stored
from patrolcheck.formats.safe_io.folders import write_folder
from patrolcheck.formats.safe_io.json_text import check_version, dumped, load_json, member
from patrolcheck.formats.safe_io.reading import PathLike, errors_name_file, open_stored
from verify.bounds.proof import Proof, Unreadable
from verify.certify import Certificate, FleetCertificate, evidence_record
from verify.relaxations import DEADLINES_ONLY

FORMAT = 3
_PLAIN_FORMAT = 2  # A certificate that needs nothing newer is still written so, and older releases can check it.
_SINCE_FORMAT_3 = ("dead-zones", "dead-sums")
_OF_DEADLINES_ALONE = ("moats", "dead-states", "finite-horizon")  # What they said of a time average, up to format 2.
_FLEET = "fewest-agents"


def _needs_format_3(proof: Proof) -> bool:
    return bool(proof.relaxation or proof.argument in _SINCE_FORMAT_3 or getattr(proof.evidence, "quorums", ()))


def _cost_data(cost: Cost) -> object:
    """An irrational bound is kept exactly, as the entries of the vector whose norm it is."""
    if isinstance(cost, Irrational):
        return [number_text(base) for base, count in cost.norms[0] for _ in range(count)]
    return cost_text(cost)


def stated_positive(data: object, what: str) -> Fraction:
    return positive(as_written(data, what), what)


def _cost(data: object, objective: Objective) -> Cost:
    if isinstance(data, list):
        return norm((stated_positive(base, "an entry of a bound") for base in data), objective.power or Fraction(1))
    return math.inf if data == "inf" else as_written(data, "a bound")


def problem_data(problem: Problem) -> dict[str, Any]:
    return {
        "agents": problem.agents,
        "objective": str(problem.objective),
        "scale": number_text(problem.objective.scale),
    }


def _map(folder: PathLike, stand_in: Map | None) -> Map:
    return stand_in or load_map(Path(folder, "map.json"), MapOptions(resolution=FINEST_RESOLUTION)).map


def _objective(document: dict[str, Any]) -> Objective:
    name = member(document, "objective", str)
    objective = Objective.parse(name, as_written(document.get("scale", 1), "the scale"))
    if objective.kind == "norm" and objective.power != as_written(name.removeprefix("norm:"), "the P of norm:P"):
        raise InputError(f"the P of {quoted(name)} has more than two decimals: solve again")
    return objective


def read_problem(folder: PathLike, document: dict[str, Any], map: Map | None = None) -> Problem:
    objective = _objective(document)
    return Problem(_map(folder, map), member(document, "agents", int), objective)


def _claims(certificate: Certificate | FleetCertificate) -> dict[str, Any]:
    shared = {"step": number_text(certificate.step), "status": certificate.status}
    if isinstance(certificate, FleetCertificate):
        return {"question": _FLEET, "agents": certificate.agents, "at_least": certificate.at_least, **shared}
    return {
        **problem_data(certificate.problem),
        **shared,
        "cost": None if certificate.cost is None else _cost_data(certificate.cost),
        "lower_bound": _cost_data(certificate.lower_bound),
        "continuous_lower_bound": _cost_data(certificate.continuous_lower_bound),
    }


def certificate_files(certificate: Certificate | FleetCertificate) -> dict[str, bytes | None]:
    map = certificate.schedule.map if isinstance(certificate, FleetCertificate) else certificate.problem.map
    files: dict[str, bytes | None] = {
        "map.json": node_link_bytes(map),
        "schedule.json": None if certificate.schedule is None else schedule_bytes(certificate.schedule),
        "states-0.npz": None,
        "states-1.npz": None,
    }
    proofs = []
    for number, proof in enumerate(certificate.proofs):
        evidence = record_data(proof.evidence)
        if arrays := {name: evidence.pop(name) for name in array_fields(type(proof.evidence))}:
            np.savez_compressed(stream := BytesIO(), **arrays)
            files[f"states-{number}.npz"] = stream.getvalue()
        step = None if proof.step is None else number_text(proof.step)
        flags = {"infeasible": proof.infeasible, "relaxed": proof.relaxed}
        relaxation = {"relaxation": proof.relaxation} if proof.relaxation else {}
        proofs.append(
            {
                "argument": proof.argument,
                "bound": _cost_data(proof.bound),
                "step": step,
                **flags,
                **relaxation,
                "evidence": evidence,
            }
        )
    version = FORMAT if any(_needs_format_3(proof) for proof in certificate.proofs) else _PLAIN_FORMAT
    files["certificate.json"] = dumped(
        {"format": version, **_claims(certificate), "fingerprint": fingerprint(map), "proofs": proofs}
    )
    return files


def write_certificate(certificate: Certificate | FleetCertificate, folder: PathLike) -> None:
    write_folder(folder, certificate_files(certificate))


def _arrays(path: Path, names: list[str]) -> dict[str, Array]:
    with errors_name_file(path), open_stored(path) as stream:
        try:
            stored = np.load(stream, allow_pickle=False)
            return {name: stored[name].astype(np.int64, casting="safe") for name in names}
        except Exception as error:  # NumPy, zipfile and zlib each raise their own kinds.
            raise InputError(f"the dead states are damaged ({quoted(error)}): solve again") from None


def _evidence(argument: str, data: dict[str, Any]) -> object:
    """Evidence of the wrong shape makes a certificate invalid, as wrong evidence does. It is not bad input."""
    record = evidence_record(argument)
    try:
        return None if record is None else read_record(record, data)
    except InputError as error:
        return Unreadable(str(error))


def _proof(folder: PathLike, number: int, data: Any, objective: Objective) -> Proof:
    where = f"proof {number + 1}"
    argument, evidence = member(data, "argument", str, where), member(data, "evidence", dict, where)
    if names := array_fields(evidence_record(argument)):
        evidence |= _arrays(Path(folder, f"states-{number}.npz"), names)
    step = None if data.get("step") is None else stated_positive(data["step"], "a proof's step")
    bound = _cost(member(data, "bound", (str, int, list), where), objective)
    infeasible, coarsened = (member(data, key, bool, where) for key in ("infeasible", "relaxed"))
    relaxation = member(data, "relaxation", str, where) if "relaxation" in data else None
    return Proof(argument, bound, step, _evidence(argument, evidence), infeasible, coarsened, relaxation=relaxation)


def _with_implied_relaxation(proof: Proof) -> Proof:
    return replace(proof, relaxation=DEADLINES_ONLY) if proof.argument in _OF_DEADLINES_ALONE else proof


def _proofs(folder: PathLike, document: dict[str, Any], objective: Objective) -> tuple[Proof, ...]:
    return tuple(_proof(folder, n, data, objective) for n, data in enumerate(member(document, "proofs", list)))


def _schedule(folder: PathLike, map: Map) -> Schedule:
    return load_schedule(Path(folder, "schedule.json"), map)


def own_map(folder: PathLike) -> Map | None:
    return _map(folder, None) if is_stored(Path(folder, "map.json")) else None


def stated_fingerprint(folder: PathLike) -> str | None:
    """Format 1 has none."""
    with errors_name_file(path := Path(folder, "certificate.json")):
        return member({"fingerprint": None} | load_json(path), "fingerprint", (str, type(None)))  # type: ignore[no-any-return]


def read_certificate(folder: PathLike, map: Map | None = None) -> Certificate | FleetCertificate:
    """`map` stands in for the folder's own, which the atlas leaves out."""
    with errors_name_file(path := Path(folder, "certificate.json")):
        document = load_json(path)
        check_version(document, FORMAT)
        if map is None and not is_stored(Path(folder, "map.json")):
            raise InputError("there is no map.json beside it, as in an atlas cell: give `certify` the map with --map")
        status, step = member(document, "status", str), stated_positive(member(document, "step"), "the step")
        if document.get("question") == _FLEET:
            agents, at_least = (member(document, key, int) for key in ("agents", "at_least"))
            fleet = _schedule(folder, _map(folder, map))
            return FleetCertificate(status, agents, at_least, fleet, step, _proofs(folder, document, MAX))
        problem, schedule, cost = read_problem(folder, document, map), None, None
        if document.get("cost") is not None:
            cost, schedule = _cost(document["cost"], problem.objective), _schedule(folder, problem.map)
        lower, continuous = (
            _cost(member(document, key, (str, int, list)), problem.objective)
            for key in ("lower_bound", "continuous_lower_bound")
        )
        proofs = _proofs(folder, document, problem.objective)
        if int(document["format"]) <= _PLAIN_FORMAT and TIME_AVERAGE in problem.features:
            proofs = tuple(_with_implied_relaxation(proof) for proof in proofs)
        return Certificate(problem, status, schedule, cost, lower, continuous, step, proofs)
