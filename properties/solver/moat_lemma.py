"""The lemma behind the bound `moats`, tried on the agents of real schedules."""

from fractions import Fraction
from functools import cache
from itertools import product

from impl.evaluation.evaluate import evaluate
from impl.evaluation.rounds import steady_state
from impl.model.features import PAPER_FEATURES, TIME_AVERAGE
from impl.numeric.exact import common_measure
from properties.claim import BuiltInClaim, Case, MachineProof, Outcome
from properties.paper.runs import positions_in
from properties.search.generators import cases
from verify.proofs.moat_lemma import moat_lemma
from verify.proofs.reading import Run

_WIDENINGS = 4
_MOST_CELLS = 150


def widening(case: Case) -> Run | None:
    """A schedule's agents near one of its nodes: at first within one step of it, on edges taken either way."""
    schedule, map = case.schedule, case.problem.map
    cell = common_measure([schedule.step, *map.edges.values()])
    if not len(schedule) or (cells := int(schedule.period / cell)) > _MOST_CELLS:
        return None
    node, far = int(schedule.node[0]), dict.fromkeys(range(len(map.nodes)), sum(map.edges.values(), Fraction(0)))
    far[node] = Fraction(0)
    for _, ((u, v), time) in product(map.nodes, map.edges.items()):
        far[u], far[v] = min(far[u], far[v] + time), min(far[v], far[u] + time)
    place = positions_in(*steady_state(schedule, schedule.period))

    def away(agent: int, instant: Fraction) -> Fraction:
        source, target, elapsed = place(agent, instant % schedule.period) or (0, 0, Fraction(0))
        return min(far[source] + elapsed, far[target] + map.edges.get((source, target), elapsed) - elapsed)

    @cache
    def inside(k: int, i: int) -> int:
        half = k * cell / 2
        return sum(away(agent, i * cell + half) <= case.step + half for agent in range(len(schedule.agents)))

    @cache
    def total(k: int, i: int) -> int:
        return sum(inside(k, each % cells) for each in range(i))

    worst = evaluate(schedule).worst_idleness[map.nodes[node]]
    assert isinstance(worst, Fraction)
    window = max(1, int(worst / cell))
    held = min(total(0, i + window) - total(0, i) for i in range(cells))
    symbols = {
        **{"inside": lambda k, i: inside(k, i % cells), "total": total},
        **{"window": window, "held": held, "crowd": max(1, -(-held // window))},
        "visit": lambda i: max(range(i, i + window), key=lambda each: inside(0, each % cells)),
    }
    return Run(symbols, {"k": range(_WIDENINGS), "i": range(cells)})


MOAT_LEMMA = MachineProof(cache(moat_lemma), widening)


def _moat_lemma(case: Case) -> Outcome | None:
    if (run := widening(case)) is None:
        return None
    total, window, held, crowd = (run.symbols[name] for name in ("total", "window", "held", "crowd"))
    story = "the agent-time that the lemma gives a widened region, against the least in any window"
    least = {k: min(total(k, i + window) - total(k, i) for i in run.ranges["i"]) for k in run.ranges["k"][1:]}
    return max(
        (Outcome(time, min(held + k, crowd * window), story) for k, time in least.items()), key=lambda each: each.ratio
    )


CLAIMS = [
    BuiltInClaim(
        "moat-lemma",
        "In discrete time: if a region with a visited node holds the agent-time A in every window of length J, then "
        "once widened by y it holds min(A + 2y, m·J), where m = max(1, ⌈A/J⌉).",
        cases(objectives=["max"]),
        _moat_lemma,
        "proved",
        proof=MOAT_LEMMA,
        examples=60,
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
]
