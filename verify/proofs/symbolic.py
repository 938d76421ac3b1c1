"""Run the shipped step of Algorithm 1 on Z3 terms, so that the proofs have no second copy of it."""

from collections.abc import Callable
from dataclasses import dataclass
from types import FunctionType
from typing import Any

import z3

Term = Any  # Z3 has no type annotations.
Step = Callable[..., tuple[Any, Any, Any]]

floor = z3.Function("floor", z3.RealSort(), z3.IntSort())


@dataclass(frozen=True)
class _Value:
    """A time (dimension 1) or a count (dimension 0). Mixing them wrongly is an error.

    A function that passes this check commutes with a change of the unit of time, so the proofs may take D = 1.
    """

    term: Term
    dimension: int
    rounded: list[Term]

    def like(self, other: "_Value | int") -> Term:
        if isinstance(other, _Value) and other.dimension == self.dimension:
            return other.term
        if isinstance(other, int) and (other == 0 or self.dimension == 0):
            return other
        raise TypeError("the step mixes a time with a count, so it depends on the unit of time")

    def __add__(self, other: "_Value | int") -> "_Value":
        return _Value(self.term + self.like(other), self.dimension, self.rounded)

    def __sub__(self, other: "_Value | int") -> "_Value":
        return _Value(self.term - self.like(other), self.dimension, self.rounded)

    def __neg__(self) -> "_Value":
        return _Value(-self.term, self.dimension, self.rounded)

    def __mul__(self, other: "_Value") -> "_Value":
        return _Value(z3.simplify(self.term * other.term), self.dimension + other.dimension, self.rounded)

    def __floordiv__(self, other: "_Value") -> "_Value":
        """By a function `floor`, of which a premise says what is needed. Z3 times out on its own `ToInt`.

        On bit-vectors the divisor is a power of two, and the shift rounds down.
        """
        if z3.is_bv(self.term):
            return _Value(
                self.term >> other.term.as_long().bit_length() - 1, self.dimension - other.dimension, self.rounded
            )
        self.rounded.append(ratio := z3.simplify(self.term / other.term))
        return _Value(z3.ToReal(floor(ratio)), self.dimension - other.dimension, self.rounded)

    def __bool__(self) -> bool:
        raise TypeError("the step may not branch: use max")


def _larger(first: _Value, second: _Value | int) -> _Value:
    other = first.like(second)
    return _Value(z3.If(first.term >= other, first.term, other), first.dimension, first.rounded)


def run_step(
    step: Step, time: Term, hop: Term, own: Term, previous: Term, max_lag: Term, size: Term = None
) -> tuple[Term, Term, Term, list[Term]]:
    """τ, d and d̄ with D = `size` or 1, and the terms that were rounded down on the way."""
    rounded: list[Term] = []
    rebound = FunctionType(step.__code__, {**step.__globals__, "max": _larger}, closure=step.__closure__)
    results = rebound(
        *(
            _Value(term, 1, rounded)
            for term in (time, hop, own, previous, max_lag, z3.RealVal(1) if size is None else size)
        )
    )
    if any(result.dimension != 1 for result in results):
        raise TypeError("the step must return times")
    departure, lag, largest = (result.term for result in results)
    return departure, lag, largest, rounded
