"""The cycles of moves on a search's path: a loop that it has closed, or stretches that nearly close."""

from typing import NamedTuple

import numpy as np

from verify.continuous import jitted

_LONGEST_STRETCH = 400  # States, among which there may be many short stays.
_LONGEST_CYCLES = (8, 16, 32)  # Trips. Longer cycles take Z3 too long to time.


class Move(NamedTuple):
    agent: int  # Its slot when the cycle begins.
    source: int
    target: int
    depth: int = 0


class Cycle(NamedTuple):
    """Moves after which the agents are on the same places again."""

    places: list[int]
    moves: list[Move]
    handover: list[int]  # For each agent, the one whose moves it makes next time round.


def cycle_on(path: jitted.Path, first: int, last: int) -> Cycle:
    """The path's moves between two depths."""
    agents = list(range(path.places.shape[1]))  # By slot.
    moves = []
    for depth in range(first, last):
        mover = int(path.mover[depth])
        moves.append(Move(agents[mover], int(path.places[depth, mover]), int(path.target[depth]), depth))
        agents.insert(path.new_slot[depth], agents.pop(mover))
    return Cycle(path.places[first].tolist(), moves, np.argsort(agents).tolist())


def near_loops(path: jitted.Path, width: int) -> list[tuple[int, int]]:
    """Pairs of depths with the same places: for each of a few lengths, the one whose later state is least worse.

    With their best times, these are often as cheap as a loop that takes thousands of moves to close.
    """
    depth = path.counts[jitted.DEPTH]
    places, vectors = path.places[: depth + 1], path.vectors[: depth + 1, :width]
    is_trip = places[np.arange(depth), path.mover[:depth]] != path.target[:depth]
    trips_before = np.append(0, np.cumsum(is_trip))
    best: dict[int, tuple[int, int, int]] = {}
    for length in range(2, min(depth, _LONGEST_STRETCH) + 1):
        firsts = np.flatnonzero((places[:-length] == places[length:]).all(axis=1))
        losses = (vectors[firsts] - vectors[firsts + length]).max(axis=1)
        trips = trips_before[firsts + length] - trips_before[firsts]
        for longest in _LONGEST_CYCLES:
            if (fitting := np.flatnonzero((trips > 0) & (trips <= longest))).size:
                chosen = fitting[losses[fitting].argmin()]
                candidate = int(losses[chosen]), length, int(firsts[chosen])
                best[longest] = min(candidate, best.get(longest, candidate))
    return sorted({(first, first + length) for _, length, first in best.values()})
