"""Units as people write them: in a heading, after a number, on a clock face, and in a speed."""

import re
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from impl.errors import InputError, quoted
from impl.model.time_units import SECONDS
from impl.numeric.exact import parse, positive

METRES = {
    unit: Fraction(size)
    for unit, size in {
        "mm": "0.001",
        "cm": "0.01",
        "m": "1",
        "km": "1000",
        "ft": "0.3048",
        "yd": "0.9144",
        "mi": "1609.344",
        "nmi": "1852",
    }.items()
}
DEGREES = "deg"

_SPELLED_OUT = {
    "ns": "nanosecond nanoseconds",
    "ms": "msec millisecond milliseconds",
    "s": "sec secs second seconds",
    "min": "mins minute minutes",
    "h": "hr hrs hour hours",
    "d": "day days",
    "m": "metre metres meter meters",
    "km": "kilometre kilometres kilometer kilometers",
    "ft": "foot feet",
    "yd": "yard yards",
    "mi": "mile miles",
    DEGREES: "° degree degrees",
}
_SHORT = {word: unit for unit, words in _SPELLED_OUT.items() for word in words.split()}
_SPEEDS = {"mps": "m/s", "kph": "km/h", "kmh": "km/h", "mph": "mi/h", "kn": "nmi/h", "knots": "nmi/h"}
_CLOCK = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]?\d):([0-5]?\d(?:\.\d{1,9})?)", re.ASCII)
_CLOCK_FORMAT = re.compile(r"h+:mm:ss")


class Column(NamedTuple):
    """A column or an attribute: its key as written, and the unit that the key states."""

    key: str
    unit: str | None


def unit_named(text: str) -> str:
    """`Minutes` as `min`. A word that is no known unit stays as it is."""
    word = text.strip().lower().removeprefix("in ").rstrip(".")
    return _SHORT.get(word, word)


@lru_cache(4096)
def heading(key: str) -> str:
    """`Travel Time (s)` and `travelTime` as `travel_time`."""
    bare = re.sub(r"[(\[（].*", "", key).strip('\ufeff"# \t\u00a0\r\n')
    return re.sub(r"[\s_-]+|(?<=[a-z])(?=[A-Z])", "_", bare).lower()


def _bracketed(key: str) -> str | None:
    found = re.search(r"[(\[（]([^)\]）]+)", key)
    return None if not found or _CLOCK_FORMAT.fullmatch(unit := unit_named(found[1])) else unit


def columns_called(keys: Iterable[str], spellings: Sequence[str], units: Collection[str] = ()) -> list[Column]:
    """The keys that have the earliest of the spellings. Failing that, those that add one of `units`, as `time_min`."""
    headings = {key: heading(key) for key in keys}
    for spelling in spellings:
        if found := [Column(key, _bracketed(key)) for key, name in headings.items() if name == spelling]:
            return sorted(found, key=lambda column: column.key != spelling)
    for spelling in spellings if units else ():
        for key, name in headings.items():
            if not name.startswith(spelling):
                continue
            ending = re.fullmatch(rf"{re.escape(spelling)}[_/,]+(?:in_)?(.+)", name)
            if ending and unit_named(ending[1]) in units:
                return [Column(key, unit_named(ending[1]))]
    return []


def unit_of(key: str) -> str | None:
    """Of a column that the user chose, whatever it is called."""
    _, mark, ending = heading(key).rpartition("_")
    return _bracketed(key) or (unit if mark and (unit := unit_named(ending)) in SECONDS | METRES else None)


def quantity(value: object, what: str) -> tuple[Fraction, bool, str | None]:
    """The number, whether it carries float noise, and its own unit if it has one, as `10 min` and `0:10:00` do."""
    text = value.strip() if isinstance(value, str) else ""
    if ":" in text:
        if not (clock := _CLOCK.fullmatch(text)):
            raise InputError(f"{what} {quoted(text)} is not clear as a time: write hours too, as in 0:10:00")
        days, hours, minutes, seconds = (Fraction(part or 0) for part in clock.groups())
        return ((24 * days + hours) * 60 + minutes) * 60 + seconds, False, "s"
    parts = re.fullmatch(r"(.*\d)\s*([A-Za-z]+)", text) if text[-1:].isalpha() and len(text) < 300 else None
    if parts and (unit := unit_named(parts[2])) in SECONDS | METRES:
        return *parse(parts[1], what), unit
    return *parse(value, what), None


def unsettled(what: str) -> str:
    """The way out, for a time that has a unit on a map whose travel times have none."""
    return (
        f"{what}, but the unit of travel times is not known: give the speed a unit, as in --speed 1.4m/s, "
        "or say with --time-unit what length ÷ speed is in"
    )


def time_unit_named(text: str) -> str:
    if (unit := unit_named(text)) not in SECONDS:
        raise InputError(f"--time-unit {quoted(text)} is not a unit of time: use {', '.join(SECONDS)}")
    return unit


def speed_named(speed: object) -> tuple[Fraction, str | None]:
    """A bare number and None; or metres a second, and the unit of length that the speed was written in."""
    parts = re.fullmatch(r"(.{0,200}\d)\s*([A-Za-z][A-Za-z/]*)", speed.strip()) if isinstance(speed, str) else None
    if not parts:
        return positive(speed, "--speed"), None
    length, _, time = map(unit_named, _SPEEDS.get(parts[2].lower(), parts[2]).partition("/"))
    if length not in METRES or time not in SECONDS:
        raise InputError(f"--speed {quoted(speed)} has no known unit: write for example 1.4m/s, 5km/h or 3mph")
    return positive(parts[1], "--speed") * METRES[length] / SECONDS[time], length
