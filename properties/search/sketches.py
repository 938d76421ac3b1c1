"""A case as a handful of small whole numbers, the form in which it is drawn and shrunk."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate, combinations, pairwise
from string import ascii_lowercase
from typing import NamedTuple

from impl.errors import InputError
from impl.evaluation.evaluate import evaluate
from impl.model.maps import Edge, Map
from impl.model.problem import MAX, Objective, Problem
from impl.model.schedule import Loop, Schedule
from properties.claim import Case

_MOST_RESCALED_STEP = 12  # Shrinking tries to rescale all times, so that the step is each number up to this.


class Circuit(NamedTuple):
    """A closed walk that first departs at `offset`.

    It gets as many agents as it needs periods to go round. Any time left over is added to the dwell at its first node.
    """

    nodes: tuple[int, ...]
    dwells: tuple[int, ...]
    offset: int


def node_names(size: int) -> tuple[str, ...]:
    if size <= len(ascii_lowercase):
        return tuple(ascii_lowercase[:size])
    return tuple(f"v{node}" for node in range(size))


def node_count(edges: Iterable[Edge]) -> int:
    return 1 + max(max(edge) for edge in edges)


@dataclass(frozen=True)
class Sketch:
    """Times are in multiples of `unit`. With `tight_deadlines`, each node's deadline is its worst idleness."""

    edges: dict[Edge, int]
    circuits: tuple[Circuit, ...]
    period: int
    step: int
    objective: Objective = MAX
    importance: tuple[Fraction, ...] = ()
    tight_deadlines: bool = False
    periods: int = 8
    unit: Fraction = Fraction(1)

    def _loop(self, circuit: Circuit) -> Loop:
        nodes, dwells, offset = circuit
        if len(nodes) == 1:
            return Loop(nodes, [], 1)
        hops = pairwise([*nodes, nodes[0]])
        dwells_after_hops = [*dwells[1:], dwells[0]]
        legs = [self.edges[hop] + dwell for hop, dwell in zip(hops, dwells_after_hops, strict=True)]
        departures = [time * self.unit for time in accumulate(legs[:-1], initial=offset)]
        agents = math.ceil(Fraction(sum(legs), self.period))
        return Loop(nodes, departures, agents)

    def case(self) -> Case:
        size = node_count(self.edges)
        edges = {edge: time * self.unit for edge, time in self.edges.items()}
        map = Map(node_names(size), edges, self.importance[:size])
        schedule = Schedule.from_loops(map, self.period * self.unit, [self._loop(circuit) for circuit in self.circuits])
        if self.tight_deadlines:
            worst = evaluate(schedule).worst_idleness.values()
            map = replace(map, deadlines=tuple(idle if isinstance(idle, Fraction) else None for idle in worst))
            schedule = replace(schedule, map=map)
        return Case(Problem(map, len(schedule.agents), self.objective), schedule, self.step * self.unit, self.periods)


def _sketch_of(case: Case) -> Sketch:
    """The sketch of any case, in the largest unit that fits. Deadlines become tight."""
    schedule, map = case.schedule, case.problem.map
    rate = math.lcm(schedule.rate, case.step.denominator)
    factor = rate // schedule.rate
    circuits = []
    for cycle in schedule.cycles():
        rows = [row for agent in cycle for row in range(len(schedule)) if schedule.agent[row] == agent]
        if rows:
            nodes = tuple(int(schedule.node[row]) for row in rows)
            dwells = tuple(int(schedule.dwell[row]) * factor for row in rows)
            circuits.append(Circuit(nodes, dwells, int(schedule.time[rows[0]]) * factor))
        else:
            circuits += [Circuit((schedule.parked[agent],), (0,), 0) for agent in cycle]
    return Sketch(
        edges={edge: int(time * rate) for edge, time in map.edges.items()},
        circuits=tuple(circuits),
        period=schedule.length * factor,
        step=int(case.step * rate),
        objective=case.problem.objective,
        importance=map.importance,
        tight_deadlines=map.has_deadlines,
        periods=case.periods,
    )


