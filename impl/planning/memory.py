"""All that a planner can remember, as bytes that can be compared and put back.

That is the planner's own object, and whatever the user's code behind it can name: globals, closures, defaults, and
the attributes of its classes and modules. Libraries are taken to keep nothing that changes what they answer.
"""

import dis
import io
import pickle
import random
import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from types import BuiltinFunctionType, CellType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from impl.maps import Map
from impl.planning.faults import is_ours
from impl.planning.making import Planner
from impl.problem import Problem

_LIBRARIES = tuple({sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")})
_OUTSIDE = ("time", "datetime", "secrets", "uuid", "socket", "subprocess")  # Modules that answer from the world.
_UNSET = object()


class Opaque(Exception):
    """The memory cannot be compared. The message says why, as a sentence about "it"."""


class _Slot(NamedTuple):
    read: Callable[[], object]
    write: Callable[[Any], None]


def _entry(names: dict[str, Any], name: str) -> _Slot:
    def write(value: object) -> None:
        names[name] = value
        if value is _UNSET:
            del names[name]

    return _Slot(lambda: names.get(name, _UNSET), write)


def _cell(cell: CellType) -> _Slot:
    def read() -> object:
        try:
            return cell.cell_contents
        except ValueError:
            return _UNSET

    def write(value: object) -> None:
        cell.cell_contents = value
        if value is _UNSET:
            del cell.cell_contents

    return _Slot(read, write)


def _attributes(owner: Any) -> _Slot:
    """All of a class's, a module's or a function's together, since it may gain some."""

    def read() -> dict[str, object]:
        own = vars(owner).items()
        return {name: value for name, value in own if callable(value) or not name.startswith(("__", "_abc_", "@"))}

    def write(values: dict[str, object]) -> None:
        present = read()
        for name in present.keys() - values.keys():
            delattr(owner, name)
        for name, value in values.items():
            if present.get(name, _UNSET) is not value:
                setattr(owner, name, value)

    return _Slot(read, write)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _instructions(inner)


def _function_slots(function: FunctionType) -> Iterator[tuple[object, _Slot]]:
    """Each with a key by which functions that share it find it once."""
    for instruction in _instructions(function.__code__):
        name = instruction.argval
        if instruction.opname.endswith("_GLOBAL"):
            yield (id(function.__globals__), name), _entry(function.__globals__, name)
        elif instruction.opname == "IMPORT_NAME":
            yield name, _Slot(partial(sys.modules.get, name), lambda module: None)
    for cell in function.__closure__ or ():
        yield id(cell), _cell(cell)
    for name in ("__defaults__", "__kwdefaults__"):
        yield (id(function), name), _Slot(partial(getattr, function, name), partial(setattr, function, name))
    yield id(function), _attributes(function)


def _file_of(code: FunctionType | type | ModuleType, module: str) -> str | None:
    """None for what is built in. A file that was run and not imported is not in `sys.modules`."""
    if isinstance(code, FunctionType):
        return code.__code__.co_filename
    if isinstance(code, ModuleType):
        return getattr(code, "__file__", None if module in sys.modules else "")
    methods = (each.__code__.co_filename for each in vars(code).values() if isinstance(each, FunctionType))
    return getattr(sys.modules[module], "__file__", None) or next(methods, None) if module in sys.modules else ""


def shared_generators() -> tuple[object, bytes]:
    """The state of the generators that anyone may draw from."""
    return random.getstate(), pickle.dumps(np.random.get_state())


class Memory:
    """`planner` is the one to call. `load` replaces it, and rebinds the user's own variables: use `borrowed`."""

    def __init__(self, planner: Planner, *fixed: object) -> None:
        """The `fixed` objects are ours, and may be remembered without being looked into."""
        self.planner, self._current = planner, b""
        self._known: list[object] = [_UNSET, *fixed]
        self._numbers: dict[object, int] = {id(each): number for number, each in enumerate(self._known)}
        self._slots: dict[object, _Slot] = {}
        inner = planner.func if isinstance(planner, partial) else planner
        self._package = str(getattr(inner, "__module__", None) or "").partition(".")[0]
        self.outside: set[str] = set()  # The clocks and the like that the user's code names.
        self._complete = False
        while True:
            count = len(self._slots)
            self.saved()
            if count == len(self._slots):
                break
        self._complete = True

    def _is_users(self, module: str, file: str | None) -> bool:
        if file is None or is_ours(module, file):
            return module == "__main__"
        installed = file.startswith((*_LIBRARIES, "<frozen")) or "site-packages" in file
        return not installed or module.partition(".")[0] == self._package not in sys.stdlib_module_names

    def _look_into(self, value: Any) -> None:
        module = str(value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None))
        if module in _OUTSIDE:
            self.outside.add(module)
        if isinstance(value, property | staticmethod | classmethod) or hasattr(type(value), "cache_info"):
            parts = (getattr(value, name, None) for name in ("fget", "fset", "__func__", "__wrapped__"))
            for part in filter(None, parts):
                self._number(part)
        elif isinstance(value, FunctionType | type | ModuleType):
            if not self._is_users(module, _file_of(value, module)):
                for cell in getattr(value, "__closure__", None) or () if isinstance(value, FunctionType) else ():
                    if isinstance(wrapped := _cell(cell).read(), FunctionType):
                        self._number(wrapped)  # A library's decorator may hold the user's function.
                return
            if self._complete:
                raise Opaque(f"it keeps {value.__name__}, which it made as it ran, and that cannot be compared")
            if isinstance(value, FunctionType):
                self._slots.update(_function_slots(value))
            else:
                self._slots[id(value)] = _attributes(value)
            for base in getattr(value, "__bases__", ()):
                self._number(base)

    def _number(self, value: object) -> int | None:
        """Code and our own objects go by a number. So do names and times, or equal ones might be written unlike."""
        kind = type(value)
        if kind in (int, float, bool, list, dict, tuple, set) or value is None:
            return None
        key: object = (kind, value) if kind in (str, Fraction) else id(value)
        if (number := self._numbers.get(key)) is not None:
            return number
        is_code = isinstance(value, FunctionType | type | ModuleType | property | staticmethod | classmethod)
        is_code |= isinstance(value, BuiltinFunctionType) and isinstance(value.__self__, ModuleType | None)
        is_code |= hasattr(kind, "cache_info") or kind.__name__.endswith(("_descriptor", "_tuplegetter"))
        if not (is_code or kind in (str, Fraction, Map, Problem, MappingProxyType)):
            return None
        number = self._numbers[key] = len(self._known)
        self._known.append(value)
        if is_code:
            self._look_into(value)
        return number

    def _dumped(self, value: object) -> bytes:
        pickler = _Pickler(stream := io.BytesIO(), pickle.HIGHEST_PROTOCOL)
        pickler.number = self._number
        pickler.dump(value)
        return stream.getvalue()

    def saved(self) -> bytes:
        """Equal bytes mean equal memory."""
        slots = list(self._slots.values())
        try:
            self._current = self._dumped([self.planner, *(slot.read() for slot in slots)])
        except Opaque:
            raise
        except Exception as error:
            raise Opaque(f"it keeps state that cannot be compared ({error})") from None
        return self._current

    def load(self, saved: bytes) -> None:
        """Call `saved` after every call of the planner: only then can this tell that nothing needs doing."""
        if saved != self._current:
            self._unpack(saved)

    def _unpack(self, saved: bytes) -> None:
        unpickler = _Unpickler(io.BytesIO(saved))
        unpickler.known = self._known
        try:
            self.planner, *values = unpickler.load()
            for slot, value in zip(self._slots.values(), values, strict=True):
                if slot.read() is not value:
                    slot.write(value)
        except Exception as error:
            raise Opaque(f"it keeps state that cannot be put back ({error})") from None
        self._current = saved

    @contextmanager
    def borrowed(self, saved: bytes) -> Iterator[None]:
        """Inside, the planner works on a copy of `saved`. Afterwards the user's own objects are back, untouched."""
        planner, own = self.planner, [(slot, slot.read()) for slot in self._slots.values()]
        try:
            self._unpack(saved)
            yield
        finally:
            self.planner, self._current = planner, b""
            for slot, value in own:
                if slot.read() is not value:
                    slot.write(value)


class _Pickler(pickle.Pickler):
    number: Callable[[object], int | None]

    def persistent_id(self, value: object) -> int | None:
        return self.number(value)


def own_state(planner: Planner) -> bytes | None:
    """What a copy of the planner holds, and not its code's globals. None if that cannot be compared."""
    shared = FunctionType | type | ModuleType | Map | Problem
    pickler = _Pickler(stream := io.BytesIO(), pickle.HIGHEST_PROTOCOL)
    pickler.number = lambda value: id(value) if isinstance(value, shared) else None
    try:
        pickler.dump(planner)
    except Exception:  # A user's object may raise anything.
        return None
    return stream.getvalue()


class _Unpickler(pickle.Unpickler):
    """It reads only what `_Pickler` wrote in this same process."""

    known: list[object]

    def persistent_load(self, number: int) -> object:
        return self.known[number]
