"""On a few nodes the checker works the bound out afresh, so nothing is stored. On more, it is given tour bounds."""

from dataclasses import dataclass
from typing import NamedTuple

from verify.bounds.shortest_tour import evidence as tours


class Part(NamedTuple):
    """Some nodes that are too many for one agent, and the proof that their tour is too long."""

    nodes: tuple[int, ...]
    tour: tours.Evidence


@dataclass(frozen=True)
class Evidence:
    """Nodes are numbered by their place among the heaviest."""

    whole: tours.Evidence | None = None  # That one tour of all nodes is too long to share.
    parts: tuple[Part, ...] = ()  # Each cut that `whole` relies on has one of these on one side.
