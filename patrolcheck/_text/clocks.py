"""Times for people: as on a clock where the map's unit is known."""

import math
from fractions import Fraction

from impl.model.maps import Map
from impl.model.problem import Objective
from impl.model.time_units import SECONDS
from impl.numeric.costs import Cost


def short(number: Cost) -> str:
    """Six digits, and no exponent for any number that a person would write without one."""
    value = float(number)
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.6g}"


def clock_places(map: Map) -> int:
    """Decimals of a second: enough to tell the two ends of the shortest edge apart."""
    shortest = map.min_edge * SECONDS[map.time_unit or "s"]
    return 0 if shortest >= 10 else 1 if shortest >= 1 else 1 - math.floor(math.log10(shortest))


def clock(map: Map, time: Cost, down: bool = False) -> str:
    """h:mm:ss. A margin is rounded `down`, so that it never looks larger than it is."""
    if map.time_unit is None or not math.isfinite(float(time)):
        return short(time)
    places = clock_places(map)
    parts = (time if isinstance(time, Fraction) else Fraction(float(time))) * SECONDS[map.time_unit] * 10**places
    count = math.floor(parts) if down else round(parts)
    seconds, fraction = divmod(abs(count), 10**places)
    decimals = f".{fraction:0{places}d}" if places else ""
    return f"{'-' * (count < 0)}{seconds // 3600}:{seconds // 60 % 60:02d}:{seconds % 60:02d}{decimals}"


def cost_in_words(map: Map, objective: Objective, cost: Cost) -> str:
    """A cost is a time unless importances or a norm enter it."""
    is_time = not objective.uses_importance or (objective.kind != "norm" and set(map.importance) == {1})
    return clock(map, cost) if is_time else short(cost)
