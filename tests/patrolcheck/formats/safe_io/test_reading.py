import gzip

import pytest

import patrolcheck
import patrolcheck.planners
from patrolcheck import InputError, read_map, read_patrol
from patrolcheck.formats.safe_io import reading
from patrolcheck.formats.safe_io.reading import InputWarning
from tests.patrolcheck.formats.support import warnings_are_errors
from tests.samples import LOGS, MAPS


def test_a_code_page_is_guessed_aloud(saved):
    text = "source,target,weight\nцех,café,1\ncafé,цех,1\n"
    with pytest.warns(InputWarning, match="--encoding"):
        assert patrolcheck.read_map(saved(text.replace("цех", "x").encode("cp1252"))).nodes == ("x", "café")
    assert patrolcheck.read_map(saved(text.replace("é", "e").encode("cp1251")), encoding="cp1251").nodes == (
        "цех",
        "cafe",
    )


@warnings_are_errors
@pytest.mark.parametrize("name", MAPS | LOGS)
def test_every_format_may_be_gzipped(saved, name):
    read = read_map if name in MAPS else lambda file: read_patrol(saved(MAPS["csv"], "map"), file)
    text = (MAPS | LOGS)[name]
    assert read(saved(gzip.compress(text.encode("utf-16")), "packed")) == read(saved(text))
    with pytest.raises(InputError, match="cannot be unpacked"):
        read(saved(gzip.compress(text.encode())[:-12]))


@warnings_are_errors
def test_limits_apply_after_unpacking(saved):
    block = gzip.compress(b" " * reading.MIB)
    with pytest.raises(InputError, match="once unpacked, it is past the limit of 128 MiB"):
        read_map(saved(gzip.compress(b"{") + block * 128))


def test_a_file_past_the_size_limit_is_not_read(cli):
    with open("huge", "w") as stream:
        stream.write("{" + " " * 70_000)
        stream.truncate(reading.MAX_TEXT_BYTES + 1)
    assert "past the limit of 128 MiB" in cli("info", "huge")[1]["error"]
