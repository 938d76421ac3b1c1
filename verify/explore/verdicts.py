"""From a planner to a verdict: search its runs, confirm what was found, and say what that rests on."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal

from impl.errors import InputError
from impl.model.features import PAPER_FEATURES, require_support
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.costs import Cost, cost_text
from impl.planning.draws import Scripted
from impl.planning.faults import DEFAULT_CALL_SECONDS, PlannerError, PlannerStuck, stopping_if_stuck
from impl.planning.fresh_runs import CAN_FORK, RunFresh, Script, fresh_runs
from impl.planning.making import Planner, fresh, is_online
from impl.planning.memory.chance import ChanceWatch
from impl.planning.memory.planner_memory import Opaque, PlannerMemory
from impl.planning.running import start_nodes
from impl.planning.stepping import Sight, Stepper, Unseen
from verify.explore import confirming
from verify.explore.search import ExploreLimits, OutOfRoom, RunSearch

SUPPORTS = PAPER_FEATURES

MOST_STATES = 1_000_000


@dataclass(frozen=True)
class Exploration:
    """If `proved`, no run ever costs more than `worst_cost`, and `run` reaches that just before `instant`.

    If `refuted`, `run` passes the limit there, or is a cycle that starves a node; there is none if the planner failed.
    If `unknown`, `worst_cost` is the worst so far. `script` makes a fresh planner do the same again.
    """

    verdict: Literal["proved", "refuted", "unknown"]
    reason: str
    states: int
    worst_cost: Cost
    start: tuple[str, ...] | None = None
    run: Strategy | Schedule | None = None
    instant: Fraction | None = None
    assumes: tuple[str, ...] = field(default=(), kw_only=True)
    interrupted: bool = field(default=False, kw_only=True, repr=False)
    script: Script | None = field(default=None, kw_only=True, repr=False)


def _assumptions(memory: PlannerMemory) -> tuple[str, ...]:
    """What a verdict about all time rests on, beyond what was checked."""
    libraries = ", ".join(["Python's standard library", *memory.libraries])
    assumes = [
        "Its decisions do not depend on the order within a set, or on the hash, id, identity or exact type of a value",
        f"What it calls in {libraries} answers from its arguments alone",
        "It always starts with the same memory: nothing varies that it read while it was loaded or made",
    ]
    if not CAN_FORK:
        assumes.append("Its memory was put back exactly for the runs that confirm this, since this system cannot fork")
    return tuple(assumes)


def _with_worst_run(search: RunSearch, run_fresh: RunFresh, found: Exploration) -> Exploration:
    if worst := confirming.confirm_worst_run(search, run_fresh):
        return replace(found, start=worst.script.start, run=worst.log, instant=worst.instant, script=worst.script)
    return found


def _conclude(search: RunSearch, run_fresh: RunFresh, unfinished: str | None) -> Exploration:
    """`unfinished` says why the search stopped short, if it did."""
    (cost, state), within, states = search.worst, search.limits.within, len(search.reached)
    if within is not None and cost > within:
        reason = f"the shortest run that passes the limit costs {cost_text(cost)}"
        return _with_worst_run(search, run_fresh, Exploration("refuted", reason, states, cost))
    if unfinished and state and not search.starvation:
        search.look_for_starvation(state)
    assumes = _assumptions(search.stepper.memory)
    if starvation := search.starvation:
        script = confirming.confirm_starvation(search, run_fresh, starvation)
        reason = f"it can repeat a cycle for ever that never visits node {starvation.node!r}"
        if any(draws for _, draws in starvation.steps[starvation.cycle.begin : starvation.cycle.end]):
            reason += ", if its draws keep falling the same way"
        schedule = starvation.cycle.schedule
        return Exploration("refuted", reason, states, math.inf, script.start, schedule, assumes=assumes, script=script)
    if unfinished:
        return _with_worst_run(search, run_fresh, Exploration("unknown", unfinished, states, cost))
    confirming.confirm_random_runs(search, run_fresh)
    reason = f"no run ever costs more than {cost_text(cost)}"
    return _with_worst_run(search, run_fresh, Exploration("proved", reason, states, cost, assumes=assumes))


def _search_and_conclude(search: RunSearch, run_fresh: RunFresh, start: Sequence[int] | None) -> Exploration:
    unfinished = None
    interrupted = False
    try:
        with stopping_if_stuck(
            lambda: (search.stepper.calls, len(search.reached)), search.stepper.where, DEFAULT_CALL_SECONDS
        ):
            search.run(start)
    except PlannerError as fault:
        script, reason = confirming.confirm_failure(search, run_fresh, fault)
        return Exploration("refuted", reason, len(search.reached), search.worst[0], script.start, script=script)
    except OutOfRoom as limit:
        growth = search.stepper.memory.growth()
        unfinished = f"{limit}. {growth}" if growth else str(limit)
    except KeyboardInterrupt:
        unfinished, interrupted = "it was interrupted", True
    search.stepper.memory.require_no_other_chance()
    return replace(_conclude(search, run_fresh, unfinished), interrupted=interrupted)


def _explore_made(
    memory: PlannerMemory,
    draws: Scripted,
    problem: Problem,
    start: Sequence[int] | None,
    limits: ExploreLimits,
    run_fresh: RunFresh,
) -> Exploration:
    first_memory = memory.saved()
    sight = Sight(everywhere=False, own=False)
    while True:
        search = RunSearch(Stepper(memory, problem, draws, sight), draws, first_memory, limits)
        try:
            memory.require_whole()
            found = _search_and_conclude(search, run_fresh, start)
            memory.require_no_other_chance()
            return found
        except Unseen as needed:  # The planner looked at more than the states hold, so start again.
            sight = needed.args[0]
        except (Opaque, PlannerStuck, PlannerError) as obstacle:
            reason = memory.obstacle or memory.chance.complaint() or str(obstacle)
            return Exploration("unknown", reason, len(search.reached), search.worst[0])


def explore(planner: Planner, problem: Problem, start: Sequence[object] | None, limits: ExploreLimits) -> Exploration:
    """With no `start`, from every placement of the agents. All idleness starts at 0, and the start-up counts."""
    require_support("explore, which bounds a peak,", SUPPORTS, problem.features, "use `bench` for it")
    chosen = None if start is None else start_nodes(problem.map, problem.agents, 0, start)
    chance = ChanceWatch()
    as_given = PlannerMemory(planner, chance=chance)
    with fresh_runs(planner, problem) as run_fresh, as_given.put_back_afterwards():
        try:
            with as_given.put_back_afterwards():
                if not is_online(planner, fresh(planner, problem, copy=False), problem):
                    raise InputError(
                        "explore takes an online planner. An offline one gives a schedule: `evaluate` that"
                    )
            with chance.seeing_unseeded_generators():
                draws = Scripted()
                memory = PlannerMemory(fresh(planner, problem, copy=False), draws, chance=chance)
                memory.protect(problem)
                return _explore_made(memory, draws, problem, chosen, limits, run_fresh)
        except PlannerError as fault:  # While it was being made.
            script = Script(problem.map.nodes[:1] * problem.agents, Fraction(0))
            with suppress(PlannerStuck):
                if run_fresh(script).fault:
                    return Exploration("refuted", str(fault), 0, Fraction(0), script=script)
            return Exploration("unknown", f"{fault}, but a fresh one did not", 0, Fraction(0))
        except PlannerStuck as stuck:
            return Exploration("unknown", str(stuck), 0, Fraction(0))
