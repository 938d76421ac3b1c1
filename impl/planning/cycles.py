"""Stretches of a run that a planner repeats for ever.

Suppose that at two moments the agents' positions and the planner's memory agree, and so does every idleness that it
reads in between. Then it decides the same again, unless it reads the clock or chance has a say. Nodes that it never
looks at may differ, which is how a cycle can neglect one.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from impl.model.problem import Problem
from impl.model.schedule import Loop, Schedule
from impl.planning.draws import ChanceTrackingRandom
from impl.planning.faults import DEFAULT_CALL_SECONDS, stopping_if_stuck
from impl.planning.making import Planner
from impl.planning.memory.planner_memory import Opaque, PlannerMemory
from impl.planning.stepping import Reading, RunState, Sight, Stepper, Transition
from impl.planning.views import Ticks

_EARLIER_VISITS = 32  # A state is compared with so many earlier ones that have its positions and memory.
_MOST_CELLS = 5_000_000  # Idleness values held at once.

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


def cycles(problem: Problem, first: RunState, trace: Trace) -> Iterator[Cycle]:
    """Each stretch that can be repeated for ever, as it comes to its end."""
    states = [first]
    steps: list[Transition] = []
    last_doubt = -1  # The last step that might go another way next time.
    last_read: dict[Reading, int] = {}
    earlier: dict[object, deque[int]] = defaultdict(lambda: deque(maxlen=_EARLIER_VISITS))
    earlier[first.without_idleness()].append(0)
    for index, (step, sure) in enumerate(trace):
        state = step.after
        if not sure or step.decision.read_the_clock:
            last_doubt = index
        last_read.update(dict.fromkeys(step.decision.readings, index))
        states.append(state)
        steps.append(step)
        alike = earlier[state.without_idleness()]
        for begin in reversed(alike):
            if begin <= last_doubt:
                break
            read = (reading for reading, last in last_read.items() if last >= begin)
            if all(states[begin].idleness(reading) == state.idleness(reading) for reading in read):
                yield Cycle(begin, len(steps), _repeat_steps(problem, states[begin], steps[begin:]))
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
            cycle = next(cycles(problem, first, trace), None)
        memory.require_no_other_chance()
    except Opaque:
        return None
    return cycle and cycle.schedule
