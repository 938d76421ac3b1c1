"""The solver's own arguments. Each is tried on the problem of a generated schedule, which it must not exclude."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from hypothesis.strategies import SearchStrategy

from impl.baselines.planners import cyclic, partition
from impl.evaluation.evaluate import evaluate
from impl.model.features import PAPER_FEATURES
from impl.model.maps import Map
from impl.numeric.costs import add_costs, scaled
from properties.claim import BuiltInClaim, Case, Claim, MachineProof, Outcome, faults
from properties.paper import retiming
from properties.paper.proofs import ROUNDING_PROOF
from properties.search.generators import cases
from properties.solver.bound_proofs import DEAD_STATES_PROOF, DEAD_ZONES_PROOF, NEGLECT_PROOF
from properties.solver.found_proofs import MOST_SEARCHED_AGENTS, find_checked_proofs
from verify.grid.neglect.check import always_neglects
from verify.grid.transfer import coarsened, in_continuous_time, on_grid
from verify.registry import ARGUMENTS

_MAXIMA = ["max", "weighted-max"]


def _make_symmetric(map: Map) -> Map:
    """Each edge runs both ways, in the shorter of its two times. So no patrol of the map is lost."""
    edges = {}
    for (source, target), time in map.edges.items():
        shorter = min(time, map.edges.get((target, source), time))
        edges[source, target] = edges[target, source] = shorter
    return replace(map, edges=edges)


def _check_bound(case: Case, argument: str, engines: Sequence[str], grid: bool) -> Outcome | None:
    """No proof by this argument may exclude a schedule that exists."""
    problem = case.problem
    if argument == "two-agent-cyclic":
        problem = replace(problem, map=_make_symmetric(problem.map))
    step = case.schedule.step if grid else None
    proofs = find_checked_proofs(problem, step, engines, argument)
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
    if evaluate(case.schedule).cost == math.inf or case.problem.agents > MOST_SEARCHED_AGENTS:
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
        proof=DEAD_ZONES_PROOF,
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
        proof=DEAD_STATES_PROOF,
        grid=True,
    ),
    BuiltInClaim(
        "bound-forced-neglect",
        "If no strongly connected part of the graph of states visits every node that counts, then every strategy on "
        "the grid that meets the deadlines gives up such a node for ever, which makes its cost infinite.",
        _NEGLECT_CASES,
        _check_forced_neglect,
        "proved",
        proof=NEGLECT_PROOF,
        examples=30,
        supports=ARGUMENTS["forced-neglect"].supports,
    ),
    BuiltInClaim(
        "bound-rounding",
        "Let D be at most w̲. "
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
