"""A wrapper of the LP solver HiGHS that checks the status of every call.

Its floats only suggest evidence. Every bound is then worked out exactly by a checker.
"""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

INFINITY = float(highspy.kHighsInf)

_STATUS = highspy.HighsModelStatus
_ANSWERS = (_STATUS.kOptimal, _STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible)
_LIMITS = (_STATUS.kSolutionLimit, _STATUS.kIterationLimit)  # Limits that we set ourselves.


class HighsFailed(Exception):
    """HiGHS refused a call, or gave up on a model. The engine stops, and the answer's notes say so."""


class HighsGaveUp(HighsFailed):
    """HiGHS ran, but had numerical trouble with this one model. An engine with other models to try goes on."""


class Highs:
    """A model that prints nothing and uses one thread.

    Its methods are those of `highspy.Highs`, but they raise `HighsFailed` where those return an error.
    """

    def __init__(self, **options: object) -> None:
        self._model = highspy.Highs()
        for name, value in {"output_flag": False, "threads": 1, **options}.items():
            self.setOptionValue(name, value)

    def __getattr__(self, name: str) -> Callable[..., Any]:
        method = getattr(self._model, name)

        def checked_call(*arguments: object) -> Any:
            result = method(*arguments)
            status = result[0] if isinstance(result, tuple) else result
            if isinstance(status, highspy.HighsStatus) and status == highspy.HighsStatus.kError:
                raise HighsFailed(f"HiGHS refused {name}")
            return result

        return checked_call

    def add_row(self, low: float, high: float, columns: Any, values: Any) -> None:
        self.addRow(low, high, len(columns), np.asarray(columns, dtype=np.int32), np.asarray(values, dtype=float))

    def add_rows(self, low: Any, high: Any, rows: Any) -> None:
        """`rows` is a SciPy CSR array. Each limit is one number, or one for each row."""
        count = rows.shape[0]
        self.addRows(
            count, np.full(count, low), np.full(count, high), rows.nnz, rows.indptr[:-1], rows.indices, rows.data
        )

    def _try_to_run(self) -> bool:
        # HiGHS keeps one pool of threads, and refuses any model that asks for another number of them. So the user's
        # pool must not be in our way, nor ours in theirs.
        highspy.Highs.resetGlobalScheduler(True)
        try:
            failed = self._model.run() == highspy.HighsStatus.kError
        finally:
            highspy.Highs.resetGlobalScheduler(True)
        return not failed and self._model.getModelStatus() in _ANSWERS + _LIMITS

    def solve(self) -> bool:
        """Run the solver. Returns False if there is no solution, or if one of our limits came first."""
        if not self._try_to_run():
            self.clearSolver()  # A basis that was carried through many changes is the usual cause.
            if not self._try_to_run():
                status = self._model.getModelStatus()
                if status == _STATUS.kNotset:
                    raise HighsFailed("HiGHS refused to run")
                raise HighsGaveUp(f"HiGHS gave up: {self._model.modelStatusToString(status)}")
        return bool(self._model.getModelStatus() == _STATUS.kOptimal)
