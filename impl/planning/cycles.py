"""Stretches of a run that a planner repeats for ever.

Suppose that at two moments the agents' positions and the planner's memory agree, and so does every idleness that it
reads in between. Then it decides the same again, unless it reads the clock or chance has a say. A cycle can neglect
a node, which then grows idler with each lap. That is harmless if the planner never looks at it, or if its decisions can
be shown to stay the same however idle the node gets.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from impl.model.problem import Problem
from impl.model.schedule import Loop, Schedule
from impl.planning.draws import ChanceTrackingRandom
from impl.planning.faults import DEFAULT_CALL_SECONDS, PlannerError, stopping_if_stuck
from impl.planning.growing import DependsOnTheLap, Growing
from impl.planning.making import Planner
from impl.planning.memory.planner_memory import Opaque, PlannerMemory
from impl.planning.stepping import Decision, Reading, RunState, Sight, Stepper, Transition
from impl.planning.views import Ticks

_EARLIER_VISITS = 32  # A state is compared with so many earlier ones that have its positions and memory.
_MOST_CELLS = 5_000_000  # Idleness values held at once.
_SECOND_LOOKS = 0.5  # Decisions that are asked for again with growing idleness, as a share of the steps so far.

Trace = Iterable[tuple[Transition, bool]]  # Each step, and whether it is sure to go the same way again.


class Cycle(NamedTuple):
    begin: int  # The number of its first step.
    end: int
    schedule: Schedule


def _repeat_steps(problem: Problem, first: RunState, steps: Sequence[Transition]) -> Schedule:
    """The schedule that repeats `steps`, which begin in the state `first`."""
    rate = problem.map.rate
    clock = 0
    state = first
    walks: list[list[tuple[int, Fraction]]] = [[] for _ in first.bound_for]
    for step in steps:
        if step.leaving is not None:
            walks[step.agent].append((state.bound_for[step.agent], Fraction(clock + step.leaving, rate)))
        clock += step.elapsed
        state = step.after
    loops = [
        Loop([node for node, _ in walk] or [home], [time for _, time in walk], 1)
        for walk, home in zip(walks, first.bound_for, strict=True)
    ]
    return Schedule.from_loops(problem.map, Fraction(clock, rate), loops)


def _decides_alike_in_every_lap(
    stepper: Stepper, before: RunState, decision: Decision, growing: set[Reading], period: Ticks
) -> bool:
    rate = stepper.problem.map.rate
    doubts: list[str] = []
    stand_ins = {
        reading: Growing(Fraction(before.idleness(reading), rate), Fraction(period, rate), doubts)
        for reading in growing & decision.readings
    }
    try:
        return stepper.decide(before, 0, stand_ins) == decision and not doubts
    except (DependsOnTheLap, PlannerError):
        return False


def cycles(
    stepper: Stepper, first: RunState, trace: Trace, rewind: Callable[[int], None] = lambda index: None
) -> Iterator[Cycle]:
    """Each stretch that can be repeated for ever, as it comes to its end.

    `rewind` is told the number of a step before its decision is asked for again.
    """
    states = [first]
    clocks: list[Ticks] = [0]
    steps: list[Transition] = []
    last_doubt = -1  # The last step that might go another way next time.
    second_looks = 0
    last_read: dict[Reading, int] = {}
    earlier: dict[object, deque[int]] = defaultdict(lambda: deque(maxlen=_EARLIER_VISITS))
    earlier[first.without_idleness()].append(0)

    def repeats(begin: int) -> bool:
        nonlocal second_looks
        period = clocks[-1] - clocks[begin]
        growing = set()
        for reading in (reading for reading, last in last_read.items() if last >= begin):
            then, now = states[begin].idleness(reading), states[-1].idleness(reading)
            if then == now:
                continue
            is_unvisited = then > 0 and now - then == period
            if not is_unvisited or second_looks > _SECOND_LOOKS * len(steps):
                return False
            growing.add(reading)
        for index in reversed(range(begin, len(steps)) if growing else ()):
            if growing & steps[index].decision.readings:
                second_looks += 1
                rewind(index)
                if not _decides_alike_in_every_lap(stepper, states[index], steps[index].decision, growing, period):
                    return False
        return True

    for index, (step, sure) in enumerate(trace):
        if not sure or step.decision.read_the_clock:
            last_doubt = index
        last_read.update(dict.fromkeys(step.decision.readings, index))
        states.append(step.after)
        clocks.append(clocks[-1] + step.elapsed)
        steps.append(step)
        alike = earlier[step.after.without_idleness()]
        for begin in reversed(alike):
            if begin <= last_doubt:
                break
            if repeats(begin):
                yield Cycle(begin, len(steps), _repeat_steps(stepper.problem, states[begin], steps[begin:]))
        alike.append(index + 1)


def _trace(stepper: Stepper, state: RunState, draws: ChanceTrackingRandom, end: Ticks) -> Trace:
    clock = 0
    while clock <= end:
        draws.used_chance = False
        step = stepper.step(state, clock)
        yield step, not draws.used_chance
        state = step.after
        clock += step.elapsed


def settled_cycle(
    planner: Planner, problem: Problem, duration: Fraction, seed: int, start: Sequence[int]
) -> Schedule | None:
    """What a fresh planner goes on to do for ever, if that shows within `duration`."""
    draws = ChanceTrackingRandom(seed)
    memory = PlannerMemory(planner, draws)
    memory.protect(problem)
    stepper = Stepper(memory, problem, draws, Sight())
    first = stepper.start(start, memory.saved())
    most_steps = _MOST_CELLS // (len(problem.map.nodes) * (problem.agents + 1))
    try:
        memory.require_whole()
        with (
            memory.put_back_afterwards(),
            memory.chance.seeing_unseeded_generators(),
            stopping_if_stuck(lambda: stepper.calls, stepper.where, DEFAULT_CALL_SECONDS),
        ):
            trace = islice(_trace(stepper, first, draws, duration * problem.map.rate), most_steps)
            cycle = next(cycles(stepper, first, trace), None)
        memory.require_no_other_chance()
    except Opaque:
        return None
    return cycle and cycle.schedule
