"""Our own files in a folder that has no list of them: one of format 1, or a copy made without the list.

Such a file is ours if it starts as we start it, and the file that heads its kind of folder is there and does too.
"""

import re
from collections.abc import Container
from pathlib import Path

_JSON = rb'\{\s+"format": \d+,\s+'
_MAP = rb'\{\s+"directed": true,\s+"multigraph": false,\s+"graph": \{'
_SCHEDULE = _JSON + rb'"period": "'
_LOG = rb"time,(dwell,node,agent|node,robot)\r?\n"
_PICTURE = rb"\x89PNG.*Matplotlib"
_ARCHIVE = rb"PK\x03\x04.{6}\x00\x00\x21\x00.{16}certificate\.json"  # Its first file, dated at the start of 1980.


def _study(heading: bytes, files: dict[str, bytes]) -> dict[str, bytes]:
    return {"README.md": b"# " + re.escape(heading) + rb"\r?\n", "run.json": _JSON, **files}


# How each file of each kind of folder starts. The first heads the folder.
_FOLDERS: list[dict[str, bytes]] = [
    {
        "certificate.json": _JSON + rb'"(agents|question)": ',
        "map.json": _MAP,
        "schedule.json": _SCHEDULE,
        **dict.fromkeys(["states-0.npz", "states-1.npz"], rb"PK.*states\.npy"),
    },
    {
        "case.json": _JSON + rb'"claim": ',
        "map.json": _MAP,
        "schedule.json": _SCHEDULE,
        "better.json": _SCHEDULE,
        "strategy.csv": _LOG,
        "explanation.md": rb"# (A counterexample|The worst case met)\s+\| what",
    },
    {"claims.md": rb"# The claims of arXiv 2509\.11640\s+Rebuilt by `patrolcheck check"},
    {
        "summary.md": rb"# Maximum idleness on the example campus\s+Rebuilt by",
        "log.csv": _LOG,
        "discrete.csv": _LOG,
        "schedule.json": _SCHEDULE,
        "report.html": rb"<!doctype html>.*<title>A patrol ",
    },
    _study(
        b"The paper's experiment",
        {
            "layouts.csv": rb"map,epsilon",
            "cells.csv": rb"map,agents,|\s*$",
            "ratios.png": _PICTURE,
            "segments.png": _PICTURE,
        },
    ),
    _study(
        b"An atlas of optimal patrols",
        {"cells.csv": rb"map,objective,|\s*$", "fleets.csv": rb"map,published,", "baselines.png": _PICTURE},
    ),
    _study(b"Is a cyclic solution always optimal?", {"cases.csv": rb"kind,graph,"}),
    _study(
        b"Planners beside the optimum",
        {
            **dict.fromkeys(["results.csv", "runs.csv"], rb"map,planner,|\s*$"),
            "results.tex": rb"\\begin\{tabular\}\{lrlrrrr\}",
            "results.png": _PICTURE,
            "results.pdf": rb"%PDF",
        },
    ),
]


def _starts(path: Path, pattern: bytes) -> bool:
    if not path.is_file():
        return False
    with open(path, "rb") as stream:
        return bool(re.match(pattern, stream.read(1000), re.DOTALL))


def written_before_lists(path: Path, listed: Container[str]) -> bool:
    """`listed` are the names on the folder's list. If its head is among them, all of ours in it are."""
    if path.suffix == ".smt2":
        return _starts(path, b"; " + re.escape(path.stem.encode()) + b": expect unsat")
    if path.suffix == ".zip":
        return _starts(path, _ARCHIVE)
    kinds = [(next(iter(starts)), starts) for starts in _FOLDERS if path.name in starts]
    return any(
        head not in listed and _starts(path.with_name(head), starts[head]) and _starts(path, starts[path.name])
        for head, starts in kinds
    )
