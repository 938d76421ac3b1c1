"""The units that a map's `time_unit` may name, each in seconds."""

from fractions import Fraction

SECONDS = {"ns": Fraction(1, 10**9), "ms": Fraction(1, 1000)} | {
    unit: Fraction(size) for unit, size in {"s": 1, "min": 60, "h": 3600, "d": 86_400}.items()
}
