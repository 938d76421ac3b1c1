"""Lemma 4, as printed and corrected: a discrete strategy has finitely many states."""

import math
from dataclasses import replace
from fractions import Fraction

from impl.algorithms.algorithm1_epsilon_bounds import corrected_deadline
from impl.evaluation.evaluate import evaluate
from impl.model.features import PAPER_FEATURES
from impl.model.problem import Objective
from properties.claim import BuiltInClaim, Case, Outcome, faults
from properties.paper.proofs import LEMMA4_PROOF
from properties.paper.states import departure_times, states_at
from properties.search.generators import cases
from properties.search.sketches import Circuit, Sketch


def _check_lemma4(case: Case) -> Outcome | None:
    result = evaluate(case.schedule, case.problem.objective)
    if result.cost == math.inf or not result.meets_deadlines or not len(case.schedule):
        return None
    unvisited = [name for name, worst in result.worst_idleness.items() if worst == math.inf]
    story = "the cost is finite, but node {} is never visited, so its idleness is new at every instant"
    return replace(faults([story.format(name) for name in unvisited]), node=next(iter(unvisited), None))


def _check_lemma4_corrected(case: Case) -> Outcome | None:
    result = evaluate(case.schedule, case.problem.objective)
    if result.cost == math.inf or not result.meets_deadlines:
        return None
    map, watched = case.problem.map, case.problem.watched
    strategy = case.run.strategy
    instants = sorted(set(departure_times(strategy)))[:-1]
    found = []
    for state in states_at(strategy, watched, instants):
        for node, idle in zip(watched, state.idleness, strict=True):
            original_worst = Fraction(str(result.worst_idleness[map.nodes[node]]))
            most_idleness = corrected_deadline(map, case.step, original_worst)
            if strategy.moment(idle) % case.step or strategy.moment(idle) > most_idleness:
                found.append(f"node {map.nodes[node]} has the idleness {strategy.text(idle)}, outside its finite set")
        for source, target, elapsed in state.positions:
            if strategy.moment(elapsed) % case.step or strategy.moment(elapsed) >= map.edges.get((source, target), 1):
                found.append(f"an agent is {strategy.text(elapsed)} along an edge, outside its finite set")
    return faults(found)


def _case_with_unvisited_node() -> Case:
    edges = {(0, 1): 1, (1, 0): 1, (1, 2): 1, (2, 1): 1}
    importance = Fraction(1), Fraction(1), Fraction(0)
    circuit = Circuit(nodes=(0, 1), dwells=(0, 0), offset=0)
    return Sketch(
        edges, (circuit,), period=2, step=1, objective=Objective("weighted-max"), importance=importance
    ).case()


CLAIMS = [
    BuiltInClaim(
        "lemma4",
        "A discrete strategy of finite cost has finitely many states, where a state holds every node's idleness, "
        "so some state repeats.",
        cases(objectives=["weighted-max"]),
        _check_lemma4,
        "refuted",
        printed='the idleness vector and the agents\' positions at the departures "belong to finite sets"',
        survives="It fails only if a node of importance 0 is never visited: see `lemma4-corrected`.",
        witness=_case_with_unvisited_node,
        supports=PAPER_FEATURES,
    ),
    BuiltInClaim(
        "lemma4-corrected",
        "With the nodes that have neither importance nor a deadline left out of the state, the states are finite.",
        cases(),
        _check_lemma4_corrected,
        "proved",
        proof=LEMMA4_PROOF,
        supports=PAPER_FEATURES,
    ),
]
