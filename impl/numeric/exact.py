"""Exact numbers: reading them, writing them, and finding a common measure."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Integral

from impl.errors import InputError, quoted

Number = int | float | str | Fraction | Decimal

RESOLUTION = Fraction(1, 1_000_000)
MAX_DIGITS = 100
MAX_EXPONENT = 100
FINEST_RESOLUTION = Fraction(1, 10 ** (MAX_DIGITS + MAX_EXPONENT))  # It divides every decimal that can be read.
NOISY_DIGITS = 12  # A decimal this long was printed from a binary float, not typed.

_DECIMAL = re.compile(r"[+-]?(?=\.?\d)(\d*)\.?(\d*)(?:[eE]([+-]?\d+))?", re.ASCII)
_RATIO = re.compile(r"([+-]?\d+) */ *(0*[1-9]\d*)", re.ASCII)


def parse(value: object, what: str) -> tuple[Fraction, bool]:
    """The value as written, and whether it carries float noise. `what` names it in an error."""
    if isinstance(value, Fraction):
        return value, False
    if isinstance(value, Integral) and not isinstance(value, bool):
        return Fraction(int(value)), False
    text = str(value).strip()
    if len(text) > 2 * MAX_DIGITS + 2:
        raise InputError(f"{what} {quoted(text)} is too long: a number may have {MAX_DIGITS} digits")
    if ratio := _RATIO.fullmatch(text):
        return Fraction(int(ratio[1]), int(ratio[2])), False
    match = _DECIMAL.fullmatch(text)
    if not match:
        raise InputError(f"{what} {quoted(text)} is not a number: write a decimal such as 2.5, or a ratio such as 1/3")
    digits = match[1] + match[2]
    exponent = int(match[3] or 0)
    if len(digits) > MAX_DIGITS or abs(exponent) > MAX_EXPONENT:
        raise InputError(
            f"{what} {quoted(text)} is past the limit of {MAX_DIGITS} digits and an exponent of ±{MAX_EXPONENT}"
        )
    shift = exponent - len(match[2])
    whole = -int(digits) if text[0] == "-" else int(digits)
    noisy = len(digits.strip("0")) >= NOISY_DIGITS
    return Fraction(whole * 10 ** max(shift, 0), 10 ** max(-shift, 0)), noisy


def exact(value: object, what: str = "the value", resolution: Fraction = RESOLUTION) -> Fraction:
    """The value as a fraction, so 0.1 is 1/10. Only a value that carries float noise is rounded to `resolution`."""
    number, noisy = parse(value, what)
    return rounded(number, resolution) if noisy else number


def as_written(value: object, what: str) -> Fraction:
    """The value as a fraction, never rounded. Our own files have no float noise, so all their digits count."""
    return parse(value, what)[0]


def positive(value: object, what: str) -> Fraction:
    """The value as a fraction, which must be above 0."""
    number = exact(value, what)
    if number <= 0:
        raise InputError(f"{what} must be positive, not {number_text(number)}")
    return number


def rounded(number: Fraction, resolution: Fraction) -> Fraction:
    """The nearest multiple of `resolution`."""
    return round(number / resolution) * resolution


def decimal_places(denominator: int) -> int | None:
    """How many places a fraction over `denominator` needs, or None if its decimals never end."""
    return next((places for places in range(denominator.bit_length()) if 10**places % denominator == 0), None)


def number_text(number: Fraction) -> str:
    """A finite decimal where one reads back unchanged, else p/q."""
    places = decimal_places(number.denominator)
    if places is None or places == 0:
        return str(number)
    digits = str(abs(number.numerator) * 10**places // number.denominator)
    if len(digits) >= NOISY_DIGITS and number % RESOLUTION:
        return str(number)
    digits = digits.rjust(places + 1, "0")
    return f"{'-' if number < 0 else ''}{digits[:-places]}.{digits[-places:]}"


def plain_number(number: Fraction) -> int | float | Fraction:
    """The number in the plainest type that `exact` reads back unchanged."""
    if number.denominator == 1:
        return number.numerator
    is_decimal = "/" not in number_text(number)
    if is_decimal and exact(float(number)) == number:
        return float(number)
    return number


def common_rate(numbers: Iterable[Fraction]) -> int:
    """The fewest ticks per unit of time that make every number whole."""
    rate = 1
    for denominator in {number.denominator for number in numbers}:
        rate = math.lcm(rate, denominator)
        if rate > 10 ** (3 * MAX_DIGITS):
            raise InputError(f"the times have no common denominator of {3 * MAX_DIGITS} digits: write them as decimals")
    return rate


def common_measure(numbers: Iterable[Fraction]) -> Fraction:
    """The largest number of which all are multiples."""
    distinct = set(numbers)
    rate = common_rate(distinct)
    return Fraction(math.gcd(*(int(number * rate) for number in distinct)), rate)
