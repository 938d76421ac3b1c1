"""What a planner can reach through its code: globals, closures, defaults, and the attributes of classes and modules.

Code often names something foreign in a part that no decision runs, such as a method that saves or plots. So such a
function is only *barred*: there is no verdict if it is ever called.
"""

import builtins
import functools
import importlib.util
import logging
import sys
import types
from collections.abc import Iterable
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from impl.model.maps import Map
from impl.model.problem import Objective, Problem
from impl.planning.memory.bytecode import Import, mentions_of
from impl.planning.memory.chance import is_generator
from impl.planning.memory.kinds import UNSET, Contents, Kind, Parts, UnknownItems, data_kind, value_key
from impl.planning.memory.origins import TRUSTED_LIBRARIES, Origin, Origins, library_of, module_of
from impl.planning.situation import Arrays, Move

CONSTANT = Kind(lambda source: (None, ()))  # Stands for itself, and is not looked into.
CachedFunction: Any = type(functools.cache(len))

_CONSTANT_CLASSES = (
    CodeType,
    types.GetSetDescriptorType,
    types.MemberDescriptorType,
    types.MethodDescriptorType,
    types.WrapperDescriptorType,
    types.ClassMethodDescriptorType,
    types.GenericAlias,
    types.UnionType,
    type(Move.node),
    np.dtype,
    logging.Logger,
    Map,
    Objective,
    Problem,
)
_DESCRIPTIONS = """
    __abstractmethods__ __annotate_func__ __annotations__ __annotations_cache__ __attrs_attrs__ __builtins__ __cached__
    __dataclass_fields__ __dataclass_params__ __dict__ __doc__ __loader__ __orig_bases__ __parameters__ __path__
    __protocol_attrs__ __signature__ __slotnames__ __spec__ __type_params__ __warningregistry__ __weakref__ _abc_impl
    @py_builtins @pytest_ar
"""
DESCRIPTIONS = frozenset(_DESCRIPTIONS.split())  # Attributes that Python and its tools keep about code.
# What these lead to is not captured, so code that names one is barred.
_REFLECTION = {"__subclasses__", "__globals__", "__import__", "tb_frame", "gi_frame", "cache_info"}
_REFLECTION |= {name for name in DESCRIPTIONS if name.startswith("__") and name != "__dict__"}
_VIEWS_OF_A_RUN = [f"impl.planning.{name}" for name in ("situation", "views", "stepping", "running", "draws")]
_HARMLESS_IN_SYS = ("maxsize", "float_info", "stdout", "stderr")


def is_view_of_a_run(cls: type) -> bool:
    """Such as a `Situation`. What it holds depends on the loop that made it."""
    return cls.__module__ in _VIEWS_OF_A_RUN and cls not in (Move, Arrays)


def described(value: object) -> str:
    if isinstance(value, UnknownItems):
        return "an array of an unusual kind"
    if isinstance(value, ModuleType):
        return f"the module {module_of(value)}"
    code = value if isinstance(value, type | FunctionType | types.BuiltinFunctionType) else type(value)
    module = module_of(code)
    is_plain = module.startswith(("builtins", "io", "_io", "patrolcheck_user_"))
    name = code.__qualname__ if is_plain else f"{module.lstrip('_')}.{code.__qualname__}"
    if code is value:
        return name
    other_bases = [base for base in type(value).__mro__[1:-1] if module_of(base) != module]
    extends = f" (which extends {described(other_bases[0])})" if other_bases else ""
    return f"an object of the class {name}{extends}"


class _Globals:
    """All of a function's globals, as attributes."""

    def __init__(self, names: dict[str, Any]) -> None:
        self.__dict__ = names


