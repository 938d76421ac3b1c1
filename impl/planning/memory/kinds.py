"""The kinds of data that a planner may keep, with how to read each and how to write it back. No other kind is known."""

import array
import gc
import operator
import re
import struct
import types
from collections import OrderedDict, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, cmp_to_key, partial
from typing import Any, NamedTuple

import numpy as np

from impl.planning.memory.origins import is_immutable
from impl.planning.views import TickFraction

UNSET = object()  # Stands for an empty slot, cell or global.

Parts = tuple[Any, ...]
Contents = tuple[Hashable, Parts]  # A label with all that is no object, and the objects that are referred to.

_POINTER = struct.calcsize("P")


class Kind(NamedTuple):
    read: Callable[[Any], Contents]
    write: Callable[[Any, Any, Parts], None] | None = None  # With a label and parts. None if it never changes.
    has_order: bool = True  # A set's parts come in no order that could be put back.


_EQUAL_WHEN_ALIKE = (type(None), bool, int, bytes, re.Pattern, type(...), type(NotImplemented))
_VALUE_KEYS: dict[type, Callable[[Any], Hashable]] = {
    **dict.fromkeys(_EQUAL_WHEN_ALIKE, lambda value: (type(value), value)),
    **dict.fromkeys((float, complex, Decimal), lambda value: (type(value), repr(value))),  # 0.0 equals -0.0.
    **dict.fromkeys((Fraction, TickFraction), lambda value: (Fraction, value.numerator, value.denominator)),
    **dict.fromkeys(set(np.sctypeDict.values()) - {np.void}, lambda value: (value.dtype.str, value.tobytes())),
    range: lambda value: (range, value.start, value.stop, value.step),  # All empty ones are equal.
    str: lambda value: value,
}


def value_key(value: object) -> Hashable | None:
    """A key that is equal for values that never change and behave alike. None for anything else."""
    if key := _VALUE_KEYS.get(type(value)):
        return key(value)
    if type(value) is tuple or type(value) is frozenset:
        keys = [value_key(each) for each in value]
        return None if None in keys else (type(value), type(value)(keys))
    return None


def _write_list(target: Any, label: None, parts: Parts) -> None:
    list.__setitem__(target, slice(None), parts)


def _write_set(target: Any, label: None, parts: Parts) -> None:
    set.clear(target)
    set.update(target, parts)


def _write_deque(target: Any, label: int | None, parts: Parts) -> None:
    deque.__init__(target, parts, label)


def _read_dict(source: Any) -> Contents:
    return None, (*dict.keys(source), *dict.values(source))


