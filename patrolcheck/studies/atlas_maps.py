"""Which maps under a folder go into the atlas, and what others have published for them."""

import csv
import warnings
from collections.abc import Iterator
from pathlib import Path

from impl.errors import InputError
from impl.evaluation.evaluate import evaluate
from impl.model.maps import Map
from impl.numeric.costs import Cost
from patrolcheck._api.read_map import read_map
from patrolcheck.formats.maps.json_graphs import COORDINATES
from patrolcheck.formats.patrols.logs import LogOptions
from patrolcheck.formats.patrols.routes import read_routes
from patrolcheck.formats.safe_io.reading import PathLike, errors_name_file

STANDARD_SUFFIXES = (".graph", ".json")
FLEET_SUFFIX = ".npcc"
_ONE_WAY_SUFFIXES = (".xml", ".graphml", ".atsp")  # Such a file is taken only if its map has a one-way edge.

# The worst weighted idleness of M2Bench's learned policy at zero jitter, from its folder evaluators/jitter.
M2BENCH_COSTS = {
    ("SFcrimemap.json", 3): 47.1192,
    ("mapA.json", 6): 64.5034,
    ("cumberland.json", 6): 95.85,
    ("grid.json", 6): 40.0,
}


def map_files(folder: PathLike) -> dict[str, Path]:
    """Every file under the folder that may be a map, by its name."""
    found = {
        path.name: path
        for suffix in (*STANDARD_SUFFIXES, *_ONE_WAY_SUFFIXES, FLEET_SUFFIX)
        for path in sorted(Path(folder).rglob(f"*{suffix}"))
        if not path.name.endswith(COORDINATES)
    }
    if not found:
        raise InputError(f"{folder}: there is no .graph or .json map under this folder")
    return found


def atlas_map(path: Path) -> Map:
    """One-way streets often leave a few nodes cut off, and some TSPLIB instances have nodes at distance 0."""
    tolerant = path.suffix in _ONE_WAY_SUFFIXES
    return read_map(path, largest_component=tolerant, merge_nodes=tolerant)


def atlas_maps(folder: PathLike) -> Iterator[tuple[Path, Map]]:
    """Files of the other kinds are taken only if they are maps, and some edge differs from its way back."""
    for path in map_files(folder).values():
        if path.suffix not in _ONE_WAY_SUFFIXES:
            yield path, atlas_map(path)
            continue
        try:
            map = atlas_map(path)
        except InputError as error:
            warnings.warn(f"{error}. It is left out of the atlas", stacklevel=1)
            continue
        if not map.two_way:
            yield path, map


def routes_cost(path: Path, map: Map, agents: int) -> Cost | None:
    """Route files are named MAP_TEAM_ROBOT, and spell the map 1r5 as 1r-5-map."""
    files = [
        route
        for robot in range(agents)
        for route in path.parent.rglob(f"*_{agents}_{robot}")
        if route.name.rsplit("_", 2)[0].removesuffix("-map").replace("-", "") == path.stem
    ]
    if len(files) != agents:
        return None
    return evaluate(read_routes(files, ["route"] * agents, map, LogOptions())).cost


def published_fleet(path: Path) -> int | None:
    """From a table published.csv beside the instance, with the columns instance and cycle_partition_upper."""
    table = path.with_name("published.csv")
    if not table.is_file():
        return None
    with errors_name_file(table), open(table, encoding="utf-8", newline="") as stream:
        fleets = {row.get("instance"): row.get("cycle_partition_upper") or "" for row in csv.DictReader(stream)}
    fleet = fleets.get(path.stem, "")
    return int(fleet) if fleet.isdecimal() else None
