"""A run one decision at a time, on states that can be compared, noting all that the planner looks at.

It follows the same rules as `run_online`, which is quicker but keeps no states.
"""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from impl.model.problem import Problem
from impl.planning.faults import PlannerError, blame
from impl.planning.memory.planner_memory import PlannerMemory
from impl.planning.situation import Situation, describe_decision, legal_move
from impl.planning.views import Ticks, plain_ticks

SHARED = -1  # In place of an agent, for the idleness that all see.
Reading = tuple[int, int]  # Whose idleness, and at which node.


class RunState(NamedTuple):
    """Just before a decision. Times are in the map's ticks, counted from now."""

    bound_for: tuple[int, ...]
    due: tuple[Ticks, ...]  # The least is 0, and the first agent that has it decides next.
    parked: tuple[int, ...]  # The agents that will never be asked again.
    memory: int  # As `PlannerMemory` numbers it.
    idle: tuple[Ticks, ...]  # Negative where an agent will stay a while yet.
    own: tuple[tuple[Ticks, ...], ...]  # The same for each agent's own visits, if those are tracked.

    def without_idleness(self) -> tuple[object, ...]:
        """The agents' positions and the planner's memory."""
        return self.bound_for, self.due, self.parked, self.memory

    def idleness(self, reading: Reading) -> Ticks:
        whose, node = reading
        return self.idle[node] if whose == SHARED else self.own[whose][node]


class Sight(NamedTuple):
    """Which idleness a state holds, beyond that of the nodes that count. The less it holds, the more are equal."""

    everywhere: bool = True  # The shared idleness of every node.
    own: bool = True  # Each agent's own idleness.


class Unseen(Exception):
    """The planner read idleness that states do not hold. The argument is a `Sight` that includes it."""


class Decision(NamedTuple):
    """What the planner answered, what it then remembers, and what it read to decide."""

    target: int
    dwell: Fraction | None  # None to stay for ever.
    memory: int
    readings: frozenset[Reading] = frozenset()
    read_the_clock: bool = False
    read_the_destinations: bool = False


class Transition(NamedTuple):
    """One decision, and the state that follows."""

    agent: int
    leaving: Ticks | None  # How soon it leaves, unless it stays put.
    elapsed: Ticks  # Until the next decision.
    after: RunState
    decision: Decision


@dataclass
class _Looks:
    """What the planner has looked at in one call, through its `Situation` or any copy of that."""

    ticks: Ticks
    bound_for: tuple[int, ...]
    readings: set[Reading] = field(default_factory=set)
    time: Fraction | None = None  # These two are None until they are read.
    destinations: tuple[str, ...] | None = None
    stand_ins: Mapping[Reading, Fraction] = field(default_factory=dict)  # What it gets in place of these readings.

    def __deepcopy__(self, memo: object) -> "_Looks":
        return self


class _RecordingIdleness(Mapping[str, Fraction]):
    """Adds each node that the planner asks about to the readings."""

    def __init__(self, stepper: "Stepper", whose: int, idle: Sequence[Ticks], here: int, looks: _Looks) -> None:
        self._stepper = stepper
        self._whose = whose
        self._idle = idle
        self._here = here
        self._looks = looks

    def __getitem__(self, name: str) -> Fraction:
        node = self._stepper.node_numbers[name]
        if node == self._here:
            return Fraction(0)
        reading = self._whose, node
        self._looks.readings.add(reading)
        if reading in self._looks.stand_ins:
            return self._looks.stand_ins[reading]
        return Fraction(max(self._idle[node], 0) if self._idle else 0, self._stepper.problem.map.rate)

    def __iter__(self) -> Iterator[str]:
        return iter(self._stepper.node_numbers)

    def __len__(self) -> int:
        return len(self._stepper.node_numbers)

    def __repr__(self) -> str:
        return repr(dict(self))

    def __reduce__(self) -> tuple[object, ...]:
        return dict, (dict(self),)


class _RecordingSituation(Situation):
    """Notes whether the planner reads the clock or the destinations. The setters serve `dataclasses.replace`."""

    _looks: _Looks

    @property
    def time(self) -> Fraction:
        if "given_time" in self.__dict__:
            return Fraction(self.__dict__["given_time"])
        self._looks.time = Fraction(self._looks.ticks, self.problem.map.rate)
        return self._looks.time

    @time.setter
    def time(self, time: Fraction) -> None:
        self.__dict__["given_time"] = time

    @property
    def destinations(self) -> tuple[str, ...]:
        if "given_destinations" in self.__dict__:
            return tuple(self.__dict__["given_destinations"])
        if self._looks.destinations is None:
            self._looks.destinations = tuple(self.problem.map.nodes[node] for node in self._looks.bound_for)
        return self._looks.destinations

    @destinations.setter
    def destinations(self, destinations: tuple[str, ...]) -> None:
        self.__dict__["given_destinations"] = destinations


