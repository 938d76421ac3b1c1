"""The compiled table of states and the path of a depth-first search, which both searches share.

A state is the agents' sorted places and a vector, and a larger vector is better. A table has *shelves*, each for
vectors of one width. A *bucket* holds the entries of one shelf with one set of places, in blocks. For each coordinate
and height, a block has a bit set of the entries that reach that height, so a few ANDs rule out nearly all of them.
"""

from typing import NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper

UNLIMITED = 2**61  # A coordinate that plays no part. Two of these still add up in 64 bits.
NONE = -1
WORKING, DEAD, ALIVE, LOOP, FULL, TOO_DEEP = range(6)  # What a search says of a state.

COUNTS = 4
ENTRIES, BLOCKS, BITS, WORK = range(COUNTS)  # The entries of `Table.counts`.
DEPTH, LOOP_START, NEXT_START, ANSWER = range(COUNTS)  # The entries of `Path.counts`.
WORDS = 4  # In one bit set.
BLOCK = 64 * WORDS
HEIGHTS = 32
_SCANNED = 12  # A block gets its bit sets only once it has more members than this.
_ONE = np.uint64(1)


class Table(NamedTuple):
    counts: Array
    places: Array  # By entry, in the order in which they were added.
    shelf: Array
    offset: Array  # Where the entry's vector lies in `values`, and its links in `links`.
    values: Array
    links: Array  # For each of the entry's moves, the entry that covers the state after it.
    rank: Array  # By slot and place. The sum over the sorted places numbers their bucket.
    newest: Array  # By shelf and bucket: its newest block, or 0. Blocks are numbered from 1.
    older: Array  # By block: the one before it in its bucket.
    filled: Array
    members: Array
    first_bit_set: Array  # By block: where its bit sets lie in `bits`, by coordinate and height.
    bits: Array
    lowest: Array  # By coordinate: the value of height 0.
    heights_per_tick: Array
    wanted: Array  # Room for the bit sets that one look-up reads.


class Path(NamedTuple):
    """The states of a depth-first search, by depth."""

    counts: Array
    places: Array
    vectors: Array
    reason: Array  # For a state that dies, the largest vector that dies in the same way.
    links: Array
    shelf: Array
    same_bucket: Array  # One more than the nearest shallower depth in the same bucket.
    deepest: Array  # By shelf and bucket: one more than the depth of its deepest state.
    mover: Array  # The slot of the agent whose move is being tried.
    target: Array
    new_slot: Array  # The mover's slot after the move.


@jit_helper
def _bucket(table: Table, places: Array) -> int:
    bucket = 0
    for slot in range(len(places)):
        bucket += table.rank[slot, places[slot]]
    return bucket


@jit_helper
def _height(table: Table, coordinate: int, value: int) -> int:
    if value >= UNLIMITED:
        return HEIGHTS - 1
    height = (value - table.lowest[coordinate]) * table.heights_per_tick[coordinate]
    return int(min(max(height, 0.0), HEIGHTS - 2.0))


@jit_helper
def _is_at_most(vector: Array, other: Array) -> bool:
    coordinate = 0
    while coordinate < len(vector) and vector[coordinate] <= other[coordinate]:
        coordinate += 1
    return coordinate == len(vector)


