"""What a search has found, done again by a fresh planner in the ordinary loop. Each raises `Opaque` if it is not."""

import math
import random
from fractions import Fraction
from itertools import chain, cycle
from typing import NamedTuple

from impl.evaluation.evaluate import evaluate
from impl.model.strategy import Strategy, earliest_last_departure
from impl.planning.faults import PlannerError
from impl.planning.fresh_runs import Answer, RunFresh, Script
from impl.planning.memory.planner_memory import Opaque
from impl.planning.stepping import RunState, Transition
from verify.explore.decisions import Draws
from verify.explore.search import RunSearch, Starvation

RANDOM_RUNS = 4
_STOPS = 1000  # A random run, and a cycle's repeats, have at least about so many.
_MOST_STOPS = 50_000
_LEAST_REPEATS = 3


class WorstRun(NamedTuple):
    script: Script
    log: Strategy
    instant: Fraction


def _differs(what: str) -> Opaque:
    return Opaque(
        f"it is not deterministic, or remembers more than can be seen: a fresh one {what}. The order within a set is "
        "a usual cause, which `sorted` mends"
    )


def _names(search: RunSearch, state: RunState) -> tuple[str, ...]:
    return tuple(search.problem.map.nodes[node] for node in state.bound_for)


def _script_to(search: RunSearch, state: RunState, last_draws: Draws) -> Script:
    """The run that ends with the decision in this state."""
    path = search.path_to(state)
    draws = tuple(chain(*(way.draws for _, way in path), last_draws))
    return Script(_names(search, path[0][0]), Fraction(path[-1][1].clock, search.problem.map.rate), draws)


def confirm_worst_run(search: RunSearch, run_fresh: RunFresh) -> WorstRun | None:
    """The evaluator must agree with its cost. There is none if nothing ever costs anything."""
    cost, state = search.worst
    if state is None:
        return None
    way = search.reached[state]
    assert way.before is not None
    script = _script_to(search, way.before, way.draws)
    instant = Fraction(way.clock, search.problem.map.rate)
    run = run_fresh(script)
    if run.log is None:
        raise _differs(f"failed, since {run.fault}")
    is_long_enough = instant <= earliest_last_departure(run.log)
    if not is_long_enough or evaluate(run.log, search.problem.objective, instant).cost != cost:
        raise _differs("did not repeat the worst run")
    return WorstRun(script, run.log, instant)


def confirm_failure(search: RunSearch, run_fresh: RunFresh, fault: PlannerError) -> tuple[Script, str]:
    """The run in which the planner raised or made an illegal move, and how the fresh one did."""
    assert search.current is not None
    script = _script_to(search, search.current, tuple(outcome for outcome, _ in search.draws.taken))
    if (again := run_fresh(script).fault) is None:
        raise _differs(f"did not fail, though {fault}")
    return script, again


def _answers(before: RunState, steps: list[tuple[Transition, Draws]]) -> list[Answer]:
    """A parked agent is not asked."""
    states = [before, *(step.after for step, _ in steps)]
    asked = (
        (step, draws) for (step, draws), state in zip(steps, states, strict=False) if step.agent not in state.parked
    )
    return [Answer(draws, step.decision.target, step.decision.dwell) for step, draws in asked]


def confirm_starvation(search: RunSearch, run_fresh: RunFresh, starvation: Starvation) -> Script:
    """The fresh planner must go round the cycle many times. The second half of its run lies wholly in the cycle."""
    start, steps, (begin, end, schedule), _ = starvation
    before = _answers(start, steps[:begin])
    repeated = _answers(start, steps[:end])[len(before) :]
    lead_in = Fraction(sum(step.elapsed for step, _ in steps[:begin]), search.problem.map.rate)
    repeats = max(_STOPS // (end - begin), _LEAST_REPEATS)
    draws, repeated_draws = (tuple(chain(*(answer.draws for answer in each))) for each in (before, repeated))
    script = Script(_names(search, start), 2 * lead_in + repeats * schedule.period, draws, repeated_draws)
    run = run_fresh(script)
    expected = zip(run.answers, chain(before, cycle(repeated)), strict=False)
    if run.fault or len(run.answers) < len(before) + len(repeated) or any(one != other for one, other in expected):
        raise _differs("did not keep to a cycle that starves a node")
    return script


def confirm_random_runs(search: RunSearch, run_fresh: RunFresh) -> None:
    """Each must stay among the states that were reached, and outlast the longest way to any of them."""
    map, agents = search.problem.map, search.problem.agents
    latest = Fraction(max(way.clock for way in search.reached.values()), map.rate)
    per_stop = map.mean_edge / agents
    duration = Fraction(math.ceil(min(max(2 * latest, _STOPS * per_stop), _MOST_STOPS * per_stop) * map.rate), map.rate)
    starts = [state for state, way in search.reached.items() if way.before is None]
    steps: dict[tuple[RunState, Draws], Transition] = {}

    def step_from(state: RunState, draws: Draws) -> Transition:
        if (state, draws) not in steps:
            steps[state, draws] = search.stepper.advance(state, search.decider.decide(state, 0, draws))
        return steps[state, draws]

    for seed in range(RANDOM_RUNS):
        state = random.Random(seed).choice(starts)
        run = run_fresh(Script(_names(search, state), duration, seed=seed))
        if run.fault:
            raise _differs(f"failed, since {run.fault}")
        for answer in run.answers:
            while state.due.index(0) in state.parked and len(state.parked) < agents:
                state = step_from(state, ()).after
            step = step_from(state, answer.draws)
            state = step.after
            if (step.decision.target, step.decision.dwell) != (
                answer.target,
                answer.dwell,
            ) or state not in search.reached:
                raise _differs("left the states that were explored")
