"""Typed records as JSON. A record's annotations say what may stand in each field, so checkers get only that."""

from dataclasses import MISSING, fields, is_dataclass
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints

import numpy as np

from impl.errors import InputError, quoted
from impl.numeric.arrays import Array
from impl.numeric.exact import as_written, number_text

_hints = cache(get_type_hints)


def record_data(value: Any) -> Any:
    """A dataclass becomes an object, without the fields that are at their defaults. A named tuple becomes a list."""
    if is_dataclass(value):
        pairs = ((field, getattr(value, field.name)) for field in fields(value))
        return {
            field.name: record_data(item) for field, item in pairs if field.default is MISSING or item != field.default
        }
    if isinstance(value, tuple):
        return [record_data(item) for item in value]
    return number_text(value) if isinstance(value, Fraction) else value


def array_fields(kind: type | None) -> list[str]:
    """The fields of a record that hold arrays. These are stored beside the JSON."""
    return [name for name, hint in _hints(kind).items() if hint == Array] if is_dataclass(kind) else []


def _misfit(data: object, wanted: str) -> InputError:
    return InputError(f"{quoted(data)} is not {wanted}")


def _one_of(kinds: tuple[Any, ...], data: Any) -> Any:
    for kind in kinds[:-1]:
        try:
            return read_record(kind, data)
        except InputError:
            continue
    return read_record(kinds[-1], data)


def _entries(kinds: tuple[Any, ...], data: Any) -> tuple[Any, ...]:
    if not isinstance(data, list):
        raise _misfit(data, "a list")
    if kinds[-1] is Ellipsis:
        return tuple(read_record(kinds[0], item) for item in data)
    if len(data) != len(kinds):
        raise _misfit(data, f"a list of {len(kinds)} entries")
    return tuple(map(read_record, kinds, data))


def _members(kind: Any, data: Any) -> Any:
    if not isinstance(data, dict):
        raise _misfit(data, "an object")
    if absent := [field.name for field in fields(kind) if field.name not in data and field.default is MISSING]:
        raise InputError(f"it has no {absent[0]!r}")
    return kind(**{name: read_record(hint, data[name]) for name, hint in _hints(kind).items() if name in data})


def read_record(kind: Any, data: Any) -> Any:
    """The reverse of `record_data`. Raises `InputError` where the data does not fit the type `kind`."""
    if kind in (int, str, NoneType):
        if type(data) is not kind:
            raise _misfit(data, {int: "a whole number", str: "text", NoneType: "null"}[kind])
        return data
    if kind is Fraction:
        return as_written(data, "the entry")
    if kind == Array:
        if not isinstance(data, np.ndarray):
            raise _misfit(data, "an array")
        return data
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Literal:
        if data not in parts:
            raise _misfit(data, " or ".join(parts))
        return data
    if origin is UnionType:
        return _one_of(parts, data)
    if origin is tuple:
        return _entries(parts, data)
    return _members(kind, data) if is_dataclass(kind) else kind(*_entries(tuple(_hints(kind).values()), data))
