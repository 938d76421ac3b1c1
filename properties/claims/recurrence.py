"""Lemmas 4 and 5, Algorithm 2, and Theorems 2 and 3: from a discrete strategy to a recurrent one."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from impl.algorithms.algorithm1_epsilon_bounds import corrected_bound, corrected_deadline
from impl.algorithms.algorithm2_recur import exact_recurrence
from impl.algorithms.algorithm2_repeats import State, known_span, state_at
from impl.evaluation.evaluate import evaluate
from impl.model.problem import Objective
from impl.model.schedule import unroll
from impl.model.strategy import Strategy
from properties.claims.proofs import THEOREM2
from properties.claims.witnesses import A, shuttle
from properties.generators import cases, longer
from properties.model import Case, Claim, Outcome, faults
from properties.sketches import Circuit, Sketch
from verify.solve import Settings, solve

_MAX_TICKS = 200


def _unordered(state: State) -> State:
    return state._replace(positions=tuple(sorted(state.positions)))


def _states(strategy: Strategy, nodes: list[int], instants: list[int]) -> list[State]:
    return [_unordered(state_at(strategy, nodes, instant)) for instant in instants]


def _departure_times(strategy: Strategy) -> list[int]:
    return [time for time in strategy.time.tolist() if time <= known_span(strategy)[1]]


def _lemma4(case: Case) -> Outcome | None:
    result = evaluate(case.schedule, case.problem.objective)
    if result.cost == math.inf or not result.meets_deadlines or not len(case.schedule):
        return None
    never = [name for name, worst in result.worst_idleness.items() if worst == math.inf]
    story = "the cost is finite, but node {} is never visited, so its idleness is new at every instant"
    return replace(faults([story.format(name) for name in never]), node=next(iter(never), None))


def _lemma4_corrected(case: Case) -> Outcome | None:
    result, strategy, watched = evaluate(case.schedule, case.problem.objective), case.run.strategy, case.problem.watched
    if result.cost == math.inf or not result.meets_deadlines:
        return None
    map, found = case.problem.map, []
    for state in _states(strategy, watched, sorted(set(_departure_times(strategy)))[:-1]):
        for node, idle in zip(watched, state.idleness, strict=True):
            most = corrected_deadline(map, case.step, Fraction(str(result.worst_idleness[map.nodes[node]])))
            if strategy.moment(idle) % case.step or strategy.moment(idle) > most:
                found.append(f"node {map.nodes[node]} has the idleness {strategy.text(idle)}, outside its finite set")
        for source, target, elapsed in state.positions:
            if strategy.moment(elapsed) % case.step or strategy.moment(elapsed) >= map.edges.get((source, target), 1):
                found.append(f"an agent is {strategy.text(elapsed)} along an edge, outside its finite set")
    return faults(found)


def _first_equal_pair(case: Case) -> Outcome | None:
    strategy = case.run.strategy
    instants, seen = _departure_times(strategy), dict[State, int]()
    for q, instant in enumerate(instants):
        p = seen.setdefault(_states(strategy, list(range(len(strategy.map.nodes))), [instant])[0], q)
        if p < q:
            tied = [f"rows p = {p + 1} and q = {q + 1} depart at the same instant, so the period is 0"] * (
                instants[p] == instant
            )
            return replace(faults(tied), node=strategy.map.nodes[strategy.node[q]], instant=strategy.moment(instant))
    return None


def _periodicity(case: Case) -> Outcome | None:
    if not (found := exact_recurrence(case.run.strategy, case.problem.objective)):
        return None
    period = found.schedule.period
    strategy = unroll(found.schedule, 4 * period + max(case.problem.map.edges.values()))  # Valid, or it raises.
    settled = period + max(case.problem.map.edges.values())
    instants = [t for t in np.unique(strategy.time).tolist() if settled <= strategy.moment(t) <= settled + 2 * period]
    now, later = (
        _states(strategy, case.problem.watched, [t + shift for t in instants])
        for shift in (0, int(period * strategy.rate))
    )
    return faults(
        [
            f"the state at {strategy.text(t)} does not repeat"
            for t, a, b in zip(instants, now, later, strict=True)
            if a != b
        ]
    )


def _theorem2(case: Case) -> Outcome | None:
    strategy, objective = case.run.strategy, case.problem.objective
    found = [pair for first in (False, True) if (pair := exact_recurrence(strategy, objective, first))]
    outcomes = [
        Outcome(
            evaluate(strategy, objective, pair.segment[1]).cost,
            evaluate(pair.schedule, objective).cost,
            "the schedule's cost, against the discrete strategy's",
        )
        for pair in found
    ]
    return max(outcomes, key=lambda outcome: (outcome.refutes, outcome.closeness), default=None)


def _theorem2_existence(case: Case) -> Outcome | None:
    problem, cost = case.problem, evaluate(case.schedule, case.problem.objective).cost
    if not 0 < cost < math.inf or not (found := exact_recurrence(case.run.strategy, problem.objective)):
        return None
    bound = corrected_bound(problem.map, problem.objective, case.step, cost)
    return Outcome(bound, evaluate(found.schedule, problem.objective).cost, "the schedule's cost, against (1 + ε)·J")


def _two_loops(case: Case) -> Outcome | None:
    """If loops A and B through one state do not commute, the strategies that repeat AⁿB all differ, and cost
    at most J.
    """
    schedule, problem = case.schedule, case.problem
    ticks = int(schedule.period / case.step)
    if schedule.step % case.step or ticks > _MAX_TICKS or evaluate(schedule, problem.objective).cost == math.inf:
        return None
    start = (2 + max(problem.map.edges.values()) // schedule.period) * schedule.period
    strategy = unroll(schedule, start + schedule.period).refined(case.step)
    states = _states(
        strategy, problem.watched, [int((start + tick * case.step) * strategy.rate) for tick in range(ticks)]
    )
    return faults(
        [
            f"the state is the same {p * case.step} and {q * case.step} into the period, and the two loops through it "
            "differ, so every pattern of them is another recurrent strategy that costs no more"
            for q in range(ticks)
            for p in range(q)
            if states[p] == states[q] and states[p:] + states[:p] != states[q:] + states[:q]
        ]
    )


def _theorem3(case: Case, corrected: bool) -> Outcome | None:
    problem = case.problem
    if (cost := evaluate(case.schedule, problem.objective).cost) == math.inf or problem.agents > 3:
        return None
    best = solve(problem, case.step, settings=Settings(math.inf, jobs=0, engine="cadical", turns=30))
    bound = corrected_bound(problem.map, problem.objective, case.step, cost)
    bound = bound if corrected or cost != 0 else cost
    if best.cost is None or (best.cost > bound and best.status != "optimal"):
        return None
    return Outcome(bound, best.cost, "the grid's optimum, against the bound that this strategy sets")


def _unvisited_node() -> Case:
    edges = {(0, 1): 1, (1, 0): 1, (1, 2): 1, (2, 1): 1}
    importance = Fraction(1), Fraction(1), Fraction(0)
    return Sketch(edges, (Circuit((0, 1), (0, 0), 0),), 2, 1, Objective("weighted-max"), importance).case()


def _dwells_of_0_and_1() -> Case:
    return Sketch({(0, 1): 1, (1, 0): 1}, (Circuit((0, 1, 0, 1), (1, 0, 0, 0), 0),), 5, 1).case()


_FINITE = "that bounded multiples of D, and the points of an edge at multiples of D, are finitely many"
_REPEATS = "that among finitely many states one repeats"
_JOINED = "joining `theorem1-corrected`, `corollary1-corrected` and `theorem2`, which are stated on different models"
_CHEAPEST = "that schedules through finitely many states have finitely many costs, so that one is cheapest"
_ZEROS = "parking an agent on each node that may never be idle, where J or a deadline is 0"
_SMALL = cases(max_nodes=3, max_walks=2, objectives=["max", "weighted-max", "average"])

CLAIMS = [
    Claim(
        "lemma4",
        "A discrete strategy of finite cost has finitely many states, where a state holds every node's idleness, "
        "so some state repeats.",
        cases(objectives=["weighted-max"]),
        _lemma4,
        "refuted",
        printed='the idleness vector and the agents\' positions at the departures "belong to finite sets"',
        survives="It fails only if a node of importance 0 is never visited: see `lemma4-corrected`.",
        witness=_unvisited_node,
    ),
    Claim(
        "lemma4-corrected",
        "With the nodes that have neither importance nor a deadline left out of the state, the states are finite.",
        cases(),
        _lemma4_corrected,
        "by-hand",
        by_hand=(_FINITE,),
    ),
    Claim(
        "algorithm2-literal",
        "The first pair of rows p < q with equal states gives a positive period.",
        cases(objectives=["max"]),
        _first_equal_pair,
        "refuted",
        printed="for q = 2, …, T and p = 1, …, q − 1: return (p, q) if idleness and positions at τ(p) "
        "and τ(q) are equal",
        survives="Compare distinct instants, not rows. `recur --first` does.",
        witness=lambda: shuttle(1, 1, 1, (A, 0, 0, 0), (A, 0, 0, 0)).case(),
    ),
    Claim(
        "periodicity",
        "The schedule cut between equal states is a valid strategy, and its idleness and positions "
        "repeat with its period.",
        longer(cases(), 16),
        _periodicity,
        printed="I(τ) = I(τ + L) and X(τ) = X(τ + L) for all τ ≥ L",
    ),
    Claim(
        "theorem2",
        "The segment between two equal states can be repeated for ever with no jump. No watched node is then idler "
        "than in the segment, so the schedule costs no more than the discrete strategy.",
        longer(cases(), 16),
        _theorem2,
        "proved",
        printed="Not the theorem, which is `theorem2-existence`, but the key line of its proof: J(πᴿ) ≤ J(πᴰ)",
        proof=THEOREM2,
    ),
    Claim(
        "theorem2-existence",
        "For every strategy of finite cost J, some recurrent one on the grid costs at most (1 + ε)·J and meets each "
        "deadline within a factor 1 + ε, with ε linear in D.",
        longer(cases(), 16),
        _theorem2_existence,
        "by-hand",
        printed='"For every patrol strategy π, there exists an ε-approximate recurrent patrol strategy πᴿ"',
        by_hand=(_FINITE, _REPEATS, _JOINED, _ZEROS),
    ),
    Claim(
        "lemma5",
        "Only finitely many recurrent strategies on a grid cost at most J.",
        cases(objectives=["max"], on_grid=True),
        _two_loops,
        "refuted",
        printed='"The set Πᴿ_D(J) is finite for any J"',
        survives="The states are finite, so the costs are, and a cheapest one exists: see `theorem3-corrected`.",
        witness=_dwells_of_0_and_1,
    ),
    Claim(
        "theorem3",
        "If the optimum is J, the cheapest recurrent strategy on the grid costs at most (1 + ε)·J, with ε linear in "
        "D. Deadlines are relaxed by the same factor.",
        _SMALL,
        lambda case: _theorem3(case, corrected=False),
        "by-hand",
        printed='"There always exists a recurrent patrol strategy … which is ε-optimal". Its proof rests on Lemma 5',
        by_hand=(_FINITE, _REPEATS, _JOINED, _CHEAPEST, _ZEROS),
        examples=40,
    ),
    Claim(
        "theorem3-corrected",
        "The cheapest recurrent strategy on the grid costs at most (1 + D/w̲)·J + c·D for every strategy's J. "
        "Deadlines are relaxed as in `corollary1-corrected`.",
        _SMALL,
        lambda case: _theorem3(case, corrected=True),
        "by-hand",
        by_hand=(_FINITE, _REPEATS, _JOINED, _CHEAPEST),
        examples=40,
    ),
]
