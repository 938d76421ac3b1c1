from patrolcheck import read_map
from tests.patrolcheck.formats.support import warnings_are_errors
from tests.samples import MAPS

pytestmark = warnings_are_errors


def test_priorities_that_are_all_zero_are_unset(saved):
    assert read_map(saved(MAPS["simpatrol"].replace("<node ", '<node priority="0" '))).importance == (1, 1, 1)
