"""Logs that hold several runs, since a simulator appended to the same file."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from impl.errors import InputError
from impl.numeric.arrays import Array

_MOST_NAMED = 5
_MOST_RUNS = 10_000


def _restarts(time: Array, node: Array, agent: Array) -> list[int]:
    """Where the clock falls back by over half of what it had run, and the same agents start over on the same nodes.

    Rows that are merely a little out of order, or grouped by agent or by node, are one run.
    """
    falls = (np.flatnonzero(time[1:] < time[:-1]) + 1).tolist()
    starts = [0]
    for row, stop in pairwise([*falls, len(time)]) if len(falls) < _MOST_RUNS else ():
        before, after = slice(starts[-1], row), slice(row, stop)
        if 2 * (time[row - 1] - time[row]) <= time[row - 1] - time[starts[-1]]:
            continue
        grouped = any(len(np.unique(names[before])) == 1 and names[row] != names[row - 1] for names in (node, agent))
        if not grouped and np.isin(agent[after], agent[before]).any():
            starts.append(row)
    return starts[1:]


def run_starts(time: Array, node: Array, agent: Array, after_headers: Sequence[int]) -> list[int]:
    """The first row of each run."""
    parts = sorted({0, len(time), *after_headers})
    starts = []
    for first, stop in pairwise(parts):
        starts += [first + row for row in (0, *_restarts(time[first:stop], node[first:stop], agent[first:stop]))]
    return starts or [0]


def chosen_run(count: int, run: int | None, line_of: Callable[[int], int] | None = None) -> int:
    """From 0. `line_of` gives the line on which a run starts."""
    if run is None and count > 1:
        lines = ", ".join(str(line_of(each)) for each in range(1, min(count, _MOST_NAMED + 1))) if line_of else ""
        later = "the second starts on line" if count == 2 else "the later ones start on lines"
        where = f" ({later} {lines}{' and more' * (count > _MOST_NAMED + 1)})" if lines else ""
        raise InputError(f"it holds {count} runs{where}: pick one with --run, from 1 to {count}")
    if run is not None and not (isinstance(run, int) and 1 <= run <= count):
        raise InputError(f"there is no run {run}: it holds {count}, numbered from 1")
    return (run or 1) - 1
