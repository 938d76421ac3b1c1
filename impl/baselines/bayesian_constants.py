"""The constants of GBS and SEBS in patrolling_sim, which measures edges in pixels of the map's picture.

They are from its `GBS_Agent.cpp` and `SEBS_Agent.cpp`. It knows a map by its file's name, and we by its proportions.
"""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from impl.model.maps import Map

_USUAL_G2 = 100  # In seconds of idleness for each pixel of the edge.
_USUAL_PIXEL = Fraction(1, 20)  # Most of its maps have 0.05 m to a pixel. This is the time for one at 1 m/s.


class _StandardMap(NamedTuple):
    nodes: int
    edges: int
    total: int  # Of the edges, in pixels.
    shortest: int
    g2: dict[int, float]  # GBS's, by the size of the team.
    edge_min: int = 1  # GBS counts a shorter edge as so many pixels.


_STANDARD_MAPS = {
    "grid": _StandardMap(25, 80, 6080, 76, {1: 20.54, 2: 17.7, 4: 11.15, 6: 10.71, 8: 10.29, 12: 9.13}),
    "example": _StandardMap(29, 68, 3520, 14, {1: 220, 2: 180.5, 4: 159.3, 6: 137.15, 8: 126.1, 12: 126.1}, 20),
    "cumberland": _StandardMap(40, 88, 6690, 22, {1: 152, 2: 100.4, 4: 80.74, 6: 77, 8: 63.5, 12: 63.5}, 50),
    "broughton": _StandardMap(163, 372, 16642, 16, {}),  # Only its pixel is unusual.
}
_ROUNDING = Fraction(1, 1000)  # Times that were divided by a speed keep their proportions only so nearly.


class Constants(NamedTuple):
    saturation: float  # G2, as idleness ÷ travel time.
    shortest_time: Fraction = Fraction(0)  # A shorter edge counts as this long.


@lru_cache(maxsize=8)
def constants_for(map: Map, agents: int, tuned: bool) -> Constants:
    """Only GBS's are `tuned` to the map and the team."""
    for known in _STANDARD_MAPS.values():
        pixel = map.min_edge / known.shortest
        has_its_size = (len(map.nodes), len(map.edges)) == (known.nodes, known.edges)
        if has_its_size and abs(map.mean_edge * known.edges / (pixel * known.total) - 1) < _ROUNDING:
            if tuned:
                return Constants(known.g2.get(agents, _USUAL_G2) / float(pixel), known.edge_min * pixel)
            return Constants(float(_USUAL_G2 / pixel))
    return Constants(float(_USUAL_G2 / _USUAL_PIXEL))
