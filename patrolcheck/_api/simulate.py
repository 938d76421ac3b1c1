"""`simulate`: Algorithm 3."""

from impl.algorithms import algorithm3_simulate as algorithm3
from impl.errors import require_kind
from impl.model.strategy import Strategy
from impl.numeric.exact import Number, exact, positive
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._runtime.arguments import checks_arguments


@checks_arguments
def simulate(
    map: MapLike,
    agents: int,
    duration: Number,
    *,
    seed: int = 0,
    gamma: Number = algorithm3.GAMMA,
    delay_rate: Number = 1,
) -> Strategy:
    """Algorithm 3, Greedy-Random: each agent goes to its idlest neighbour, and now and then leaves late.

    Args:
        map: A `Map`, a networkx graph, the path of a map file, or "example:NAME". See `read_map`.
        agents: The size of the team.
        duration: How long to run, in the map's unit. The log has every stop that begins by then.
        seed: For the starting nodes and the delays.
        gamma: The probability that a departure is late: the paper's γ.
        delay_rate: The rate λ of the exponential delay, whose mean is 1/λ.

    Returns:
        The log, as a `Strategy`.

    Raises:
        InputError: If an argument cannot be used, or the log would have too many departures.

    Example:
        >>> import patrolcheck as pc
        >>> log = pc.simulate("example:depot", agents=2, duration=100)
        >>> log.agents
        ('0', '1')
    """
    require_kind("seed", seed, int, "a whole number")
    return algorithm3.simulate(
        read_map(map),
        agents,
        positive(duration, "duration"),
        seed,
        exact(gamma, "gamma"),
        positive(delay_rate, "delay_rate"),
    )
