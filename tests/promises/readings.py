"""What is read from each file in `shapes/`, and from each stored file or folder in `tests/frozen/`."""

import json
import runpy
import tomllib
import warnings
from contextlib import chdir
from functools import cache

import patrolcheck as pc
from patrolcheck.claims import Claim
from patrolcheck.generators import maps
from tests.promises.running import FROZEN, HERE, INPUTS

SHAPES = HERE / "shapes"
_TRIANGLE = SHAPES / "triangle.csv"  # The map of every node table and patrol.
_OPTIONS = tomllib.loads((SHAPES / "options.toml").read_text(encoding="utf-8"))


def of_map(map):
    reading = {
        "nodes": list(map.nodes),
        "edges": sorted(f"{map.nodes[u]} > {map.nodes[v]}: {time}" for (u, v), time in map.edges.items()),
        "importance": [str(each) for each in map.importance],
        "deadlines": [str(each) for each in map.deadlines],
    }
    if map.places:
        reading["places"] = [f"{x:.9g} {y:.9g}" for x, y in map.places]
    if getattr(map, "time_unit", None):
        reading["time_unit"] = map.time_unit
    return reading


def of_patrol(patrol):
    reading = {"rows": [" ".join(map(str, row)) for row in patrol], "agents": list(patrol.agents)}
    if isinstance(patrol, pc.Strategy):
        return reading | {"recorded": patrol.recorded}
    return reading | {
        "period": str(patrol.period),
        "handover": [patrol.agents[agent] for agent in patrol.handover],
        "parked": {patrol.agents[agent]: patrol.map.nodes[node] for agent, node in patrol.parked.items()},
    }


def shapes():
    return sorted(path.relative_to(SHAPES).as_posix() for path in SHAPES.glob("*/*"))


def read_shape(name):
    path, options = SHAPES / name, _OPTIONS.get(name, {})
    with warnings.catch_warnings(action="ignore"):
        if path.parent.name == "maps":
            return of_map(pc.read_map(path / "map.json" if path.is_dir() else path, **options))
        if path.parent.name == "node-tables":
            return of_map(pc.read_map(_TRIANGLE, nodes=path, **options))
        return of_patrol(pc.read_patrol(_TRIANGLE, sorted(path.iterdir()) if path.is_dir() else path, **options))


def samples():
    """All that has a reader: certificates, counterexamples, and each file or folder of routes at the top of a set."""
    heads = [*FROZEN.glob("*/certificates/*/certificate.json"), *FROZEN.glob("*/counterexamples/*/case.json")]
    files = [path for suffix in ("json", "graphml", "csv") for path in FROZEN.glob(f"*/*.{suffix}")]
    found = [*(head.parent for head in heads), *files, *FROZEN.glob("*/routes")]
    return sorted(path.relative_to(FROZEN).as_posix() for path in found)


@cache
def _own_claims():
    with chdir(INPUTS):
        mine = runpy.run_path("mine.py")
    few_edges = Claim("few-edges", "", maps(), lambda map: len(map.edges) < 7)
    return {claim.id: claim for claim in (mine["short_period"], mine["short_log"], mine["legal"], few_edges)}


def _of_folder(folder):
    map = pc.read_map(folder / "map.json")
    patrols = [folder / name for name in ("schedule.json", "better.json", "strategy.csv")]
    return {"map.json": of_map(map)} | {
        path.name: of_patrol(pc.read_patrol(map, path)) for path in patrols if path.exists()
    }


def _of_certificate(folder):
    summary = pc.certify(folder).summary()
    return {key: str(value) for key, value in summary.items() if value is not None} | _of_folder(folder)


def _of_counterexample(folder):
    claim = json.loads((folder / "case.json").read_bytes())["claim"]
    verdict = pc.replay(folder, _own_claims().get(claim))
    found = {"claim": verdict.claim.id, "verdict": verdict.verdict}
    if case := verdict.counterexample:
        found |= {"promised": str(case.outcome.promised), "observed": str(case.outcome.observed)}
    return found | _of_folder(folder)


def read_sample(name):
    path = FROZEN / name
    with warnings.catch_warnings(action="ignore"):
        if path.parent.name == "certificates":
            return _of_certificate(path)
        if path.parent.name == "counterexamples":
            return _of_counterexample(path)
        if path.stem == "map":
            return of_map(pc.read_map(path))
        patrol = sorted(path.glob("[!.]*")) if path.is_dir() else path
        return of_patrol(pc.read_patrol(path.with_name("map.json"), patrol))


def readable_shapes():
    """The reading of each that this release can read. It has a TypeError for an option that came later."""
    readings = {}
    for name in shapes():
        try:
            readings[name] = read_shape(name)
        except (pc.InputError, TypeError) as error:
            print(f"not read: {name}: {error}")
    return readings


def as_recorded(reading, record):
    """Today's reading, without what it has gained since the record."""
    if not (isinstance(reading, dict) and isinstance(record, dict) and record):
        return reading
    return {key: as_recorded(reading.get(key), value) for key, value in record.items()}
