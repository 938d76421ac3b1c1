"""Every run of an online planner: from every start, and with every outcome of each draw.

Two runs are merged when they agree on all that the planner can remember or has ever been seen to look at, and on the
idleness of the nodes that count. States are taken in order of time, so the first run that passes a limit is the
shortest.
"""

import heapq
import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import chain, count, product
from typing import Literal, NamedTuple

from impl.errors import InputError
from impl.evaluation.evaluate import evaluate
from impl.model.features import PAPER_FEATURES, require_support
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.costs import Cost, cost_text
from impl.numeric.exact import common_rate
from impl.planning.cycles import cycles
from impl.planning.draws import Scripted
from impl.planning.faults import DEFAULT_CALL_SECONDS, PlannerError, PlannerStuck, stopping_if_stuck
from impl.planning.making import Planner, fresh, is_online
from impl.planning.memory import Opaque, PlannerMemory, shared_generators
from impl.planning.running import run_online, start_nodes
from impl.planning.stepping import RunState, Sight, Stepper, Transition, Unseen
from impl.planning.views import Ticks

SUPPORTS = PAPER_FEATURES

MOST_STATES = 1_000_000
_MOST_CELLS = 100_000_000  # Idleness values in all states together, which is about a gigabyte.
_REPORT_EVERY = 500  # States.


@dataclass(frozen=True)
class Exploration:
    """If `proved`, no run ever costs more than `worst_cost`, and `run` reaches that just before `instant`.

    If `refuted`, `run` passes the limit there, or is a cycle that starves a node; there is none if the planner failed.
    If `unknown`, `worst_cost` is the worst so far.
    """

    verdict: Literal["proved", "refuted", "unknown"]
    reason: str
    states: int
    worst_cost: Cost
    start: tuple[str, ...] | None = None
    run: Strategy | Schedule | None = None
    instant: Fraction | None = None


class ExploreLimits(NamedTuple):
    within: Fraction | None
    states: int
    stop_at: float
    watch: Callable[[int, Cost], None]


class _Arrival(NamedTuple):
    """The quickest way to a state."""

    clock: Ticks
    before: RunState | None
    script: tuple[int, ...]


class _Undecidable(Exception):
    pass


def _costing(problem: Problem) -> Callable[[tuple[Ticks, ...]], Cost]:
    rate, objective, scale = problem.map.rate, problem.objective, common_rate(problem.weights)
    weights = [int(weight * scale) for weight in problem.weights]

    @lru_cache(maxsize=2**16)
    def cost(idle: tuple[Ticks, ...]) -> Cost:
        if objective.power not in (None, 1):
            return objective.value(problem.map, [Fraction(max(ticks, 0), rate) for ticks in idle])
        terms = [0, *(weight * ticks for weight, ticks in zip(weights, idle, strict=True) if ticks > 0)]
        return Fraction(sum(terms) if objective.power else max(terms), rate * scale)

    return cost


