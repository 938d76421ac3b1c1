"""What long runs share: maps that travel as text, and results written with their seeds and versions."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from impl.maps import Map
from patrolcheck.display import Summary, markdown_table, plain
from patrolcheck.formats.draft import Draft, MapOptions
from patrolcheck.formats.files import PathLike, write_folder
from patrolcheck.formats.json_maps import node_link_bytes, read_node_link
from patrolcheck.formats.json_text import dumped
from patrolcheck.formats.tables import csv_text
from patrolcheck.studies.runner import Record, versions


def packed(map: Map) -> str:
    return node_link_bytes(map).decode()


def unpacked(text: str) -> Map:
    read_node_link(json.loads(text), draft := Draft(MapOptions()))
    return draft.finish("node-link").map


def as_text_files(files: Mapping[str, bytes | None]) -> dict[str, str | None]:
    return {name: None if content is None else content.decode() for name, content in files.items()}


def write_text_files(folder: PathLike, files: Mapping[str, str | None]) -> None:
    write_folder(folder, {name: None if text is None else text.encode() for name, text in files.items()})


def failures(names: Sequence[str], records: Sequence[Record]) -> list[Summary]:
    pairs = zip(names, records, strict=True)
    return [
        {"task": name, "status": record["status"], "error": record["error"]}
        for name, record in pairs
        if record["status"] != "done"
    ]


def publish(
    out: PathLike,
    parts: Sequence[str | list[Summary]],
    tables: Mapping[str, list[Summary]],
    settings: Summary,
    failed: list[Summary],
) -> None:
    """README.md from paragraphs and tables, a CSV file for each of `tables`, and run.json."""
    parts = [*parts, "## Tasks that did not finish" if failed else "", failed]
    text = "\n".join(part + "\n" if isinstance(part, str) else markdown_table(part) for part in parts if part)
    files: dict[str, bytes | None] = {"README.md": text.encode()}
    for name, rows in tables.items():
        keys: list[Any] = list(dict.fromkeys(key for row in rows for key in row))
        files[f"{name}.csv"] = csv_text([keys, *([plain(row.get(key)) for key in keys] for row in rows)]).encode()
    write_folder(
        out, files | {"run.json": dumped(plain({"format": 1, **settings, "versions": versions(), "failed": failed}))}
    )
