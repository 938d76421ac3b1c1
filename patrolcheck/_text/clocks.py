"""Times for people: as on a clock where the map's unit is known."""

import math
from fractions import Fraction

from impl.model.maps import Map
from impl.model.problem import Objective
from impl.model.time_units import SECONDS
from impl.numeric.costs import Cost


def short_number(number: Cost) -> str:
    """Six significant digits, with no exponent where a person would write none."""
    value = float(number)
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.6g}"


def clock_places(map: Map) -> int:
    """How many decimals of a second it takes to tell the two ends of the shortest edge apart."""
    shortest = map.min_edge * SECONDS[map.time_unit or "s"]
    if shortest >= 10:
        return 0
    if shortest >= 1:
        return 1
    return 1 - math.floor(math.log10(shortest))


def clock(map: Map, time: Cost, down: bool = False) -> str:
    """h:mm:ss, or a number if the map has no unit. Round a margin `down`, so that it never looks too large."""
    if map.time_unit is None or not math.isfinite(float(time)):
        return short_number(time)
    places = clock_places(map)
    exact_time = time if isinstance(time, Fraction) else Fraction(float(time))
    in_last_places = exact_time * SECONDS[map.time_unit] * 10**places
    count = math.floor(in_last_places) if down else round(in_last_places)
    seconds, fraction = divmod(abs(count), 10**places)
    sign = "-" if count < 0 else ""
    decimals = f".{fraction:0{places}d}" if places else ""
    return f"{sign}{seconds // 3600}:{seconds // 60 % 60:02d}:{seconds % 60:02d}{decimals}"


def cost_in_words(map: Map, objective: Objective, cost: Cost) -> str:
    """A cost is a time unless importances or a norm enter it."""
    is_time = not objective.uses_importance or (objective.kind != "norm" and set(map.importance) == {1})
    return clock(map, cost) if is_time else short_number(cost)
