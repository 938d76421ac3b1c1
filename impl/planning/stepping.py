"""A run one decision at a time, on states that can be compared, noting all that the planner looks at.

It follows the same rules as `run_online`, which is quicker but keeps no states.
"""

import random
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from impl.model.problem import Problem
from impl.planning.faults import PlannerError, blame
from impl.planning.memory import Opaque, PlannerMemory
from impl.planning.situation import Situation, legal_move, whereabouts
from impl.planning.views import Ticks, plain_ticks

SHARED = -1  # In place of an agent, for the idleness that all see.
Reading = tuple[int, int]  # Whose idleness, and at which node.


class RunState(NamedTuple):
    """Just before a decision. Times are in the map's ticks, counted from now."""

    bound_for: tuple[int, ...]
    due: tuple[Ticks, ...]  # The least is 0, and the first agent that has it decides next.
    parked: tuple[int, ...]  # The agents that will never be asked again.
    memory: bytes
    idle: tuple[Ticks, ...]  # Negative where an agent will stay a while yet.
    own: tuple[tuple[Ticks, ...], ...]  # The same for each agent's own visits, if those are followed.

    def idleness(self, reading: Reading) -> Ticks:
        whose, node = reading
        return self.idle[node] if whose == SHARED else self.own[whose][node]


class Sight(NamedTuple):
    """What states follow, beyond the idleness of the nodes that count. The less that is, the more states are equal."""

    everywhere: bool = True
    own: bool = True


class Unseen(Exception):
    """The planner looked at something that states do not follow. The argument is a `Sight` that would do."""


class Transition(NamedTuple):
    agent: int
    leaving: Ticks | None  # How soon it leaves, unless it stays put.
    elapsed: Ticks  # Until the next decision.
    after: RunState
    readings: frozenset[Reading]
    read_the_clock: bool


class _Idleness(Mapping[str, Fraction]):
    def __init__(
        self, stepper: "Stepper", whose: int, idle: Sequence[Ticks], here: int, readings: set[Reading]
    ) -> None:
        self._stepper, self._whose, self._idle, self._here, self._readings = stepper, whose, idle, here, readings

    def __getitem__(self, name: str) -> Fraction:
        if (node := self._stepper.places[name]) == self._here:
            return Fraction(0)
        self._readings.add((self._whose, node))
        return Fraction(max(self._idle[node], 0) if self._idle else 0, self._stepper.problem.map.rate)

    def __iter__(self) -> Iterator[str]:
        return iter(self._stepper.places)

    def __len__(self) -> int:
        return len(self._stepper.places)

    def __reduce__(self) -> tuple[object, ...]:
        raise Opaque("it keeps a Situation or its idleness: keep the numbers that it needs instead")


class _Watched(Situation):
    @property
    def time(self) -> Fraction:
        self.__dict__["read_the_clock"] = True
        return Fraction(self.__dict__["ticks"], self.problem.map.rate)

    @time.setter
    def time(self, time: Fraction) -> None:  # For `dataclasses.replace`.
        self.__dict__["ticks"] = time * self.problem.map.rate


class Stepper:
    def __init__(self, memory: PlannerMemory, problem: Problem, draws: random.Random, sight: Sight) -> None:
        self.memory, self.problem, self.draws, self.sight = memory, problem, draws, sight
        self.places = {name: node for node, name in enumerate(problem.map.nodes)}
        self._travel = dict(zip(problem.map.edges, problem.map.travel_ticks(problem.map.rate).tolist(), strict=True))
        self._followed = [int(sight.everywhere or weight > 0) for weight in problem.weights]
        self._longest_edge, self.calls, self._asked = max(self._travel.values()), 0, (0, "", 0)

    def where(self) -> str:
        """Of the last decision."""
        agent, node, clock = self._asked
        return whereabouts(agent, node, Fraction(clock, self.problem.map.rate))

    def start(self, places: Sequence[int], memory: bytes) -> RunState:
        fresh = (0,) * len(self.places)
        return RunState(tuple(places), (0,) * len(places), (), memory, fresh, (fresh,) * len(places) * self.sight.own)

    def _ask(self, state: RunState, agent: int, clock: Ticks, readings: set[Reading]) -> tuple[object, bool]:
        """The answer, and whether the clock was read."""
        map, here, now = self.problem.map, state.bound_for[agent], object.__new__(_Watched)
        now.__dict__.update(
            problem=self.problem,
            ticks=clock,
            agent=agent,
            node=map.nodes[here],
            neighbours=map.neighbours[here].copy(),
            idleness=_Idleness(self, SHARED, state.idle, here, readings),
            own_idleness=_Idleness(self, agent, state.own[agent] if state.own else (), here, readings),
            destinations=tuple(map.nodes[node] for node in state.bound_for),
            random=self.draws,
        )
        self.memory.load(state.memory)
        self.calls, self._asked = self.calls + 1, (agent, map.nodes[here], clock)
        try:
            return self.memory.planner(now), "read_the_clock" in now.__dict__
        except Exception as error:
            self.memory.saved()
            self._require_seen(readings)
            blame(error, self.where())

    def _require_seen(self, readings: set[Reading]) -> None:
        everywhere = any(whose == SHARED and not self._followed[node] for whose, node in readings)
        own = any(whose != SHARED for whose, _ in readings)
        if (needed := Sight(self.sight.everywhere or everywhere, self.sight.own or own)) != self.sight:
            raise Unseen(needed)

    def step(self, state: RunState, clock: Ticks) -> Transition:
        agent, readings = state.due.index(0), set[Reading]()
        here, parked, memory, read_the_clock = state.bound_for[agent], state.parked, state.memory, False
        target, dwell = here, None
        if agent not in parked:
            answer, read_the_clock = self._ask(state, agent, clock, readings)
            memory = self.memory.saved()
            self._require_seen(readings)
            try:
                target, dwell = legal_move(self.problem.map, here, answer)
            except PlannerError as fault:
                raise PlannerError(f"your planner made an illegal move {self.where()}: {fault}") from None
            parked = tuple(sorted((*parked, agent))) if dwell is None else parked
        stay = self._longest_edge if dwell is None else plain_ticks(dwell * self.problem.map.rate)
        bound_for, due, idle, own = list(state.bound_for), list(state.due), list(state.idle), [*map(list, state.own)]
        bound_for[agent], due[agent] = target, stay + self._travel.get((here, target), 0)
        for column in (idle, *own[agent : agent + 1]):
            column[here] = min(column[here], -stay)
        elapsed = min(due)
        after = RunState(
            tuple(bound_for),
            tuple(time - elapsed for time in due),
            parked,
            memory,
            tuple((time + elapsed) * followed for time, followed in zip(idle, self._followed, strict=True)),
            tuple(tuple(time + elapsed for time in column) for column in own),
        )
        return Transition(agent, None if target == here else stay, elapsed, after, frozenset(readings), read_the_clock)