class Reach:
    """Says of what kind each value is, and learns about the code that it meets on the way."""

    def __init__(self, package: str, constants: Iterable[object]) -> None:
        self._origins = Origins(package)
        self._kinds: dict[int, tuple[object, Kind | None]] = {
            id(each): (each, CONSTANT) for each in (UNSET, *constants)
        }
        self._instance_kinds: dict[type, Kind | None] = {}
        self._function_kinds: dict[tuple[int, int], Kind] = {}
        self._functions: list[FunctionType] = []  # One for each piece of the user's code.
        self._foreign_attributes: dict[str, str] = {name: name for name in _REFLECTION}
        self.barred: dict[int, str] = {}  # By the id of its code, why a function must not run.
        self._library_code: list[object] = []
        self.cached_functions: list[Any] = []

    def kind_of(self, value: object) -> Kind | None:
        """None if it is of no known kind. Not for a value that has a `value_key`."""
        if id(value) in self._kinds:
            return self._kinds[id(value)][1]
        cls = type(value)
        if cls is list or cls is dict or not (callable(value) or issubclass(cls, ModuleType)):
            return self._instance_kind(value)
        if self._origins.is_library_code(value):
            self._library_code.append(value)
            kind: Kind | None = CONSTANT
        elif issubclass(cls, type | ModuleType):
            kind = self._class_or_module_kind(value)
        elif cls is CachedFunction:
            kind = self._cached_function_kind(value)
        elif isinstance(value, FunctionType):
            return self._function_kind(value)
        elif isinstance(value, types.BuiltinFunctionType) and isinstance(value.__self__, ModuleType | None):
            kind = None
        else:
            return self._instance_kind(value)
        self._kinds[id(value)] = value, kind
        return kind

    def is_mentioned(self, name: str) -> bool:
        return any(name in mentions_of(function.__code__).names for function in self._functions)

    def is_library_code(self, value: object) -> bool:
        return self._origins.is_library_code(value)

    def _is_foreign(self, value: object) -> bool:
        if isinstance(value, FunctionType):
            return not self._origins.is_library_code(value) and self._origins.of(value) is Origin.FOREIGN
        if isinstance(value, types.MethodType | types.BuiltinMethodType) and not isinstance(
            value.__self__, ModuleType | None
        ):
            return self._is_foreign(value.__self__)
        if isinstance(value, type | ModuleType):
            classes = (*value.__mro__, type(value)) if isinstance(value, type) else (value,)
            return any(self._origins.of(each) is Origin.FOREIGN for each in classes)
        return value_key(value) is None and self.kind_of(value) is None

    def _instance_kind(self, value: object) -> Kind | None:
        cls = type(value)
        if cls not in self._instance_kinds:
            is_constant = issubclass(cls, _CONSTANT_CLASSES) and self._origins.of(cls) is not Origin.USER
            if is_constant or is_generator(value):
                self._instance_kinds[cls] = CONSTANT
            elif library_of(cls) == "pathlib" and hasattr(cls, "as_posix"):
                self._instance_kinds[cls] = self._path_kind(cls)
            elif is_view_of_a_run(cls) or self._is_foreign(cls):
                self._instance_kinds[cls] = None
            else:
                self._instance_kinds[cls] = data_kind(cls)
        return self._instance_kinds[cls]

    def _path_kind(self, cls: type) -> Kind:
        """A path is its text. The methods that a pure path lacks go to the disk, so they are barred."""
        for owner in (each for each in cls.__mro__ if not each.__name__.startswith("Pure")):
            for name, method in vars(owner).items():
                function = getattr(method, "__func__", method)
                if isinstance(function, FunctionType) and not name.startswith("__"):
                    self._bar(function, "the file system")
        return Kind(lambda source: (str(source), ()))

    def _cached_function_kind(self, function: Any) -> Kind | None:
        inner = function.__wrapped__
        if not isinstance(inner, FunctionType) or self._origins.of(inner) is not Origin.USER:
            return None
        self.cached_functions.append(function)
        return Kind(lambda source: (id(source), (source.__wrapped__,)))

    def _bar(self, function: FunctionType, what: str) -> None:
        self.barred.setdefault(id(function.__code__), f"{function.__qualname__} uses {what}")

    def _bar_users_of_foreign_attributes(self, functions: Iterable[FunctionType]) -> None:
        for function in functions:
            for name in sorted(mentions_of(function.__code__).names & self._foreign_attributes.keys()):
                self._bar(function, self._foreign_attributes[name])

    def _attributes_kind(self, owner: object, constant_parts: Parts = ()) -> Kind:
        """All its attributes, since it may gain new ones. One that is foreign bars the code that names it."""
        attributes = {name: value for name, value in vars(owner).items() if name not in DESCRIPTIONS}
        ordinary = ((name, value) for name, value in attributes.items() if not name.startswith("__"))
        foreign = {name: f"{name}, {described(value)}" for name, value in ordinary if self._is_foreign(value)}
        if foreign:
            self._foreign_attributes |= foreign
            self._bar_users_of_foreign_attributes(self._functions)
        left_out = DESCRIPTIONS.union(foreign)

        def read(source: object) -> Contents:
            found = {name: value for name, value in vars(source).items() if name not in left_out}
            return (id(source), *found), (*found.values(), *constant_parts)

        def write(target: Any, label: Parts, parts: Parts) -> None:
            writer: Any = type if isinstance(target, type) else object
            wanted = dict(zip(label[1:], parts, strict=False))
            for name in vars(target).keys() - left_out - wanted.keys():
                writer.__delattr__(target, name)
            for name, value in wanted.items():
                if vars(target).get(name, UNSET) is not value:
                    writer.__setattr__(target, name, value)

        return Kind(read, write)

    def _class_or_module_kind(self, owner: object) -> Kind | None:
        if self._is_foreign(owner):
            return None
        return self._attributes_kind(owner, (type(owner), *getattr(owner, "__bases__", ())))

    def _imported(self, function: FunctionType, statement: Import) -> list[object]:
        """The user's modules are imported now, so that what they hold is captured before it first changes."""
        top = statement.module.partition(".")[0]
        try:
            if not statement.level and top not in sys.modules and top not in TRUSTED_LIBRARIES:
                specification: Any = importlib.util.find_spec(top)
                stand_in = ModuleType(top)
                stand_in.__file__ = specification.origin or specification.submodule_search_locations[0]
                if self._is_foreign(stand_in):
                    raise ImportError(top)
            if statement.level or not self._is_foreign(sys.modules.get(top)):
                module = __import__(statement.module, function.__globals__, None, statement.names, statement.level)
                return [module, *(getattr(module, name) for name in statement.names)]
        except Exception:  # A user's module may raise anything.
            pass
        self._bar(function, f"the module {statement.module}")
        return []

    def _follow(self, function: FunctionType, path: tuple[str, ...]) -> tuple[bool, list[object]]:
        """Whether the global at the path's start can be captured, and the library's objects along the path."""
        is_global = path[0] in function.__globals__
        value = (function.__globals__ if is_global else vars(builtins)).get(path[0], UNSET)
        if value is sys and path[1:2] and path[1] in _HARMLESS_IN_SYS:
            return False, []
        if self._is_foreign(value):
            is_code = isinstance(value, ModuleType | type | FunctionType | types.BuiltinFunctionType)
            self._bar(function, described(value) if is_code else f"{path[0]}, {described(value)}")
            return not is_global, []
        met = []
        for name in path[1:]:
            if isinstance(value, ModuleType) and self._origins.is_library_code(value):
                met.append(value := getattr(value, name, UNSET))
        return True, met

    def _function_kind(self, function: FunctionType) -> Kind | None:
        key = id(function.__code__), id(function.__globals__)
        if key not in self._function_kinds:
            origin = self._origins.of(function)
            if origin is Origin.FOREIGN:
                return None
            self._kinds[id(function.__code__)] = function.__code__, CONSTANT
            names, reached = self._read_code(function) if origin is Origin.USER else ((), ())
            self._function_kinds[key] = _kind_of_function(names, reached)
        return self._function_kinds[key]

    def _read_code(self, function: FunctionType) -> tuple[tuple[str, ...], Parts]:
        """The globals of a user's function, and what else it reaches by name."""
        mentions = mentions_of(function.__code__)
        self._functions.append(function)
        self._bar_users_of_foreign_attributes([function])
        names: dict[str, None] = {}
        reached = [each for statement in mentions.imports for each in self._imported(function, statement)]
        for path in mentions.paths:
            can_be_captured, met = self._follow(function, path)
            reached += met
            if can_be_captured:
                names[path[0]] = None
        if "globals" in mentions.names:
            everything = _Globals(function.__globals__)
            self._kinds[id(everything)] = everything, self._attributes_kind(everything)
            reached.append(everything)
        for value in filter(self._is_foreign, reached):
            self._bar(function, described(value))
        return tuple(names), tuple(value for value in reached if not self._is_foreign(value))

    @property
    def libraries(self) -> list[str]:
        """The trusted libraries that were met, other than Python's own and ours."""
        return sorted({library_of(code) for code in self._library_code} & TRUSTED_LIBRARIES - sys.stdlib_module_names)


def _kind_of_function(names: tuple[str, ...], reached: Parts) -> Kind:
    """A library's closure has no `names`, but its cells may hold the user's function or data."""

    def read(function: FunctionType) -> Contents:
        attributes = {name: value for name, value in vars(function).items() if name not in DESCRIPTIONS}
        get = function.__globals__.get
        own = function.__code__, function.__defaults__, function.__kwdefaults__
        values = *[get(name, UNSET) for name in names], *attributes.values()
        return (id(function.__globals__), *attributes), (*own, *values, *(function.__closure__ or ()), *reached)

    def write(function: FunctionType, label: Parts, parts: Parts) -> None:
        function.__code__, function.__defaults__, function.__kwdefaults__, *values = parts
        for name, value in zip(names, values, strict=False):
            function.__globals__[name] = value
            if value is UNSET:
                del function.__globals__[name]
        for name in vars(function).keys() - DESCRIPTIONS:
            delattr(function, name)
        vars(function).update(zip(label[1:], values[len(names) :], strict=False))

    return Kind(read, write)
