"""A certificate is a folder: the problem, the schedule, what is claimed of it, and the evidence for the bounds."""

import math
from fractions import Fraction
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from impl.costs import Cost, Irrational, cost_text, norm
from impl.errors import InputError, quoted
from impl.exact import exact, positive, written
from impl.maps import Map
from impl.problem import Objective, Problem
from patrolcheck.formats.draft import MapOptions
from patrolcheck.formats.files import PathLike, blaming, write_folder
from patrolcheck.formats.json_maps import node_link_bytes
from patrolcheck.formats.json_text import check_version, dumped, member, read_json
from patrolcheck.formats.maps import load_map
from patrolcheck.formats.records import read_record, record_data
from patrolcheck.formats.schedules import read_schedule, schedule_bytes
from verify.bounds.proof import Proof, Unreadable
from verify.certify import Certificate, evidence_record

FORMAT = 1


def _cost_data(cost: Cost) -> object:
    """An irrational bound is kept exactly, as the entries of the vector whose norm it is."""
    if isinstance(cost, Irrational):
        return [written(base) for base, count in cost.norms[0] for _ in range(count)]
    return cost_text(cost)


def _cost(data: object, objective: Objective) -> Cost:
    if isinstance(data, list):
        return norm((positive(base, "an entry of a bound") for base in data), objective.power or Fraction(1))
    return math.inf if data == "inf" else exact(data, "a bound")


def problem_data(problem: Problem) -> dict[str, Any]:
    return {"agents": problem.agents, "objective": str(problem.objective), "scale": written(problem.objective.scale)}


def read_problem(folder: PathLike, document: dict[str, Any], map: Map | None = None) -> Problem:
    objective = Objective.parse(member(document, "objective", str), document.get("scale", 1))
    return Problem(
        map or load_map(Path(folder, "map.json"), MapOptions()).map, member(document, "agents", int), objective
    )


def certificate_files(certificate: Certificate) -> dict[str, bytes | None]:
    files: dict[str, bytes | None] = {
        "map.json": node_link_bytes(certificate.problem.map),
        "schedule.json": None if certificate.schedule is None else schedule_bytes(certificate.schedule),
        "states-0.npz": None,
        "states-1.npz": None,
    }
    proofs = []
    for number, proof in enumerate(certificate.proofs):
        evidence = record_data(proof.evidence)
        if "states" in evidence:
            np.savez_compressed(stream := BytesIO(), states=evidence.pop("states"))
            files[f"states-{number}.npz"] = stream.getvalue()
        step = None if proof.step is None else written(proof.step)
        flags = {"infeasible": proof.infeasible, "relaxed": proof.relaxed}
        proofs.append(
            {"argument": proof.argument, "bound": _cost_data(proof.bound), "step": step, **flags, "evidence": evidence}
        )
    files["certificate.json"] = dumped(
        {
            "format": FORMAT,
            **problem_data(certificate.problem),
            "step": written(certificate.step),
            "status": certificate.status,
            "cost": None if certificate.cost is None else _cost_data(certificate.cost),
            "lower_bound": _cost_data(certificate.lower_bound),
            "continuous_lower_bound": _cost_data(certificate.continuous_lower_bound),
            "proofs": proofs,
        }
    )
    return files


def write_certificate(certificate: Certificate, folder: PathLike) -> None:
    write_folder(folder, certificate_files(certificate))


def _states(path: Path) -> object:
    with blaming(path), open(path, "rb") as stream:
        try:
            return np.load(stream, allow_pickle=False)["states"].astype(np.int64, casting="safe")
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
    if argument == "dead-states":
        evidence["states"] = _states(Path(folder, f"states-{number}.npz"))
    step = None if data.get("step") is None else positive(data["step"], "a proof's step")
    bound = _cost(member(data, "bound", (str, int, list), where), objective)
    infeasible, relaxed = (member(data, key, bool, where) for key in ("infeasible", "relaxed"))
    return Proof(argument, bound, step, _evidence(argument, evidence), infeasible, relaxed)


def read_certificate(folder: PathLike, map: Map | None = None) -> Certificate:
    """`map` stands in for the folder's own, which the atlas leaves out."""
    with blaming(path := Path(folder, "certificate.json")):
        document = read_json(path)
        check_version(document, FORMAT)
        problem, schedule, cost = read_problem(folder, document, map), None, None
        if document.get("cost") is not None:
            cost = _cost(document["cost"], problem.objective)
            with blaming(Path(folder, "schedule.json")):
                schedule = read_schedule(Path(folder, "schedule.json"), problem.map)
        lower, continuous = (
            _cost(member(document, key, (str, int, list)), problem.objective)
            for key in ("lower_bound", "continuous_lower_bound")
        )
        proofs = tuple(
            _proof(folder, n, data, problem.objective) for n, data in enumerate(member(document, "proofs", list))
        )
        step = positive(member(document, "step"), "the step")
        return Certificate(problem, member(document, "status", str), schedule, cost, lower, continuous, step, proofs)
