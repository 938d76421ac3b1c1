"""A planner's memory as numbers that are equal when it is, and the reasons why a planner may have more than that."""

import gc
import io
import sys
from collections.abc import Iterator, Sized
from contextlib import contextmanager
from functools import cached_property, partial
from types import FrameType, ModuleType
from typing import Any

from impl.model.problem import Problem
from impl.planning.memory.chance import ChanceWatch, is_generator
from impl.planning.memory.reach import DESCRIPTIONS, Reach, described, is_view_of_a_run
from impl.planning.memory.snapshots import Recorder, Snapshot, key_of, name_of, restore

_MOST_BYTES = 2**30  # Of all saved memories together.
_LONG_CONTAINER = 8  # Growth by fewer parts is not worth a mention.
_PLAIN_DATA = "keep numbers, strings, built-in containers, dataclasses, NumPy arrays or a networkx graph instead"


class Opaque(Exception):
    """The planner may remember more than can be compared. The message says why, as a sentence about "it"."""


def _where(name: str | None) -> str:
    return f" in `{name}`" if name else ""


def _unknown_object(value: object, name: str | None) -> str:
    if is_view_of_a_run(type(value)):
        return f"it keeps a Situation or its idleness{_where(name)}: keep the numbers that it needs instead"
    advice = _PLAIN_DATA
    if isinstance(value, io.IOBase):
        advice = "read what it needs when it is made, and keep that instead"
    elif isinstance(value, Iterator):
        advice = "keep a list and an index instead"
    return f"it keeps {described(value)}{_where(name)}, which cannot be compared: {advice}"


def _holds_the_same(names: Any, earlier: dict[str, object]) -> bool:
    try:
        return bool(names == earlier)
    except Exception:  # Comparing a user's object may raise anything.
        return False