@jit_helper
def copy_into(target: Array, source: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@jit_helper
def _highest_bit(bits: np.uint64) -> int:
    bit = 0
    for shift in (32, 16, 8, 4, 2, 1):
        bit += shift * (bits >> np.uint64(bit + shift) != 0)
    return bit


@jit_helper
def _covering_member(table: Table, block: int, word: int, bits: np.uint64, vector: Array) -> int:
    while bits:
        bit = _highest_bit(bits)
        entry = table.members[block, 64 * word + bit]
        table.counts[WORK] += 4
        if _is_at_most(vector, table.values[table.offset[entry] :]):
            return int(entry)
        bits ^= _ONE << np.uint64(bit)
    return NONE


@jit_helper
def covering_entry(table: Table, shelf: int, places: Array, vector: Array) -> int:
    """The newest entry on the shelf with these places and a vector that is at least this one, or `NONE`."""
    block = table.newest[shelf, _bucket(table, places)]
    table.counts[WORK] += len(vector)
    if block and table.filled[block] <= _SCANNED:
        entry = _covering_member(table, block, 0, (_ONE << np.uint64(table.filled[block])) - _ONE, vector)
        if entry != NONE:
            return entry
        block = table.older[block]
    if not block:
        return NONE
    wanted = table.wanted
    used = 0
    for coordinate in range(len(vector)):
        height = _height(table, coordinate, vector[coordinate])
        wanted[used] = (coordinate * HEIGHTS + height) * WORDS
        used += height > 0
    used = max(used, 1)  # Every member reaches height 0.
    bits = table.bits
    while block:
        base = table.first_bit_set[block]
        first = second = third = fourth = ~np.uint64(0)
        read = 0
        while read < used and first | second | third | fourth:
            at = np.uint64(base + wanted[read])
            first &= bits[at]
            second &= bits[at + np.uint64(1)]
            third &= bits[at + np.uint64(2)]
            fourth &= bits[at + np.uint64(3)]
            read += 1
        table.counts[WORK] += read
        if first | second | third | fourth:
            for word, candidates in ((3, fourth), (2, third), (1, second), (0, first)):
                entry = _covering_member(table, block, word, candidates, vector)
                if entry != NONE:
                    return entry
        block = table.older[block]
    return NONE


@jit_helper
def _index_member(table: Table, block: int, member: int) -> None:
    entry = table.members[block, member]
    vector = table.values[table.offset[entry] : table.offset[entry + 1]]
    bit = _ONE << np.uint64(member % 64)
    for coordinate in range(len(vector)):
        at = table.first_bit_set[block] + coordinate * HEIGHTS * WORDS + member // 64
        for height in range(_height(table, coordinate, vector[coordinate]) + 1):
            table.bits[at + height * WORDS] |= bit


@jit_helper
def add_entry(table: Table, shelf: int, places: Array, vector: Array, links: Array) -> int:
    """Returns the new entry, or `NONE` if there is no room."""
    entry = table.counts[ENTRIES]
    offset = table.offset[entry]
    words = len(vector) * HEIGHTS * WORDS
    lacks_room = entry == len(table.shelf) or offset + len(vector) > len(table.values)
    if lacks_room or table.counts[BLOCKS] + 1 == len(table.older) or table.counts[BITS] + words > len(table.bits):
        return NONE
    copy_into(table.places[entry], places)
    copy_into(table.values[offset:], vector)
    copy_into(table.links[offset:], links)
    table.shelf[entry] = shelf
    table.offset[entry + 1] = offset + len(vector)
    table.counts[ENTRIES] += 1
    table.counts[WORK] += 8 * len(vector)
    bucket = _bucket(table, places)
    block = table.newest[shelf, bucket]
    if not block or table.filled[block] == BLOCK:
        table.counts[BLOCKS] += 1
        table.older[table.counts[BLOCKS]] = block
        block = table.newest[shelf, bucket] = table.counts[BLOCKS]
    member = table.filled[block]
    table.members[block, member] = entry
    table.filled[block] += 1
    if member == _SCANNED:
        table.first_bit_set[block] = table.counts[BITS]
        table.counts[BITS] += words
        for earlier in range(member):
            _index_member(table, block, earlier)
    if member >= _SCANNED:
        _index_member(table, block, member)
    return int(entry)


def mark_linked(table: Table, roots: Array, is_linked: Array, pending: Array) -> None:
    """Mark every entry that a chain of links reaches from the roots."""
    count = 0
    links = roots
    while True:
        for entry in links:
            if entry != NONE and not is_linked[entry]:
                is_linked[entry] = True
                pending[count] = entry
                count += 1
        if not count:
            return
        count -= 1
        links = table.links[table.offset[pending[count]] : table.offset[pending[count] + 1]]


@jit_helper
def slot_after(slot: int, mover: int, new_slot: int) -> int:
    """Where the agent in `slot` is once the mover has gone to `new_slot`."""
    if slot == mover:
        return new_slot
    without_mover = slot - (slot > mover)
    return without_mover + (without_mover >= new_slot)


@jit_helper
def move_agent(path: Path, depth: int) -> int:
    """Sort the places after the path's move into the next depth. Of those on its node, the mover comes last."""
    places, mover, target = path.places[depth], path.mover[depth], path.target[depth]
    new_slot = 0
    for slot in range(len(places)):
        new_slot += slot != mover and places[slot] <= target
    for slot in range(len(places)):
        path.places[depth + 1, slot_after(slot, mover, new_slot)] = target if slot == mover else places[slot]
    path.new_slot[depth] = new_slot
    return new_slot


@jit_helper
def covered_ancestor(table: Table, path: Path, depth: int, width: int) -> int:
    """The nearest ancestor that the state at `depth` is at least, so that the moves between them repeat. Or `NONE`."""
    ancestor = path.deepest[path.shelf[depth], _bucket(table, path.places[depth])] - 1
    while ancestor != NONE and not _is_at_most(path.vectors[ancestor, :width], path.vectors[depth]):
        table.counts[WORK] += 2
        ancestor = path.same_bucket[ancestor] - 1
    return int(ancestor)


@jit_helper
def become_ancestor(table: Table, path: Path, depth: int) -> None:
    bucket = _bucket(table, path.places[depth])
    path.same_bucket[depth] = path.deepest[path.shelf[depth], bucket]
    path.deepest[path.shelf[depth], bucket] = depth + 1


@jit_helper
def cease_as_ancestor(table: Table, path: Path, depth: int) -> None:
    path.deepest[path.shelf[depth], _bucket(table, path.places[depth])] = path.same_bucket[depth]
