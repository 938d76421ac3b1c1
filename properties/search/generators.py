"""Hypothesis generators that build valid values, and shrink towards few nodes, few agents and small whole numbers.

Times lie on a coarse lattice, so ties and handovers are common. Uniform times almost never produce them.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from hypothesis import strategies as st
from hypothesis.strategies import DrawFn, SearchStrategy

from impl.errors import InputError
from impl.model.maps import Edge, Map
from impl.model.paths import Paths
from impl.model.problem import Objective, Problem
from impl.model.schedule import Schedule
from impl.model.strategy import Row, Strategy
from impl.numeric.exact import Number, positive
from properties.claim import Case
from properties.search.sketches import Circuit, Sketch, node_names

OBJECTIVES = ("max", "weighted-max", "average", "norm:2", "norm:3", "norm:1.5")

_IMPORTANCE = st.sampled_from([Fraction(text) for text in ("1", "0", "1/2", "1/4", "2", "1/100")])
_UNITS = st.sampled_from([Fraction(1), Fraction(1, 2), Fraction(1, 10), Fraction(1, 3)])


def _edges(draw: DrawFn, most_nodes: int, longest: int, symmetric: bool, fewest_nodes: int = 2) -> dict[Edge, int]:
    """Each node comes with its way in and its way out, so dropping it leaves the map strongly connected."""
    lengths, edges = st.integers(1, longest), dict[Edge, int]()

    def join(source: int, target: int) -> None:
        edges[source, target] = draw(lengths)
        if symmetric:
            edges[target, source] = edges[source, target]

    if not 2 <= fewest_nodes <= most_nodes:
        raise InputError(f"a generator needs 2 ≤ min_nodes ≤ max_nodes, not {fewest_nodes} and {most_nodes}")
    size = draw(st.integers(fewest_nodes, most_nodes))
    for node in range(1, size):
        source = draw(st.integers(0, node - 1))
        target = (source + draw(st.integers(0, node - 1))) % node
        if source != target and not symmetric and draw(st.booleans()):
            edges.pop((source, target), None)  # The new node takes this edge's place, which makes one-way rings.
        join(source, node)
        if not symmetric or source != target:
            join(node, target)
    for source, target in draw(st.lists(st.tuples(*[st.integers(0, size - 1)] * 2), max_size=size - 2)):
        if source != target:
            join(source, target)
    return edges


@st.composite
def maps(
    draw: DrawFn,
    *,
    min_nodes: int = 2,
    max_nodes: int | None = None,
    max_time: int = 4,
    unit: Number = 1,
    symmetric: bool = False,
    importance: bool = False,
    deadlines: bool = False,
) -> Map:
    """Strongly connected maps whose travel times are 1 to `max_time` times `unit`.

    `max_nodes` is 5, or `min_nodes` if that is more.
    """
    most_nodes = max(5, min_nodes) if max_nodes is None else max_nodes
    edges, tick = _edges(draw, most_nodes, max_time, symmetric, min_nodes), positive(unit, "unit")
    names = node_names(1 + max(max(edge) for edge in edges))
    limits = st.none() | st.integers(0, 2 * max_time * len(names)).map(lambda count: count * tick)
    return Map(
        names,
        {edge: count * tick for edge, count in edges.items()},
        tuple(draw(_IMPORTANCE) for _ in names) if importance else (),
        tuple(draw(limits) for _ in names) if deadlines else (),
    )


@st.composite
def problems(
    draw: DrawFn,
    *,
    min_nodes: int = 2,
    max_nodes: int | None = None,
    max_agents: int = 2,
    max_time: int = 4,
    unit: Number = 1,
    objectives: Sequence[str] = ("max",),
    symmetric: bool = False,
    deadlines: bool = False,
    trivial: bool = False,
) -> Problem:
    """Problems small enough for the solver. Importance varies wherever the objective looks at it.

    Unless `trivial`, there are fewer agents than nodes that count, and with `deadlines` some node has one.
    """
    objective = Objective.parse(draw(st.sampled_from(objectives)))
    weighted = objective.uses_importance
    map = draw(
        maps(
            min_nodes=min_nodes,
            max_nodes=max_nodes,
            max_time=max_time,
            unit=unit,
            symmetric=symmetric,
            importance=weighted,
            deadlines=deadlines,
        )
    )
    if trivial:
        return Problem(map, draw(st.integers(1, max_agents)), objective)
    if sum(weight > 0 for weight in map.importance) < 2:
        map = replace(map, importance=(*(weight or Fraction(1) for weight in map.importance[:2]), *map.importance[2:]))
    if deadlines and not map.has_deadlines:
        deadline = draw(st.integers(1, max_time * len(map.nodes))) * positive(unit, "unit")
        map = replace(map, deadlines=(deadline, *map.deadlines[1:]))
    counting = sum(weight > 0 for weight in map.importance)
    return Problem(map, draw(st.integers(1, min(max_agents, counting - 1))), objective)


def _walk(draw: DrawFn, map: Map, start: int, hops: int) -> list[int]:
    walk = [start]
    for _ in range(hops):
        walk.append(draw(st.sampled_from([target for source, target in map.edges if source == walk[-1]])))
    return walk


@st.composite
def strategies(draw: DrawFn, *, max_nodes: int = 5, max_agents: int = 3, max_hops: int = 12) -> Strategy:
    """Finite strategies. Agents may start late, share nodes and dwell for long."""
    unit = draw(_UNITS)
    map = draw(maps(max_nodes=max_nodes, unit=unit, importance=True, deadlines=True))
    dwells = st.sampled_from([0, 0, 0, 1, 2, 3, 5, 17]).map(lambda count: count * unit)
    rows: list[tuple[Fraction, Fraction, str, int]] = []
    for agent in range(draw(st.integers(1, max_agents))):
        walk = _walk(draw, map, draw(st.integers(0, len(map.nodes) - 1)), draw(st.integers(0, max_hops)))
        clock = draw(dwells)
        for stop, node in enumerate(walk):
            dwell = draw(dwells)
            clock += dwell + (map.edges[walk[stop - 1], node] if stop else 0)
            rows.append((clock, dwell, map.nodes[node], agent))
    ordered: list[Row] = list(sorted(rows, key=lambda row: row[0]))  # noqa: C413 (widens the rows' type)
    return Strategy.from_rows(map, ordered)


@st.composite
def cases(
    draw: DrawFn,
    *,
    max_nodes: int = 4,
    max_walks: int = 3,
    objectives: Sequence[str] = OBJECTIVES,
    deadlines: bool = False,
    on_grid: bool = False,
) -> Case:
    """A schedule with a step and an objective. Deadlines are ones that the schedule just meets."""
    longest = draw(st.sampled_from([3, 6, 12]))
    edges = _edges(draw, max_nodes, longest, symmetric=False)
    map = Map(node_names(1 + max(max(edge) for edge in edges)), {edge: Fraction(time) for edge, time in edges.items()})
    paths, size = Paths(map, map.travel_ticks(1)), len(map.nodes)
    objective = Objective.parse(draw(st.sampled_from(objectives)))
    importance = tuple(draw(_IMPORTANCE) for _ in map.nodes) if objective.uses_importance else ()
    # The first walk takes in the nodes that count, and now and then misses one.
    stops = [node for node in draw(st.permutations(range(size))) if not importance or importance[node]]
    walks = [paths.closed_walk(stops[draw(st.integers(0, 5)) == 1 :] or [0])]
    for _ in range(draw(st.integers(0, max_walks - 1))):
        hops = _walk(draw, map, draw(st.integers(0, size - 1)), draw(st.integers(0, 3)))
        walks.append(hops[:-1] + paths.route(hops[-1], hops[0]) or hops[:1])
    dwells = [[draw(st.just(0) | st.integers(0, 2 * longest)) for _ in walk] for walk in walks]
    lap = sum(dwells[0]) + sum(edges.get(hop, 1) for hop in zip(walks[0], walks[0][1:] + walks[0][:1], strict=True))
    period = -(-lap // draw(st.integers(1, 4)))
    offsets = [0, *(draw(st.integers(0, period - 1)) for _ in walks[1:])]
    return Sketch(
        edges,
        tuple(
            Circuit(tuple(walk), tuple(stays), offset)
            for walk, stays, offset in zip(walks, dwells, offsets, strict=True)
        ),
        period,
        step=1 if on_grid else draw(st.integers(1, longest + 2)),
        objective=objective,
        importance=importance,
        tight=deadlines,
        unit=draw(_UNITS),
    ).case()


def schedules(*, max_nodes: int = 4, max_walks: int = 3) -> SearchStrategy[Schedule]:
    """Schedules with handovers, parked agents, and agents that are mid-edge at the seam."""
    return cases(max_nodes=max_nodes, max_walks=max_walks, deadlines=True).map(lambda case: case.schedule)


def longer(generator: SearchStrategy[Case], periods: int) -> SearchStrategy[Case]:
    return generator.map(lambda case: replace(case, periods=periods))
