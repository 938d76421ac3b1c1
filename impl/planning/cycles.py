"""Stretches of a run that a planner repeats for ever.

Suppose that at two moments the agents' positions and the planner's memory agree, and so does every idleness that it
reads in between. Then it decides the same again, unless it reads the clock or chance has a say. Nodes that it never
looks at may differ, which is how a cycle can starve one.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice

from impl.model.problem import Problem
from impl.model.schedule import Loop, Schedule
from impl.planning.draws import Noted
from impl.planning.faults import DEFAULT_CALL_SECONDS, stopping_if_stuck
from impl.planning.making import Planner
from impl.planning.memory import Opaque, PlannerMemory, shared_generators
from impl.planning.stepping import Reading, RunState, Sight, Stepper, Transition
from impl.planning.views import Ticks

_EARLIER_VISITS = 32  # To the same positions and memory, with which a state is compared.
_MOST_CELLS = 5_000_000  # Idleness values held at once.

Trace = Iterable[tuple[Transition, bool]]  # Each step, and whether it is sure to go the same way again.


def _schedule(problem: Problem, first: RunState, steps: Sequence[Transition]) -> Schedule:
    rate, clock, state = problem.map.rate, 0, first
    walks: list[list[tuple[int, Fraction]]] = [[] for _ in first.bound_for]
    for step in steps:
        if step.leaving is not None:
            walks[step.agent].append((state.bound_for[step.agent], Fraction(clock + step.leaving, rate)))
        clock, state = clock + step.elapsed, step.after
    loops = [
        Loop([node for node, _ in walk] or [home], [time for _, time in walk], 1)
        for walk, home in zip(walks, first.bound_for, strict=True)
    ]
    return Schedule.from_loops(problem.map, Fraction(clock, rate), loops)


def cycles(problem: Problem, first: RunState, trace: Trace) -> Iterator[Schedule]:
    """Each stretch that can be repeated for ever, as it comes to its end."""
    states, steps, last_doubt = [first], list[Transition](), -1
    last_read: dict[Reading, int] = {}
    earlier: dict[object, deque[int]] = defaultdict(lambda: deque(maxlen=_EARLIER_VISITS))
    earlier[first[:4]].append(0)
    for index, (step, sure) in enumerate(trace):
        state, last_doubt = step.after, last_doubt if sure and not step.read_the_clock else index
        last_read.update(dict.fromkeys(step.readings, index))
        states.append(state)
        steps.append(step)
        for begin in (begin for begin in reversed(earlier[state[:4]]) if begin > last_doubt):
            read = (reading for reading, last in last_read.items() if last >= begin)
            if all(states[begin].idleness(reading) == state.idleness(reading) for reading in read):
                yield _schedule(problem, states[begin], steps[begin:])
        earlier[state[:4]].append(index + 1)


def _trace(stepper: Stepper, state: RunState, draws: Noted, end: Ticks) -> Trace:
    clock = 0
    while clock <= end:
        draws.taken = False
        step = stepper.step(state, clock)
        yield step, not draws.taken
        state, clock = step.after, clock + step.elapsed


def settled_cycle(
    planner: Planner, problem: Problem, duration: Fraction, seed: int, start: Sequence[int]
) -> Schedule | None:
    """What a fresh planner goes on to do for ever, if that shows within `duration`."""
    draws, generators = Noted(seed), shared_generators()
    try:
        memory = PlannerMemory(planner, draws)
        stepper, saved = Stepper(memory, problem, draws, Sight()), memory.saved()
        first, most = stepper.start(start, saved), _MOST_CELLS // (len(problem.map.nodes) * (problem.agents + 1))
        with memory.borrowed(saved), stopping_if_stuck(lambda: stepper.calls, stepper.where, DEFAULT_CALL_SECONDS):
            trace = islice(_trace(stepper, first, draws, duration * problem.map.rate), most)
            cycle = next(cycles(problem, first, trace), None)
    except Opaque:
        return None
    return None if memory.outside or shared_generators() != generators else cycle
