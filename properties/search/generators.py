"""Hypothesis generators that build valid values, and shrink towards few nodes, few agents and small whole numbers.

Times lie on a coarse lattice, so ties and handovers are common. Uniform times almost never produce them.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from hypothesis import strategies as st
from hypothesis.strategies import DrawFn, SearchStrategy

from impl.model.maps import Map
from impl.model.paths import Paths
from impl.model.problem import Objective, Problem
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.exact import Number, positive
from properties.claim import Case
from properties.search.edges import draw_edges, draw_varied_edges
from properties.search.ranges import Default, current_ranges
from properties.search.sketches import Circuit, Sketch, node_count, node_names

OBJECTIVES = ("max", "weighted-max", "average", "norm:2", "norm:3", "norm:1.5")

_DEFAULT_MAX_NODES = 5
_DEFAULT_MAX_AGENTS = Default(2)
_DEFAULT_MAX_TIME = Default(4)
_DEFAULT_UNIT = Default(1)
_IMPORTANCE = st.sampled_from([Fraction(text) for text in ("1", "0", "1/2", "1/4", "2", "1/100")])
_UNITS = st.sampled_from([Fraction(1), Fraction(1, 2), Fraction(1, 10), Fraction(1, 3)])

# By the longest travel time. Building one of these takes far longer than drawing from it.
_DWELLS = {longest: st.just(0) | st.integers(0, 2 * longest) for longest in (3, 6, 12)}


@lru_cache
def _deadlines(most_units: int, unit: Fraction) -> SearchStrategy[Fraction | None]:
    return st.none() | st.integers(0, most_units).map(lambda count: count * unit)


def _widened(max_time: int, unit: Number) -> tuple[int, Number]:
    """The longest travel time and its unit. Either one, if the user has set it, keeps the unit."""
    wider = current_ranges().maps
    if wider is None or not isinstance(max_time, Default):
        return max_time, unit
    return wider.longest, wider.unit if isinstance(unit, Default) else unit


@st.composite
def maps(
    draw: DrawFn,
    *,
    min_nodes: int = 2,
    max_nodes: int | None = None,
    max_time: int = _DEFAULT_MAX_TIME,
    unit: Number = _DEFAULT_UNIT,
    symmetric: bool = False,
    importance: bool = False,
    deadlines: bool = False,
) -> Map:
    """Generate strongly connected maps. A hunt widens `max_nodes`, `max_time` and `unit`, unless they are given.

    Args:
        min_nodes: The fewest nodes, at least 2.
        max_nodes: The most nodes. By default 5, or `min_nodes` if that is more.
        max_time: The longest travel time, in units.
        unit: Travel times and deadlines are whole multiples of this.
        symmetric: Whether every edge has a reverse of the same length.
        importance: Whether the nodes' importance varies, down to 0. Otherwise it is 1.
        deadlines: Whether nodes may have deadlines. They need not be possible to meet.

    Returns:
        A Hypothesis generator of `Map`s.

    Raises:
        InputError: When a map is drawn, unless 2 ≤ `min_nodes` ≤ `max_nodes` and `unit` is positive.

    Example:
        >>> from hypothesis import given, settings
        >>> @settings(max_examples=5, deadline=None, database=None)
        ... @given(maps(max_nodes=3, max_time=2))
        ... def test(map):
        ...     assert len(map.nodes) <= 3
        ...     assert set(map.edges.values()) <= {1, 2}
        >>> test()
    """
    wider = current_ranges().maps
    most_nodes = max(wider.nodes if wider else _DEFAULT_MAX_NODES, min_nodes) if max_nodes is None else max_nodes
    max_time, unit = _widened(max_time, unit)
    edges = (draw_varied_edges if wider else draw_edges)(draw, most_nodes, max_time, symmetric, min_nodes)
    exact_unit = positive(unit, "unit")
    names = node_names(node_count(edges))
    deadline = _deadlines(2 * max_time * len(names), exact_unit)
    return Map(
        names,
        {edge: count * exact_unit for edge, count in edges.items()},
        tuple(draw(_IMPORTANCE) for _ in names) if importance else (),
        tuple(draw(deadline) for _ in names) if deadlines else (),
    )


@st.composite
def problems(
    draw: DrawFn,
    *,
    min_nodes: int = 2,
    max_nodes: int | None = None,
    max_agents: int = _DEFAULT_MAX_AGENTS,
    max_time: int = _DEFAULT_MAX_TIME,
    unit: Number = _DEFAULT_UNIT,
    objectives: Sequence[str] = ("max",),
    symmetric: bool = False,
    deadlines: bool = False,
    trivial: bool = False,
) -> Problem:
    """Generate problems that are small enough for the solver. Importance varies wherever the objective uses it.

    A hunt widens `max_nodes`, `max_agents`, `max_time` and `unit`, unless they are given.

    Args:
        min_nodes: The fewest nodes, at least 2.
        max_nodes: The most nodes. By default 5, or `min_nodes` if that is more.
        max_agents: The most agents.
        max_time: The longest travel time, in units.
        unit: Travel times and deadlines are whole multiples of this.
        objectives: The names of the objectives to choose from, such as "max", "average" or "norm:2".
        symmetric: Whether every edge has a reverse of the same length.
        deadlines: Whether nodes have deadlines. They need not be possible to meet.
        trivial: Whether to allow trivial problems too. Otherwise there are fewer agents than nodes with importance,
            and with `deadlines` some node has one.

    Returns:
        A Hypothesis generator of `Problem`s.

    Raises:
        InputError: When a problem is drawn, if its objective is unknown, or unless 2 ≤ `min_nodes` ≤ `max_nodes` and
            `unit` is positive.

    Example:
        >>> from hypothesis import given, settings
        >>> @settings(max_examples=5, deadline=None, database=None)
        ... @given(problems(max_agents=3, deadlines=True))
        ... def test(problem):
        ...     assert problem.agents < len(problem.map.nodes)
        ...     assert problem.map.has_deadlines
        >>> test()
    """
    objective = Objective.parse(draw(st.sampled_from(objectives)))
    map = draw(
        maps(
            min_nodes=min_nodes,
            max_nodes=max_nodes,
            max_time=max_time,
            unit=unit,
            symmetric=symmetric,
            importance=objective.uses_importance,
            deadlines=deadlines,
        )
    )
    max_time, unit = _widened(max_time, unit)
    if (wider := current_ranges().maps) and isinstance(max_agents, Default):
        max_agents = wider.agents
    if trivial:
        return Problem(map, draw(st.integers(1, max_agents)), objective)
    if sum(weight > 0 for weight in map.importance) < 2:
        first_two = [weight or Fraction(1) for weight in map.importance[:2]]
        map = replace(map, importance=(*first_two, *map.importance[2:]))
    if deadlines and not map.has_deadlines:
        deadline = draw(st.integers(1, max_time * len(map.nodes))) * positive(unit, "unit")
        map = replace(map, deadlines=(deadline, *map.deadlines[1:]))
    important_nodes = sum(weight > 0 for weight in map.importance)
    return Problem(map, draw(st.integers(1, min(max_agents, important_nodes - 1))), objective)


def _draw_walk(draw: DrawFn, map: Map, most_hops: int) -> list[int]:
    walk = [draw(st.integers(0, len(map.nodes) - 1))]
    for _ in range(draw(st.integers(0, most_hops))):
        walk.append(draw(st.sampled_from([target for source, target in map.edges if source == walk[-1]])))
    return walk


def _draw_closed_walks(draw: DrawFn, map: Map, importance: Sequence[Fraction], most_walks: int) -> list[list[int]]:
    """The first takes in the nodes that have importance, and now and then misses one. The others are short."""
    paths = Paths(map, map.travel_ticks(1))
    stops = [node for node in draw(st.permutations(range(len(map.nodes)))) if not importance or importance[node]]
    misses_one = draw(st.integers(0, 5)) == 1  # Not 0, so that shrinking leads away from it.
    if misses_one:
        stops = stops[1:]
    walks = [paths.closed_walk(stops or [0])]
    for _ in range(draw(st.integers(0, most_walks - 1))):
        way_out = _draw_walk(draw, map, most_hops=3)
        round_trip = way_out[:-1] + paths.route(way_out[-1], way_out[0])
        walks.append(round_trip or way_out[:1])  # A walk of one node is a parked agent.
    return walks


@st.composite
def strategies(draw: DrawFn, *, max_nodes: int = 5, max_agents: int = 3, max_hops: int = 12) -> Strategy:
    """Generate finite patrol strategies. Agents may start late, share nodes and dwell for long.

    Args:
        max_nodes: The most nodes, at least 2.
        max_agents: The most agents.
        max_hops: The most edges that one agent takes.

    Returns:
        A Hypothesis generator of `Strategy` objects, on maps with importance and deadlines.

    Raises:
        InputError: When a strategy is drawn, if `max_nodes` is below 2.

    Example:
        >>> from hypothesis import given, settings
        >>> @settings(max_examples=5, deadline=None, database=None)
        ... @given(strategies(max_agents=2))
        ... def test(strategy):
        ...     assert len(strategy.agents) <= 2
        >>> test()
    """
    unit = draw(_UNITS)
    map = draw(maps(max_nodes=max_nodes, max_time=4, unit=unit, importance=True, deadlines=True))
    dwells = st.sampled_from([0, 0, 0, 1, 2, 3, 5, 17]).map(lambda count: count * unit)
    rows: list[tuple[Fraction, Fraction, str, int]] = []
    for agent in range(draw(st.integers(1, max_agents))):
        walk = _draw_walk(draw, map, max_hops)
        clock = draw(dwells)
        for stop, node in enumerate(walk):
            dwell = draw(dwells)
            if stop > 0:
                clock += map.edges[walk[stop - 1], node]
            clock += dwell
            rows.append((clock, dwell, map.nodes[node], agent))
    rows.sort(key=lambda row: row[0])
    return Strategy.from_rows(map, rows)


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
    """Generate cases for claims about discretizing: each is a schedule, its problem and a step.

    Args:
        max_nodes: The most nodes, at least 2.
        max_walks: The most closed walks in a schedule. Several agents may share one.
        objectives: The names of the objectives to choose from. By default the maxima, the average and three norms.
        deadlines: Whether each visited node has a deadline, which the schedule just meets.
        on_grid: Whether the step divides every time in the map and the schedule.

    Returns:
        A Hypothesis generator of `Case`s.

    Raises:
        InputError: When a case is drawn, if `max_nodes` is below 2 or its objective is unknown.

    Example:
        >>> from hypothesis import given, settings
        >>> @settings(max_examples=5, deadline=None, database=None)
        ... @given(cases(on_grid=True))
        ... def test(case):
        ...     assert case.schedule.period % case.step == 0
        >>> test()
    """
    longest = draw(st.sampled_from(list(_DWELLS)))
    edges = draw_edges(draw, max_nodes, longest, symmetric=False)
    map = Map(node_names(node_count(edges)), {edge: Fraction(time) for edge, time in edges.items()})
    objective = Objective.parse(draw(st.sampled_from(objectives)))
    importance = tuple(draw(_IMPORTANCE) for _ in map.nodes) if objective.uses_importance else ()
    walks = _draw_closed_walks(draw, map, importance, max_walks)
    dwells = [[draw(_DWELLS[longest]) for _ in walk] for walk in walks]
    first_hops = pairwise([*walks[0], walks[0][0]])
    first_lap = sum(dwells[0]) + sum(edges.get(hop, 1) for hop in first_hops)  # A parked agent's lap takes 1.
    first_agents = draw(st.integers(1, 4))
    period = math.ceil(Fraction(first_lap, first_agents))
    offsets = [0, *(draw(st.integers(0, period - 1)) for _ in walks[1:])]
    circuits = tuple(
        Circuit(tuple(walk), tuple(stays), offset) for walk, stays, offset in zip(walks, dwells, offsets, strict=True)
    )
    return Sketch(
        edges,
        circuits,
        period,
        step=1 if on_grid else draw(st.integers(1, longest + 2)),
        objective=objective,
        importance=importance,
        tight_deadlines=deadlines,
        unit=draw(_UNITS),
    ).case()


def schedules(*, max_nodes: int = 4, max_walks: int = 3) -> SearchStrategy[Schedule]:
    """Generate schedules, with handovers, parked agents, and agents that are on an edge when the period ends.

    Args:
        max_nodes: The most nodes, at least 2.
        max_walks: The most closed walks in a schedule. Several agents may share one.

    Returns:
        A Hypothesis generator of `Schedule`s. Each visited node has a deadline, which the schedule just meets.

    Raises:
        InputError: When a schedule is drawn, if `max_nodes` is below 2.

    Example:
        >>> from hypothesis import given, settings
        >>> from patrolcheck import evaluate
        >>> @settings(max_examples=5, deadline=None, database=None)
        ... @given(schedules())
        ... def test(schedule):
        ...     assert evaluate(schedule.map, schedule).meets_deadlines
        >>> test()
    """
    return cases(max_nodes=max_nodes, max_walks=max_walks, deadlines=True).map(lambda case: case.schedule)


def with_periods(generator: SearchStrategy[Case], periods: int) -> SearchStrategy[Case]:
    """The same cases, each followed for so many periods."""
    return generator.map(lambda case: replace(case, periods=periods))
