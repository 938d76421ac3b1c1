"""The idleness of a node that a repeated stretch never visits, in all the laps of that stretch at once.

A planner that is handed one can do a few things with it: arithmetic that keeps it moving one way, and comparisons that
come out the same in every lap. Anything else needs its digits, and is noted as a doubt.
"""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np

from impl.planning.views import TickFraction

_EXACT = (int, bool, Fraction, TickFraction)
_ROUNDED = (float, np.float64)
_LARGEST = 10**50  # Below this, no float overflows before far more laps than any run could have.


class DependsOnTheLap(BaseException):
    """Not an Exception, so that a planner does not catch it by accident."""


def _sign(value: Any) -> int:
    return int(value > 0) - int(value < 0)


class Growing(Fraction):
    """It is `first` in the first lap. If `is_linear`, each lap adds `change`, and otherwise at most about that.

    It is a Fraction so that a planner treats it as one. Every method that it inherits asks for its digits.
    """

    first: Any
    change: Any
    is_linear: bool
    doubts: list[str]  # Shared by all that are made from it.

    def __new__(cls, first: Any, change: Any, doubts: list[str], is_linear: bool = True) -> "Growing":
        growing = object.__new__(cls)
        growing.first, growing.change, growing.doubts, growing.is_linear = first, change, doubts, is_linear
        return growing

    def _doubt(self, why: str = "its digits were read") -> NoReturn:
        self.doubts.append(why)
        raise DependsOnTheLap(why)

    _numerator = _denominator = property(_doubt)

    def _constant(self, other: Any) -> Any:
        if type(other) not in _EXACT and not (type(other) in _ROUNDED and math.isfinite(other)):
            self._doubt("it met an operand of an unknown kind")
        return other

    def _then(self, first: Any, change: Any, is_linear: bool) -> Any:
        """Rounding to a float keeps the direction, but not the rate."""
        is_linear = is_linear and self.is_linear and type(first) in _EXACT
        if change == 0:
            return first
        if max(abs(first), abs(change)) > _LARGEST:
            self._doubt("a float may overflow")
        return Growing(first, change, self.doubts, is_linear)

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, Growing):
            return self._then(self.first + self._constant(other), self.change, True)
        if not (self.is_linear and other.is_linear) and _sign(self.change) != _sign(other.change):
            self._doubt("it met another that moves the other way")
        return self._then(self.first + other.first, self.change + other.change, other.is_linear)

    __radd__ = __add__

    def __neg__(self) -> Any:
        return self._then(-self.first, -self.change, True)

    def __sub__(self, other: Any) -> Any:
        return self + -(other if isinstance(other, Growing) else self._constant(other))

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def _scaled(self, by: Callable[[Any, Any], Any], other: Any) -> Any:
        return self._then(by(self.first, self._constant(other)), by(Fraction(self.change), Fraction(other)), True)

    def __mul__(self, other: Any) -> Any:
        return self._scaled(operator.mul, other)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        return self._scaled(operator.truediv, other)

    def __rtruediv__(self, other: Any) -> Any:
        if _sign(self.first) != _sign(self.change):
            self._doubt("it is a divisor that may reach 0")
        return self._then(self._constant(other) / self.first, -_sign(other) * _sign(self.change), False)

    def _compare(self, other: Any, holds: Callable[[Any, Any], bool]) -> bool:
        """The answer in the first lap, if it is the answer wherever the difference may go from there."""
        if type(other) in _ROUNDED and math.isinf(other):
            drift, second = 0, other
        elif not isinstance(other, Growing):
            drift, second = _sign(self.change), self._constant(other)
        elif (self.is_linear and other.is_linear) or _sign(self.change) != _sign(other.change):
            drift, second = _sign(self.change - other.change), other.first
        else:
            self._doubt("it was compared with another whose rate is not known")
        side = int(self.first > second) - int(self.first < second)
        sides = range(side, 2 * drift, drift) if drift else [side]
        if len({holds(each, 0) for each in sides}) > 1:
            self._doubt("a comparison may come out otherwise in a later lap")
        return holds(side, 0)

    def __lt__(self, other: Any) -> bool:
        return self._compare(other, operator.lt)

    def __le__(self, other: Any) -> bool:
        return self._compare(other, operator.le)

    def __gt__(self, other: Any) -> bool:
        return self._compare(other, operator.gt)

    def __ge__(self, other: Any) -> bool:
        return self._compare(other, operator.ge)

    def __eq__(self, other: object) -> bool:
        return self._compare(other, operator.eq)

    def __bool__(self) -> bool:
        return self != 0

    def __hash__(self) -> int:  # type: ignore[override]
        self._doubt()
