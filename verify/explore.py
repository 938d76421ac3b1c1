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
_STATES_PER_REPORT = 500
_CACHED_COSTS = 2**16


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
    within: Fraction | None  # The limit on the cost. With None, the worst cost is sought.
    states: int
    stop_at: float  # On the clock of `time.monotonic`.
    watch: Callable[[int, Cost], None]  # It is told the number of states and the worst cost, now and then.


class _QuickestWay(NamedTuple):
    """How a state is reached soonest: when, from which state, and by which outcomes of the planner's draws."""

    clock: Ticks
    before: RunState | None
    script: tuple[int, ...]


class _Undecidable(Exception):
    """The search cannot decide. The message says why."""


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


class _RunSearch:
    """Dijkstra's algorithm over the states of all runs, which keeps the worst cost that it has met."""

    def __init__(self, stepper: Stepper, draws: Scripted, memory: bytes) -> None:
        self.stepper = stepper
        self.draws = draws
        self.first_memory = memory
        self.problem = stepper.problem
        self.reached: dict[RunState, _QuickestWay] = {}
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
        """The step for each outcome of the planner's draws. Each is taken twice, to see that it comes out the same."""
        script: list[int] | None = []
        while script is not None:
            step, taken = self._step(state, script), self.draws.taken
            if (self._step(state, script), self.draws.taken) != (step, taken):
                raise _Undecidable(f"it is not deterministic: asked twice {self.stepper.where()}, it did two things")
            script = self.draws.next_script()
            yield step, tuple(outcome for outcome, _ in taken)

    def _path_to(self, state: RunState) -> list[tuple[RunState, _QuickestWay]]:
        path = [(state, self.reached[state])]
        while (before := path[-1][1].before) is not None:
            path.append((before, self.reached[before]))
        return path[::-1]

    def _start_of(self, state: RunState) -> tuple[str, ...]:
        first, _ = self._path_to(state)[0]
        return tuple(self.problem.map.nodes[node] for node in first.bound_for)

    def _find_starving_cycle(self, state: RunState) -> Exploration | None:
        """A refutation, if the way to this state has a cycle that leaves out a node that counts."""
        (first, _), *later = self._path_to(state)
        all_seeing = Stepper(self.stepper.memory, self.problem, self.draws, Sight())

        def trace(state: RunState) -> Iterator[tuple[Transition, bool]]:
            for _, way in later:
                self.draws.follow(way.script)
                self.stepper.calls += 1
                step = all_seeing.step(state, 0)
                yield step, True  # Any outcome of a draw may come again, so the step is sure to be repeatable.
                state = step.after

        first = all_seeing.start(first.bound_for, self.first_memory)
        for cycle in cycles(self.problem, first, trace(first)):
            result = evaluate(cycle, self.problem.objective)
            if result.cost == math.inf:
                reason = f"it can repeat a cycle for ever that never visits node {result.peak_node!r}"
                return Exploration("refuted", reason, len(self.reached), math.inf, self._start_of(state), cycle)
        return None

    def _replay_to(self, state: RunState, duration: Ticks, last_draws: Iterable[int] = ()) -> Strategy:
        """The same run again, on a fresh planner and by the ordinary loop."""
        self.stepper.memory.load(self.first_memory)
        self.draws.follow(chain(*(way.script for _, way in self._path_to(state)), last_draws))
        planner = self.stepper.memory.planner
        until = Fraction(duration, self.problem.map.rate)
        try:
            return run_online(planner, self.problem, until, 0, self._start_of(state), draws=self.draws, pending=True)
        finally:
            self.stepper.memory.saved()

    def _confirm_worst_run(self, verdict: Literal["proved", "refuted"], reason: str) -> Exploration:
        """The verdict, once a fresh planner has repeated the worst run and the evaluator agrees with its cost."""
        state = self.worst_state
        if state is None:
            return Exploration(verdict, reason, len(self.reached), self.worst)
        *_, (_, last_decision), (_, way) = self._path_to(state)
        log = self._replay_to(state, last_decision.clock)
        instant = Fraction(way.clock, self.problem.map.rate)
        if evaluate(log, self.problem.objective, instant).cost != self.worst:
            raise _Undecidable("it is not deterministic: a fresh one did not repeat the worst run")
        return Exploration(verdict, reason, len(self.reached), self.worst, self._start_of(state), log, instant)

    def confirm_failure(self, fault: PlannerError) -> Exploration:
        """A refutation, once a fresh planner has failed on the same run."""
        assert self.current is not None
        try:
            self._replay_to(
                self.current, self.reached[self.current].clock, [outcome for outcome, _ in self.draws.taken]
            )
        except PlannerError:
            return Exploration("refuted", str(fault), len(self.reached), self.worst, self._start_of(self.current))
        raise _Undecidable(f"it is not deterministic: {fault}, but a fresh one did not")

    def _most_states(self, limits: ExploreLimits) -> int:
        cells = len(self.problem.map.nodes)
        if self.stepper.sight.own:  # Each agent's own idleness is held too.
            cells *= 1 + self.problem.agents
        return min(limits.states, _MOST_CELLS // cells)

    def run(self, starts: Iterable[Sequence[int]], limits: ExploreLimits) -> Exploration:
        cost_of = _cost_function(self.problem)
        most_states = self._most_states(limits)
        tie_breaker = count()
        queue: list[tuple[Ticks, int, RunState]] = []
        for places in starts:
            if len(queue) == most_states:
                raise _Undecidable(f"there are more than {most_states:,} starts: choose one with --start")
            state = self.stepper.start(places, self.first_memory)
            self.reached[state] = _QuickestWay(0, None, ())
            queue.append((0, next(tie_breaker), state))
        starving = None
        suspicious_cost = 0.0  # A starving cycle is looked for each time that the worst cost has doubled.
        for taken in count():
            if not queue:
                break
            clock, _, state = heapq.heappop(queue)
            if clock > self.reached[state].clock:
                continue
            cost = cost_of(state.idle)
            if cost > self.worst:
                self.worst = cost
                self.worst_state = state
                if limits.within is not None and cost > limits.within:
                    reason = f"the shortest run that passes the limit costs {cost_text(cost)}"
                    return self._confirm_worst_run("refuted", reason)
                if not starving and float(cost) > suspicious_cost:
                    suspicious_cost = 2 * float(cost)
                    starving = self._find_starving_cycle(state)
            too_many = len(self.reached) > most_states
            if too_many or time.monotonic() > limits.stop_at:
                if not starving and self.worst_state is not None:
                    starving = self._find_starving_cycle(self.worst_state)
                if starving:
                    return starving
                raise _Undecidable(f"there are more than {most_states:,} states" if too_many else "the time ran out")
            if starving and limits.within is None:  # With a limit, it goes on to the shortest run that passes it.
                return starving
            if taken % _STATES_PER_REPORT == 0:
                limits.watch(len(self.reached), self.worst)
            self.current = state
            for step, script in self._successors(state):
                known = self.reached.get(step.after)
                later = clock + step.elapsed
                if known is None or later < known.clock:
                    self.reached[step.after] = _QuickestWay(later, state, script)
                    heapq.heappush(queue, (later, next(tie_breaker), step.after))
        return self._confirm_worst_run("proved", f"no run ever costs more than {cost_text(self.worst)}")


def _run_search(search: _RunSearch, starts: Iterable[Sequence[int]], limits: ExploreLimits) -> Exploration:
    """Raises `_Undecidable` if the planner turns out to use anything that the search cannot control."""
    generators = shared_generators()

    def progress() -> tuple[int, int]:
        return search.stepper.calls, len(search.reached)

    with stopping_if_stuck(progress, search.stepper.where, DEFAULT_CALL_SECONDS):
        try:
            found = search.run(starts, limits)
        except PlannerError as fault:
            found = search.confirm_failure(fault)
    if shared_generators() != generators:
        raise _Undecidable("it draws from the shared generator of random or numpy.random: use now.random")
    if outside := search.stepper.memory.outside:
        raise _Undecidable(f"it uses the module {min(outside)}, whose answers cannot be foreseen")
    return found


def explore(planner: Planner, problem: Problem, start: Sequence[object] | None, limits: ExploreLimits) -> Exploration:
    """With no `start`, from every placement of the agents. All idleness starts at 0, and the start-up counts."""
    require_support("explore, which bounds a peak,", SUPPORTS, problem.features, "use `bench` for it")
    chosen = None if start is None else [start_nodes(problem.map, problem.agents, 0, start)]
    draws = Scripted()
    sight = Sight(everywhere=False, own=False)
    search = None
    try:
        memory = PlannerMemory(fresh(planner, problem), draws)
        saved = memory.saved()
        with memory.borrowed(saved):
            if not is_online(planner, memory.planner, problem):
                raise InputError("explore takes an online planner. An offline one gives a schedule: `evaluate` that")
            memory.saved()
            while True:
                search = _RunSearch(Stepper(memory, problem, draws, sight), draws, saved)
                starts = chosen or product(range(len(problem.map.nodes)), repeat=problem.agents)
                try:
                    return _run_search(search, starts, limits)
                except Unseen as needed:  # The planner looked at more than the states hold, so start again.
                    sight = needed.args[0]
    except PlannerError as fault:
        return Exploration("unknown" if search else "refuted", str(fault), 0, Fraction(0))
    except (_Undecidable, Opaque, PlannerStuck) as obstacle:
        if search is None:
            return Exploration("unknown", str(obstacle), 0, Fraction(0))
        return Exploration("unknown", str(obstacle), len(search.reached), search.worst)
