import pytest

from patrolcheck.cli.parser import build_parser
from patrolcheck.formats.maps import loading as maps
from patrolcheck.formats.names import MAP_FORMATS, PATROL_FORMATS
from patrolcheck.formats.patrols import loading as patrols


def test_the_map_formats_are_those_that_have_a_reader():
    assert set(MAP_FORMATS) == {*maps._JSON_READERS, *maps._READERS, *maps._PLAIN_READERS}


def test_the_patrol_formats_are_those_that_have_a_reader():
    assert set(PATROL_FORMATS) == {*patrols.LOG_READERS, "schedule", *patrols.WALK_READERS}


@pytest.mark.parametrize("formats", [MAP_FORMATS, PATROL_FORMATS])
def test_help_lists_them(formats, capsys):
    with pytest.raises(SystemExit):
        build_parser().parse_args(["evaluate", "--help"])
    assert ", ".join(formats) in " ".join(capsys.readouterr().out.split())
