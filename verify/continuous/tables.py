"""Room for a search, and the dead states in its table that a proof needs."""

import math
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.jit import compiled
from verify.continuous import jitted

NO_ROOM = "its table of dead states has filled its share of the memory limit"
MOST_PLACEMENTS = 200_000
DEEPEST = 3000  # States on one path. A longer loop would take too long to time.
_MEMORY_PARTS = 4  # The vectors and links get two, the bit sets one, and all the rest one.
_COORDINATE_BYTES = 12  # For its value and its link.


def placements(nodes: int, agents: int) -> int:
    return math.comb(nodes + agents - 1, agents)


def starts(nodes: int, agents: int, anchor: int) -> Array:
    """The sorted places of every start. One agent is on the anchor."""
    others = combinations_with_replacement(range(nodes), agents - 1)
    return np.sort([(anchor, *places) for places in others])


def new_table(nodes: int, agents: int, shelves: int, memory: int) -> jitted.Table:
    """For vectors of up to `nodes` × `agents` coordinates. Pages that stay unused cost nothing."""
    part = memory // _MEMORY_PARTS
    entries = part // 2 // (8 * agents + 16)
    blocks = part // 2 // (4 * jitted.FEWEST_MEMBERS + 48)
    coordinates = 2 * part // _COORDINATE_BYTES
    return jitted.Table(
        counts=np.zeros(jitted.COUNTS, dtype=np.int64),
        places=np.zeros((entries, agents), dtype=np.int64),
        shelf=np.zeros(entries, dtype=np.int64),
        offset=np.zeros(entries + 1, dtype=np.int64),
        values=np.zeros(coordinates, dtype=np.int64),
        links=np.zeros(coordinates, dtype=np.int32),
        rank=np.array([[math.comb(place + slot, slot + 1) for place in range(nodes)] for slot in range(agents)]),
        newest=np.zeros((shelves, placements(nodes, agents)), dtype=np.int32),
        older=np.zeros(blocks, dtype=np.int64),
        words=np.zeros(blocks, dtype=np.int64),
        filled=np.zeros(blocks, dtype=np.int64),
        first_member=np.zeros(blocks, dtype=np.int64),
        first_row=np.zeros(blocks, dtype=np.int64),
        tail=np.zeros(blocks, dtype=np.int64),
        members=np.zeros(max(blocks - 1, 0) * jitted.FEWEST_MEMBERS, dtype=np.int32),
        bits=np.zeros(part // 8, dtype=np.uint64),
        lowest=np.zeros(nodes * agents, dtype=np.int64),
        heights_per_tick=np.zeros(nodes * agents),
        wanted=np.zeros(nodes * agents + 1, dtype=np.uint64),
    )


def is_half_full(table: jitted.Table) -> bool:
    return bool(2 * table.offset[table.counts[jitted.ENTRIES]] > len(table.values))


def set_range(table: jitted.Table, coordinates: slice, lowest: int, highest: int) -> None:
    """Say where most values of some coordinates will lie. No entry may have these coordinates yet."""
    table.lowest[coordinates] = lowest
    table.heights_per_tick[coordinates] = (jitted.HEIGHTS - 1) / (highest - lowest + 1)


def by_depth(*shape: int) -> Array:
    return np.zeros((DEEPEST, *shape), dtype=np.int64)


def new_path(table: jitted.Table) -> jitted.Path:
    counts = np.zeros(jitted.COUNTS, dtype=np.int64)
    counts[jitted.DEPTH] = jitted.NONE
    width = len(table.lowest)
    return jitted.Path(
        counts=counts,
        places=by_depth(table.places.shape[1]),
        vectors=by_depth(width),
        reason=by_depth(width),
        links=by_depth(width),
        shelf=by_depth(),
        same_bucket=by_depth(),
        deepest=np.zeros(table.newest.shape, dtype=np.int32),
        mover=by_depth(),
        target=by_depth(),
        new_slot=by_depth(),
    )


class Linked(NamedTuple):
    """The entries that a proof needs, oldest first, with their links renumbered."""

    shelf: Array
    places: Array
    vectors: Array  # Filled up with `UNLIMITED`.
    links: Array  # Filled up with `NONE`.
    roots: Array


def linked_entries(table: jitted.Table, roots: Array, width: int) -> Linked:
    count = table.counts[jitted.ENTRIES]
    is_linked = np.zeros(count, dtype=np.bool_)
    compiled(jitted.mark_linked)(table, roots.astype(np.int32), is_linked, np.zeros(count, dtype=np.int64))
    entries = np.flatnonzero(is_linked)
    renumbered = np.append(np.cumsum(is_linked) - 1, jitted.NONE).astype(np.int32)  # `NONE` indexes the last.
    widths = table.offset[entries + 1] - table.offset[entries]
    is_used = np.arange(width) < widths[:, None]
    is_kept = np.repeat(is_linked, np.diff(table.offset[: count + 1]))
    vectors = np.full(is_used.shape, jitted.UNLIMITED)
    vectors[is_used] = table.values[: len(is_kept)][is_kept]
    links = np.full(is_used.shape, jitted.NONE, dtype=np.int32)
    links[is_used] = renumbered[table.links[: len(is_kept)][is_kept]]
    return Linked(table.shelf[entries], table.places[entries], vectors, links, renumbered[roots])
