"""The states of a discrete strategy, with the agents' names left out."""

from impl.algorithms.algorithm2_repeats import State, known_span, state_at
from impl.model.strategy import Strategy


def _without_agent_order(state: State) -> State:
    return state._replace(positions=tuple(sorted(state.positions)))


def states_at(strategy: Strategy, nodes: list[int], instants: list[int]) -> list[State]:
    return [_without_agent_order(state_at(strategy, nodes, instant)) for instant in instants]


def departure_times(strategy: Strategy) -> list[int]:
    """Each row's departure in ticks, for as long as it is known where every agent is."""
    _, known_until = known_span(strategy)
    return [time for time in strategy.time.tolist() if time <= known_until]
