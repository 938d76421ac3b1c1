"""Whether some rows are a sound discretization of a case. It needs none of the user's code, so `replay` can redo it."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from impl.algorithms.algorithm1_epsilon_bounds import corrected_bound, corrected_deadline
from impl.errors import InputError, RowError, quoted
from impl.evaluation.evaluate import evaluate
from impl.model.strategy import Departure, Strategy
from impl.numeric.costs import cost_text
from impl.numeric.exact import exact, number_text
from properties.claim import Case, Outcome, faults
from properties.own_algorithms.inputs import original_of

DISCRETIZES = "discretizes"

_ROUNDING_ERROR = Fraction(1, 10**9)


class _Breach(NamedTuple):
    constraint: str
    row: int  # Counted from 1, in the original.
    how: str


def read_rows(answer: object) -> list[Departure]:
    """Raises `InputError` unless each is a (time, dwell, node, agent)."""
    if not isinstance(answer, Sequence | Strategy | np.ndarray) or isinstance(answer, str):
        raise InputError(f"{quoted(answer)} is not a list of rows")
    rows = []
    for number, row in enumerate(answer, 1):
        if not isinstance(row, Sequence | np.ndarray) or isinstance(row, str) or len(row) != len(Departure._fields):
            raise InputError(f"row {number} is {quoted(row)}, which is not a (time, dwell, node, agent)")
        time, dwell = (exact(value, f"a time in row {number}") for value in row[:2])
        rows.append(Departure(time, dwell, str(row[2]), str(row[3])))
    return rows


def counterparts(original: Strategy, rows: Sequence[Departure]) -> list[Departure | None]:
    """The row that stands for each of the original's. Agents that leave at one instant may come in any order."""
    walks: defaultdict[str, deque[Departure]] = defaultdict(deque)
    for row in rows:
        walks[row.agent].append(row)
    return [walks[old.agent].popleft() if walks[old.agent] else None for old in original]


def _breaches(original: Strategy, step: Fraction, rows: Sequence[Departure]) -> Iterator[_Breach]:
    """Of Lemma 1's four constraints, row by row."""
    text = number_text
    previous: Departure | None = None
    largest_lag = Fraction(0)
    for number, (old, new) in enumerate(zip(original, counterparts(original, rows), strict=True), 1):
        if new is None or new.node != old.node:
            found = "nothing" if new is None else quoted(new.node)
            yield _Breach("the same walks", number, f"it leaves {found}, and the original {quoted(old.node)}")
            return
        lag = new.time - old.time
        if new.dwell < old.dwell:
            yield _Breach("ρ ≥ r", number, f"its dwell is {text(new.dwell)}, and was {text(old.dwell)}")
        if new.time % step:
            is_near = abs(new.time - round(new.time / step) * step) < step * _ROUNDING_ERROR
            hint = ". Floats are read as they print, so use fractions" if is_near else ""
            yield _Breach("τ mod D = 0", number, f"it leaves at {text(new.time)}, and the step is {text(step)}{hint}")
        if previous and new.time < previous.time:
            how = f"it leaves at {text(new.time)}, and the row before it at {text(previous.time)}"
            yield _Breach("τ(n) ≥ τ(n − 1)", number, how)
        if lag <= largest_lag - step:
            how = f"its lag is {text(lag)}, and an earlier one is {text(largest_lag)}, with the step {text(step)}"
            yield _Breach("d > d̄ − D", number, how)
        previous, largest_lag = new, max(lag, largest_lag)
    if len(rows) > len(original):
        yield _Breach("the same walks", len(original), f"there are {len(rows)} rows, and were {len(original)}")


def _there_from_the_start(log: Strategy) -> Strategy:
    """The paper leaves the dwell of an agent's first row open. So each is taken to have waited since the start."""
    is_first = log.links[0] < 0
    return replace(log, dwell=np.where(is_first, log.time - min(log.time[0], 0), log.dwell))


def _against_the_bounds(case: Case, log: Strategy) -> Outcome:
    """The cost or the deadline that comes closest to its bound, while every agent's next stop is known."""
    map, objective = case.problem.map, case.problem.objective
    before, after = evaluate(case.schedule, objective), evaluate(log, objective, log.known_until)
    outcomes = [faults([])]
    if before.cost != math.inf:
        story = f"the cost after discretizing, against (1 + D/w̲)·J + c·D with J = {cost_text(before.cost)}"
        bound = corrected_bound(map, objective, case.step, before.cost)
        outcomes.append(Outcome(bound, after.cost, story, after.peak_node, after.peak_time))
    for name, deadline in zip(map.nodes, map.deadlines, strict=True):
        if deadline is not None and before.worst_idleness[name] <= deadline:
            story = f"the idleness after discretizing, against (1 + D/w̲)·T + D with T = {cost_text(deadline)}"
            outcomes.append(
                Outcome(corrected_deadline(map, case.step, deadline), after.worst_idleness[name], story, name)
            )
    return max(outcomes, key=lambda outcome: (outcome.refutes, outcome.ratio))


def _drawable(case: Case, rows: Sequence[Departure]) -> Strategy | None:
    """As near to the rows as a log can be, whether or not they are legal."""
    tidied = sorted((row._replace(dwell=max(row.dwell, Fraction(0))) for row in rows), key=lambda row: row.time)
    try:
        return Strategy.from_rows(case.problem.map, tidied, recorded=True)
    except InputError:
        return None


def judge_rows(case: Case, rows: Sequence[Departure]) -> Outcome:
    original = original_of(case)
    terms = {"test": DISCRETIZES, "rows": [list(row) for row in rows]}
    breach = next(_breaches(original, case.step, rows), None)
    if breach is None:
        try:
            log = Strategy.from_rows(case.problem.map, rows)
            return replace(_against_the_bounds(case, _there_from_the_start(log)), patrol=log, terms=terms)
        except RowError as error:
            breach = _Breach("a legal strategy", error.row + 1, error.cause.partition(". ")[0])
    story = f"row {breach.row} breaks '{breach.constraint}': {breach.how}"
    where = {"constraint": breach.constraint, "row": breach.row}
    return replace(faults([story]), patrol=_drawable(case, rows), terms={**terms, **where})
