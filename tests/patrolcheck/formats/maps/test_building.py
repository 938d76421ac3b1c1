from fractions import Fraction as F

import pytest

import patrolcheck
from patrolcheck import read_map
from tests.patrolcheck.formats.support import road, warnings_are_errors

pytestmark = warnings_are_errors


@pytest.mark.parametrize(
    ("heading", "cell", "seconds"),
    [
        ("deadline (min)", "10", 600),
        ("Deadline in hours", "0.5", 1800),
        ("deadline（min）", "1", 60),
        ("deadline_h", "2", 7200),
        ("deadline [h:mm:ss]", "1:02:03.5", F("3723.5")),
        ("deadline (min)", "90 s", 90),
        ("deadline", "25", 25),
    ],
)
def test_units_of_deadlines_are_converted(saved, heading, cell, seconds):
    table = saved(f"id,{heading}\na,{cell}\n", "nodes")
    map = read_map(saved(road("length", 5)), nodes=table, speed="1m/s")
    assert map.deadlines == (seconds, None)
    patrolcheck.write(map, table)
    assert read_map(table, time_unit="min").deadlines[0] == F(seconds) / 60


def test_merged_nodes_keep_the_strictest_demands_and_all_their_names(saved):
    sheet = saved("id,x,y,importance,deadline\na,0,0,1,9\nb,0,0,5,20\nc,3,4,1,\nd,0,0,2,\n")
    map = read_map(sheet, merge_nodes=True)
    assert (map.nodes, map.importance, map.deadlines) == (("a", "c"), (5, 1), (9, None))
    assert patrolcheck.evaluate(map, saved("TOUR_SECTION\na b c d -1\n", "tour")).cost == 10
