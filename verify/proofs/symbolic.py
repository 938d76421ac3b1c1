"""Run the shipped step of Algorithm 1 on Z3 terms, so that the proofs have no second copy of it."""

from collections.abc import Callable
from dataclasses import dataclass
from types import FunctionType
from typing import Any

import z3

Term = Any  # Z3 has no type annotations.
StepFunction = Callable[..., tuple[Any, Any, Any]]

floor = z3.Function("floor", z3.RealSort(), z3.IntSort())


@dataclass(frozen=True)
class _Quantity:
    """A time (dimension 1) or a count (dimension 0). Mixing them wrongly is an error.

    A function that passes this check commutes with a change of the unit of time, so the proofs may take D = 1.
    """

    term: Term
    dimension: int
    rounded: list[Term]  # Every term that has been rounded down so far. All quantities of one run share the list.

    def term_of(self, other: "_Quantity | int") -> Term:
        """The other's term, if it may be added to this one or compared with it."""
        if isinstance(other, _Quantity) and other.dimension == self.dimension:
            return other.term
        if isinstance(other, int) and (other == 0 or self.dimension == 0):
            return other
        raise TypeError("the step mixes a time with a count, so it depends on the unit of time")

    def __add__(self, other: "_Quantity | int") -> "_Quantity":
        return _Quantity(self.term + self.term_of(other), self.dimension, self.rounded)

    def __sub__(self, other: "_Quantity | int") -> "_Quantity":
        return _Quantity(self.term - self.term_of(other), self.dimension, self.rounded)

    def __neg__(self) -> "_Quantity":
        return _Quantity(-self.term, self.dimension, self.rounded)

    def __mul__(self, other: "_Quantity") -> "_Quantity":
        return _Quantity(z3.simplify(self.term * other.term), self.dimension + other.dimension, self.rounded)

    def __floordiv__(self, other: "_Quantity") -> "_Quantity":
        """Reals are rounded by our function `floor`, which a premise defines, since Z3 times out on its `ToInt`.

        On bit-vectors the divisor is a power of two, and the shift rounds down.
        """
        if z3.is_bv(self.term):
            bits = other.term.as_long().bit_length() - 1
            quotient = self.term >> bits
        else:
            ratio = z3.simplify(self.term / other.term)
            self.rounded.append(ratio)
            quotient = z3.ToReal(floor(ratio))
        return _Quantity(quotient, self.dimension - other.dimension, self.rounded)

    def __bool__(self) -> bool:
        raise TypeError("the step may not branch: use max")


def _larger(first: _Quantity, second: _Quantity | int) -> _Quantity:
    other = first.term_of(second)
    return _Quantity(z3.If(first.term >= other, first.term, other), first.dimension, first.rounded)


def run_step(
    step: StepFunction, time: Term, hop: Term, own: Term, previous: Term, max_lag: Term, size: Term = None
) -> tuple[Term, Term, Term, list[Term]]:
    """τ, d and d̄ with D = `size` or 1, and the terms that were rounded down on the way."""
    rounded: list[Term] = []
    symbolic_step = FunctionType(step.__code__, {**step.__globals__, "max": _larger}, closure=step.__closure__)
    times = (time, hop, own, previous, max_lag, z3.RealVal(1) if size is None else size)
    results = symbolic_step(*(_Quantity(term, dimension=1, rounded=rounded) for term in times))
    if any(result.dimension != 1 for result in results):
        raise TypeError("the step must return times")
    departure, lag, largest = (result.term for result in results)
    return departure, lag, largest, rounded
