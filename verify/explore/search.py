"""Dijkstra's algorithm over the states of all runs.

Two runs are merged when they agree on all that the planner can remember or has ever been seen to look at, and on the
idleness of the nodes that count. States are taken in order of time, so the first run that passes a limit is the
shortest.
"""

import heapq
import math
import time
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import count, product
from typing import NamedTuple

from impl.evaluation.evaluate import evaluate
from impl.model.problem import Problem
from impl.numeric.costs import Cost
from impl.numeric.exact import common_rate
from impl.planning.cycles import Cycle, cycles
from impl.planning.draws import Scripted
from impl.planning.stepping import RunState, Sight, Stepper, Transition
from impl.planning.views import Ticks
from verify.explore.decisions import Decider, Draws

_MOST_CELLS = 100_000_000  # Numbers in all states together, which is about a gigabyte.
_STATES_PER_REPORT = 500
_CACHED_COSTS = 2**16


class ExploreLimits(NamedTuple):
    within: Fraction | None  # The limit on the cost. With None, the worst cost is sought.
    states: int
    stop_at: float  # On the clock of `time.monotonic`.
    watch: Callable[[int, Cost], None]  # It is told the number of states and the worst cost, now and then.


class Way(NamedTuple):
    """How a state is reached soonest: when, from which state, and by which outcomes of the planner's draws."""

    clock: Ticks
    before: RunState | None
    draws: Draws


class Starvation(NamedTuple):
    """A run that ends in a cycle which leaves out a node that counts."""

    start: RunState
    steps: list[tuple[Transition, Draws]]
    cycle: Cycle
    node: str | None


class OutOfRoom(Exception):
    """The search has passed a limit on its states or its time. The message says which."""


def _cost_function(problem: Problem) -> Callable[[tuple[Ticks, ...]], Cost]:
    """From the nodes' idleness in ticks to its cost. A maximum or a plain sum is worked out on whole numbers."""
    rate, objective = problem.map.rate, problem.objective
    scale = common_rate(problem.weights)
    weights = [int(weight * scale) for weight in problem.weights]

    @lru_cache(maxsize=_CACHED_COSTS)
    def cost(idle: tuple[Ticks, ...]) -> Cost:
        if objective.power not in (None, 1):
            return objective.value(problem.map, [Fraction(max(ticks, 0), rate) for ticks in idle])
        terms = [0, *(weight * ticks for weight, ticks in zip(weights, idle, strict=True) if ticks > 0)]
        return Fraction(sum(terms) if objective.power else max(terms), rate * scale)

    return cost


class RunSearch:
    """Whenever it ends or raises, it has the worst cost so far, and any cycle that was seen to starve a node."""

    def __init__(self, stepper: Stepper, draws: Scripted, memory: int, limits: ExploreLimits) -> None:
        self.stepper = stepper
        self.draws = draws
        self.limits = limits
        self.decider = Decider(stepper, draws, self._check_time)
        self.first_memory = memory
        self.problem = stepper.problem
        self.reached: dict[RunState, Way] = {}
        self.worst: tuple[Cost, RunState | None] = Fraction(0), None
        self.starvation: Starvation | None = None
        self.current: RunState | None = None

    def _check_time(self) -> None:
        if time.monotonic() > self.limits.stop_at:
            raise OutOfRoom("the time ran out")

    def path_to(self, state: RunState) -> list[tuple[RunState, Way]]:
        path = [(state, self.reached[state])]
        while (before := path[-1][1].before) is not None:
            path.append((before, self.reached[before]))
        return path[::-1]

    def look_for_starvation(self, state: RunState) -> None:
        """On the way to this state. Any outcome of a draw may come again, so every step is sure to be repeatable."""
        (first, _), *later = self.path_to(state)
        all_seeing = Stepper(self.stepper.memory, self.problem, self.draws, Sight())
        first = all_seeing.start(first.bound_for, self.first_memory)
        steps: list[tuple[Transition, Draws]] = []

        def trace(state: RunState) -> Iterator[tuple[Transition, bool]]:
            for _, way in later:
                self.draws.follow(way.draws)
                self.stepper.calls += 1
                step = all_seeing.step(state, 0)
                steps.append((step, way.draws))
                yield step, True
                state = step.after

        for cycle in cycles(all_seeing, first, trace(first), lambda index: self.draws.follow(steps[index][1])):
            result = evaluate(cycle.schedule, self.problem.objective)
            if result.cost == math.inf:
                self.starvation = Starvation(first, steps, cycle, result.peak_node)
                return

    def _most_states(self) -> int:
        nodes, agents = len(self.problem.map.nodes), self.problem.agents
        cells = nodes + 2 * agents + (nodes * agents if self.stepper.sight.own else 0)
        return min(self.limits.states, _MOST_CELLS // cells)

    def _add_starts(self, start: Sequence[int] | None) -> None:
        nodes, agents = len(self.problem.map.nodes), self.problem.agents
        if start is None and nodes**agents > self._most_states():
            raise OutOfRoom(f"there are more than {self._most_states():,} starts: choose one with --start")
        for places in [start] if start else product(range(nodes), repeat=agents):
            self._check_time()
            self.reached[self.stepper.start(places, self.first_memory)] = Way(0, None, ())

    def run(self, start: Sequence[int] | None) -> None:
        """Until no state is left, or one passes the limit. With no limit, a cycle that starves a node ends it too."""
        self._add_starts(start)
        cost_of = _cost_function(self.problem)
        within = self.limits.within
        most_states = self._most_states()
        tie_breaker = count()
        queue: list[tuple[Ticks, int, RunState]] = [(0, next(tie_breaker), state) for state in self.reached]
        suspicious_cost = 0.0  # A starving cycle is looked for each time that the worst cost has doubled.
        for taken in count():
            if not queue:
                return
            clock, _, state = heapq.heappop(queue)
            if clock > self.reached[state].clock:
                continue
            cost = cost_of(state.idle)
            if cost > self.worst[0]:
                self.worst = cost, state
                if within is not None and cost > within:
                    return
                if not self.starvation and float(cost) > suspicious_cost:
                    suspicious_cost = 2 * float(cost)
                    self.look_for_starvation(state)
            if self.starvation and within is None:
                return
            if len(self.reached) > most_states:
                raise OutOfRoom(f"there are more than {most_states:,} states")
            self._check_time()
            if taken % _STATES_PER_REPORT == 0:
                self.limits.watch(len(self.reached), self.worst[0])
                if taken:  # By then a generator that has no seed has been drawn from, and can be named.
                    self.stepper.memory.require_no_other_chance()
            self.current = state
            for decision, draws in self.decider.choices(state, clock).items():
                step = self.stepper.advance(state, decision)
                known = self.reached.get(step.after)
                later = clock + step.elapsed
                if known is None or later < known.clock:
                    self.reached[step.after] = Way(later, state, draws)
                    heapq.heappush(queue, (later, next(tie_breaker), step.after))
