"""Costs: rational, infinite, or the irrational value of a norm, all compared without floats."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Context
from fractions import Fraction

from impl.numeric.exact import number_text

Terms = tuple[tuple[Fraction, int], ...]  # (base, count) pairs that stand for Σ count·baseᴾ

_COARSE_DIGITS = 20
_FINE_DIGITS = 30
_TIE_DIGITS = 320  # Sums of norms that agree to so many digits count as equal.
_PRINTED_DIGITS = 12


def _whole_root(number: int, degree: int) -> int:
    """The root, rounded down, by Newton's method from above."""
    if number < 2 or degree == 1:
        return number
    root = 1 << -(-number.bit_length() // degree)
    while (better := ((degree - 1) * root + number // root ** (degree - 1)) // degree) < root:
        root = better
    return root


def _rational_power(base: Fraction, power: Fraction) -> Fraction | None:
    """baseᴾ, or None if it is irrational."""
    degree = power.denominator
    root = Fraction(_whole_root(base.numerator, degree), _whole_root(base.denominator, degree))
    return root**power.numerator if root**degree == base else None


def power_between(base: Fraction, power: Fraction, digits: int = _FINE_DIGITS) -> tuple[Fraction, Fraction]:
    """Rationals on both sides of baseᴾ that agree to about `digits` digits, and are equal if it is rational."""
    if (value := _rational_power(base, power)) is not None:
        return value, value
    raised = base**power.numerator
    degree = power.denominator
    leading_zero_bits = max(0, raised.denominator.bit_length() - raised.numerator.bit_length()) // degree
    scale = 10**digits << leading_zero_bits
    root = _whole_root(math.floor(raised * scale**degree), degree)
    return Fraction(root, scale), Fraction(root + 1, scale)


def _sum_between(terms: Terms, power: Fraction, digits: int) -> tuple[Fraction, Fraction]:
    low = high = Fraction(0)
    for base, count in terms:
        below, above = power_between(base, power, digits)
        low += count * below
        high += count * above
    return low, high


def _independent_terms(terms: Terms, power: Fraction) -> dict[Fraction, Fraction]:
    """The same sum, with terms merged wherever their powers have a rational ratio.

    The radicals that are left are linearly independent, so the sum is 0 only if none is left.
    """
    merged: dict[Fraction, Fraction] = {}
    for base, count in terms:
        for known in merged:
            if (ratio := _rational_power(base / known, power)) is not None:
                merged[known] += count * ratio
                break
        else:
            merged[base] = Fraction(count)
    return {base: weight for base, weight in merged.items() if weight}


@dataclass(frozen=True, eq=False)
class Irrational:
    """`offset` plus a sum of P-norms. A cost is one norm; a bound such as (1 + D/w̲)·J + c·D has two."""

    power: Fraction
    norms: tuple[Terms, ...]
    offset: Fraction = Fraction(0)

    def between(self, digits: int) -> tuple[Fraction, Fraction]:
        """Rationals below and above the value that agree to about `digits` digits."""
        low = high = self.offset
        for terms in self.norms:
            below, above = _sum_between(terms, self.power, digits)
            low += power_between(below, 1 / self.power, digits)[0]
            high += power_between(above, 1 / self.power, digits)[1]
        return low, high

    @property
    def terms(self) -> Terms | None:
        """The terms, if this is a single norm."""
        return self.norms[0] if len(self.norms) == 1 and not self.offset else None

    def _sign(self, other: object) -> int:
        """The sign of `self - other`."""
        if isinstance(other, float) and math.isinf(other):
            return -1 if other > 0 else 1
        if not isinstance(other, Irrational):
            if not isinstance(other, int | float | Fraction):
                raise TypeError(f"cannot compare a cost with {type(other).__name__}")
            value = Fraction(other)
            other = Irrational(self.power, (((value, 1),),)) if value > 0 else Irrational(self.power, (), value)
        distinct = False
        if self.terms and other.terms and self.power == other.power:
            difference = self.terms + tuple((base, -count) for base, count in other.terms)
            distinct = bool(_independent_terms(difference, self.power))
            if not distinct:
                return 0
        # Two single norms that differ come apart at some precision, so for them the loop ends.
        digits = _COARSE_DIGITS
        while distinct or digits <= _TIE_DIGITS:
            low, high = self.between(digits)
            other_low, other_high = other.between(digits)
            if high < other_low or other_high < low:
                return -1 if high < other_low else 1
            digits *= 4
        return 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, int | float | Fraction | Irrational) and self._sign(other) == 0

    def __hash__(self) -> int:
        return hash(float(self))

    def __lt__(self, other: "Cost") -> bool:
        return self._sign(other) < 0

    def __le__(self, other: "Cost") -> bool:
        return self._sign(other) <= 0

    def __gt__(self, other: "Cost") -> bool:
        return self._sign(other) > 0

    def __ge__(self, other: "Cost") -> bool:
        return self._sign(other) >= 0

    def __float__(self) -> float:
        return float(self.between(_FINE_DIGITS)[0])

    def __str__(self) -> str:
        value = self.between(_FINE_DIGITS)[0]
        return format(Context(prec=_PRINTED_DIGITS).divide(value.numerator, value.denominator), "f")


Cost = Fraction | Irrational | float  # The only float is math.inf.


def norm(values: Iterable[Fraction], power: Fraction) -> Fraction | Irrational:
    """The P-norm of `values`. It is a Fraction whenever it is rational."""
    terms = tuple(sorted(Counter(value for value in values if value).items()))
    merged = _independent_terms(terms, power)
    if not merged:
        return Fraction(0)
    if len(merged) == 1:
        ((base, weight),) = merged.items()
        if (root := _rational_power(weight, 1 / power)) is not None:
            return base * root
    return Irrational(power, (terms,))


def square_root(value: Fraction) -> Fraction | Irrational:
    if (root := _rational_power(value, Fraction(1, 2))) is not None:
        return root
    return Irrational(Fraction(2), (((Fraction(1, value.denominator), value.numerator * value.denominator),),))


def scaled(cost: Cost, factor: Fraction) -> Cost:
    """The cost times a positive factor."""
    if isinstance(cost, Irrational):
        norms = tuple(tuple((base * factor, count) for base, count in terms) for terms in cost.norms)
        return Irrational(cost.power, norms, cost.offset * factor)
    return cost * factor


def add_costs(first: Cost, second: Cost) -> Cost:
    if isinstance(first, float) or isinstance(second, float):
        return math.inf
    if isinstance(first, Fraction):
        return first + second if isinstance(second, Fraction) else add_costs(second, first)
    if isinstance(second, Fraction):
        return Irrational(first.power, first.norms, first.offset + second)
    return Irrational(first.power, first.norms + second.norms, first.offset + second.offset)


def between(cost: Cost) -> tuple[Fraction, Fraction]:
    """Close rationals below and above a finite cost."""
    return cost.between(_COARSE_DIGITS) if isinstance(cost, Irrational) else (Fraction(cost), Fraction(cost))


def raised_between(cost: Cost, power: Fraction) -> tuple[Fraction, Fraction]:
    """Rationals below and above costᴾ, equal where that is rational."""
    if isinstance(cost, Irrational) and cost.terms and cost.power == power:
        return _sum_between(cost.terms, power, _FINE_DIGITS)
    low, high = between(cost)
    return power_between(low, power)[0], power_between(high, power)[1]


def cost_text(cost: Cost) -> str:
    """Exact where rational, 12 significant digits where not, or `inf`."""
    return number_text(cost) if isinstance(cost, Fraction) else str(cost)
