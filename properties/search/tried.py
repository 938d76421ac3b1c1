"""The ranges of the cases that a search has tried, as they were drawn."""

from fractions import Fraction
from typing import Any

from impl.model.maps import Map
from impl.model.problem import Problem
from impl.model.strategy import Strategy


def _subject(value: object) -> Any:
    return getattr(value, "problem", value)


def map_of(value: object) -> Map | None:
    map = getattr(_subject(value), "map", value)
    return map if isinstance(map, Map) else None


class Tried:
    def __init__(self) -> None:
        self._ranges: dict[str, list[Fraction | int]] = {}
        self._one_way_maps = 0

    def _note(self, name: str, *values: Fraction | int) -> None:
        known = [*self._ranges.get(name, ()), *values]
        self._ranges[name] = [min(known), max(known)]

    def add(self, value: object, outcome: object) -> None:
        if map := map_of(value):
            self._note("nodes", len(map.nodes))
            self._note("travel_time", *map.edges.values())
            self._one_way_maps += not map.two_way
        if isinstance(problem := _subject(value), Problem):
            self._note("agents", problem.agents)
        if isinstance(run := getattr(outcome, "patrol", None), Strategy):
            self._note("stops_in_a_run", len(run))

    def summary(self) -> dict[str, Any]:
        """The least and the most of each quantity."""
        return {**self._ranges, "one_way_maps": self._one_way_maps} if self._ranges else {}
