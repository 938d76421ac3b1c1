"""A proof is a list of small obligations. Z3 must find each one's premises satisfiable, and its negation not."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import z3

from verify.proofs.symbolic import Term

_TIMEOUT_MS = 20_000  # Each takes milliseconds. Past this, the standing is unknown.

Standing = Literal["proved", "failed", "vacuous", "unknown"]


@dataclass(frozen=True)
class Obligation:
    name: str
    premises: Sequence[Term]
    goal: Term

    def _solver(self, *extra: Term) -> z3.Solver:
        solver = z3.Solver()
        solver.set("timeout", _TIMEOUT_MS)
        solver.set("ctrl_c", False)  # Z3 would answer "unknown" to it, and the run would go on.
        solver.add(*self.premises, *extra)
        return solver

    def standing(self) -> Standing:
        premises, negation = self._solver().check(), self._solver(z3.Not(self.goal)).check()
        if negation == z3.sat or premises == z3.unsat:
            return "failed" if negation == z3.sat else "vacuous"
        return "proved" if (premises, negation) == (z3.sat, z3.unsat) else "unknown"

    def smtlib(self) -> str:
        """The premises and the negated goal. Every name in it is ours, never a user's."""
        return f"; {self.name}: expect unsat\n(set-logic ALL)\n{self._solver(z3.Not(self.goal)).sexpr()}(check-sat)\n"
