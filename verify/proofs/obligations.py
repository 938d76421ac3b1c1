"""One step of a proof, as a question for an SMT solver: do these formulas imply that one?"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import z3

from verify.proofs.symbolic import Term

_TIMEOUT_MS = 30_000  # Each takes well under a second. Past this, the status is unknown.

StepStatus = Literal["proved", "failed", "unknown"]


@dataclass(frozen=True, eq=False)
class Obligation:
    name: str
    given: Sequence[Term]
    goal: Term

    def _solver_for_negation(self) -> z3.Solver:
        """In a context of its own, so that what Z3 did before has no bearing on it."""
        context = z3.Context()
        solver = z3.Solver(ctx=context)
        solver.set("timeout", _TIMEOUT_MS)
        solver.set("ctrl_c", False)  # Or Z3 would answer "unknown" to Ctrl-C, and the run would go on.
        solver.add(*(formula.translate(context) for formula in (*self.given, z3.Not(self.goal))))
        return solver

    @cached_property
    def status(self) -> StepStatus:
        answer = self._solver_for_negation().check()
        if answer == z3.unsat:
            return "proved"
        return "failed" if answer == z3.sat else "unknown"

    def smtlib(self) -> str:
        """What is given, and the negated goal. Every name in it is ours, never a user's."""
        return f"; {self.name}: expect unsat\n(set-logic ALL)\n{self._solver_for_negation().sexpr()}(check-sat)\n"
