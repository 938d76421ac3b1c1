"""`simulate`: Algorithm 3."""

from impl.algorithms import algorithm3_simulate as algorithm3
from impl.model.strategy import Strategy
from impl.numeric.exact import Number, exact, positive
from patrolcheck._api.read_map import MapLike, read_map


def simulate(
    map: MapLike,
    agents: int,
    duration: Number,
    *,
    seed: int = 0,
    gamma: Number = algorithm3.GAMMA,
    delay_rate: Number = 1,
) -> Strategy:
    """Algorithm 3, Greedy-Random. With probability `gamma` a departure is late by Exp(λ = `delay_rate`)."""
    return algorithm3.simulate(
        read_map(map),
        agents,
        positive(duration, "duration"),
        seed,
        exact(gamma, "gamma"),
        positive(delay_rate, "delay_rate"),
    )
