"""What the symbols of the graph of states stand for: a real log on the grid, and the checkers' own moves."""

import math
from bisect import bisect_right
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from itertools import permutations
from typing import Any

from impl.model.problem import Problem
from impl.model.strategy import Strategy
from verify.grid.states import GridPosition, GridState, StateGraph
from verify.proofs.reading import Run

_MOST_STATES = 80  # With every order of the agents.
_MOST_STEPS = 120
_TRIED_STEPS = 8  # Those on which the premises are tried.
_UNLISTED: GridState = ((), ())


def _positions_in(log: Strategy, graph: StateGraph) -> tuple[Callable[[int, int], GridPosition], int]:
    """An agent's position in each step, and how many steps are known. Step 0 ends at the time 0."""
    step, map = graph.step, log.map
    walks = [[row for row in log if row.agent == name] for name in log.agents]

    @cache
    def position(agent: int, k: int) -> GridPosition:
        walk, begins = walks[agent], (k - 1) * step
        index = bisect_right(walk, begins, key=lambda row: row.time)
        time, dwell, node, _ = walk[index]
        if index == 0 or time - dwell <= begins:
            return map.index(node), 0, graph.waiting_rank
        return map.index(node), math.ceil((time - dwell) / step) - k, graph.slacks.index((dwell - time) % step)

    return position, int(min(walk[-1].time for walk in walks) / step)


def _limit_symbols(problem: Problem, graph: StateGraph) -> dict[str, Any]:
    step, map = graph.step, problem.map

    def allows_gap(v: int, gap: Fraction) -> bool:
        deadline = map.deadlines[v]
        return problem.weights[v] * gap * step < graph.ceiling and (deadline is None or gap * step <= deadline)

    def allows(vector: tuple[Fraction, ...]) -> bool:
        tracked = [idle * step * (v in graph.watched) for v, idle in enumerate(vector)]
        is_cheap = graph.ceiling == math.inf or problem.objective.value(map, tracked) < graph.ceiling
        return is_cheap and all(allows_gap(v, vector[v]) for v in graph.watched)

    def is_move(here: int, there: int, steps: int, spare: Fraction) -> bool:
        return any((there, steps, spare * step) == (v, n, graph.slacks[rank]) for v, n, rank in graph.moves[here])

    return {
        "entry": tuple.__getitem__,
        "allows": cache(allows),
        "allows_gap": allows_gap,
        "is_tracked": graph.watched.__contains__,
        "patience": cache(lambda v: next(steps for steps in range(10**6) if not allows_gap(v, Fraction(steps)))),
        "is_move": is_move,
        "distance": lambda here, there: graph.distance[here][there],
        "most_spare": lambda v: graph.slacks[graph.earliest_rank[v]] / step,
    }


def run_of_states(
    log: Strategy, graph: StateGraph, anchor: int, order: Mapping[GridState, int], lists_all: bool = False, **more: Any
) -> Run | None:
    """`order` has the listed states. With `lists_all`, each state covers itself. `more` are further symbols."""
    problem, step = graph.problem, graph.step
    nodes, agents = range(len(problem.map.nodes)), range(len(log.agents))
    listed = {(places, idle): at for (ours, idle), at in order.items() for places in permutations(ours)}
    real, steps = _positions_in(log, graph)

    def spare(position: GridPosition) -> Fraction:
        return graph.slacks[position[2]] / step

    def idleness(counts: tuple[int, ...], team: list[GridPosition], s: Fraction) -> tuple[Fraction, ...]:
        there = {position[0] for position in team if not position[1] and spare(position) > s}
        return tuple(Fraction(0) if v in there else counts[v] + 1 - s for v in nodes)

    @cache
    def waited(k: int) -> tuple[int, ...]:
        there = {node for node, to_go, _ in (real(a, k) for a in agents) if not to_go}
        return tuple(0 if v in there or not k else waited(k - 1)[v] + 1 for v in nodes)

    pinned = next((k for k in range(steps) if any(real(a, k)[:2] == (anchor, 0) for a in agents)), None)
    if pinned is None or len(listed) > _MOST_STATES or steps < pinned + _TRIED_STEPS + 2:
        return None

    def searched(k: int) -> list[GridPosition]:
        return [
            (real(a, k)[0], 0, graph.waiting_rank) if k <= pinned + real(a, pinned)[1] else real(a, k) for a in agents
        ]

    forbidden = set()  # The moves that the checker does not follow lead to no listed state.

    @cache
    def next_state(state: GridState, k: int) -> GridState:
        places = tuple((node, to_go, rank if to_go else 0) for node, to_go, rank in searched(k))
        if following := graph.after(state[1], searched(k)):
            return places, following[1]
        there = {node for node, to_go, _ in places if not to_go}
        counts = tuple(0 if v in there else state[1][v] + 1 for v in nodes)
        forbidden.add(id(refused := (places, counts)))
        return refused

    def cover(state: GridState) -> GridState:
        if id(state) in forbidden or graph.doomed(state):
            return _UNLISTED
        places, counts = state
        fresher = (each for each in listed if each[0] == places and all(map(int.__le__, each[1], counts)))
        return state if lists_all and state in listed else min(fresher, key=listed.__getitem__, default=_UNLISTED)

    def doomed_node(state: GridState) -> int:
        def is_in_reach(v: int) -> bool:
            soonest = min(to_go + graph.distance[node][v] for node, to_go, _ in state[0])
            return graph.allows_gap(v, state[1][v] + soonest, graph.earliest_rank[v])

        return min(graph.watched, key=is_in_reach)

    symbols = {
        **_limit_symbols(problem, graph),
        **more,
        "anchor": anchor,
        "pinned": pinned,
        "bound_for": lambda a, k: real(a, k)[0],
        "to_go": lambda a, k: real(a, k)[1],
        "spare": lambda a, k: spare(real(a, k)),
        "waited": lambda k, v: waited(k)[v],
        "idle_before": lambda k, s: idleness(waited(k - 1), [real(a, k) for a in agents], s),
        "idle_from": lambda state, k, s: idleness(state[1], searched(k), s),
        "heading": lambda state, a: state[0][a][0],
        "ahead": lambda state, a: state[0][a][1],
        "margin": lambda state, a: spare(state[0][a]),
        "count": lambda state, v: state[1][v],
        "next_state": next_state,
        "first_state": (tuple((node, 0, 0) for node, _, _ in searched(pinned)), (0,) * len(nodes)),
        "is_listed_state": listed.__contains__,
        "order": listed.__getitem__,
        "cover": cover,
        "doomed_node": doomed_node,
    }
    tried = range(pinned, pinned + _TRIED_STEPS)
    whole_run = range(min(steps, _MOST_STEPS))
    vectors = [symbols["idle_before"](k + 1, 0) for k in tried[::3]]
    ranges: dict[str, Any] = {
        **dict.fromkeys(("v", "here", "there", "any_node", "some_node"), nodes),
        **dict.fromkeys(("u", "w"), vectors),
        **dict.fromkeys(("x", "y"), (0, Fraction(5, 2), 9)),
        "m": whole_run,
        "some_step": whole_run[: len(whole_run) // 2],
        "k": tried,
        "n": range(3),
        "a": agents,
        "s": [slack / step for slack in graph.slacks],
        "state": list(listed),
    }
    return Run(symbols, ranges)
