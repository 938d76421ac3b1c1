import pytest

from patrolcheck import InputError, read_patrol
from tests.patrolcheck.formats.support import warnings_are_errors
from tests.samples import LOGS, MAPS

pytestmark = warnings_are_errors


@pytest.mark.parametrize("name", ["strategy", "idleness-log", "idleness-log with no header", "visit-log"])
def test_one_run_of_several_is_picked(saved, name):
    map, lines = saved(MAPS["csv"], "map"), LOGS[name].count("\n")
    second = lines + 1 + LOGS[name].lower().startswith("time")
    with pytest.raises(InputError, match=f"3 runs .the later ones start on lines {second}, {second + lines}"):
        read_patrol(map, file := saved(LOGS[name] * 3, "three"))
    assert read_patrol(map, file, run=2) == read_patrol(map, saved(LOGS[name]))


def test_a_log_that_is_merely_out_of_order_is_one_run(saved):
    head, *rows = LOGS["strategy"].splitlines(keepends=True)
    with pytest.raises(InputError, match=r"line 5: .*sort them"):
        read_patrol(saved(MAPS["csv"], "map"), saved(head + "".join(sorted(rows, key=lambda row: row[-2]))))
