"""Algorithm 2: find instants at which a discrete strategy is in the same state.

A state is taken at a departure time, after the arrivals and before the departures of that instant. It holds
the idleness of the watched nodes and the multiset of the agents' positions.
"""

import random
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from impl.model.strategy import Strategy
from impl.numeric.arrays import Array, as_int_array, largest_magnitude
from impl.numeric.jit import jit_helper, jit_when_large

Position = tuple[int, int, int]  # (from, to, ticks since leaving); (node, node, 0) for an agent on a node.


class State(NamedTuple):
    """The idleness of the watched nodes and the agents' positions at one instant, in ticks."""

    idleness: tuple[int, ...]
    positions: tuple[Position, ...]  # Agent by agent.

    def matches(self, other: "State") -> bool:
        return self.idleness == other.idleness and sorted(self.positions) == sorted(other.positions)


def next_rows(strategy: Strategy) -> tuple[Array, Array]:
    """The row that follows each row for its agent (or -1), and each agent's first row."""
    previous = strategy.links[0]
    following = np.full(len(strategy), -1, dtype=np.int64)
    following[previous[previous >= 0]] = np.flatnonzero(previous >= 0)
    starts = np.flatnonzero(previous < 0)
    return following, starts[np.argsort(strategy.agent[starts])]


def known_span(strategy: Strategy) -> tuple[int, int]:
    """The first and the last tick at which every agent's position is known."""
    previous, last = strategy.links
    first_arrivals = (strategy.time - strategy.dwell)[previous < 0]
    return int(first_arrivals.max()), int(strategy.time[last].min())


def upcoming_rows(strategy: Strategy, instant: int) -> Array:
    """Each agent's first row at or after `instant`, which must lie in the known span."""
    cut = int(np.searchsorted(strategy.time, instant))
    lookahead = 16 * len(strategy.agents)  # Rows. It grows until they hold every agent.
    while True:
        agents, offsets = np.unique(strategy.agent[cut : cut + lookahead], return_index=True)
        if len(agents) == len(strategy.agents) or cut + lookahead >= len(strategy):
            return cut + offsets
        lookahead *= 8


def state_at(strategy: Strategy, watched: Sequence[int], instant: int) -> State:
    """The exact state, worked out afresh, with no hashing."""
    cut = int(np.searchsorted(strategy.time, instant))
    left = np.full(len(strategy.map.nodes), strategy.start, dtype=strategy.time.dtype)
    np.maximum.at(left, strategy.node[:cut], strategy.time[:cut])
    positions = []
    for row in upcoming_rows(strategy, instant):
        node = int(strategy.node[row])
        before = strategy.links[0][row]
        if strategy.time[row] - strategy.dwell[row] <= instant:
            left[node] = instant
            positions.append((node, node, 0))
        else:
            positions.append((int(strategy.node[before]), node, instant - int(strategy.time[before])))
    return State(tuple(instant - int(left[node]) for node in watched), tuple(positions))


@jit_helper
def _scramble(value: int, salt: int, modulus: int) -> int:
    """A non-linear hash of one position, so that different sets of positions seldom have the same sum."""
    value = (value ^ (value >> 15)) * salt % modulus
    return (value ^ (value >> 13)) * value % modulus


@jit_when_large
def _hash_states(
    time: Array,
    arrive: Array,
    node: Array,
    agent: Array,
    following: Array,
    upcoming: Array,
    keys: Array,
    salts: Array,
    earliest: int,
    latest: int,
    modulus: int,
    rows: Array,
    hashes: Array,
) -> int:
    """Hash the state at each departure time. Idleness enters linearly, so a departure updates it in one step.

    It fills `hashes`, and `rows` with the first row at each of those times. Returns how many there are.
    """
    left = np.zeros(len(keys), dtype=np.int64)
    came_from = np.zeros(len(upcoming), dtype=np.int64)
    since = np.zeros(len(upcoming), dtype=np.int64)
    cleared = np.full(len(keys), -1, dtype=np.int64)
    key_sum = left_sum = count = 0
    for other in range(len(keys)):
        key_sum = (key_sum + keys[other]) % modulus
    for row in range(len(time)):
        now = time[row]
        if now > latest:
            break
        clock = now % modulus
        if now >= earliest and (row == 0 or now != time[row - 1]):
            idleness = (key_sum * clock - left_sum) % modulus
            places = 0
            for mover in range(len(upcoming)):
                target = node[upcoming[mover]]
                place = salts[target]
                if arrive[upcoming[mover]] > now:
                    place += salts[came_from[mover]] * (clock - since[mover] + modulus)
                elif cleared[target] != row:  # An occupied node has no idleness. Take it off only once.
                    cleared[target] = row
                    idleness = (idleness - keys[target] * (clock - left[target])) % modulus
                places += _scramble(place % modulus, salts[target], modulus)
            rows[count] = row
            hashes[count] = idleness * modulus + places % modulus
            count += 1
        here = node[row]
        mover = agent[row]
        left_sum = (left_sum + keys[here] * (clock - left[here])) % modulus
        left[here] = clock
        came_from[mover] = here
        since[mover] = clock
        upcoming[mover] = following[row]
    return count


@jit_when_large
def _link_equal_hashes(hashes: Array, slots: Array, earlier: Array) -> None:
    """Fill `earlier` with the last index before each that has the same hash, or -1. `slots` is a hash table."""
    for index in range(len(hashes)):
        slot = hashes[index] % len(slots)
        while slots[slot] >= 0 and hashes[slots[slot]] != hashes[index]:
            slot = (slot + 1) % len(slots)
        earlier[index] = slots[slot]
        slots[slot] = index


def equal_hash_pairs(strategy: Strategy, watched: Sequence[int], salt: int) -> tuple[Array, Array]:
    """Ticks p < q of consecutive states with equal hashes, in order of q. Confirm a pair before relying on it."""
    draw = random.Random(salt)
    size = len(strategy.map.nodes)
    start = strategy.start
    modulus = 2**31 - 1 - 2 * salt  # Residues multiply within 64 bits. A new salt brings a new modulus.
    keys = np.zeros(size, dtype=np.int64)
    keys[list(watched)] = [draw.randrange(1, modulus) for _ in watched]
    salts = np.array([draw.randrange(1, modulus) for _ in range(size)], dtype=np.int64)
    time = as_int_array(strategy.time - start, 4 * largest_magnitude(strategy.time, strategy.dwell))
    unit = max(int(np.gcd.reduce(time)), 1)
    earliest, latest = known_span(strategy)
    rows = np.empty(len(strategy), dtype=np.int64)
    hashes = np.empty(len(strategy), dtype=np.int64)
    following, first = next_rows(strategy)
    # In units since the start. The earliest tick and the arrivals are rounded up.
    span = -((start - earliest) // unit), (latest - start) // unit
    arrive = -((strategy.dwell - time) // unit)
    count = _hash_states(
        time // unit, arrive, strategy.node, strategy.agent, following, first, keys, salts, *span, modulus, rows, hashes
    )
    earlier = np.empty(count, dtype=np.int64)
    _link_equal_hashes(hashes[:count], np.full(2 * count + 1, -1, dtype=np.int32), earlier)
    later = np.flatnonzero(earlier >= 0)
    return strategy.time[rows[earlier[later]]], strategy.time[rows[later]]
