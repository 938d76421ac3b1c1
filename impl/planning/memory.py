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

from impl.model.maps import Map
from impl.model.problem import Problem
from impl.planning.faults import is_ours
from impl.planning.making import Planner

_LIBRARIES = tuple({sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")})
_OUTSIDE = ("time", "datetime", "secrets", "uuid", "socket", "subprocess")  # Their answers vary from run to run.
_UNSET = object()


class Opaque(Exception):
    """The memory cannot be compared. The message says why, as a sentence about "it"."""


class _Slot(NamedTuple):
    """One place where the user's code can keep a value."""

    read: Callable[[], object]
    write: Callable[[Any], None]


def _global_slot(names: dict[str, Any], name: str) -> _Slot:
    def write(value: object) -> None:
        names[name] = value
        if value is _UNSET:
            del names[name]

    return _Slot(lambda: names.get(name, _UNSET), write)


def _cell_slot(cell: CellType) -> _Slot:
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


def _attributes_slot(owner: Any) -> _Slot:
    """One slot for all the attributes of a class, a module or a function, since it may gain new ones."""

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
    """The slots that a function can reach. Each has a key, so that a slot which functions share is kept once."""
    for instruction in _instructions(function.__code__):
        name = instruction.argval
        if instruction.opname.endswith("_GLOBAL"):
            yield (id(function.__globals__), name), _global_slot(function.__globals__, name)
        elif instruction.opname == "IMPORT_NAME":
            yield name, _Slot(partial(sys.modules.get, name), lambda module: None)
    for cell in function.__closure__ or ():
        yield id(cell), _cell_slot(cell)
    for name in ("__defaults__", "__kwdefaults__"):
        yield (id(function), name), _Slot(partial(getattr, function, name), partial(setattr, function, name))
    yield id(function), _attributes_slot(function)


def _file_of(code: FunctionType | type | ModuleType, module: str) -> str | None:
    """The file that defines `code`: None if it is built in, and "" if it was run without being imported."""
    if isinstance(code, FunctionType):
        return code.__code__.co_filename
    if isinstance(code, ModuleType):
        return getattr(code, "__file__", None if module in sys.modules else "")
    if module not in sys.modules:
        return ""
    method_files = (each.__code__.co_filename for each in vars(code).values() if isinstance(each, FunctionType))
    return getattr(sys.modules[module], "__file__", None) or next(method_files, None)


def _is_code(value: object) -> bool:
    """Whether the value is a function, a class, a module or a descriptor, as opposed to data."""
    if isinstance(value, FunctionType | type | ModuleType | property | staticmethod | classmethod):
        return True
    if isinstance(value, BuiltinFunctionType) and isinstance(value.__self__, ModuleType | None):
        return True
    kind = type(value)
    return hasattr(kind, "cache_info") or kind.__name__.endswith(("_descriptor", "_tuplegetter"))


def shared_generators() -> tuple[object, bytes]:
    """The state of the generators that anyone may draw from."""
    return random.getstate(), pickle.dumps(np.random.get_state())


class PlannerMemory:
    """Saves and restores a planner's memory.

    Always call the planner through the attribute `planner`, since `load` replaces it. `load` also rebinds the user's
    own variables, so use it only inside `borrowed`.
    """

    def __init__(self, planner: Planner, *fixed: object) -> None:
        """The `fixed` objects are ours, and may be remembered without being looked into."""
        self.planner = planner
        self._current = b""  # The saved form of the memory that is now loaded.
        self._known: list[object] = [_UNSET, *fixed]
        self._numbers: dict[object, int] = {id(each): number for number, each in enumerate(self._known)}
        self._slots: dict[object, _Slot] = {}
        inner = planner.func if isinstance(planner, partial) else planner
        self._package = str(getattr(inner, "__module__", None) or "").partition(".")[0]
        self.outside: set[str] = set()  # The clocks and the like that the user's code names.
        self._complete = False
        while True:  # Saving finds new slots, whose values may lead to more.
            count = len(self._slots)
            self.saved()
            if count == len(self._slots):
                break
        self._complete = True

    def _is_user_code(self, module: str, file: str | None) -> bool:
        if file is None or is_ours(module, file):
            return module == "__main__"
        installed = file.startswith((*_LIBRARIES, "<frozen")) or "site-packages" in file
        if not installed:
            return True
        in_planners_package = module.partition(".")[0] == self._package
        return in_planners_package and self._package not in sys.stdlib_module_names

    def _find_slots_in(self, value: Any) -> None:
        """Add the slots of a piece of code, if it is the user's, and go on to the code that it wraps or inherits."""
        module = str(value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None))
        if module in _OUTSIDE:
            self.outside.add(module)
        if isinstance(value, property | staticmethod | classmethod) or hasattr(type(value), "cache_info"):
            parts = (getattr(value, name, None) for name in ("fget", "fset", "__func__", "__wrapped__"))
            for part in filter(None, parts):
                self._number(part)
        elif isinstance(value, FunctionType | type | ModuleType):
            if not self._is_user_code(module, _file_of(value, module)):
                if isinstance(value, FunctionType):  # A library's decorator may hold the user's function.
                    for cell in value.__closure__ or ():
                        wrapped = _cell_slot(cell).read()
                        if isinstance(wrapped, FunctionType):
                            self._number(wrapped)
                return
            if self._complete:
                raise Opaque(f"it keeps {value.__name__}, which it made as it ran, and that cannot be compared")
            if isinstance(value, FunctionType):
                self._slots.update(_function_slots(value))
            else:
                self._slots[id(value)] = _attributes_slot(value)
            for base in getattr(value, "__bases__", ()):
                self._number(base)

    def _number(self, value: object) -> int | None:
        """The number that is pickled in place of the value, or None if the value itself is to be pickled.

        Code and our own objects get a number. So do strings and fractions: pickle writes a repeated object as a
        reference, so equal ones might otherwise give different bytes.
        """
        kind = type(value)
        if kind in (int, float, bool, list, dict, tuple, set) or value is None:
            return None
        key: object = (kind, value) if kind in (str, Fraction) else id(value)
        if (number := self._numbers.get(key)) is not None:
            return number
        is_code = _is_code(value)
        if not (is_code or kind in (str, Fraction, Map, Problem, MappingProxyType)):
            return None
        number = self._numbers[key] = len(self._known)
        self._known.append(value)
        if is_code:
            self._find_slots_in(value)
        return number

    def _pickle(self, value: object) -> bytes:
        stream = io.BytesIO()
        pickler = _Pickler(stream, pickle.HIGHEST_PROTOCOL)
        pickler.number = self._number
        pickler.dump(value)
        return stream.getvalue()

    def saved(self) -> bytes:
        """Save the memory as it is now. Equal bytes mean equal memory."""
        slots = list(self._slots.values())
        try:
            self._current = self._pickle([self.planner, *(slot.read() for slot in slots)])
        except Opaque:
            raise
        except Exception as error:
            raise Opaque(f"it keeps state that cannot be compared ({error})") from None
        return self._current

    def load(self, saved: bytes) -> None:
        """Put back a saved memory, unless it is already loaded.

        Call `saved` after every call of the planner, or this cannot tell which memory is loaded.
        """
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
        planner = self.planner
        originals = [(slot, slot.read()) for slot in self._slots.values()]
        try:
            self._unpack(saved)
            yield
        finally:
            self.planner = planner
            self._current = b""
            for slot, value in originals:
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