def _pairs(parts: Parts) -> Iterable[tuple[Any, Any]]:
    return zip(parts[: len(parts) // 2], parts[len(parts) // 2 :], strict=True)


def _write_dict(target: Any, label: None, parts: Parts) -> None:
    dict.clear(target)
    dict.update(target, _pairs(parts))


def _write_ordered_dict(target: Any, label: None, parts: Parts) -> None:
    OrderedDict.clear(target)
    for key, value in _pairs(parts):
        OrderedDict.__setitem__(target, key, value)


def _write_default_dict(target: Any, label: None, parts: Parts) -> None:
    target.default_factory = parts[0]
    _write_dict(target, label, parts[1:])


def _write_bytes(target: Any, label: bytes, parts: Parts) -> None:
    bytearray.__setitem__(target, slice(None), label)


def _write_array(target: Any, label: tuple[str, bytes], parts: Parts) -> None:
    array.array.__setitem__(target, slice(None), array.array(*label))


def _read_cell(cell: types.CellType) -> Contents:
    try:
        return None, (cell.cell_contents,)
    except ValueError:
        return None, (UNSET,)


def _write_cell(cell: types.CellType, label: None, parts: Parts) -> None:
    cell.cell_contents = parts[0]
    if parts[0] is UNSET:
        del cell.cell_contents


class _ArrayLabel(NamedTuple):
    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    strides: tuple[int, ...]
    offset: int  # Of a view, in its base.
    writeable: bool
    data: bytes  # Of an array that owns its numbers.


class UnknownItems:
    """The part of an array whose items are neither plain numbers nor plain objects. It is of no known kind."""


def size_of_label(label: Hashable) -> int:
    """In bytes, as far as it can be large."""
    return sum(len(each) for each in (label if isinstance(label, tuple) else [label]) if isinstance(each, bytes))


def _read_numpy_array(source: Any) -> Contents:
    """A view holds no numbers, only its place in its base, so a write through one is seen through every other."""
    base = np.ndarray.base.__get__(source)
    plain = np.ndarray.view(source, type=np.ndarray)
    offset, data = 0, b""
    parts: Parts = ()
    if base is not None:
        parts = (base,)
        start = base if isinstance(base, np.ndarray) else np.frombuffer(base, np.uint8) if type(base) is bytes else None
        if start is None:
            parts = (UnknownItems(),)
        else:
            offset = plain.__array_interface__["data"][0] - start.__array_interface__["data"][0]
    elif plain.dtype == object:
        parts = tuple(plain.flat)
    elif plain.dtype.hasobject:
        parts = (UnknownItems(),)
    else:
        data = plain.tobytes()
    return _ArrayLabel(plain.dtype, plain.shape, plain.strides, offset, plain.flags.writeable, data), parts


def _write_numpy_array(target: Any, label: _ArrayLabel, parts: Parts) -> None:
    if (target.dtype, target.shape, target.strides) != label[:3]:
        raise ValueError("an array has changed its shape in place")
    if target.base is None:
        target.flags.writeable = True
        plain = np.ndarray.view(target, type=np.ndarray)
        if label.dtype.hasobject:
            for index, part in zip(np.ndindex(label.shape), parts, strict=True):
                plain[index] = part
        elif label.data:
            plain[...] = np.frombuffer(label.data, label.dtype).reshape(label.shape)
    target.flags.writeable = label.writeable


def _attributes(*names: str) -> Kind:
    return Kind(lambda source: (None, tuple(getattr(source, name) for name in names)))


def _read_hidden_parts(source: object) -> Contents:
    return getattr(source, "__name__", None), tuple(gc.get_referents(source))


_MAPPINGS: tuple[dict[Any, Any], ...] = ({}, OrderedDict())
_VIEWS = [type(view) for each in _MAPPINGS for view in (each.keys(), each.values(), each.items())]
_WITH_HIDDEN_PARTS = (
    *_VIEWS,
    types.MappingProxyType,
    types.BuiltinMethodType,
    types.MethodWrapperType,
    operator.itemgetter,
    operator.attrgetter,
    operator.methodcaller,
    type(cmp_to_key(operator.sub)),
)
_NO_PARTS = Kind(lambda source: (None, ()))

# The compiled classes. A class that is written in Python may extend any of them.
_COMPILED: dict[type, Kind] = {
    object: _NO_PARTS,
    types.SimpleNamespace: _NO_PARTS,
    int: Kind(lambda source: (int.__add__(source, 0), ())),
    float: Kind(lambda source: (float.hex(source), ())),
    str: Kind(lambda source: (str.encode(source, errors="surrogatepass"), ())),
    tuple: Kind(lambda source: (None, tuple(tuple.__iter__(source)))),
    frozenset: Kind(lambda source: (None, tuple(frozenset.__iter__(source))), has_order=False),
    list: Kind(lambda source: (None, tuple(list.__iter__(source))), _write_list),
    set: Kind(lambda source: (None, tuple(set.__iter__(source))), _write_set, has_order=False),
    dict: Kind(_read_dict, _write_dict),
    OrderedDict: Kind(
        lambda source: (None, (*OrderedDict.keys(source), *OrderedDict.values(source))), _write_ordered_dict
    ),
    defaultdict: Kind(lambda source: (None, (source.default_factory, *_read_dict(source)[1])), _write_default_dict),
    deque: Kind(lambda source: (source.maxlen, tuple(deque.__iter__(source))), _write_deque),
    bytearray: Kind(lambda source: (bytes(memoryview(source)), ()), _write_bytes),
    array.array: Kind(lambda source: ((source.typecode, array.array.tobytes(source)), ()), _write_array),
    np.ndarray: Kind(_read_numpy_array, _write_numpy_array),
    types.CellType: Kind(_read_cell, _write_cell),
    types.MethodType: _attributes("__func__", "__self__"),
    partial: _attributes("func", "args", "keywords"),
    property: _attributes("fget", "fset", "fdel"),
    slice: _attributes("start", "stop", "step"),
    **dict.fromkeys(_WITH_HIDDEN_PARTS, Kind(_read_hidden_parts)),
}
# Their other attributes only describe the function.
_WRAPPERS = {
    staticmethod: _attributes("__func__"),
    classmethod: _attributes("__func__"),
    cached_property: _attributes("func"),
}


def _slots_of(cls: type) -> list[Any]:
    """Those that this class itself adds."""
    members = (each for each in vars(cls).values() if isinstance(each, types.MemberDescriptorType))
    return [member for member in members if member.__objclass__ is cls]


def _shows_all_its_state(cls: type) -> bool:
    """Whether all the room that the class adds to an instance is its slots, its `__dict__` and its weak references."""
    base = cls.__base__
    assert base is not None
    pointers = len(_slots_of(cls)) + ("__dict__" in vars(cls)) + ("__weakref__" in vars(cls))
    is_no_larger = cls.__basicsize__ <= base.__basicsize__ + pointers * _POINTER
    return is_no_larger and cls.__itemsize__ == base.__itemsize__ and not is_immutable(cls)


def _slot_value(slot: Any, instance: object) -> object:
    try:
        return slot.__get__(instance)
    except AttributeError:
        return UNSET


def _instance_kind(base: Kind, slots: list[Any], has_dict: bool) -> Kind:
    """An instance's parts are its class, its `__dict__`, its slots, and then those that it has as its compiled base."""

    def read(source: object) -> Contents:
        label, parts = base.read(source)
        attributes = object.__getattribute__(source, "__dict__") if has_dict else None
        return label, (type(source), attributes, *[_slot_value(slot, source) for slot in slots], *parts)

    def write(target: object, label: Hashable, parts: Parts) -> None:
        cls, attributes, *rest = parts
        if type(target) is not cls:
            object.__setattr__(target, "__class__", cls)
        if has_dict and object.__getattribute__(target, "__dict__") is not attributes:
            object.__setattr__(target, "__dict__", attributes)
        for slot, value in zip(slots, rest, strict=False):
            slot.__set__(target, value)
            if value is UNSET:
                slot.__delete__(target)
        if base.write:
            base.write(target, label, tuple(rest[len(slots) :]))

    return Kind(read, write)


def _graph_kind(cls: type) -> Kind:
    """networkx makes a graph's views when they are first asked for. They hold nothing, so they are left out."""
    owners = (each for each in cls.__mro__ if each.__module__.startswith("networkx."))
    views = {name for each in owners for name, value in vars(each).items() if isinstance(value, cached_property)}

    def read(graph: object) -> Contents:
        attributes = {name: value for name, value in vars(graph).items() if name not in views}
        return tuple(attributes), (type(graph), *attributes.values())

    def write(graph: object, names: tuple[str, ...], parts: Parts) -> None:
        vars(graph).clear()
        vars(graph).update(zip(names, parts[1:], strict=True))

    return Kind(read, write)


def data_kind(cls: type) -> Kind | None:
    """How to capture an instance, or None if it may hold more than can be seen.

    A `__del__` is such a case, since a captured object never dies.
    """
    if cls in _WRAPPERS:
        return _WRAPPERS[cls]
    base = next(each for each in cls.__mro__ if each in _COMPILED)
    extensions = [each for each in cls.__mro__ if each not in base.__mro__]
    if cls is UnknownItems or not all(
        _shows_all_its_state(each) and "__del__" not in vars(each) for each in extensions
    ):
        return None
    slots = [slot for each in extensions for slot in _slots_of(each)]
    if not slots and any(each.__module__ == "networkx.classes.graph" for each in extensions):
        return _graph_kind(cls)
    has_dict = cls.__dictoffset__ != 0 and base is not types.MethodType
    return _instance_kind(_COMPILED[base], slots, has_dict) if extensions or has_dict else _COMPILED[base]


def name_within(holder: object, part: object) -> str | None:
    """The attribute, variable or key under which the holder has the part, if that is a name."""
    named: dict[Any, object] = {}
    if isinstance(holder, types.FunctionType):
        named = dict(zip(holder.__code__.co_freevars, holder.__closure__ or (), strict=True))
        named |= {name: holder.__globals__.get(name) for name in holder.__code__.co_names}
    elif isinstance(holder, dict):
        named = dict(dict.items(holder))
    with suppress(TypeError):
        named |= vars(holder)
    for cls in type(holder).__mro__:
        named |= {slot.__name__: _slot_value(slot, holder) for slot in _slots_of(cls)}
    names = (name for name, value in named.items() if value is part and isinstance(name, str))
    return next((name for name in names if name.isidentifier() and not name.startswith("__")), None)
