import builtins
import gzip
import io
import os
import pickle
import tracemalloc
from collections import Counter

import pytest

import patrolcheck
import patrolcheck.planners
from patrolcheck import InputError, read_map, read_patrol
from patrolcheck.formats.safe_io import reading
from patrolcheck.formats.safe_io.archives import archive_bytes
from patrolcheck.formats.safe_io.reading import InputWarning
from tests.fuzz import workbook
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


@pytest.fixture
def times_opened(monkeypatch):
    """By the name of the file."""
    counts = Counter()
    real_open = open

    def counting_open(file, mode="r", *arguments, **options):
        if isinstance(file, str | os.PathLike) and "r" in mode:
            counts[os.path.basename(file)] += 1
        return real_open(file, mode, *arguments, **options)

    monkeypatch.setattr(builtins, "open", counting_open)
    monkeypatch.setattr(io, "open", counting_open)
    return counts


PACKINGS = pytest.mark.parametrize("pack", [bytes, gzip.compress], ids=["plain", "gzipped"])


@PACKINGS
@pytest.mark.parametrize("name", MAPS)
def test_a_map_is_opened_once(saved, times_opened, name, pack):
    read_map(saved(pack(MAPS[name].encode()), "map"))
    assert times_opened["map"] == 1


@PACKINGS
@pytest.mark.parametrize("name", LOGS)
def test_a_patrol_is_opened_once(saved, times_opened, name, pack):
    read_patrol(saved(MAPS["csv"], "map"), saved(pack(LOGS[name].encode()), "patrol"))
    assert times_opened["patrol"] == 1


def test_a_workbook_and_a_node_table_are_opened_once(saved, times_opened):
    map = saved(workbook([["from", "to", "length", "oneway"], ["a", "b", 1, False]]), "map")
    read_map(map, nodes=saved("id,importance\nb,2\n", "nodes"))
    assert times_opened["map"] == 1
    assert times_opened["nodes"] == 1


def test_a_map_in_an_archive_is_opened_once(saved, times_opened):
    archive = saved(archive_bytes({"map.json": MAPS["node-link"].encode()}), "proof.zip")
    read_map(archive / "map.json")
    assert times_opened["proof.zip"] == 1


@PACKINGS
def test_one_pass_may_run_inside_another(saved, pack):
    content = os.urandom(reading.MIB).hex().encode()
    with reading.open_input(saved(pack(content))) as file, file.byte_stream() as outer:
        start = outer.read(100_000)
        assert file.first_bytes(300_000) == content[:300_000]
        assert start + outer.read() == content


@PACKINGS
def test_large_xml_is_streamed(saved, pack):
    padding = ("<desc>" + "x" * 2**16 + "</desc>") * 512
    file = saved(pack(MAPS["graphml"].replace("</graph>", padding + "</graph>").encode()))
    read_map(saved(MAPS["graphml"], "small"))  # What is imported on first use must not count.
    tracemalloc.start()
    try:
        read_map(file)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < len(padding) / 4


@pytest.mark.parametrize("name", ["idleness-log", "visit-log"])
def test_a_log_still_names_its_lines_once_closed_and_pickled(saved, name):
    slow_map = read_map(saved(MAPS["csv"], "map"), speed="0.5")
    log = pickle.loads(pickle.dumps(read_patrol(slow_map, saved(LOGS[name], "log"))))
    with pytest.raises(InputError, match=r"log: .*line \d"):
        patrolcheck.recur(log.map, log, 1)


def test_a_named_pipe_is_refused_without_waiting_for_a_writer(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match=r"pipe: this is a pipe, .*: save it to a file first"):
        read_map(tmp_path / "pipe")


def test_a_process_substitution_is_refused_unread():
    reader, writer = os.pipe()
    with open(reader) as pipe:
        with open(writer, "w") as source:
            source.write(MAPS["csv"])
        with pytest.raises(InputError, match="save it to a file first"):
            read_map(f"/dev/fd/{reader}")
        assert pipe.read() == MAPS["csv"]
