"""`unroll`: a schedule as a finite strategy."""

from impl.errors import InputError
from impl.model import schedule as schedules
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.exact import Number, exact
from patrolcheck._api.read_map import MapLike
from patrolcheck._api.read_patrol import PatrolLike, as_patrol


def unroll(map: MapLike, schedule: PatrolLike, until: Number) -> Strategy:
    """Write out a schedule as a finite strategy.

    Args:
        map: A `Map`, a networkx graph, the path of a map file, or "example:NAME". See `read_map`.
        schedule: A `Schedule`, or the path of one.
        until: A time of 0 or more, in the map's unit.

    Returns:
        The `Strategy` from time 0 to each agent's first departure at or after `until`.

    Raises:
        InputError: If `schedule` is a log or is not legal on the map, or if `until` is negative or too far off.
    """
    patrol = as_patrol(map, schedule)
    end = exact(until, "until")
    if not isinstance(patrol, Schedule) or end < 0:
        raise InputError("`unroll` takes a schedule, such as `recur` or `solve` writes, and a time of 0 or more")
    return schedules.unroll(patrol, end)
