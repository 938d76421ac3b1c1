"""The units that a map's `time_unit` may name, each in seconds."""

from fractions import Fraction

SECONDS = {
    "ns": Fraction(1, 10**9),
    "ms": Fraction(1, 1000),
    "s": Fraction(1),
    "min": Fraction(60),
    "h": Fraction(3600),
    "d": Fraction(86_400),
}
