"""A pytest plugin: a long run compiles the engines before its first test, with xdist's workers sharing the work.

Otherwise several processes compile the same code at once, and solver workers are killed before they have saved theirs.
No test relies on this: whatever is missed here is compiled when it is needed.
"""

import compileall
import os
import warnings
from fractions import Fraction

import pytest

from benchmarks.small_maps import problem_of
from impl.planning.faults import OUR_PACKAGES
from tests.support import findings
from verify.portfolio.board import Board, Task

_LONG_RUN = 1000  # Tests.

# The engine, its turns, and a problem that takes it to its compiled code. The slowest to compile come first.
_RUNS = [
    ("zones", 60, (16, 1, "weighted-max")),
    ("walks", 3, (6, 2, "weighted-max")),
    ("sums", 6, (4, 2, "average")),
    ("k-opt", 3, (12, 1, "max")),
    ("search", 6, (4, 1, "weighted-max")),
    ("traffic", 12, (7, 2, "weighted-max")),
]


def run_briefly(engine, turns, shape):
    board = Board(Task(problem_of("site", *shape, 1), Fraction(1, 10), evidence=True))
    list(findings(board, ["tours"], 10))
    list(findings(board, [engine], turns))


@pytest.fixture(scope="session", autouse=True)
def _compiled_first(request, tmp_path_factory):
    if len(request.session.items) < _LONG_RUN or "PATROLCHECK_MUTATING" in os.environ:
        return
    for package in OUR_PACKAGES:  # Under PYTHONDONTWRITEBYTECODE, each new process would compile these again.
        compileall.compile_dir(request.config.rootpath / package, quiet=2)
    folder = tmp_path_factory.getbasetemp()
    shared = folder.parent if hasattr(request.config, "workerinput") else folder
    for engine, turns, shape in _RUNS:
        try:
            (shared / f"compiling-{engine}").mkdir()
        except FileExistsError:  # Another worker has taken it.
            continue
        try:
            run_briefly(engine, turns, shape)
        except Exception as error:  # A broken engine should fail its own tests, and not all of them.
            warnings.warn(f"{engine} was not compiled in advance: {error!r}", stacklevel=1)