class _Search:
    def __init__(self, stepper: Stepper, draws: Scripted, memory: bytes) -> None:
        self.stepper, self.draws, self.first_memory, self.problem = stepper, draws, memory, stepper.problem
        self.reached: dict[RunState, _Arrival] = {}
        self.worst: Cost = Fraction(0)
        self.worst_state: RunState | None = None
        self.current: RunState | None = None

    def _step(self, state: RunState, script: Sequence[int]) -> Transition:
        self.draws.follow(script)
        try:
            step = self.stepper.step(state, self.reached[state].clock)
        except PlannerError:
            if not self.draws.endless:
                raise
        if self.draws.endless or step.read_the_clock:
            raise _Undecidable(self.draws.endless or "it reads now.time, so no two moments are alike")
        return step

    def _successors(self, state: RunState) -> Iterator[tuple[Transition, tuple[int, ...]]]:
        script: list[int] | None = []
        while script is not None:
            step, taken = self._step(state, script), self.draws.taken
            if (self._step(state, script), self.draws.taken) != (step, taken):
                raise _Undecidable(f"it is not deterministic: asked twice {self.stepper.where()}, it did two things")
            script = self.draws.next_script()
            yield step, tuple(outcome for outcome, _ in taken)

    def _path(self, state: RunState) -> list[tuple[RunState, _Arrival]]:
        path = [(state, self.reached[state])]
        while (before := path[-1][1].before) is not None:
            path.append((before, self.reached[before]))
        return path[::-1]

    def _start_of(self, state: RunState) -> tuple[str, ...]:
        return tuple(self.problem.map.nodes[node] for node in self._path(state)[0][0].bound_for)

    def _starving(self, state: RunState) -> Exploration | None:
        """A cycle on the way to this state that leaves out a node that counts. Its draws may all come again."""
        (first, _), *later = self._path(state)
        wide = Stepper(self.stepper.memory, self.problem, self.draws, Sight())

        def trace(state: RunState) -> Iterator[tuple[Transition, bool]]:
            for _, arrival in later:
                self.draws.follow(arrival.script)
                self.stepper.calls += 1
                yield (step := wide.step(state, 0)), True
                state = step.after

        first = wide.start(first.bound_for, self.first_memory)
        for cycle in cycles(self.problem, first, trace(first)):
            if (result := evaluate(cycle, self.problem.objective)).cost == math.inf:
                reason = f"it can repeat a cycle for ever that never visits node {result.peak_node!r}"
                return Exploration("refuted", reason, len(self.reached), math.inf, self._start_of(state), cycle)
        return None

    def _run_to(self, state: RunState, duration: Ticks, last_draws: Iterable[int] = ()) -> Strategy:
        """The same run again, on a fresh planner and by the ordinary loop."""
        self.stepper.memory.load(self.first_memory)
        self.draws.follow(chain(*(arrival.script for _, arrival in self._path(state)), last_draws))
        planner, seconds = self.stepper.memory.planner, Fraction(duration, self.problem.map.rate)
        try:
            return run_online(planner, self.problem, seconds, 0, self._start_of(state), draws=self.draws, pending=True)
        finally:
            self.stepper.memory.saved()

    def _confirmed(self, verdict: Literal["proved", "refuted"], reason: str) -> Exploration:
        if (state := self.worst_state) is None:
            return Exploration(verdict, reason, len(self.reached), self.worst)
        *_, (_, last_decision), (_, arrival) = self._path(state)
        log, instant = self._run_to(state, last_decision.clock), Fraction(arrival.clock, self.problem.map.rate)
        if evaluate(log, self.problem.objective, instant).cost != self.worst:
            raise _Undecidable("it is not deterministic: a fresh one did not repeat the worst run")
        return Exploration(verdict, reason, len(self.reached), self.worst, self._start_of(state), log, instant)

    def failed(self, fault: PlannerError) -> Exploration:
        assert self.current is not None
        try:
            self._run_to(self.current, self.reached[self.current].clock, [outcome for outcome, _ in self.draws.taken])
        except PlannerError:
            return Exploration("refuted", str(fault), len(self.reached), self.worst, self._start_of(self.current))
        raise _Undecidable(f"it is not deterministic: {fault}, but a fresh one did not")

    def run(self, starts: Iterable[Sequence[int]], limits: ExploreLimits) -> Exploration:
        order, cost_of, suspicious, starving = count(), _costing(self.problem), 0.0, None
        queue: list[tuple[Ticks, int, RunState]] = []
        cells = len(self.problem.map.nodes) * (1 + self.problem.agents * self.stepper.sight.own)
        most_states = min(limits.states, _MOST_CELLS // cells)
        for places in starts:
            if len(queue) == most_states:
                raise _Undecidable(f"there are more than {most_states:,} starts: choose one with --start")
            self.reached[state := self.stepper.start(places, self.first_memory)] = _Arrival(0, None, ())
            queue.append((0, next(order), state))
        for taken in count():
            if not queue:
                return self._confirmed("proved", f"no run ever costs more than {cost_text(self.worst)}")
            clock, _, state = heapq.heappop(queue)
            if clock > self.reached[state].clock:
                continue
            if (cost := cost_of(state.idle)) > self.worst:
                self.worst, self.worst_state = cost, state
                if limits.within is not None and cost > limits.within:
                    return self._confirmed("refuted", f"the shortest run that passes the limit costs {cost_text(cost)}")
                if not starving and float(cost) > suspicious:  # Each time that the worst cost has doubled.
                    suspicious, starving = 2 * float(cost), self._starving(state)
            over = len(self.reached) > most_states or time.monotonic() > limits.stop_at
            if over and not starving and self.worst_state is not None:
                starving = self._starving(self.worst_state)
            if starving and (over or limits.within is None):
                return starving
            if over:
                many = len(self.reached) > most_states
                raise _Undecidable(f"there are more than {most_states:,} states" if many else "the time ran out")
            if taken % _REPORT_EVERY == 0:
                limits.watch(len(self.reached), self.worst)
            self.current = state
            for step, script in self._successors(state):
                known, later = self.reached.get(step.after), clock + step.elapsed
                if known is None or later < known.clock:
                    self.reached[step.after] = _Arrival(later, state, script)
                    heapq.heappush(queue, (later, next(order), step.after))
        raise AssertionError


def _searched(search: _Search, starts: Iterable[Sequence[int]], limits: ExploreLimits) -> Exploration:
    generators = shared_generators()
    with stopping_if_stuck(
        lambda: (search.stepper.calls, len(search.reached)), search.stepper.where, DEFAULT_CALL_SECONDS
    ):
        try:
            found = search.run(starts, limits)
        except PlannerError as fault:
            found = search.failed(fault)
    if shared_generators() != generators:
        raise _Undecidable("it draws from the shared generator of random or numpy.random: use now.random")
    if outside := search.stepper.memory.outside:
        raise _Undecidable(f"it uses the module {min(outside)}, whose answers cannot be foreseen")
    return found


def explore(planner: Planner, problem: Problem, start: Sequence[object] | None, limits: ExploreLimits) -> Exploration:
    """With no `start`, from every placement of the agents. All idleness starts at 0, and the start-up counts."""
    require_support("explore, which bounds a peak,", SUPPORTS, problem.features, "use `bench` for it")
    chosen = None if start is None else [start_nodes(problem.map, problem.agents, 0, start)]
    draws, sight, search = Scripted(), Sight(everywhere=False, own=False), None
    try:
        memory = PlannerMemory(fresh(planner, problem), draws)
        with memory.borrowed(saved := memory.saved()):
            if not is_online(planner, memory.planner, problem):
                raise InputError("explore takes an online planner. An offline one gives a schedule: `evaluate` that")
            memory.saved()
            while True:
                search = _Search(Stepper(memory, problem, draws, sight), draws, saved)
                starts = chosen or product(range(len(problem.map.nodes)), repeat=problem.agents)
                try:
                    return _searched(search, starts, limits)
                except Unseen as needed:
                    sight = needed.args[0]
    except PlannerError as fault:
        return Exploration("unknown" if search else "refuted", str(fault), 0, Fraction(0))
    except (_Undecidable, Opaque, PlannerStuck) as obstacle:
        states, worst = (len(search.reached), search.worst) if search else (0, Fraction(0))
        return Exploration("unknown", str(obstacle), states, worst)
