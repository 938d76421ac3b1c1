"""Two independent SAT solvers behind one small interface. Each checks the other's refutations."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Literal, Protocol

import numpy as np

from impl.numeric.arrays import Array

SatResult = Literal["sat", "unsat", "unknown"]
_Z3_RESULTS: dict[str, SatResult] = {"sat": "sat", "unsat": "unsat"}


class SatSolver(Protocol):
    def add(self, clauses: Array) -> None: ...

    def solve(self, conflicts: int) -> SatResult:
        """Carry on for at most so many conflicts. Counting them, not seconds, keeps runs repeatable."""

    def true_variables(self) -> Array: ...


class Z3:
    def __init__(self) -> None:
        import z3

        self._solver = z3.SolverFor("QF_FD", ctx=z3.Context())
        self._solver.set("ctrl_c", False)

    def add(self, clauses: Array) -> None:
        """As DIMACS text, which Z3 reads some twenty times faster than Python can build terms."""
        header = f"p cnf {np.abs(clauses).max()} {(clauses == 0).sum()}\n"
        self._solver.from_string(header + " ".join(map(str, clauses.tolist())) + "\n")

    def solve(self, conflicts: int) -> SatResult:
        self._solver.set("max_conflicts", conflicts)
        answer = str(self._solver.check())
        return _Z3_RESULTS.get(answer, "unknown")

    def true_variables(self) -> Array:
        import z3

        model = self._solver.model()
        return np.array([int(name.name().removeprefix("k!")) for name in model if z3.is_true(model[name])])


class Cadical:
    def __init__(self) -> None:
        from pysat.solvers import Cadical195

        self._solver = Cadical195()

    def add(self, clauses: Array) -> None:
        literals = clauses.tolist()
        start = 0
        add = self._solver.add_clause
        for stop in np.flatnonzero(clauses == 0).tolist():
            add(literals[start:stop])
            start = stop + 1

    def solve(self, conflicts: int) -> SatResult:
        self._solver.conf_budget(conflicts)
        # In the main thread python-sat takes over Ctrl-C, and jumps out of the solver, which leaves it corrupt.
        with ThreadPoolExecutor(1) as thread:
            answer = thread.submit(lambda: self._solver.solve_limited()).result()
        if answer is None:
            return "unknown"
        return "sat" if answer else "unsat"

    def true_variables(self) -> Array:
        return np.array([literal for literal in self._solver.get_model() if literal > 0])

    def __del__(self) -> None:
        self._solver.delete()


SOLVERS: dict[str, Callable[[], SatSolver]] = {"z3": Z3, "cadical": Cadical}
