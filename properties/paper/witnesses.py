"""Builders for the stored witnesses. Hunts never look at these."""

from dataclasses import replace
from fractions import Fraction

from impl.model.problem import Objective
from properties.claim import Case
from properties.search.sketches import Circuit, Sketch

A, B = 0, 1


def shuttle(there: int, back: int, step: int, *agents: tuple[int, int, int, int]) -> Sketch:
    """Agents go between a and b, which takes `there` one way and `back` the other.

    Each agent is (first node, first departure, dwell at a, dwell at b).
    """
    circuits = tuple(
        Circuit((node, 1 - node), (dwells[node], dwells[1 - node]), offset) for node, offset, *dwells in agents
    )
    period = there + back + sum(circuits[0].dwells)
    return Sketch({(A, B): there, (B, A): back}, circuits, period, step)


def relieved_guard(objective: str, importance: str = "1") -> Case:
    """Each agent reaches b just as the other leaves it, so b is never idle until departures are rounded."""
    sketch = shuttle(3, 2, 2, (B, 0, 0, 5), (B, 5, 0, 5))
    case = replace(sketch, objective=Objective.parse(objective), importance=(Fraction(importance), Fraction(1))).case()
    map = replace(case.problem.map, deadlines=(None, Fraction(1, 5)))
    return replace(case, problem=replace(case.problem, map=map), schedule=replace(case.schedule, map=map))


def relay_ring() -> Case:
    """Six agents on a one-way ring, each relieving the next. Only a is ever idle, for 0.1."""
    ring = Circuit(nodes=(0, 1, 2), dwells=(57, 58, 58), offset=0)
    edges = {(0, 1): 59, (1, 2): 58, (2, 0): 58}
    average = Objective.parse("average")
    return Sketch(edges, (ring,), period=58, step=10, objective=average, periods=24, unit=Fraction(1, 10)).case()
