"""The lemma behind the bound `moats`, tried on the agents of real schedules."""

from fractions import Fraction
from functools import cache

from impl.evaluation.evaluate import evaluate
from impl.evaluation.rounds import steady_state
from impl.model.features import PAPER_FEATURES, TIME_AVERAGE
from impl.model.maps import Map
from impl.numeric.exact import common_measure
from properties.claim import BuiltInClaim, Case, MachineProof, Outcome
from properties.paper.runs import positions_in
from properties.search.generators import cases
from verify.bounds.moats import check as moats
from verify.proofs.moat_lemma import moat_lemma
from verify.proofs.reading import Run

_WIDENINGS = 4
_MOST_CELLS = 150


def _distances_from(map: Map, node: int) -> dict[int, Fraction]:
    """With every edge taken either way."""
    distance = dict.fromkeys(range(len(map.nodes)), sum(map.edges.values(), Fraction(0)))
    distance[node] = Fraction(0)
    for _ in map.nodes:
        for (u, v), time in map.edges.items():
            distance[u] = min(distance[u], distance[v] + time)
            distance[v] = min(distance[v], distance[u] + time)
    return distance


def _run_around_a_node(case: Case) -> Run | None:
    """The lemma's symbols for a real schedule. The region is all that lies within one step of one of its nodes."""
    schedule, map = case.schedule, case.problem.map
    cell = common_measure([schedule.step, *map.edges.values()])
    cells = int(schedule.period / cell)
    if not len(schedule) or cells > _MOST_CELLS:
        return None
    node = int(schedule.node[0])
    distance = _distances_from(map, node)
    position = positions_in(*steady_state(schedule, schedule.period))

    def agent_distance(agent: int, instant: Fraction) -> Fraction:
        source, target, elapsed = position(agent, instant % schedule.period) or (0, 0, Fraction(0))
        remaining = map.edges.get((source, target), elapsed) - elapsed
        return min(distance[source] + elapsed, distance[target] + remaining)

    @cache
    def inside(k: int, i: int) -> int:
        widening = k * cell / 2
        instant = i * cell + widening
        return sum(agent_distance(agent, instant) <= case.step + widening for agent in range(len(schedule.agents)))

    @cache
    def total(k: int, i: int) -> int:
        return sum(inside(k, each % cells) for each in range(i))

    worst = evaluate(schedule).worst_idleness[map.nodes[node]]
    assert isinstance(worst, Fraction)
    window = max(1, int(worst / cell))
    held = min(total(0, i + window) - total(0, i) for i in range(cells))
    symbols = {
        "inside": lambda k, i: inside(k, i % cells),
        "total": total,
        "window": window,
        "held": held,
        "crowd": moats.staying_agents((held, 0), (window, 0)),
        "visit": lambda i: max(range(i, i + window), key=lambda each: inside(0, each % cells)),
    }
    return Run(symbols, {"k": range(_WIDENINGS), "i": range(cells)})


def _check_moat_lemma(case: Case) -> Outcome | None:
    run = _run_around_a_node(case)
    if run is None:
        return None
    total, window, held, crowd = (run.symbols[name] for name in ("total", "window", "held", "crowd"))
    story = "the agent-time that the lemma gives a widened region, against the least in any window"
    outcomes = []
    for k in range(1, _WIDENINGS):
        least = min(total(k, i + window) - total(k, i) for i in run.ranges["i"])
        outcomes.append(Outcome(least, min(held + k, crowd * window), story))
    return max(outcomes, key=lambda outcome: outcome.ratio)


CLAIMS = [
    BuiltInClaim(
        "moat-lemma",
        "In discrete time: if a region with a visited node holds the agent-time A in every window of length J, then "
        "once widened by y it holds min(A + 2y, m·J), where m = max(1, ⌈A/J⌉).",
        cases(objectives=["max"]),
        _check_moat_lemma,
        "proved",
        proof=MachineProof(cache(moat_lemma), _run_around_a_node),
        examples=60,
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
]
