import numpy as np

from verify.continuous import jitted, tables
from verify.continuous.cycles import Move, cycle_on, near_loops


def path_of(places, values, movers=None, new_slots=None):
    """A path through these places, whose vectors have all their coordinates at these values."""
    agents = len(places[0])
    path = tables.new_path(tables.new_table(3, agents, 1, 2**16))
    last = path.counts[jitted.DEPTH] = len(places) - 1
    path.places[: last + 1] = places
    path.vectors[: last + 1] = np.array(values)[:, None]
    path.mover[:last] = movers or 0
    path.new_slot[:last] = new_slots or 0
    path.target[:last] = path.places[np.arange(1, last + 1), path.new_slot[:last]]
    return path


def test_agents_that_change_places_hand_over_to_each_other():
    path = path_of([(0, 1), (1, 2), (0, 2), (0, 1)], [0] * 4, movers=[0, 0, 1], new_slots=[1, 0, 1])
    cycle = cycle_on(path, 0, 3)
    assert cycle.moves == [Move(0, 0, 2, 0), Move(1, 1, 0, 1), Move(0, 2, 1, 2)]
    assert cycle.handover == [1, 0]


def test_the_nearest_loop_is_the_return_that_loses_least():
    path = path_of([(0,), (1,), (0,), (2,), (0,), (1,)], [90, 80, 70, 69, 68, 10])
    assert near_loops(path, 3) == [(2, 4)]


def test_a_path_that_never_returns_has_no_near_loop():
    assert near_loops(path_of([(0,), (1,), (2,)], [3, 2, 1]), 3) == []
