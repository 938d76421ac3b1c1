"""The solver's own arguments. Each is tried on the problem of a generated schedule, which it must not exclude."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from hypothesis.strategies import SearchStrategy

from impl.baselines.planners import cyclic, partition
from impl.evaluation.evaluate import evaluate
from impl.model.maps import Map
from impl.model.problem import Problem
from properties.claim import BuiltInClaim, Case, Claim, Outcome, faults
from properties.search.generators import cases
from verify.bounds.proof import Proof
from verify.certify import check_proof
from verify.grid.neglect.check import always_neglects
from verify.grid.transfer import in_continuous_time, on_grid
from verify.portfolio.board import Board, Task, Waiting
from verify.portfolio.turns import take_turns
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
        if isinstance(finding, Waiting) or board.ceiling == 0:
            break
        if finding is not None:
            board.post(finding, name)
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


def _bound_claim(
    argument: str,
    statement: str,
    generator: SearchStrategy[Case],
    *,
    engines: Sequence[str],
    by_hand: Sequence[str],
    grid: bool = False,
) -> Claim:
    return BuiltInClaim(
        f"bound-{argument}",
        statement,
        generator,
        lambda case: _check_bound(case, argument, engines, grid),
        "by-hand",
        by_hand=tuple(by_hand),
        examples=30,
        supports=ARGUMENTS[argument].supports,
    )


def _cases_with_agents(agents: int) -> SearchStrategy[Case]:
    return cases(max_nodes=5, max_walks=agents, objectives=_MAXIMA).filter(lambda case: case.problem.agents == agents)


_GRID_CASES = cases(max_nodes=3, max_walks=1, objectives=_MAXIMA, deadlines=True, on_grid=True)
_TO_CONTINUOUS_TIME = "carrying a bound from a grid to continuous time"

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
        cases(max_nodes=5, max_walks=2, objectives=_MAXIMA, deadlines=True),
        engines=["tours", "zones"],
        by_hand=[
            "that every strategy gives an endless sequence of the search's moves",
            "that a zone inside a dead one is dead",
            "that leaving out nodes and rounding times only make a problem easier",
        ],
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
        by_hand=["that every strategy gives a model of the clauses", _TO_CONTINUOUS_TIME],
        grid=True,
    ),
    _bound_claim(
        "dead-states",
        "If every start is a dead state, no strategy on the grid stays below the ceiling.",
        _GRID_CASES,
        engines=["tours", "search"],
        by_hand=["that a state is dead if a fresher one is, or if a node is out of reach", _TO_CONTINUOUS_TIME],
        grid=True,
    ),
    BuiltInClaim(
        "bound-forced-neglect",
        "If no strongly connected part of the graph of states visits every node that counts, the cost is infinite.",
        cases(max_nodes=3, max_walks=1, objectives=["max"], deadlines=True, on_grid=True),
        _check_forced_neglect,
        "by-hand",
        by_hand=("that a strategy of finite cost ends up inside one such part",),
        examples=30,
        supports=ARGUMENTS["forced-neglect"].supports,
    ),
]
