"""What every object that a planner can reach holds at one moment.

Nothing is copied. A snapshot keeps the objects themselves, and putting it back writes into them. So whatever shares an
object, views it, or closes over it, still does afterwards.
"""

import array
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from operator import is_

from impl.planning.memory.kinds import Kind, Parts, name_within, size_of_label, value_key
from impl.planning.memory.reach import CONSTANT, Reach

_BYTES_PER_PART = 40  # In a record and in its shape.


@dataclass(slots=True, eq=False)
class Record:
    """One object, with what it held. Records that have the same `shape` differ only in where their `links` lead."""

    owner: object
    kind: Kind
    label: Hashable
    parts: Parts
    shape: int
    links: list[object]  # The parts that have records of their own.

    def is_current(self) -> bool:
        label, parts = self.kind.read(self.owner)
        return label == self.label and len(parts) == len(self.parts) and all(map(is_, parts, self.parts))


Snapshot = tuple[Record, ...]


def restore(snapshot: Snapshot) -> list[Exception]:
    """Returns what went wrong, such as in a user's `__hash__`. All the rest is put back even so."""
    errors = []
    changed = [record for record in snapshot if record.kind.write and not record.is_current()]
    # The hash of a key may depend on what the key holds, so these are written again once all the rest is back.
    hashed = [record for record in changed if record.links and isinstance(record.owner, dict | set)]
    for record in (*changed, *hashed):
        assert record.kind.write
        try:
            record.kind.write(record.owner, record.label, record.parts)
        except Exception as error:
            errors.append(error)
    return errors


def key_of(snapshot: Snapshot) -> bytes:
    """Equal for snapshots whose objects hold the same values and refer to one another in the same way."""
    numbers = {id(record.owner): number for number, record in enumerate(snapshot)}
    key = array.array("i", [record.shape for record in snapshot])
    key.extend([numbers[id(link)] for record in snapshot for link in record.links])
    return key.tobytes()


def name_of(part: object, snapshot: Iterable[Record]) -> str | None:
    """The nearest name that leads to a part."""
    records = list(snapshot)
    while holder := next((record for record in records if any(each is part for each in record.parts)), None):
        if name := name_within(holder.owner, part):
            return name
        part, records = holder.owner, records[: records.index(holder)]
    return None


class Recorder:
    """Takes snapshots. `met` is told of each constant, and of each object of an unknown kind, when it is first seen."""

    def __init__(self, reach: Reach, met: Callable[[object, bool, Snapshot], None]) -> None:
        self._reach = reach
        self._met = met
        self._shapes: dict[tuple[object, ...], int] = {}
        self._constants: dict[int, object] = {}  # Kept alive, so that no other object gets the same id.
        self._newly_met: list[tuple[object, bool]] = []
        self.size = 0  # Roughly, in bytes.

    def _keys_of(self, parts: Parts, links: list[object]) -> Iterator[Hashable]:
        """None stands for a link, which is then listed."""
        for part in parts:
            key = value_key(part)
            if key is None:
                kind = self._reach.kind_of(part)
                if kind is None or kind is CONSTANT:
                    key = id(part)
                    if key not in self._constants:
                        self._constants[key] = part
                        self._newly_met.append((part, kind is CONSTANT))
                else:
                    links.append(part)
            yield key

    def _record(self, owner: object) -> Record:
        kind = self._reach.kind_of(owner)
        assert kind is not None
        label, parts = kind.read(owner)
        links: list[object] = []
        keys = tuple(self._keys_of(parts, links))
        shape: tuple[object, ...] = type(owner), label, keys
        if not kind.has_order:
            shape = type(owner), len(keys), frozenset(keys)
            links.sort(key=hash)
        self.size += _BYTES_PER_PART * len(parts) + size_of_label(label)
        return Record(owner, kind, label, parts, self._shapes.setdefault(shape, len(self._shapes)), links)

    def snapshot(self, root: list[object], earlier: Snapshot = ()) -> Snapshot:
        """Of all that the root leads to. It shares the `earlier` records that still hold."""
        known = {id(record.owner): record for record in earlier}
        owners: list[object] = [root]
        seen = {id(root)}
        records = []
        for owner in owners:
            record = known.get(id(owner))
            if record is None or not record.is_current():
                record = self._record(owner)
            records.append(record)
            for link in record.links:
                if id(link) not in seen:
                    seen.add(id(link))
                    owners.append(link)
        snapshot = tuple(records)
        while self._newly_met:
            self._met(*self._newly_met.pop(0), snapshot)
        return snapshot
