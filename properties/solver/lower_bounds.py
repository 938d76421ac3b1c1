"""The solver's own arguments. Each is tried on the problem of a generated schedule, which it must not exclude."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import islice

import numpy as np
from hypothesis.strategies import SearchStrategy

from impl.algorithms.algorithm2_recur import exact_recurrence
from impl.baselines.planners import cyclic, partition
from impl.evaluation.evaluate import evaluate
from impl.model.features import PAPER_FEATURES
from impl.model.maps import Map
from impl.model.problem import Problem
from impl.model.schedule import unroll
from impl.numeric.costs import add_costs, scaled
from properties.claim import BuiltInClaim, Case, Claim, MachineProof, Outcome, faults
from properties.paper import retiming
from properties.paper.proofs import ROUNDING_PROOF
from properties.search.generators import cases
from properties.solver.state_runs import run_of_states
from properties.solver.zone_runs import run_of_zones
from verify.bounds.proof import Proof
from verify.certify import check_proof
from verify.grid.neglect import check as neglect
from verify.grid.neglect.check import always_neglects
from verify.grid.states import StateGraph
from verify.grid.transfer import coarsened, in_continuous_time, on_grid
from verify.portfolio.board import Board, Task, Waiting
from verify.portfolio.turns import take_turns
from verify.proofs import state_graph
from verify.proofs.dead_states import dead_states, forced_neglect
from verify.proofs.dead_zones import DeadZones
from verify.proofs.kernel import Fact
from verify.proofs.reading import Run
from verify.registry import ARGUMENTS

_TURNS = 25
_MOST_SEARCHED_AGENTS = 2
_MAXIMA = ["max", "weighted-max"]


def _make_symmetric(map: Map) -> Map:
    """Each edge runs both ways, in the shorter of its two times. So no patrol of the map is lost."""
    edges = {}
    for (source, target), time in map.edges.items():
        shorter = min(time, map.edges.get((target, source), time))
        edges[source, target] = edges[target, source] = shorter
    return replace(map, edges=edges)


def _find_checked_proofs(problem: Problem, step: Fraction | None, engines: Sequence[str]) -> list[Proof]:
    """The positive bounds that the engines prove in a few turns. With no `step`, time is continuous."""
    if step is None:
        task = Task(problem, Fraction(1), epsilon=Fraction(0), evidence=True)
    else:
        task = Task(problem, step, epsilon=None, evidence=True)
    board = Board(task)
    found = []
    for name, finding in islice(take_turns(board, list(engines)), _TURNS):
        if isinstance(finding, Waiting):
            break
        if finding is not None:
            board.post(finding, name)
        if board.ceiling == 0:
            break
        if isinstance(finding, Proof) and finding.bound > 0:
            check_proof(problem, finding)
            found.append(finding)
    return found


def _check_bound(case: Case, argument: str, engines: Sequence[str], grid: bool) -> Outcome | None:
    """No proof by this argument may exclude a schedule that exists."""
    problem = case.problem
    if argument == "two-agent-cyclic":
        problem = replace(problem, map=_make_symmetric(problem.map))
    step = case.schedule.step if grid else None
    proofs = [proof for proof in _find_checked_proofs(problem, step, engines) if proof.argument == argument]
    if not proofs:
        return None
    if any(proof.infeasible for proof in proofs):
        return Outcome(Fraction(0), math.inf, "the deadlines are called infeasible, but this schedule meets them")
    schedules = [case.schedule]
    if not grid and not problem.map.has_deadlines:  # The baselines keep neither to a grid nor to deadlines.
        schedules += [cyclic(problem), partition(problem)]
    cost = min(evaluate(schedule, problem.objective).cost for schedule in schedules)
    bounds = [in_continuous_time(proof, problem) for proof in proofs]
    if step is not None:
        bounds += [on_grid(proof, problem, step) for proof in proofs]
    return Outcome(cost, max(bounds), "the lower bound, against the cost of a schedule that exists")


def _check_forced_neglect(case: Case) -> Outcome | None:
    """The schedule meets the deadlines. If it also visits every node, the argument must not apply."""
    if evaluate(case.schedule).cost == math.inf or case.problem.agents > _MOST_SEARCHED_AGENTS:
        return None
    forced = any(always_neglects(case.problem, case.schedule.step))
    return faults(["neglect is called forced, but this schedule neglects nothing"] if forced else [])


def _check_rounding(case: Case) -> Outcome | None:
    step = min(case.step, case.problem.map.min_edge)
    coarse, objective = coarsened(case.problem, step), case.problem.objective
    cost = evaluate(case.schedule, objective).cost
    if cost == math.inf:
        return None
    log = retiming.rounded_up(case.original, coarse.map, step)
    result = evaluate(log, objective, log.known_until)
    if not result.meets_deadlines:
        return faults(["rounding the departures up misses a deadline"])
    bound = add_costs(cost, scaled(objective.unit(coarse.map), step))
    return Outcome(bound, result.cost, "the cost after rounding up, against J + c·D")


def _run_of_dead_zones(case: Case) -> Run | None:
    proofs = [
        each for each in _find_checked_proofs(case.problem, None, ["tours", "zones"]) if each.argument == "dead-zones"
    ]
    return run_of_zones(case, proofs[-1]) if proofs else None


def _run_of_dead_states(case: Case) -> Run | None:
    """The schedule that Algorithms 1 and 2 give, so that edges need not be whole steps."""
    problem, agents = case.problem, case.problem.agents
    recurrence = exact_recurrence(case.run.strategy, problem.objective)
    if recurrence is None or agents > _MOST_SEARCHED_AGENTS:
        return None
    proofs = [
        each for each in _find_checked_proofs(problem, case.step, ["tours", "search"]) if each.argument == "dead-states"
    ]
    if not proofs:
        return None
    proof = proofs[-1]
    rows = np.reshape(proof.evidence.states, (-1, 3 * agents + len(problem.map.nodes))).tolist()
    states = [(tuple(zip(*[iter(row[: 3 * agents])] * 3, strict=True)), tuple(row[3 * agents :])) for row in rows]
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
    if problem.agents > _MOST_SEARCHED_AGENTS:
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
    return run_of_states(replace(case, periods=16).original, graph, graph.watched[0], order, **symbols)


@cache
def _of_the_graph(theorem: Callable[[state_graph.StateGraph], Fact]) -> Fact:
    return theorem(_state_graph())


_state_graph = cache(state_graph.StateGraph)


def _bound_claim(
    argument: str,
    statement: str,
    generator: SearchStrategy[Case],
    *,
    engines: Sequence[str],
    by_hand: Sequence[str] = (),
    proof: MachineProof | None = None,
    grid: bool = False,
    name: str = "",
) -> Claim:
    return BuiltInClaim(
        f"bound-{name or argument}",
        statement,
        generator,
        lambda case: _check_bound(case, argument, engines, grid),
        "by-hand" if by_hand else "proved",
        by_hand=tuple(by_hand),
        proof=proof,
        examples=30,
        supports=ARGUMENTS[argument].supports,
    )


def _cases_with_agents(agents: int) -> SearchStrategy[Case]:
    return cases(max_nodes=5, max_walks=agents, objectives=_MAXIMA).filter(lambda case: case.problem.agents == agents)


_GRID_CASES = cases(max_nodes=3, max_walks=1, objectives=_MAXIMA, deadlines=True, on_grid=True)
_ZONE_CASES = cases(max_nodes=5, max_walks=2, objectives=_MAXIMA, deadlines=True)
_NEGLECT_CASES = cases(max_nodes=3, max_walks=1, objectives=["max"], deadlines=True, on_grid=True)
_SHORT_CASES = cases(max_nodes=3, max_walks=1, objectives=[*_MAXIMA, "average"])
_ONE_NODE_TOO_MANY = _NEGLECT_CASES.map(_with_a_node_too_many)

CLAIMS = [
    _bound_claim(
        "moats",
        "If moats fit between the nodes and need more agent-time than there is, no strategy keeps within the windows.",
        cases(max_nodes=6, max_walks=2, objectives=_MAXIMA),
        engines=["moats"],
        by_hand=[
            "replaying a patrol on the tree of moats",
            "passing from the cells of `moat-lemma` to continuous time",
            "adding up regions, with unequal windows and shifted clocks",
        ],
    ),
    _bound_claim(
        "traffic",
        "If prizes on the nodes are worth more than the agents can earn, no strategy collects them all.",
        cases(max_nodes=5, max_walks=2),
        engines=["tours", "traffic"],
        by_hand=["the tariffs of regions, beats and quorums", "turning uncollected prizes into idleness"],
    ),
    _bound_claim(
        "counting",
        "If j nodes are fresh, all but k of them have lately been left along a whole edge.",
        cases(max_nodes=6, max_walks=1),
        engines=["counting"],
        by_hand=["the whole argument"],
    ),
    _bound_claim(
        "shortest-tour",
        "One agent leaves some node idle for as long as the shortest closed walk through them all.",
        _cases_with_agents(1),
        engines=["one-agent"],
        by_hand=["that some gap is such a walk", "weak duality at each leaf of the tree"],
    ),
    _bound_claim(
        "two-agent-cyclic",
        "For two agents on a symmetric map, no strategy beats the best cyclic solution.",
        _cases_with_agents(2),
        engines=["two-agents"],
        by_hand=[
            "the theorem of Afshani et al. (arXiv 2203.07280), which is cited and not proved again",
            "the argument by cuts, beyond 21 nodes",
        ],
    ),
    _bound_claim(
        "dead-zones",
        "If every start leads only to dead zones, no strategy keeps within the windows, however its agents wait.",
        _ZONE_CASES,
        engines=["tours", "zones"],
        proof=MachineProof(cache(lambda: DeadZones().theorem), _run_of_dead_zones, examples=15),
    ),
    _bound_claim(
        "dead-zones",
        "A strategy that is cheaper than a ceiling keeps the windows that `dead-zones` takes for it.",
        _ZONE_CASES,
        engines=["tours", "zones"],
        by_hand=[
            "that a strict bound shortens each window by an infinitesimal, or by a tick on a grid or for one agent"
        ],
        name="strict-windows",
    ),
    _bound_claim(
        "dead-sums",
        "If every start leads only to dead states, no strategy keeps the sum of idleness below the ceiling.",
        cases(max_nodes=4, max_walks=1, objectives=["average"]),
        engines=["tours", "sums"],
        by_hand=[
            "that every strategy gives an endless sequence of the search's moves",
            "that a state is dead if a fresher one is",
            "that rounding times only makes a problem easier",
        ],
    ),
    _bound_claim(
        "finite-horizon",
        "If the clauses for some horizon have no model, no strategy on the grid stays below the ceiling.",
        _GRID_CASES,
        engines=["tours", "cadical-horizon", "cadical-periodic"],
        by_hand=["that every strategy gives a model of the clauses"],
        grid=True,
    ),
    _bound_claim(
        "dead-states",
        "If every start is a dead state, no strategy on the grid stays below the ceiling.",
        _GRID_CASES,
        engines=["tours", "search"],
        proof=MachineProof(lambda: _of_the_graph(dead_states), _run_of_dead_states, _SHORT_CASES, examples=20),
        grid=True,
    ),
    BuiltInClaim(
        "bound-forced-neglect",
        "If no strongly connected part of the graph of states visits every node that counts, the cost is infinite.",
        _NEGLECT_CASES,
        _check_forced_neglect,
        "proved",
        proof=MachineProof(lambda: _of_the_graph(forced_neglect), _run_of_neglect, _ONE_NODE_TOO_MANY, examples=12),
        examples=30,
        supports=ARGUMENTS["forced-neglect"].supports,
    ),
    BuiltInClaim(
        "bound-rounding",
        "With edges rounded down and deadlines rounded up to whole steps, some strategy on the grid meets the "
        "deadlines and costs at most J + c·D. So `infeasible` on that grid holds in continuous time, as does a bound "
        "less c·D.",
        cases(deadlines=True),
        _check_rounding,
        "proved",
        proof=ROUNDING_PROOF,
        examples=60,
        supports=PAPER_FEATURES,
    ),
]
