"""HiGHS, whose floats only ever suggest evidence."""

from typing import Any

import highspy
import numpy as np

INFINITY = float(highspy.kHighsInf)


def quiet_highs() -> Any:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs


def add_row(highs: Any, low: float, high: float, columns: Any, values: Any) -> None:
    highs.addRow(low, high, len(columns), np.asarray(columns, dtype=np.int32), np.asarray(values, dtype=float))
