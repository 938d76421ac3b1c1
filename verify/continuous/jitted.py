"""The compiled table of states and the path of a depth-first search, which both searches share.

A state is the agents' sorted places and a vector, and a larger vector is better. A table has *shelves*, each for
vectors of one width. A *bucket* holds the entries of one shelf with one set of places, in blocks of growing size. For
each coordinate and height, a block has a *row*: the bit set of its entries that reach that height. A few ANDs of rows
rule out nearly all entries. The last, unfinished word of each row is kept in the bucket's *tail*, where those words lie
side by side and so are quick to write.
"""

from typing import NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper

UNLIMITED = 2**61  # A coordinate that plays no part. Two of these still add up in 64 bits.
NONE = -1
WORKING, DEAD, ALIVE, LOOP, FULL, TOO_DEEP = range(6)  # What a search says of a state.

COUNTS = 5
ENTRIES, BLOCKS, MEMBERS, BITS, WORK = range(COUNTS)  # The entries of `Table.counts`.
DEPTH, LOOP_START, NEXT_START, ANSWER = range(4)  # The entries of `Path.counts`.
HEIGHTS = 32
FEWEST_MEMBERS = 256  # That a block has room for. It is four words, which a look-up reads at once.
_MOST_WORDS = 32  # In a row.
_SCANNED = 12  # A bucket gets its tail only once it has more members than this.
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
    words: Array  # By block: the length of its rows.
    filled: Array
    first_member: Array  # By block: where its entries are listed in `members`.
    first_row: Array  # By block: where its rows lie in `bits`, by coordinate and height.
    tail: Array  # By block: where its bucket's tail lies in `bits`, or `NONE`.
    members: Array
    bits: Array
    lowest: Array  # By coordinate: the value of height 0.
    heights_per_tick: Array
    wanted: Array  # Room for the rows that one look-up reads.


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
def _covering_member(table: Table, first_member: int, bits: np.uint64, vector: Array) -> int:
    while bits:
        bit = _highest_bit(bits)
        entry = table.members[first_member + bit]
        table.counts[WORK] += 4
        if _is_at_most(vector, table.values[table.offset[entry] :]):
            return int(entry)
        bits ^= _ONE << np.uint64(bit)
    return NONE


@jit_helper
def _covering_in_tail(table: Table, block: int, wanted: Array, vector: Array) -> int:
    whole_words, rest = divmod(table.filled[block], 64)
    candidates = (_ONE << np.uint64(rest)) - _ONE
    if table.tail[block] != NONE:
        tail = table.bits[table.tail[block] :]
        for row in wanted:
            candidates &= tail[row]
        table.counts[WORK] += len(wanted)
    return _covering_member(table, table.first_member[block] + 64 * whole_words, candidates, vector)


@jit_helper
def _covering_in_rows(table: Table, block: int, wanted: Array, vector: Array) -> int:
    bits, words = table.bits, np.uint64(table.words[block])
    whole_words = table.filled[block] // 64
    for word in range((whole_words - 1) // 4 * 4, -1, -4):
        start = np.uint64(table.first_row[block] + word)
        first = second = third = fourth = ~np.uint64(0)
        read = 0
        while read < len(wanted) and first | second | third | fourth:
            at = start + wanted[read] * words
            first &= bits[at]
            second &= bits[at + np.uint64(1)]
            third &= bits[at + np.uint64(2)]
            fourth &= bits[at + np.uint64(3)]
            read += 1
        table.counts[WORK] += read
        if first | second | third | fourth:
            for later, candidates in ((3, fourth), (2, third), (1, second), (0, first)):
                entry = _covering_member(table, table.first_member[block] + 64 * (word + later), candidates, vector)
                if entry != NONE:
                    return entry
    return NONE


@jit_helper
def covering_entry(table: Table, first_shelf: int, last_shelf: int, places: Array, vector: Array) -> int:
    """The newest entry with these places that is at least the vector, on the first shelf that has one. Or `NONE`.

    Shelves come in order of width, and a narrow entry has no limit in the vector's further coordinates.
    """
    bucket = _bucket(table, places)
    coordinate = used = 0
    for shelf in range(first_shelf, last_shelf + 1):
        block = table.newest[shelf, bucket]
        if not block:
            continue
        member = table.members[table.first_member[block]]
        narrowed = vector[: table.offset[member + 1] - table.offset[member]]
        while coordinate < len(narrowed):
            height = _height(table, coordinate, vector[coordinate])
            table.wanted[used] = coordinate * HEIGHTS + height
            used += height > 0 or not used  # Every member reaches height 0.
            coordinate += 1
        entry = _covering_in_tail(table, block, table.wanted[:used], narrowed)
        while block and entry == NONE:
            entry = _covering_in_rows(table, block, table.wanted[:used], narrowed)
            block = table.older[block]
        if entry != NONE:
            return entry
    table.counts[WORK] += coordinate
    return NONE


@jit_helper
def _take(table: Table, count: int, amount: int) -> int:
    """Reserve so much of an array whose use is one of the table's counts. Returns where it begins."""
    table.counts[count] += amount
    return int(table.counts[count] - amount)


@jit_helper
def _add_block(table: Table, older: int) -> int:
    block = _take(table, BLOCKS, 1) + 1
    table.older[block] = older
    table.words[block] = min(2 * table.words[older], _MOST_WORDS) if older else FEWEST_MEMBERS // 64
    table.first_member[block] = _take(table, MEMBERS, 64 * table.words[block])
    table.tail[block] = table.tail[older] if older else NONE
    return block


@jit_helper
def _enter_in_tail(table: Table, block: int, member: int) -> None:
    entry = table.members[table.first_member[block] + member]
    vector = table.values[table.offset[entry] : table.offset[entry + 1]]
    bit = _ONE << np.uint64(member % 64)
    for coordinate in range(len(vector)):
        rows = table.bits[table.tail[block] + coordinate * HEIGHTS :]
        for height in range(_height(table, coordinate, vector[coordinate]) + 1):
            rows[height] |= bit


@jit_helper
def _index_member(table: Table, block: int, member: int, rows: int) -> None:
    if table.tail[block] == NONE and member == _SCANNED:
        table.tail[block] = _take(table, BITS, rows)
        for earlier in range(member):
            _enter_in_tail(table, block, earlier)
    if table.tail[block] != NONE:
        _enter_in_tail(table, block, member)
    word, bit = divmod(member, 64)
    if bit == 63:
        if word == 0:
            table.first_row[block] = _take(table, BITS, rows * table.words[block])
        for row in range(rows):
            table.bits[table.first_row[block] + row * table.words[block] + word] = table.bits[table.tail[block] + row]
            table.bits[table.tail[block] + row] = 0


@jit_helper
def add_entry(table: Table, shelf: int, places: Array, vector: Array, links: Array) -> int:
    """Returns the new entry, or `NONE` if there is no room."""
    entry = table.counts[ENTRIES]
    offset = table.offset[entry]
    rows = len(vector) * HEIGHTS
    lacks_room = entry == len(table.shelf) or offset + len(vector) > len(table.values)
    lacks_room |= table.counts[MEMBERS] + 64 * _MOST_WORDS > len(table.members)
    if lacks_room or table.counts[BITS] + rows * _MOST_WORDS > len(table.bits):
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
    if not block or table.filled[block] == 64 * table.words[block]:
        block = table.newest[shelf, bucket] = _add_block(table, block)
    member = table.filled[block]
    table.members[table.first_member[block] + member] = entry
    table.filled[block] += 1
    _index_member(table, block, member, rows)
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
