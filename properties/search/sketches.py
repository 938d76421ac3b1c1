"""A case as a handful of small whole numbers, the form in which it is drawn and shrunk."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

from impl.errors import InputError
from impl.evaluation.evaluate import evaluate
from impl.model.maps import Edge, Map
from impl.model.problem import MAX, Objective, Problem
from impl.model.schedule import Loop, Schedule
from properties.claim import Case


class Circuit(NamedTuple):
    """A closed walk that first departs at `offset`. It gets as many agents as it needs periods to go round, and
    any time left over is added to the dwell at its first node."""

    nodes: tuple[int, ...]
    dwells: tuple[int, ...]
    offset: int


def node_names(size: int) -> tuple[str, ...]:
    return tuple(chr(ord("a") + node) if size <= 26 else f"v{node}" for node in range(size))


@dataclass(frozen=True)
class Sketch:
    """Times are in multiples of `unit`. A `tight` node's deadline is its worst idleness plus `margin`."""

    edges: dict[Edge, int]
    circuits: tuple[Circuit, ...]
    period: int
    step: int
    objective: Objective = MAX
    importance: tuple[Fraction, ...] = ()
    tight: bool = False
    margin: int = 0
    periods: int = 8
    unit: Fraction = Fraction(1)

    def _loop(self, circuit: Circuit) -> Loop:
        nodes, dwells, offset = circuit
        if len(nodes) == 1:
            return Loop(nodes, [], 1)
        legs = [
            self.edges[hop] + dwell
            for hop, dwell in zip(pairwise([*nodes, nodes[0]]), [*dwells[1:], dwells[0]], strict=True)
        ]
        return Loop(
            nodes, [time * self.unit for time in accumulate(legs[:-1], initial=offset)], -(-sum(legs) // self.period)
        )

    def case(self) -> Case:
        size = 1 + max(max(edge) for edge in self.edges)
        map = Map(
            node_names(size), {edge: time * self.unit for edge, time in self.edges.items()}, self.importance[:size]
        )
        schedule = Schedule.from_loops(map, self.period * self.unit, [self._loop(circuit) for circuit in self.circuits])
        if self.tight:
            worst = evaluate(schedule).worst_idleness.values()
            map = replace(
                map, deadlines=tuple(t + self.margin * self.unit if isinstance(t, Fraction) else None for t in worst)
            )
            schedule = replace(schedule, map=map)
        return Case(Problem(map, len(schedule.agents), self.objective), schedule, self.step * self.unit, self.periods)


def _sketched(case: Case) -> Sketch:
    """The sketch of any case, in the largest unit that fits. Deadlines become tight."""
    schedule, map = case.schedule, case.problem.map
    rate = math.lcm(schedule.rate, case.step.denominator)
    factor, circuits = rate // schedule.rate, []
    for cycle in schedule.cycles():
        rows = [
            (row, lap)
            for lap, agent in enumerate(cycle)
            for row in range(len(schedule))
            if schedule.agent[row] == agent
        ]
        if rows:
            nodes, dwells = (
                tuple(int(column[row]) * scale for row, _ in rows)
                for column, scale in ((schedule.node, 1), (schedule.dwell, factor))
            )
            circuits.append(Circuit(nodes, dwells, int(schedule.time[rows[0][0]]) * factor))
        else:
            circuits += [Circuit((schedule.parked[agent],), (0,), 0) for agent in cycle]
    edges = {edge: int(time * rate) for edge, time in map.edges.items()}
    step, period = int(case.step * rate), schedule.length * factor
    return Sketch(
        edges, tuple(circuits), period, step, case.problem.objective, map.importance, map.has_deadlines, 0, case.periods
    )


def _smaller(number: int, least: int) -> list[int]:
    return [
        n
        for n in dict.fromkeys([least, number // 2, number - number % 10, number - 10, number - 2, number - 1])
        if least <= n < number
    ]


def _rescaled(sketch: Sketch, factor: Fraction) -> Sketch:
    def near(number: int, least: int = 0) -> int:
        return max(round(number * factor), least)

    circuits = tuple(Circuit(c.nodes, tuple(map(near, c.dwells)), near(c.offset)) for c in sketch.circuits)
    edges = {edge: near(time, 1) for edge, time in sketch.edges.items()}
    return replace(sketch, edges=edges, circuits=circuits, period=near(sketch.period, 1), step=near(sketch.step, 1))


def _simpler_circuits(circuit: Circuit, period: int) -> Iterator[Circuit]:
    nodes, dwells, offset = circuit
    for start, stop in ((a, b) for a in range(len(nodes)) for b in range(a + 1, len(nodes) + 1) if b - a < len(nodes)):
        yield Circuit(nodes[:start] + nodes[stop:], dwells[:start] + dwells[stop:], offset)
    for stop, dwell in enumerate(dwells):
        for less in {*_smaller(dwell, 0), dwell % period} - {dwell}:
            yield Circuit(nodes, (*dwells[:stop], less, *dwells[stop + 1 :]), offset)
    yield from (Circuit(nodes, dwells, less) for less in _smaller(offset, 0))


def _simpler(sketch: Sketch) -> Iterator[Sketch]:
    circuits, edges = sketch.circuits, sketch.edges
    for index in range(len(circuits) if len(circuits) > 1 else 0):
        yield replace(sketch, circuits=circuits[:index] + circuits[index + 1 :])
    used = sorted({node for circuit in circuits for node in circuit.nodes})
    kept = {(used.index(u), used.index(v)): time for (u, v), time in edges.items() if u in used and v in used}
    if kept and len(kept) < len(edges):
        renamed = tuple(circuit._replace(nodes=tuple(map(used.index, circuit.nodes))) for circuit in circuits)
        yield replace(sketch, edges=kept, circuits=renamed, importance=tuple(sketch.importance[node] for node in used))
    yield from (
        replace(sketch, edges={e: t for e, t in edges.items() if e != gone}) for gone in edges if len(edges) > 2
    )
    yield from (_rescaled(sketch, Fraction(less, sketch.step)) for less in range(1, min(sketch.step, 13)))
    for index, circuit in enumerate(circuits):
        for simpler in _simpler_circuits(circuit, sketch.period):
            yield replace(sketch, circuits=(*circuits[:index], simpler, *circuits[index + 1 :]))
    yield from (
        replace(sketch, edges={**edges, edge: less}) for edge, time in edges.items() for less in _smaller(time, 1)
    )
    yield from (replace(sketch, period=less) for less in _smaller(sketch.period, 1))
    yield from (replace(sketch, step=less) for less in _smaller(sketch.step, 1))
    yield from (replace(sketch, periods=less) for less in _smaller(sketch.periods, 1))
    for node, weight in enumerate(sketch.importance):
        if weight != 1:
            yield replace(sketch, importance=(*sketch.importance[:node], Fraction(1), *sketch.importance[node + 1 :]))
    yield from [replace(sketch, tight=False)] * sketch.tight


def shrunk(case: Case, still_fails: Callable[[Case], bool]) -> Case:
    """Greedily drop walks, nodes and edges, and lower numbers, while the case still fails."""
    sketch, shrinking = _sketched(case), True
    if not still_fails(sketch.case()):
        return case
    while shrinking:
        shrinking = False
        for candidate in _simpler(sketch):
            try:
                smaller = candidate.case()
            except (InputError, KeyError):
                continue  # The edit broke a walk or the map.
            if smaller.problem.agents <= case.problem.agents and still_fails(smaller):
                sketch, case, shrinking = candidate, smaller, True
                break
    return sketch.case()