class PlannerMemory:
    """Saves and restores, in place, all that a planner can reach.

    Objects of unknown kinds are passed over, and `obstacle` then says so. A verdict needs `require_whole`.
    """

    def __init__(self, planner: Any, *ours: object, chance: ChanceWatch | None = None) -> None:
        """The planner may keep `ours`, which are not looked into."""
        self.planner = planner
        self.obstacle: str | None = None
        self.chance = chance or ChanceWatch()
        inner = planner.func if isinstance(planner, partial) else planner
        self._reach = Reach(str(getattr(inner, "__module__", None) or "").partition(".")[0], ours)
        self._recorder = Recorder(self._reach, self._met)
        self._ours = [(each, frozenset(vars(each))) for each in ours if hasattr(each, "__dict__")]
        self._constants: list[tuple[Any, dict[str, object]]] = []  # With their attributes, which must not change.
        self._unchanging: list[tuple[Snapshot, str]] = []  # Each with what to say if it does change.
        self._cached_code: dict[int, Any] = {}
        self._root = [planner]
        self._numbers: dict[bytes, int] = {}
        self._saved: list[Snapshot] = []
        self._size = 0
        self._live = self._recorder.snapshot(self._root)
        self._loaded: int | None = None  # The number of what `_live` holds.
        self._may_have_changed = False
        self._watch_caches()

    @property
    def libraries(self) -> list[str]:
        return self._reach.libraries

    def _object_to(self, reason: str) -> None:
        self.obstacle = self.obstacle or reason

    def _met(self, value: object, is_known: bool, snapshot: Snapshot) -> None:
        if not is_known:
            self._object_to(_unknown_object(value, name_of(value, snapshot)))
            return
        if is_generator(value):
            self.chance.watch(value, f"its own generator{_where(name_of(value, snapshot))}")
        if not any(value is each for each, _ in self._ours):
            self._watch_attributes(value)

    def _watch_attributes(self, owner: object) -> None:
        if hasattr(owner, "__dict__"):
            self._constants.append((owner, dict(vars(owner))))

    def require_unchanging(self, values: list[object], complaint: str) -> None:
        """From now on, it is an obstacle if anything changes that these values lead to."""
        watched = {id(record.owner) for snapshot, _ in self._unchanging for record in snapshot}
        records = self._recorder.snapshot(values)[1:]
        if new := tuple(record for record in records if id(record.owner) not in watched):
            self._unchanging.append((new, complaint))

    def protect(self, problem: Problem) -> None:
        """The planner is handed the problem itself, so it could keep notes there."""
        map = problem.map
        shared: list[object] = [problem.watched, map.edges, map.neighbours, map.aliases]
        self.require_unchanging(shared, "it changes now.problem: change a copy instead")
        for owner in (problem, map, problem.objective):
            self._watch_attributes(owner)

    def _watch_cached(self, function: Any, values: list[object]) -> None:
        complaint = (
            f"its cached function {function.__qualname__} takes, reads or returns something that changes: cache only "
            "a function of values that never change, or fill a dict when the planner is made"
        )
        self.require_unchanging([function.__wrapped__, *values], complaint)

    def _watch_caches(self) -> None:
        """A cache cannot be put back. It makes no difference, if all that goes in and comes out stays as it was."""
        while self._reach.cached_functions:
            function = self._reach.cached_functions.pop()
            self._watch_attributes(function)
            self._cached_code[id(function.__wrapped__.__code__)] = function
            held = [each for each in gc.get_referents(function) if each is not vars(function)]
            if function.cache_info().maxsize is None:
                table = next(each for each in held if type(each) is dict)
                held = [*table, *table.values()]
            else:  # Its keys and results lie among the parts of its table and its list.
                held = [each for each in held if not _is_part_of_a_bounded_cache(each)]
            self._watch_cached(function, held if function.cache_info().currsize else [])

    def _on_call(self, frame: FrameType, event: str, result: object) -> Any:
        if reason := self._reach.barred.get(id(frame.f_code)):
            self._object_to(f"{reason}, whose answers cannot be foreseen: decide from `now` and plain data alone")
            raise Opaque(self.obstacle)
        if (function := self._cached_code.get(id(frame.f_code))) is None:
            return None
        arguments = list(frame.f_locals.values())
        self._watch_cached(function, arguments)
        frame.f_trace_lines = False

        def on_return(frame: FrameType, event: str, result: object) -> Any:
            if event == "return":
                self._watch_cached(function, [result])
            return on_return

        return on_return

    def call(self, argument: object) -> object:
        """Call the planner. Calls within it are traced only if some must be stopped, or fill a cache."""
        self._may_have_changed = True
        if not self._reach.barred and not self._cached_code:
            return self.planner(argument)
        tracer = sys.gettrace()
        sys.settrace(self._on_call)
        try:
            return self.planner(argument)
        finally:
            sys.settrace(tracer)

    def _is_its_own_doing(self, owner: object, name: str, value: object) -> bool:
        """A library may add its own code to itself as it goes, and keep private notes. A map caches its properties."""
        is_private = name.startswith("_") and self._reach.is_library_code(owner) and not self._reach.is_mentioned(name)
        is_cached = isinstance(getattr(type(owner), name, None), cached_property)
        return is_private or is_cached or isinstance(value, ModuleType) or self._reach.is_library_code(value)

    def _check_constant(self, owner: Any, earlier: dict[str, object]) -> None:
        names = dict(vars(owner))
        for name in sorted((names.keys() | earlier.keys()) - DESCRIPTIONS):
            if names.get(name) is not earlier.get(name) and not self._is_its_own_doing(owner, name, names.get(name)):
                self._object_to(f"it keeps `{name}` on {described(owner)}: keep it on an object of your own")
        earlier.clear()
        earlier.update(names)

    def require_whole(self) -> None:
        """Raises `Opaque` if the planner has been seen to have more memory than is saved. Chance is watched apart."""
        for owner, earlier in self._constants:
            if not _holds_the_same(vars(owner), earlier):
                self._check_constant(owner, earlier)
        for owner, names in self._ours:
            for name in vars(owner).keys() - names:
                self._object_to(f"it keeps `{name}` on now.random: keep it on an object of your own")
        for snapshot, complaint in self._unchanging:
            if not all(record.is_current() for record in snapshot):
                self._object_to(complaint)
        if self._size + self._recorder.size > _MOST_BYTES:
            self._object_to(
                "its memories fill a gigabyte: keep counters modulo something, and drop what it never reads"
            )
        if self.obstacle:
            raise Opaque(self.obstacle)

    def require_no_other_chance(self) -> None:
        if complaint := self.chance.complaint():
            raise Opaque(complaint)

    def snapshot(self) -> Snapshot:
        """The memory as it is now, for `restore`."""
        if not all(record.is_current() for record in self._live):
            self._live = self._recorder.snapshot(self._root, self._live)
            self._loaded = None
            self._watch_caches()
        self._may_have_changed = False
        return self._live

    def restore(self, snapshot: Snapshot) -> None:
        for error in restore(snapshot):
            self._object_to(f"it keeps state that cannot be put back ({error})")
        self._live = snapshot
        self._loaded = None
        self._may_have_changed = False

    def saved(self) -> int:
        """A number for the memory as it is now. Equal numbers mean equal memory."""
        snapshot = self.snapshot()
        if self._loaded is None:
            key = key_of(snapshot)
            self._loaded = self._numbers.setdefault(key, len(self._saved))
            if self._loaded == len(self._saved):
                self._saved.append(snapshot)
                self._size += len(key) + sys.getsizeof(snapshot)
        return self._loaded

    def growth(self) -> str | None:
        """The container that has grown most between the first saved memory and the last, if one is long."""
        first = {id(record.owner): len(record.parts) for record in self._saved[0]}
        last = self._saved[-1]
        growth, owner = max(
            ((len(record.parts) - first.get(id(record.owner), 0), record.owner) for record in last),
            key=lambda pair: pair[0],
        )
        if growth < _LONG_CONTAINER or not isinstance(owner, Sized):
            return None
        kept = f"a {type(owner).__name__}{_where(name_of(owner, last))}"
        return f"It keeps {kept} that has grown by {growth:,} parts: keep only what its decisions read"

    def load(self, number: int) -> None:
        """Put back a saved memory. It is taken to be there still, unless `call` has been used since."""
        if self._may_have_changed or number != self._loaded:
            self.restore(self._saved[number])
            self._loaded = number

    @contextmanager
    def put_back_afterwards(self) -> Iterator[None]:
        snapshot = self.snapshot()
        try:
            yield
        finally:
            self.restore(snapshot)


def _is_part_of_a_bounded_cache(value: object) -> bool:
    if type(value) is dict:
        return any(type(link).__name__ == "_lru_list_elem" for link in value.values())
    return isinstance(value, type)
