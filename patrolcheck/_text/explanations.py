"""A counterexample as tables that can be checked with a pencil."""

from fractions import Fraction
from itertools import islice

from impl.evaluation.evaluate import evaluate
from impl.evaluation.idleness import strategy_gaps
from impl.model.maps import Map
from impl.model.problem import Problem
from impl.model.schedule import Schedule, unroll
from impl.model.strategy import Strategy
from patrolcheck._text.display import Summary, markdown_table, words
from properties.claim import Case, Counterexample, Outcome
from properties.own_algorithms.discretizing import DISCRETIZES, counterparts, read_rows
from properties.own_algorithms.inputs import discrete_of, original_of
from properties.own_algorithms.recurring import RECURS

_MOST_ROWS = 60


def problem_of(counterexample: Counterexample) -> Problem:
    """The problem that the case poses. A bare map has no team, so it gets one agent as a placeholder."""
    value = counterexample.value
    if isinstance(value, Problem):
        return value
    if isinstance(value, Case):
        return value.problem
    if isinstance(value, Map):
        return Problem(value, 1)
    return Problem(value.map, len(value.agents))


def patrol_of(counterexample: Counterexample) -> Strategy | Schedule | None:
    """The original strategy, or what the planner did."""
    value = counterexample.value
    if isinstance(value, Case):
        return value.schedule
    return value if isinstance(value, Schedule | Strategy) else counterexample.outcome.patrol


def _rows(patrol: Strategy | Schedule) -> list[Summary]:
    rows = [row._asdict() for row in islice(patrol, _MOST_ROWS)]
    if isinstance(patrol, Schedule):
        for agent, node in patrol.parked.items():
            rows.append({"time": "never", "node": patrol.map.nodes[node], "agent": patrol.agents[agent]})
    return rows


def _algorithm1_tables(case: Case, instant: Fraction | None) -> Summary:
    """The paper's quantities for this case and, up to `instant`, each step of Algorithm 1."""
    run = case.run
    schedule = case.schedule
    rows = zip(run.original, run.strategy, run.lags, run.max_lags, strict=True)
    table = [
        {
            "row": number,
            "agent": old.agent,
            "node": old.node,
            "r": old.dwell,
            "t": old.time,
            "d": lag,
            "d̄": max_lag,
            "new arrival": new.time - new.dwell,
            "τ": new.time,
        }
        for number, (old, new, lag, max_lag) in enumerate(rows, 1)
        if instant is None or new.time - new.dwell <= instant
    ]
    summary: Summary = {
        "step D": case.step,
        "shortest edge w̲": schedule.map.min_edge,
        "least idleness I̲": strategy_gaps(unroll(schedule, 3 * schedule.period), 3 * schedule.period).least,
        "original cost J": evaluate(schedule, case.problem.objective).cost,
    }
    if instant is not None:
        idleness = strategy_gaps(run.strategy.refined(instant)).idleness_before(instant)
        summary["Algorithm 1, up to the instant"] = table[:_MOST_ROWS]
        summary["idleness just before the instant"] = [
            {
                "node": name,
                "last left": instant - idle if idle else "occupied",
                "idleness": idle,
            }
            for name, idle in zip(schedule.map.nodes, idleness, strict=True)
        ]
    return summary


def is_about_own_algorithm(counterexample: Counterexample) -> bool:
    return counterexample.claim in (DISCRETIZES, RECURS) and isinstance(counterexample.value, Case)


def input_of(case: Case, claim: str) -> Strategy:
    """What a user's own algorithm was given."""
    return original_of(case) if claim == DISCRETIZES else discrete_of(case)


def _own_algorithm_tables(case: Case, claim: str, outcome: Outcome) -> Summary:
    given = input_of(case, claim)
    summary: Summary = {"step D": case.step}
    if outcome.terms.get("test") != DISCRETIZES:
        summary["what it was given"] = _rows(given)
        if isinstance(outcome.patrol, Schedule):
            summary |= _patrol_tables("your schedule", outcome.patrol)
        return summary
    pairs = zip(given, counterparts(given, read_rows(outcome.terms["rows"])), strict=True)
    table = [
        {"row": number, "agent": old.agent, "node": old.node, "r": old.dwell, "t": old.time}
        | ({"ρ": new.dwell, "τ": new.time, "d": new.time - old.time} if new else {})
        for number, (old, new) in enumerate(pairs, 1)
    ]
    last = outcome.terms.get("row", _MOST_ROWS)
    return summary | {"your rows, beside those given": table[max(last - _MOST_ROWS, 0) : last]}


def _patrol_tables(name: str, patrol: Strategy | Schedule) -> Summary:
    if not isinstance(patrol, Schedule):
        return {name: _rows(patrol)}
    pairs = zip(patrol.agents, patrol.handover, strict=True)
    handover = ", ".join(f"{agent} → {patrol.agents[walk]}" for agent, walk in pairs)
    return {f"{name} repeats": f"every {words(patrol.period)}, with the handover {handover}", name: _rows(patrol)}


def explanation(counterexample: Counterexample) -> Summary:
    outcome = counterexample.outcome
    problem = problem_of(counterexample)
    patrol = patrol_of(counterexample)
    map = problem.map
    summary: Summary = {
        "claim": counterexample.claim,
        "statement": counterexample.statement or None,
        "finding": outcome.story or None,
        "promised at most": outcome.promised,
        "observed": outcome.observed,
        "node": outcome.node,
        "just before": outcome.instant,
    }
    if not isinstance(counterexample.value, Map):
        summary |= {"objective": str(problem.objective), "agents": problem.agents}
    summary["edges"] = [
        {"from": map.nodes[u], "to": map.nodes[v], "travel time": time} for (u, v), time in map.edges.items()
    ]
    if map.has_deadlines or set(map.importance) != {1}:
        nodes = zip(map.nodes, map.importance, map.deadlines, strict=True)
        summary["nodes"] = [dict(zip(("node", "importance", "deadline"), node, strict=True)) for node in nodes]
    for name, each in (("the patrol", patrol), ("a better schedule", outcome.rival)):
        if each is not None:
            summary |= _patrol_tables(name, each)
    if isinstance(counterexample.value, Case) and is_about_own_algorithm(counterexample):
        summary |= _own_algorithm_tables(counterexample.value, counterexample.claim, outcome)
    elif isinstance(counterexample.value, Case):
        summary |= _algorithm1_tables(counterexample.value, outcome.instant)
    return {key: value for key, value in summary.items() if value is not None}


def explanation_markdown(counterexample: Counterexample) -> str:
    summary = explanation(counterexample)
    facts = [{"what": key, "value": value} for key, value in summary.items() if not isinstance(value, list)]
    tables = [
        f"## {key[0].upper()}{key[1:]}\n\n{markdown_table(value)}"
        for key, value in summary.items()
        if isinstance(value, list) and value
    ]
    title = "A counterexample" if counterexample.outcome.refutes else "A case that refutes nothing"
    return "\n".join([f"# {title}\n", markdown_table(facts), *tables])