def _smaller_numbers(number: int, least: int) -> list[int]:
    """Numbers to try in place of this one, with the long jumps first."""
    options = [least, number // 2, number - number % 10, number - 10, number - 2, number - 1]
    return [option for option in dict.fromkeys(options) if least <= option < number]


def _rescale(sketch: Sketch, factor: Fraction) -> Sketch:
    def nearest(number: int, least: int = 0) -> int:
        return max(round(number * factor), least)

    circuits = tuple(
        Circuit(nodes, tuple(map(nearest, dwells)), nearest(offset)) for nodes, dwells, offset in sketch.circuits
    )
    edges = {edge: nearest(time, 1) for edge, time in sketch.edges.items()}
    return replace(
        sketch, edges=edges, circuits=circuits, period=nearest(sketch.period, 1), step=nearest(sketch.step, 1)
    )


def _simpler_circuits(circuit: Circuit, period: int) -> Iterator[Circuit]:
    """With a stretch of stops cut out, with a shorter dwell, or with an earlier start."""
    nodes, dwells, offset = circuit
    for begin, end in combinations(range(len(nodes) + 1), 2):
        if end - begin < len(nodes):
            yield Circuit(nodes[:begin] + nodes[end:], dwells[:begin] + dwells[end:], offset)
    for stop, dwell in enumerate(dwells):
        for less in {*_smaller_numbers(dwell, 0), dwell % period} - {dwell}:
            yield Circuit(nodes, (*dwells[:stop], less, *dwells[stop + 1 :]), offset)
    for less in _smaller_numbers(offset, 0):
        yield Circuit(nodes, dwells, less)


def _with_fewer_parts(sketch: Sketch) -> Iterator[Sketch]:
    """Without one circuit, without the nodes that no circuit visits, or without one edge."""
    circuits, edges = sketch.circuits, sketch.edges
    if len(circuits) > 1:
        for index in range(len(circuits)):
            yield replace(sketch, circuits=circuits[:index] + circuits[index + 1 :])
    used = sorted({node for circuit in circuits for node in circuit.nodes})
    kept = {(used.index(u), used.index(v)): time for (u, v), time in edges.items() if u in used and v in used}
    if kept and len(kept) < len(edges):
        renamed = tuple(circuit._replace(nodes=tuple(map(used.index, circuit.nodes))) for circuit in circuits)
        yield replace(sketch, edges=kept, circuits=renamed, importance=tuple(sketch.importance[node] for node in used))
    if len(edges) > 2:
        for dropped in edges:
            yield replace(sketch, edges={edge: time for edge, time in edges.items() if edge != dropped})


def _simpler_sketches(sketch: Sketch) -> Iterator[Sketch]:
    """Every edit that shrinking tries, with the largest first. Some of them make no valid case."""
    yield from _with_fewer_parts(sketch)
    for step in range(1, min(sketch.step - 1, _MOST_RESCALED_STEP) + 1):
        yield _rescale(sketch, Fraction(step, sketch.step))
    for index, circuit in enumerate(sketch.circuits):
        for simpler in _simpler_circuits(circuit, sketch.period):
            yield replace(sketch, circuits=(*sketch.circuits[:index], simpler, *sketch.circuits[index + 1 :]))
    for edge, time in sketch.edges.items():
        for less in _smaller_numbers(time, 1):
            yield replace(sketch, edges={**sketch.edges, edge: less})
    yield from (replace(sketch, period=less) for less in _smaller_numbers(sketch.period, 1))
    yield from (replace(sketch, step=less) for less in _smaller_numbers(sketch.step, 1))
    yield from (replace(sketch, periods=less) for less in _smaller_numbers(sketch.periods, 1))
    for node, weight in enumerate(sketch.importance):
        if weight != 1:
            yield replace(sketch, importance=(*sketch.importance[:node], Fraction(1), *sketch.importance[node + 1 :]))
    if sketch.tight_deadlines:
        yield replace(sketch, tight_deadlines=False)


def shrink_case(case: Case, still_fails: Callable[[Case], bool]) -> Case:
    """Greedily drop walks, nodes and edges, and lower numbers, while the case still fails."""
    sketch = _sketch_of(case)
    if not still_fails(sketch.case()):
        return case
    while True:
        for candidate in _simpler_sketches(sketch):
            try:
                smaller = candidate.case()
            except (InputError, KeyError):
                continue  # The edit broke a walk or the map.
            if smaller.problem.agents <= case.problem.agents and still_fails(smaller):
                sketch = candidate
                case = smaller
                break
        else:
            return sketch.case()
