"""The ranges through which a hunt widens, and whose turn it is."""

from dataclasses import dataclass
from fractions import Fraction

from properties.search.ranges import MapRanges, Ranges

_DELAY = 0.25  # Seconds that each stage gets before the next one starts, so that a small case is found first.
_CLIMBING_SHARE = 18  # Three quarters of the time.


@dataclass
class Stage:
    ranges: Ranges
    seconds: float = 0
    is_retired: bool = False
    share: float = 1


# A run's stops grow with the nodes, the agents, the longest edge and its length, so no stage raises them all.
_WIDER = (
    Ranges(MapRanges(nodes=8, agents=4, longest=9)),
    Ranges(MapRanges(nodes=6, agents=3, longest=1000)),
    Ranges(MapRanges(nodes=12, agents=8, longest=100, unit=Fraction(1, 10))),
    Ranges(MapRanges(nodes=6, agents=4, longest=9), run_length=16),
    Ranges(MapRanges(nodes=20, agents=3, longest=30)),
    Ranges(MapRanges(nodes=4, agents=2, longest=4), run_length=256),
    Ranges(MapRanges(nodes=40, agents=16, longest=5)),
    Ranges(MapRanges(nodes=80, agents=3, longest=3)),
)


class Stages:
    """They share the time evenly. Each stage's own cases depend on the seed alone."""

    def __init__(self, seeks_worst: bool = False) -> None:
        """A worst case is found by climbing, which only the first stage does. A longer run would only slow that."""
        wider = [Stage(ranges) for ranges in _WIDER if ranges.run_length == 1 or not seeks_worst]
        self._stages = [Stage(Ranges(), share=_CLIMBING_SHARE if seeks_worst else 1), *wider]

    def next(self) -> Stage:
        """The first stage is never retired."""
        waits = {
            number: stage.seconds / stage.share + _DELAY * number
            for number, stage in enumerate(self._stages)
            if not stage.is_retired
        }
        return self._stages[min(waits, key=waits.__getitem__)]
