"""What a release stored opens whole today."""

import csv
import shutil
from pathlib import Path

import pytest

from tests.promises.readings import as_recorded, read_sample, samples
from tests.promises.running import FROZEN, beside_the_inputs, command, recorded, releases, unreleased_samples
from tests.promises.samples import LONG_RUNS, checksums, listed_checksums

READ = {release: recorded(release, "samples") for release in releases()} | {"unreleased": unreleased_samples()}


def test_no_frozen_file_is_changed_lost_or_unlisted():
    assert checksums() == listed_checksums()


@pytest.mark.parametrize("name", samples())
def test_a_sample_opens_as_it_did_in_each_release(name):
    records = [read[name] for read in READ.values() if name in read]
    assert records, "it has no record: see tests/promises/record.py"
    reading = read_sample(name)
    assert [as_recorded(reading, record) for record in records] == records


def test_the_samples_are_valid_certificates_and_true_counterexamples():
    readings = [(name, reading) for read in READ.values() for name, reading in read.items()]
    assert {reading["valid"] for name, reading in readings if "/certificates/" in name} == {"True"}
    assert {reading["verdict"] for name, reading in readings if "/counterexamples/" in name} == {"refuted"}


@pytest.mark.parametrize("release", releases())
def test_a_released_atlas_is_verified(release):
    with beside_the_inputs():
        shutil.copytree(FROZEN / release / "atlas", "atlas")
        code, answer = command("atlas maps --verify --out atlas")
    assert (code, answer["valid"], answer["cells"]) == (0, True, 4)


@pytest.mark.parametrize("release", releases())
def test_a_released_atlas_cell_is_a_certificate(release):
    with beside_the_inputs():
        shutil.copytree(FROZEN / release / "atlas" / "cells" / "yard.json-max-1", "cell")
        code, answer = command("certify cell --map maps/yard.json")
    assert (code, answer["cost"]) == (0, "6")


@pytest.mark.parametrize(
    ("release", "name"),
    [(release, name) for release in releases() for name in LONG_RUNS if (FROZEN / release / name).exists()],
)
def test_a_released_folder_of_results_is_taken_for_ours(release, name):
    quickly = "--agents 1 --epsilon 20" if name == "atlas" else ""
    with beside_the_inputs():
        shutil.copytree(FROZEN / release / name, name)
        code, answer = command(f"{LONG_RUNS[name]} {quickly} --out {name}")
    assert code == 0, answer


def test_a_timetable_keeps_its_cells():
    frozen = FROZEN / "5be6716"
    with beside_the_inputs():
        shutil.copy(frozen / "schedule.json", "schedule.json")
        command("timetable maps/yard.json schedule.json --csv timetable.csv")
        today = list(csv.DictReader(Path("timetable.csv").read_text().splitlines()))
    released = list(csv.DictReader((frozen / "tables" / "timetable.csv").read_text().splitlines()))
    assert [as_recorded(*rows) for rows in zip(today, released, strict=True)] == released
