"""Re-check each of an atlas's certificates against the maps, and its tables against the certificates."""

import csv
from pathlib import Path

from impl.errors import InputError
from impl.model.maps import Map
from patrolcheck._api.certify import certify
from patrolcheck._text.display import Summary, plain
from patrolcheck.formats.safe_io.reading import PathLike, errors_name_file
from patrolcheck.formats.tables.csv_tables import unguarded
from patrolcheck.studies.atlas import cell_name
from patrolcheck.studies.atlas_maps import atlas_map, map_files

# For each table, its columns and the keys of `certify` that they must equal.
_TABLES = {
    "cells.csv": {
        "objective": "objective",
        "agents": "agents",
        "cost": "cost",
        "lower_bound": "continuous_lower_bound",
    },
    "fleets.csv": {"agents": "agents", "at_least": "at_least"},
}


def _rows(table: Path, columns: set[str]) -> list[Summary]:
    with errors_name_file(table), open(table, encoding="utf-8", newline="") as stream:
        rows = [{key: unguarded(cell or "") for key, cell in row.items()} for row in csv.DictReader(stream)]
        if rows and not columns <= rows[0].keys():
            raise InputError("this is not an atlas's table")
    return rows


def _rejection(folder: Path, map: Map, row: Summary, keys: dict[str, str]) -> str | None:
    try:
        result = certify(folder, map, same_map=True)
    except InputError as error:
        return str(error)
    claimed = plain(result.summary())
    agrees = all(str(claimed.get(key)) == row[column] for column, key in keys.items())
    return result.reason or (None if agrees else "the table differs from the certificate")


def verify_atlas(maps: PathLike, out: PathLike) -> Summary:
    files = map_files(maps)
    read_maps: dict[str, Map] = {}
    rejected = []
    count = 0
    for table, keys in _TABLES.items():
        is_optional = table != "cells.csv"
        if is_optional and not Path(out, table).exists():
            continue
        for row in _rows(Path(out, table), {"map", *keys}):
            name = row["map"]
            if name not in files:
                raise InputError(f"{maps}: the atlas needs the map {name}, which is not under this folder")
            if name not in read_maps:
                read_maps[name] = atlas_map(files[name])
            if reason := _rejection(Path(out, "cells", cell_name(row)), read_maps[name], row, keys):
                rejected.append({"cell": cell_name(row), "reason": reason})
            count += 1
    if not count:
        raise InputError(f"{Path(out, 'cells.csv')}: this is not an atlas's table")
    return {"valid": not rejected, "cells": count, "rejected": rejected}
