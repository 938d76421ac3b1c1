"""What a file holds that we do not use. Unless it is known to change no answer, it is named."""

import re
import unicodedata
from collections.abc import Iterable

from impl.errors import listed, quoted
from patrolcheck.formats.tables.units import heading

_NAMES = "id key name label ref title index unnamed:_0 edge_id node_id osmid fid"
_PROSE = "note notes comment comments description remark remarks address created_date created_with creator version"
_DRAWING = "geometry shape color colour viz graphics size r g b width thickness style"
_HARMLESS = frozenset(" ".join([_NAMES, _PROSE, _DRAWING]).split())  # In any file. A reader may know of more.
# SimPatrol writes these on everything. They matter only with another value.
_AS_ASSUMED = {"is_enabled": ["true"], "visibility": ["true"], "fuel": ["false"], "idleness": ["0", "0.0"]}


def given(value: object) -> bool:
    """NaN is how pandas marks an empty cell."""
    if isinstance(value, str):
        return bool(value.strip())
    return value is not None and not (isinstance(value, float) and value != value)


class Unused:
    """The keys of one kind, such as "edge attribute", that have had a value which was not used."""

    def __init__(self, kind: str, harmless_headings: Iterable[str] = ()) -> None:
        self.kind = kind
        self._harmless = _HARMLESS.union(harmless_headings)
        self.keys: list[str] = []
        self._settled: set[str] = set()

    def excuse(self, *keys: str) -> None:
        self._settled.update(keys)
        self.keys = [key for key in self.keys if key not in keys]

    def see(self, key: str, values: Iterable[object]) -> None:
        if key in self._settled:
            return
        if (name := heading(key)) in self._harmless:
            self._settled.add(key)
        elif any(given(value) and str(value).lower() not in _AS_ASSUMED.get(name, ()) for value in values):
            self._settled.add(key)
            self.keys.append(key)

    def messages(self, way_out: str = "") -> list[str]:
        names = listed(self.keys, 40)
        what = f"the {self.kind} {names} is" if len(self.keys) == 1 else f"the {self.kind}s {names} are"
        return [f"{what} not used{way_out}"] if self.keys else []


def _appearance(name: str) -> str:
    text = unicodedata.normalize("NFKC", name)
    if not text.isascii():
        text = "".join(char for char in text if unicodedata.category(char) != "Cf")
    return re.sub(r"^0+(?=\d+$)", "", " ".join(text.casefold().split()))


def look_alikes(names: Iterable[str], what: str) -> list[str]:
    """A message about names that differ only in case, in spaces or in characters that cannot be seen."""
    seen: dict[str, str] = {}
    pairs = [(first, name) for name in names if (first := seen.setdefault(_appearance(name), name)) != name]
    if not pairs:
        return []
    more = f", as do {len(pairs) - 1} more pairs" if len(pairs) > 1 else ""
    first, second = map(quoted, pairs[0])
    return [f"{first} and {second} look alike{more}, but are read as two {what}: if they are one, spell them alike"]