class Stepper:
    """Asks a planner for one decision in any given state, and works out the next state."""

    def __init__(self, memory: PlannerMemory, problem: Problem, draws: random.Random, sight: Sight) -> None:
        self.memory = memory
        self.problem = problem
        self.draws = draws
        self.sight = sight
        self.node_numbers = {name: node for node, name in enumerate(problem.map.nodes)}
        self._travel = dict(zip(problem.map.edges, problem.map.travel_ticks(problem.map.rate).tolist(), strict=True))
        self._tracked = [sight.everywhere or weight > 0 for weight in problem.weights]
        self._longest_edge = max(self._travel.values())
        self.calls = 0
        self._last_asked = (0, "", 0)  # Agent, node and clock.

    def where(self) -> str:
        """The agent, node and time of the last decision, for a message."""
        agent, node, clock = self._last_asked
        return describe_decision(agent, node, Fraction(clock, self.problem.map.rate))

    def start(self, places: Sequence[int], memory: int) -> RunState:
        """The state at time 0, with an agent on each of `places`."""
        idle = (0,) * len(self.node_numbers)
        own = (idle,) * len(places) if self.sight.own else ()
        return RunState(bound_for=tuple(places), due=(0,) * len(places), parked=(), memory=memory, idle=idle, own=own)

    def _ask(self, state: RunState, agent: int, looks: _Looks) -> object:
        map = self.problem.map
        here = state.bound_for[agent]
        now = object.__new__(_RecordingSituation)
        now.__dict__.update(
            problem=self.problem,
            agent=agent,
            node=map.nodes[here],
            neighbours=map.neighbours[here].copy(),
            idleness=_RecordingIdleness(self, SHARED, state.idle, here, looks),
            own_idleness=_RecordingIdleness(self, agent, state.own[agent] if state.own else (), here, looks),
            random=self.draws,
            _looks=looks,
        )
        self.memory.load(state.memory)
        self.calls += 1
        self._last_asked = (agent, map.nodes[here], looks.ticks)
        try:
            return self.memory.call(now)
        except Exception as error:
            self.memory.require_whole()
            self._require_tracked(looks.readings)
            blame(error, self.where())

    def _require_tracked(self, readings: set[Reading]) -> None:
        everywhere = any(whose == SHARED and not self._tracked[node] for whose, node in readings)
        own = any(whose != SHARED for whose, _ in readings)
        needed = Sight(self.sight.everywhere or everywhere, self.sight.own or own)
        if needed != self.sight:
            raise Unseen(needed)

    def decide(self, state: RunState, clock: Ticks, stand_ins: Mapping[Reading, Fraction] | None = None) -> Decision:
        """Ask the agent that is due, unless it has parked. `clock` is the time of `state`, in ticks."""
        agent = state.due.index(0)
        here = state.bound_for[agent]
        if agent in state.parked:
            return Decision(here, None, state.memory)
        looks = _Looks(clock, state.bound_for, stand_ins=stand_ins or {})
        answer = self._ask(state, agent, looks)
        memory = self.memory.saved()
        if looks.readings:
            self._require_tracked(looks.readings)
        try:
            target, dwell = legal_move(self.problem.map, here, answer)
        except PlannerError as fault:
            self.memory.require_whole()
            raise PlannerError(f"your planner made an illegal move {self.where()}: {fault}") from None
        read = frozenset(looks.readings), looks.time is not None, looks.destinations is not None
        return Decision(target, dwell, memory, *read)

    def step(self, state: RunState, clock: Ticks) -> Transition:
        """Raises `Opaque` if the state that follows may not hold all that the planner remembers."""
        decision = self.decide(state, clock)
        self.memory.require_whole()
        return self.advance(state, decision)

    def advance(self, state: RunState, decision: Decision) -> Transition:
        agent = state.due.index(0)
        here = state.bound_for[agent]
        target, dwell = decision.target, decision.dwell
        parked = state.parked
        if dwell is None and agent not in parked:
            parked = tuple(sorted((*parked, agent)))
        stay = self._longest_edge if dwell is None else plain_ticks(dwell * self.problem.map.rate)
        bound_for = list(state.bound_for)
        bound_for[agent] = target
        due = list(state.due)
        due[agent] = stay + self._travel.get((here, target), 0)
        idle = list(state.idle)
        idle[here] = min(idle[here], -stay)
        own = [list(column) for column in state.own]
        if own:
            own[agent][here] = min(own[agent][here], -stay)
        elapsed = min(due)
        after = RunState(
            tuple(bound_for),
            tuple(time - elapsed for time in due),
            parked,
            decision.memory,
            tuple(time + elapsed if tracked else 0 for time, tracked in zip(idle, self._tracked, strict=True)),
            tuple(tuple(time + elapsed for time in column) for column in own),
        )
        leaving = None if target == here else stay
        return Transition(agent, leaving, elapsed, after, decision)
