"""All that a planner can decide in one state, over every outcome of its draws."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import NamedTuple

from impl.planning.draws import Scripted
from impl.planning.faults import PlannerError
from impl.planning.memory.planner_memory import Opaque
from impl.planning.stepping import Decision, Reading, RunState, Stepper
from impl.planning.views import Ticks

Draws = tuple[int, ...]  # The outcome of each draw in one call.
Choices = dict[Decision, Draws]  # Each with the first draws that lead to it.

_MANY_OUTCOMES = 8  # Choices that took more calls than this are remembered.
_MOST_REMEMBERED = 100_000


class _Inputs(NamedTuple):
    """What the planner read, with one outcome or another. Wherever these are the same, so are its choices."""

    readings: tuple[Reading, ...]
    destinations: bool

    def values(self, state: RunState) -> Hashable:
        return self.destinations and state.bound_for, *(state.idleness(reading) for reading in self.readings)


class Decider:
    def __init__(self, stepper: Stepper, draws: Scripted, check_time: Callable[[], None]) -> None:
        self._stepper = stepper
        self._draws = draws
        self._check_time = check_time
        self._remembered: dict[Hashable, dict[_Inputs, dict[Hashable, Choices]]] = defaultdict(dict)
        self._room = _MOST_REMEMBERED

    def decide(self, state: RunState, clock: Ticks, script: Draws) -> Decision:
        """Raises `Opaque` if the planner uses what no state holds."""
        self._draws.follow(script)
        try:
            decision = self._stepper.decide(state, clock)
        except PlannerError:
            if not self._draws.endless:
                raise
        if self._draws.endless or decision.read_the_clock:
            raise Opaque(self._draws.endless or "it reads now.time, so no two moments are alike")
        return decision

    def _ask_for_all(self, state: RunState, clock: Ticks) -> tuple[Choices, int]:
        """The choices, and how many outcomes there were. Each choice is asked for twice, and must be the same."""
        choices: Choices = {}
        script: list[int] | None = []
        outcomes = 0
        while script is not None:
            decision = self.decide(state, clock, tuple(script))
            if decision not in choices:
                self._stepper.memory.require_whole()
                taken = self._draws.taken
                choices[decision] = tuple(outcome for outcome, _ in taken)
                again = self.decide(state, clock, choices[decision])
                self._stepper.memory.require_whole()
                if (again, self._draws.taken) != (decision, taken):
                    raise Opaque(f"it is not deterministic: asked twice {self._stepper.where()}, it did two things")
            script = self._draws.next_script()
            outcomes += 1
            if outcomes > _MANY_OUTCOMES:
                self._check_time()
        if outcomes > len(choices):
            self._stepper.memory.require_whole()
        return choices, outcomes

    def choices(self, state: RunState, clock: Ticks) -> Choices:
        agent = state.due.index(0)
        asked = agent, agent in state.parked, state.bound_for[agent], state.memory
        for inputs, by_values in self._remembered.get(asked, {}).items():
            if choices := by_values.get(inputs.values(state)):
                return choices
        choices, outcomes = self._ask_for_all(state, clock)
        if outcomes > _MANY_OUTCOMES and self._room:
            self._room -= 1
            readings = sorted({reading for decision in choices for reading in decision.readings})
            inputs = _Inputs(tuple(readings), any(decision.read_the_destinations for decision in choices))
            self._remembered[asked].setdefault(inputs, {})[inputs.values(state)] = choices
        return choices
