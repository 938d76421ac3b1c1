"""Whether a schedule, or the lack of one, is a sound answer to Algorithm 2. It needs none of the user's code either."""

from dataclasses import replace

import numpy as np

from impl.algorithms.algorithm2_repeats import State, known_span
from impl.evaluation.evaluate import evaluate
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy, earliest_last_departure
from impl.numeric.exact import number_text
from properties.claim import Case, Outcome, PremiseNotMet, faults
from properties.own_algorithms.inputs import discrete_of
from properties.paper.states import departure_times, states_at

RECURS = "recurs"


def _sure_repeat(log: Strategy) -> tuple[int, int] | None:
    """Two departure times, in ticks, at which every reading of Algorithm 2 finds the same state.

    So every node counts and has been left by then, and neither time is the first or the last that is known.
    """
    nodes, first_rows = np.unique(log.node, return_index=True)
    if len(nodes) < len(log.map.nodes):
        return None
    settled = max(known_span(log)[0], int(log.time[first_rows].max()))
    first_at: dict[State, int] = {}
    for instant in sorted({time for time in departure_times(log) if time > settled})[:-1]:
        (state,) = states_at(log, nodes.tolist(), [instant])
        if first_at.setdefault(state, instant) < instant:
            return first_at[state], instant
    return None


def _breach(case: Case, schedule: Schedule) -> str | None:
    """A `Schedule` is legal and periodic on construction, so those need no check here."""
    step = number_text(case.step)
    if (schedule.map.nodes, schedule.map.edges) != (case.problem.map.nodes, case.problem.map.edges):
        return "the schedule breaks 'the same map': make it with the map that was passed"
    if len(schedule.agents) != case.problem.agents:
        teams = f"it has {len(schedule.agents)} agents, and the strategy {case.problem.agents}"
        return f"the schedule breaks 'the same team': {teams}"
    for number, row in enumerate(schedule, 1):
        if row.time % case.step:
            return f"row {number} breaks 'τ mod D = 0': it leaves at {number_text(row.time)}, and the step is {step}"
    if schedule.period % case.step:
        return (
            f"the schedule breaks 'L mod D = 0': its period is {number_text(schedule.period)}, and the step is {step}"
        )
    return None


def _against_the_strategy(case: Case, log: Strategy, schedule: Schedule) -> Outcome:
    map, objective = case.problem.map, case.problem.objective
    before = evaluate(log, objective, earliest_last_departure(log))
    after = evaluate(replace(schedule, map=map), objective)
    story = "'no dearer': the schedule's cost, against the strategy's"
    outcomes = [Outcome(before.cost, after.cost, story, after.peak_node)]
    for name, deadline in zip(map.nodes, map.deadlines, strict=True):
        if deadline is not None:
            story = "'no later': the idleness of a node with a deadline, against its worst in the strategy"
            outcomes.append(
                Outcome(max(before.worst_idleness[name], deadline), after.worst_idleness[name], story, name)
            )
    return max(outcomes, key=lambda outcome: (outcome.refutes, outcome.ratio))


def judge_schedule(case: Case, schedule: Schedule | None) -> Outcome:
    """Raises `PremiseNotMet` if there is no schedule, and need not be one."""
    log = discrete_of(case)
    if schedule is None:
        repeat = _sure_repeat(log)
        if repeat is None:
            raise PremiseNotMet("no state is sure to repeat, so None is a sound answer")
        begin, end = map(log.text, repeat)
        outcome = faults([f"None breaks 'a repeat is found': the state is the same at {begin} and at {end}"])
    elif breach := _breach(case, schedule):
        outcome = faults([breach])
    else:
        outcome = _against_the_strategy(case, log, schedule)
    return replace(outcome, patrol=schedule, terms={"test": RECURS, "has_output": schedule is not None})
