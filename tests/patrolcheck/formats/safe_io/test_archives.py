import shutil
import time
import zipfile
from pathlib import Path

import pytest

import patrolcheck
from patrolcheck.formats.safe_io import reading
from patrolcheck.formats.safe_io.archives import archive_bytes
from tests.samples import MAPS

FROZEN = Path(__file__).parents[3] / "frozen"
CERTIFICATES = sorted(FROZEN.glob("format-*/certificates/*"))
DEAD_STATES = FROZEN / "format-1/certificates/dead-states"
ATLAS = ("atlas", "maps", "--agents", 1, "--epsilon", "0.1", "--jobs", 1, "--out", "atlas")
VERIFY = ("atlas", "maps", "--verify", "--out", "atlas")


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if not path.name.startswith(".")}


@pytest.fixture
def proof(saved):
    """The archive `proof.zip`, in the folder where `cli` runs."""
    return saved(archive_bytes(contents(DEAD_STATES)), "proof.zip")


def test_there_are_certificates_to_pack():
    assert len(CERTIFICATES) >= 5


@pytest.mark.parametrize("folder", CERTIFICATES, ids=lambda folder: f"{folder.parents[1].name}-{folder.name}")
def test_an_archive_certifies_as_its_folder_does(saved, folder):
    archive = saved(archive_bytes(contents(folder)), "proof.zip")
    assert patrolcheck.certify(archive).summary() == patrolcheck.certify(folder).summary()


@pytest.mark.parametrize("name", ["proof", "proof.zip"])
@pytest.mark.parametrize(
    "command", ["certify {} --map {}/map.json", "timetable {}", "evaluate {}/map.json {}/schedule.json"]
)
def test_a_command_reads_an_archive_under_either_name(cli, proof, command, name):
    shutil.copytree(DEAD_STATES, "folder")
    _, expected = cli(*command.replace("{}", "folder").split())
    assert cli(*command.replace("{}", name).split()) == (0, expected)


@pytest.mark.parametrize("command", ["plot proof --out out.svg", "report proof.zip --no-bound --out out.html"])
def test_an_archive_is_drawn(cli, proof, command):
    assert cli(*command.split())[0] == 0
    assert "<svg" in Path(command.split()[-1]).read_text(encoding="utf-8")


def test_the_bytes_of_an_archive_depend_only_on_its_files(monkeypatch):
    first = archive_bytes({"a": b"1", "b": b"2"})
    monkeypatch.setattr(time, "time", lambda: 10**9)
    assert archive_bytes({"b": b"2", "a": b"1"}) == first


def test_a_folder_in_use_is_never_mixed_with_its_archive(cli, proof):
    shutil.copytree(DEAD_STATES, "proof", ignore=shutil.ignore_patterns("schedule.json"))
    assert "schedule.json: no such file" in cli("certify", "proof")[1]["error"]


def test_a_folder_of_hidden_files_does_not_hide_its_archive(cli, proof):
    Path("proof").mkdir()
    Path("proof/.patrolcheck-files").write_text("{}")
    assert cli("certify", "proof")[1]["valid"]


@pytest.mark.parametrize("inputs", ["proof", "proof.zip", "proof/map.json proof/schedule.json"])
def test_an_archive_that_is_read_is_not_overwritten(cli, proof, inputs):
    assert "would overwrite an input" in cli("report", *inputs.split(), "--out", "proof.zip")[1]["error"]


def with_bzip2(archive):
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_BZIP2) as packed:
        packed.write(DEAD_STATES / "certificate.json", "certificate.json")
    return archive.read_bytes()


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda archive: archive.read_bytes()[:-30], "may be cut off"),
        (lambda archive: archive.read_bytes()[:60] + bytes(20) + archive.read_bytes()[80:], "may be damaged"),
        (lambda archive: archive_bytes({"proof/certificate.json": b"{}"}), "which holds 'proof/certificate.json'"),
        (with_bzip2, "other than deflate"),
    ],
)
def test_a_bad_archive_is_bad_input(cli, proof, spoil, cause):
    proof.write_bytes(spoil(proof))
    code, answer = cli("certify", "proof")
    assert code == 2
    assert cause in answer["error"]


def test_the_limit_on_size_holds_once_unpacked(cli, saved, monkeypatch):
    monkeypatch.setattr(reading, "MAX_TEXT_BYTES", reading.MIB)
    saved(archive_bytes({"certificate.json": b" " * (reading.MIB + 1)}), "proof.zip")
    assert "once unpacked, it is past the limit of 1 MiB" in cli("certify", "proof")[1]["error"]


def test_an_atlas_writes_archives_and_renews_a_cell_that_lies_unpacked(cli):
    Path("maps").mkdir()
    Path("maps/t.graph").write_text(MAPS["graph"])
    cell = Path("atlas/cells/t.graph-max-1")
    cli(*ATLAS)
    assert contents("atlas/cells").keys() == {"t.graph-max-1.zip"}
    assert cli("certify", cell, "--map", "maps/t.graph")[1]["cost"] == "12"

    shutil.unpack_archive(f"{cell}.zip", cell)
    Path(f"{cell}.zip").unlink()
    assert cli(*VERIFY) == (0, {"valid": True, "cells": 1, "rejected": []})

    Path("maps/t.graph").write_text(MAPS["graph"].replace("0.5", "0.25"))
    cli(*ATLAS)
    assert cli("certify", cell, "--map", "maps/t.graph")[1]["cost"] == "6"
    assert Path(f"{cell}.zip").read_bytes() == archive_bytes(contents(cell))
