"""The two SAT solvers."""

import numpy as np
import pytest

from verify.grid.boolean.sat import SOLVERS


@pytest.mark.parametrize("name", SOLVERS)
def test_a_solver_gives_a_model_or_a_refutation_or_runs_out_of_conflicts(name):
    solver = SOLVERS[name]()
    solver.add(np.array([1, 0, -1, -2, 0, 2, 3, 0]))
    assert (solver.solve(100), sorted(solver.true_variables())) == ("sat", [1, 3])
    solver.add(np.array([-3, 0]))
    assert solver.solve(100) == "unsat"
    solver, holes = SOLVERS[name](), np.arange(1, 9 * 8 + 1).reshape(9, 8)
    solver.add(np.column_stack([holes, np.zeros(9, dtype=int)]).ravel())
    solver.add(np.array([[-a, -b, 0] for hole in holes.T for a in hole for b in hole if a < b]).ravel())
    assert solver.solve(1) == "unknown"
