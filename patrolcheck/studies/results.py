"""What long runs share: maps that travel as text, and results written with their seeds and versions."""

import json
import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from impl.model.maps import Map
from patrolcheck._text.display import Summary, markdown_table, plain
from patrolcheck.formats.maps.loading import load_node_link
from patrolcheck.formats.maps.saving import node_link_bytes
from patrolcheck.formats.safe_io.folders import write_folder
from patrolcheck.formats.safe_io.json_text import dumped
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.formats.safe_io.writing import save_or_raise_with_result
from patrolcheck.formats.tables.csv_tables import csv_text
from patrolcheck.studies.runner import TaskRecord, versions

Files = dict[str, bytes | None]  # By path. None stands for a file that must not be left from an earlier run.
ReportPart = str | list[Summary]  # A paragraph, or the rows of a table.
T = TypeVar("T")

REPORT_FILES = ("README.md", "run.json")


def map_to_json(map: Map) -> str:
    return node_link_bytes(map).decode()


def map_from_json(text: str) -> Map:
    return load_node_link(json.loads(text)).map


def as_text_files(files: Mapping[str, bytes | None]) -> dict[str, str | None]:
    return {name: None if content is None else content.decode() for name, content in files.items()}


def files_in_folder(folder: str, texts: Mapping[str, str | None]) -> Files:
    """The reverse of `as_text_files`, under a subfolder."""
    return {f"{folder}/{name}": None if text is None else text.encode() for name, text in texts.items()}


def as_float(text: object) -> float:
    return math.inf if text == "inf" else float(Fraction(str(text)))


def failed_tasks(names: Sequence[str], records: Sequence[TaskRecord]) -> list[Summary]:
    pairs = zip(names, records, strict=True)
    return [
        {"task": name, "status": record["status"], "error": record["error"]}
        for name, record in pairs
        if record["status"] != "done"
    ]


def report_files(
    parts: Sequence[ReportPart], tables: Mapping[str, list[Summary]], settings: Summary, failed: list[Summary]
) -> Files:
    """README.md from paragraphs and tables, a CSV file for each of `tables`, and run.json."""
    if failed:
        parts = [*parts, "## Tasks that did not finish", failed]
    text = "\n".join(part + "\n" if isinstance(part, str) else markdown_table(part) for part in parts if part)
    files: Files = {"README.md": text.encode()}
    for name, rows in tables.items():
        keys: list[Any] = list(dict.fromkeys(key for row in rows for key in row))
        files[f"{name}.csv"] = csv_text([keys, *([plain(row.get(key)) for key in keys] for row in rows)]).encode()
    return files | {"run.json": dumped(plain({"format": 1, **settings, "versions": versions(), "failed": failed}))}


def save_results(out: PathLike, files: Files, result: T) -> T:
    save_or_raise_with_result(result, partial(write_folder, out, files))
    return result
