from datetime import time, timedelta
from fractions import Fraction as F

import pytest
from openpyxl import Workbook

from patrolcheck import InputError, read_map
from patrolcheck.formats.safe_io.reading import InputWarning
from tests.fuzz import workbook
from tests.patrolcheck.formats.support import named, warnings_are_errors

pytestmark = warnings_are_errors


def test_a_workbook_is_read_as_its_first_table(tmp_path):
    book = Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Site")
    for row in [
        ["Our site"],
        [],
        ["Waypoint", "x", "y", "Deadline"],
        [1, 0, 0, time(0, 10)],
        [2, 3, 4.0, timedelta(days=1.5)],
    ]:
        sheet.append(row)
    book.save(file := tmp_path / "site.xlsx")
    with pytest.warns(InputWarning, match="only the sheet 'Site' is read, not 'Sheet'"):
        map = read_map(file, speed="1m/s")
    assert (named(map)["1", "2"], map.deadlines) == (5, (600, 129_600))
    sheet["D5"] = "=2*300"
    book.save(file)
    with pytest.raises(InputError, match="D5 has a formula that was never calculated"):
        read_map(file)


def test_any_table_may_be_a_workbook(saved):
    map = saved(workbook([["from", "to", "length", "oneway"], ["a", "b", 0.1 + 0.2, False]]), "map")
    nodes = saved(workbook([["id", "importance"], ["b", 2], [], ["c", 3]]), "nodes")
    assert read_map(map).min_edge == F(3, 10)
    with pytest.raises(InputError, match="nodes: line 4: node 'c' is not on the map"):
        read_map(map, nodes=nodes)
