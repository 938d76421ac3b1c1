import pytest

from patrolcheck import read_patrol
from patrolcheck.formats.safe_io.reading import InputWarning
from tests.patrolcheck.formats.support import warnings_are_errors
from tests.samples import LOGS, MAPS

pytestmark = warnings_are_errors


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (LOGS["strategy"].replace("\n", ",7\n").replace("agent,7", "agent,battery"), "'battery' is not used"),
        (LOGS["schedule"].replace('"period"', '"offset": 2, "period"'), "'offset' is not used"),
        (LOGS["idleness-log"] + "40.0;0;1;3.0;0\n", "in 1 rows, Idleness is not the time since"),
        (LOGS["idleness-log"].replace("35.0;0;3;15.0;0\n", ""), "no row for '3'"),
        (LOGS["visit-log"].replace("bot_0", "Bot_0", 1), "look alike"),
    ],
)
def test_what_a_patrol_holds_besides_is_named(saved, text, said):
    with pytest.warns(InputWarning, match=said):
        read_patrol(saved(MAPS["csv"], "map"), saved(text))
