"""JSON with its numbers kept as written, and with bounded nesting."""

import json
import re
from typing import Any

import numpy as np

from impl.errors import InputError, quoted
from patrolcheck.formats.safe_io.reading import MAX_NESTING, InputFile, PathLike, open_input

MAX_JSON_VALUES = 12_000_000

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


class Numeral(str):
    """A JSON number that is not whole, in its own spelling."""


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        seen: dict[str, Any] = {}
        for key, value in pairs:
            if seen.setdefault(key, value) != value:
                raise InputError(f"the key {quoted(key)} has two values in one object: keep one")
    return found


def read_json(file: InputFile, encoding: str | None = None) -> dict[str, Any]:
    text = file.read_text(encoding)
    if text.count(",") > MAX_JSON_VALUES:
        raise InputError(f"it is past the limit of {MAX_JSON_VALUES:,} JSON values")
    marks = np.frombuffer(
        _STRING.sub("", text).encode().translate(None, bytes(set(range(256)) - set(b"[]{}"))), np.uint8
    )
    if len(marks) > MAX_JSON_VALUES or np.cumsum((marks & 2).astype(np.int32) - 1).max(initial=0) > MAX_NESTING:
        raise InputError(f"its brackets are past the limit of {MAX_NESTING} levels of nesting, or too many")
    try:
        document = json.loads(
            text,
            parse_float=Numeral,
            parse_int=lambda digits: int(digits) if len(digits) < 400 else Numeral(digits),
            parse_constant=Numeral,
            object_pairs_hook=_unique,
        )
    except json.JSONDecodeError as error:
        cut = "; it may be cut off" if not text.rstrip().endswith("}") else ""
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}){cut}") from None
    if not isinstance(document, dict):
        raise InputError("the JSON must be one object, in braces")
    return document


def load_json(path: PathLike) -> dict[str, Any]:
    with open_input(path) as file:
        return read_json(file)


def member(document: Any, key: str, kind: type | tuple[type, ...] = (str, int), where: str = "the file") -> Any:
    if not isinstance(document, dict) or key not in document:
        raise InputError(f"{where} has no {key!r}: add it")
    if not isinstance(document[key], kind):
        raise InputError(f"{where} has a {key!r} of the wrong kind: {quoted(document[key])}")
    return document[key]


def check_version(document: dict[str, Any], newest: int) -> None:
    version = member(document, "format")
    if str(version) not in map(str, range(1, newest + 1)):
        raise InputError(f"it has format {quoted(version)}, but this patrolcheck reads up to {newest}: upgrade it")


def dumped(document: dict[str, Any]) -> bytes:
    """One line for each entry of a list, which keeps long files readable and small."""

    def entry(value: object) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n" + ",\n".join("  " + json.dumps(item, ensure_ascii=False) for item in value) + "\n ]"
        return json.dumps(value, ensure_ascii=False)

    return (
        "{\n" + ",\n".join(f" {json.dumps(key)}: {entry(value)}" for key, value in document.items()) + "\n}\n"
    ).encode()
