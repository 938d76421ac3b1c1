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
from verify.portfolio.turns import rotate
from verify.registry import ARGUMENTS

_TURNS = 25
_MOST_SEARCHED_AGENTS = 2
_MAXIMA = ["max", "weighted-max"]


def _both_ways(map: Map) -> Map:
    """No edge gets longer, so every patrol still has its like on it."""
    edges = {
        hop: min(time, map.edges.get(edge[::-1], time))
        for edge, time in map.edges.items()
        for hop in (edge, edge[::-1])
    }
    return replace(map, edges=edges)


def _proofs(problem: Problem, step: Fraction | None, engines: Sequence[str]) -> list[Proof]:
    board, found = Board(Task(problem, step or Fraction(1), None if step else Fraction(0), evidence=True)), []
    for name, finding in islice(rotate(board, list(engines)), _TURNS):
        if isinstance(finding, Waiting) or board.ceiling == 0:
            break
        if finding is not None:
            board.post(finding, name)
        if isinstance(finding, Proof) and finding.bound > 0:
            check_proof(problem, finding)
            found.append(finding)
    return found


def _never_excludes(case: Case, argument: str, engines: Sequence[str], grid: bool) -> Outcome | None:
    problem, step = case.problem, case.schedule.step if grid else None
    if argument == "two-agent-cyclic":
        problem = replace(problem, map=_both_ways(problem.map))
    found = [proof for proof in _proofs(problem, step, engines) if proof.argument == argument]
    if not found:
        return None
    known = [case.schedule, *([] if problem.map.has_deadlines else [cyclic(problem), partition(problem)])]
    cost = min(evaluate(schedule, problem.objective).cost for schedule in known[: 1 if grid else None])
    if any(proof.infeasible for proof in found):
        return Outcome(Fraction(0), math.inf, "the deadlines are called infeasible, but this schedule meets them")
    bounds = [in_continuous_time(proof, problem) for proof in found] + [
        on_grid(proof, problem, step) for proof in found if step
    ]
    return Outcome(cost, max(bounds), "the lower bound, against the cost of a schedule that exists")


def _no_false_neglect(case: Case) -> Outcome | None:
    """The schedule meets the deadlines. If it also visits every node, the argument must not apply."""
    if evaluate(case.schedule).cost == math.inf or case.problem.agents > _MOST_SEARCHED_AGENTS:
        return None
    forced = any(always_neglects(case.problem, case.schedule.step))
    return faults(["neglect is called forced, but this schedule neglects nothing"] * forced)


def _claim(
    argument: str, statement: str, generator: SearchStrategy[Case], engines: str, *by_hand: str, grid: bool = False
) -> Claim:
    def check(case: Case) -> Outcome | None:
        return _never_excludes(case, argument, engines.split(), grid)

    return BuiltInClaim(
        f"bound-{argument}",
        statement,
        generator,
        check,
        "by-hand",
        by_hand=by_hand,
        examples=30,
        supports=ARGUMENTS[argument].supports,
    )


def _teams(size: int) -> SearchStrategy[Case]:
    return cases(max_nodes=5, max_walks=size, objectives=_MAXIMA).filter(lambda case: case.problem.agents == size)


_ON_A_GRID = cases(max_nodes=3, max_walks=1, objectives=_MAXIMA, deadlines=True, on_grid=True)
_TO_CONTINUOUS_TIME = "carrying a bound from a grid to continuous time"

CLAIMS = [
    _claim(
        "moats",
        "If moats fit between the nodes and need more agent-time than there is, no strategy keeps within the windows.",
        cases(max_nodes=6, max_walks=2, objectives=_MAXIMA),
        "moats",
        "replaying a patrol on the tree of moats",
        "passing from the cells of `moat-lemma` to continuous time",
        "adding up regions, with unequal windows and shifted clocks",
    ),
    _claim(
        "traffic",
        "If prizes on the nodes are worth more than the agents can earn, no strategy collects them all.",
        cases(max_nodes=5, max_walks=2),
        "tours traffic",
        "the tariffs of regions and of beats",
        "turning uncollected prizes into idleness",
    ),
    _claim(
        "counting",
        "If j nodes are fresh, all but k of them have lately been left along a whole edge.",
        cases(max_nodes=6, max_walks=1),
        "counting",
        "the whole argument",
    ),
    _claim(
        "shortest-tour",
        "One agent leaves some node idle for as long as the shortest closed walk through them all.",
        _teams(1),
        "one-agent",
        "that some gap is such a walk",
        "weak duality at each leaf of the tree",
    ),
    _claim(
        "two-agent-cyclic",
        "For two agents on a symmetric map, no strategy beats the best cyclic solution.",
        _teams(2),
        "two-agents",
        "the theorem of Afshani et al. (arXiv 2203.07280), which is cited and not proved again",
        "the argument by cuts, beyond 21 nodes",
    ),
    _claim(
        "finite-horizon",
        "If the clauses for some horizon have no model, no strategy on the grid stays below the ceiling.",
        _ON_A_GRID,
        "tours cadical-horizon cadical-periodic",
        "that every strategy gives a model of the clauses",
        _TO_CONTINUOUS_TIME,
        grid=True,
    ),
    _claim(
        "dead-states",
        "If every start is a dead state, no strategy on the grid stays below the ceiling.",
        _ON_A_GRID,
        "tours search",
        "that a state is dead if a fresher one is, or if a node is out of reach",
        _TO_CONTINUOUS_TIME,
        grid=True,
    ),
    BuiltInClaim(
        "bound-forced-neglect",
        "If no strongly connected part of the graph of states visits every node that counts, the cost is infinite.",
        cases(max_nodes=3, max_walks=1, objectives=["max"], deadlines=True, on_grid=True),
        _no_false_neglect,
        "by-hand",
        by_hand=("that a strategy of finite cost ends up inside one such part",),
        examples=30,
        supports=ARGUMENTS["forced-neglect"].supports,
    ),
]
