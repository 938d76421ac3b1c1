import numpy as np
import pytest

from verify.continuous import jitted, tables

PLACES = np.zeros(1, dtype=np.int64)
WIDTHS = (3, 6)


def first_covering(stored, vector):
    """By a plain scan: the newest on the narrowest shelf that has one."""
    for entries, vectors in stored:
        covers = np.flatnonzero((np.array(vectors) >= vector[: len(vectors[0])]).all(axis=1))
        if len(covers):
            return entries[covers[-1]]
    return jitted.NONE


@pytest.mark.parametrize("count", [5, 13, 64, 300, 2100])
def test_a_look_up_agrees_with_a_plain_scan_as_the_blocks_grow(count):
    draw = np.random.default_rng(count)
    table = tables.new_table(max(WIDTHS), 1, len(WIDTHS), 2**26)
    tables.set_range(table, slice(None), 0, 1000)
    stored = []
    for shelf, width in enumerate(WIDTHS):
        # Their sums are alike, so few cover one another. Some entries lie outside the range of heights.
        vectors = (draw.dirichlet(np.ones(width), count) * 400 * width).astype(np.int64)
        stored.append(([jitted.add_entry(table, shelf, PLACES, vector, vector[:0]) for vector in vectors], vectors))
    found = []
    for _ in range(300):
        vector = stored[1][1][draw.integers(count)] + draw.integers(-20, 4, max(WIDTHS))
        found.append(jitted.covering_entry(table, 0, 1, PLACES, vector))
        assert found[-1] == first_covering(stored, vector)
    assert jitted.NONE in found
    assert any(entry >= count for entry in found)
    assert any(0 <= entry < count for entry in found)
