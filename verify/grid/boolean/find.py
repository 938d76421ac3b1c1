"""SAT engines. A horizon with no model is a lower bound, and a period with one is a schedule."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import count, islice, pairwise

import numpy as np

from impl.model.schedule import Loop, Schedule
from impl.numeric.arrays import Array
from verify.bounds.proof import TooLarge
from verify.grid.boolean.cnf import Encoding
from verify.grid.boolean.evidence import Evidence
from verify.grid.boolean.sat import SOLVERS
from verify.grid.ceilings import ascend, descend, refutation
from verify.grid.instants import Grid
from verify.grid.limits import GridLimits
from verify.portfolio.board import Board, Finding, Task

_CONFLICTS = 2000  # One turn's worth of a refutation. A try at one period gets half, since most tries are hopeless.
_LITERALS_PER_TURN = 10_000
_BYTES_PER_LITERAL = 80  # In NumPy, in Python's lists and in the solver together.
_HORIZON_GROWTH = 4  # A horizon grows by one part in so many. The time to refute one rises steeply with its length.
# How many periods are tried at first, and with how many kinds of handover. Each pass doubles both.
_FIRST_PERIODS = 24
_FIRST_HANDOVERS = 12

# A period, and the lengths of the handover's cycles. Agents are alike, so nothing else about a handover matters.
PeriodAndCycles = tuple[int, tuple[int, ...]]


def _refute_horizon(backend: str, task: Task, limits: GridLimits) -> Iterator[Finding]:
    """Lengthen the horizon, on one incremental solver, until it has no model."""
    if not limits.watched:
        return
    encoding = Encoding(limits, task.memory // _BYTES_PER_LITERAL)
    solver = SOLVERS[backend]()
    longest = max(int(limits.caps.max()), 1)
    anchor_instant = longest if task.problem.objective.power is None else min(longest, int(encoding.distance.max()) + 1)
    solver.add(encoding.symmetry_breaking(anchor_instant))
    built = 0
    horizon = 2 * anchor_instant + 1
    while True:
        clauses = encoding.horizon(built, horizon)
        solver.add(clauses)
        while (answer := solver.solve(_CONFLICTS)) == "unknown":
            yield None
        if answer == "unsat":
            evidence = Evidence(backend, horizon, anchor_instant, tuple(map(tuple, limits.banned)))
            yield refutation("finite-horizon", limits, evidence)
            return
        built = horizon
        horizon = horizon + 1 + horizon // _HORIZON_GROWTH
        # If the ceiling can be met, no horizon ends this. So the longer it gets, the more turns go to the others.
        for _ in range(1 + len(clauses) // _LITERALS_PER_TURN):
            yield None


def _cycle_types(agents: int, longest: int) -> Iterator[tuple[int, ...]]:
    """Every way to split the agents into cycles of at most `longest`, each way with its longest cycle first."""
    if not agents:
        yield ()
    for first in range(min(agents, longest), 0, -1):
        yield from ((first, *rest) for rest in _cycle_types(agents - first, first))


def _loop_from_presences(grid: Grid, present: Array, period: int) -> Loop:
    """Join a cycle's presences by shortest paths, or by the edge itself where that takes exactly the time."""
    instants, nodes = (column.tolist() for column in np.nonzero(present.reshape(-1, present.shape[2])))
    stops = list(zip(nodes, instants, strict=True)) or [(0, 0)]
    departures = []
    first_node, first_instant = stops[0]
    back_at_first = first_node, first_instant + len(present) * period
    for (source, left), (target, due) in pairwise([*stops, back_at_first]):
        direct = (source, target) in grid.problem.map.edges and grid.paths.length(source, target) == due - left
        route = [source] if direct else grid.paths.route(source, target)
        departures += [(node, (left + grid.paths.distance(source, node)) * grid.step) for node in route]
    return Loop([node for node, _ in departures] or [first_node], [time for _, time in departures], len(present))


def _periods_and_cycles(limits: GridLimits, effort: int) -> list[PeriodAndCycles]:
    """The periods and handovers of one pass, the likeliest period first."""
    longest = max(int(limits.caps.max()), 1)
    problem = limits.grid.problem
    likeliest = longest if problem.objective.power is None else 0
    periods = sorted(range(1, (effort + 1) * longest + 2), key=lambda period: abs(period - likeliest))
    cycle_types = list(islice(_cycle_types(problem.agents, problem.agents), _FIRST_HANDOVERS << effort))
    return [(period, cycles) for period in periods[: _FIRST_PERIODS << effort] for cycles in cycle_types]


def _find_schedule(backend: str, task: Task, refuted: set[PeriodAndCycles], limits: GridLimits) -> Iterator[Finding]:
    """Try ever more periods and handovers, ever harder. Failing at all of them proves nothing."""
    encoding = Encoding(limits, task.memory // _BYTES_PER_LITERAL)
    for effort in count():
        for period, cycles in _periods_and_cycles(limits, effort):
            if (period, cycles) in refuted:
                continue
            firsts = np.cumsum([0, *cycles]).tolist()
            handover = [agent for start, stop in pairwise(firsts) for agent in (*range(start + 1, stop), start)]
            solver = SOLVERS[backend]()
            solver.add(encoding.periodic(period, handover))
            for _ in range(2**effort):
                answer = solver.solve(_CONFLICTS // 2)
                if answer == "sat":
                    present = encoding.presences(solver.true_variables(), period)
                    loops = [
                        _loop_from_presences(limits.grid, present[start:stop], period)
                        for start, stop in pairwise(firsts)
                    ]
                    yield Schedule.from_loops(task.problem.map, period * task.step, loops)
                    return
                yield None
                if answer == "unsat":
                    refuted.add((period, cycles))
                    break


def _decide(backend: str, task: Task, limits: GridLimits) -> Iterator[Finding]:
    """Both encodings in turn, which decides any one ceiling."""
    schedules = _find_schedule(backend, task, set(), limits)
    for proof in _refute_horizon(backend, task, limits):
        yield proof
        if proof is None:
            with suppress(TooLarge):
                schedule = next(schedules, None)
                if schedule is not None:
                    yield schedule
                    return


def horizon(backend: str, task: Task, board: Board) -> Iterator[Finding]:
    """Prove that nothing on the grid beats the best schedule."""

    def decide(limits: GridLimits) -> Iterator[Finding]:
        # With rounded shares, schedules that tie with the ceiling satisfy every horizon until found and banned.
        if limits.rounded:
            return _decide(backend, task, limits)
        return _refute_horizon(backend, task, limits)

    return descend(task, board, decide)


def periodic(backend: str, task: Task, board: Board) -> Iterator[Finding]:
    """Look for ever cheaper schedules."""
    return descend(task, board, partial(_find_schedule, backend, task, set()))


def bisection(backend: str, task: Task, board: Board) -> Iterator[Finding]:
    """Decide ceilings between the lower bound and the best schedule."""
    return ascend(task, board, partial(_decide, backend, task))
