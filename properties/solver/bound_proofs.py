"""The theorems about our lower bounds, each with real evidence and a real patrol to try its premises on."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from impl.algorithms.algorithm2_recur import exact_recurrence
from impl.model.maps import Map
from impl.model.schedule import unroll
from properties.claim import Case, MachineProof
from properties.search.generators import cases
from properties.solver.found_proofs import MOST_SEARCHED_AGENTS, find_checked_proofs
from properties.solver.state_runs import run_of_states
from properties.solver.zone_runs import run_of_zones
from verify.grid.neglect import check as neglect
from verify.grid.states import StateGraph
from verify.proofs import state_graph
from verify.proofs.dead_states import dead_states, forced_neglect
from verify.proofs.dead_zones import DeadZones
from verify.proofs.reading import Run


def _run_of_dead_zones(case: Case) -> Run | None:
    proofs = find_checked_proofs(case.problem, None, ["tours", "zones"], "dead-zones")
    return run_of_zones(case, proofs[-1]) if proofs else None


def _run_of_dead_states(case: Case) -> Run | None:
    """The schedule that Algorithms 1 and 2 give, so that edges need not be whole steps."""
    problem, agents = case.problem, case.problem.agents
    recurrence = exact_recurrence(case.run.strategy, problem.objective)
    if recurrence is None or agents > MOST_SEARCHED_AGENTS:
        return None
    proofs = find_checked_proofs(problem, case.step, ["tours", "search"], "dead-states")
    if not proofs:
        return None
    proof = proofs[-1]
    rows = np.reshape(proof.evidence.states, (-1, 3 * agents + len(problem.map.nodes))).tolist()
    positions = [tuple(tuple(row[3 * agent : 3 * agent + 3]) for agent in range(agents)) for row in rows]
    states = [(places, tuple(row[3 * agents :])) for places, row in zip(positions, rows, strict=True)]
    log = unroll(recurrence.schedule, (agents + 2) * recurrence.schedule.period + 12 * case.step)
    graph = StateGraph(problem, case.step, proof.bound)
    return run_of_states(log, graph, proof.evidence.anchor, {state: at for at, state in enumerate(states)})


def _with_a_node_too_many(case: Case) -> Case:
    """The schedule just meets its deadlines, so it can seldom spare an agent for a new leaf."""
    map, size = case.problem.map, len(case.problem.map.nodes)
    way = 2 * max(map.edges.values())
    wider = Map((*map.nodes, "leaf"), {**map.edges, (0, size): way, (size, 0): way}, deadlines=(*map.deadlines, None))
    return replace(case, problem=replace(case.problem, map=wider), schedule=replace(case.schedule, map=wider))


def _run_of_neglect(case: Case) -> Run | None:
    import networkx as nx

    problem = case.problem
    if problem.agents > MOST_SEARCHED_AGENTS:
        return None
    graph = StateGraph(problem, case.step, math.inf)
    try:
        next(neglect.reached_states(graph))
        return None  # It takes more than one turn.
    except StopIteration as done:
        moves = done.value
    parts = nx.condensation(moves)
    members = [parts.nodes[part]["members"] for part in nx.topological_sort(parts)][::-1]
    neglected = [neglect.neglected_nodes(problem, moves, part) for part in members]
    if not all(neglected):
        return None
    order = {state: at for at, part in enumerate(members) for state in part}
    symbols = {"neglected": lambda at: max(neglected[at]), "counts": lambda v: problem.weights[v] > 0}
    return run_of_states(replace(case, periods=16).original, graph, graph.watched[0], order, lists_all=True, **symbols)


_graph = cache(state_graph.StateGraph)
_SHORT_CASES = cases(max_nodes=3, max_walks=1, objectives=["max", "weighted-max", "average"])
_ON_TIME_CASES = cases(max_nodes=3, max_walks=1, objectives=["max"], deadlines=True, on_grid=True)

DEAD_ZONES_PROOF = MachineProof(cache(lambda: DeadZones().theorem), _run_of_dead_zones, examples=15)
DEAD_STATES_PROOF = MachineProof(cache(lambda: dead_states(_graph())), _run_of_dead_states, _SHORT_CASES, examples=20)
NEGLECT_PROOF = MachineProof(
    cache(lambda: forced_neglect(_graph())), _run_of_neglect, _ON_TIME_CASES.map(_with_a_node_too_many), examples=12
)
