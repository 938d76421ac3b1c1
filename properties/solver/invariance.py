"""Properties of the implementation itself: costs depend neither on names nor on the unit of time."""

from dataclasses import replace
from fractions import Fraction

from impl.algorithms.algorithm1_discretize import discretize
from impl.evaluation.evaluate import evaluate
from impl.model.features import PAPER_FEATURES, TIME_AVERAGE
from impl.model.strategy import Strategy
from impl.numeric.costs import Cost, scaled
from properties.claim import BuiltInClaim, Case, Outcome, faults
from properties.search.generators import cases

_SCALE_FACTORS = (Fraction(7, 3), Fraction(10**20))  # The second does not fit in 64 bits.


def _costs(strategy: Strategy, case: Case, step: Fraction) -> list[Cost]:
    """Before and after discretizing."""
    return [evaluate(patrol, case.problem.objective).cost for patrol in (strategy, discretize(strategy, step).strategy)]


def _check_renaming(case: Case) -> Outcome:
    """The nodes get new names and are listed backwards, and the agents get new names too."""
    map = case.problem.map
    last = len(map.nodes) - 1
    edges = {(last - source, last - target): time for (source, target), time in map.edges.items()}
    names = tuple(f"{name}'" for name in map.nodes[::-1])
    renamed = replace(map, nodes=names, edges=edges, importance=map.importance[::-1], deadlines=map.deadlines[::-1])
    rows = [(time, dwell, f"{node}'", f"robot {-int(agent)}") for time, dwell, node, agent in case.original]
    same = _costs(Strategy.from_rows(renamed, rows), case, case.step) == _costs(case.original, case, case.step)
    return faults([] if same else ["renaming the nodes and the agents changed a cost"])


def _check_scaling(case: Case) -> Outcome:
    found = []
    for factor in _SCALE_FACTORS:
        map = replace(case.problem.map, edges={edge: time * factor for edge, time in case.problem.map.edges.items()})
        rows = [(time * factor, dwell * factor, node, agent) for time, dwell, node, agent in case.original]
        expected = [scaled(cost, factor) for cost in _costs(case.original, case, case.step)]
        if _costs(Strategy.from_rows(map, rows), case, case.step * factor) != expected:
            found.append(f"multiplying every time by {factor} did not multiply the costs by it")
    return faults(found)


CLAIMS = [
    BuiltInClaim(
        "renaming",
        "Renaming nodes and agents changes no cost, before or after discretizing.",
        cases(),
        _check_renaming,
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
    BuiltInClaim(
        "scaling",
        "Scaling all times and the step scales every cost alike.",
        cases(),
        _check_scaling,
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
]
