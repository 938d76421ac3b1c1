"""No finished result is lost."""

from pathlib import Path

import pytest

from patrolcheck.formats.patrols import strategies
from patrolcheck.formats.safe_io import writing
from tests.patrolcheck.formats.support import (
    SOLVE,
    contents,
)


def test_ctrl_c_while_writing_leaves_the_old_file_whole(cli, monkeypatch):
    def interrupted(strategy):
        yield b"time,dwell"
        raise KeyboardInterrupt

    monkeypatch.setattr(strategies, "strategy_chunks", interrupted)
    Path("out").write_text("precious")
    assert cli("simulate", "example:depot", "--agents", 1, "--duration", 9, "--out", "out")[0] == 130
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("out", "precious")]


@pytest.mark.parametrize("flags", ["--out /proc/best.json", "--certificate /proc/proof", "--out x --certificate x"])
@pytest.mark.skipif(not Path("/proc").is_dir(), reason="needs a folder that even root cannot write to")
def test_a_target_is_tried_before_the_work(cli, no_work, flags):
    assert cli(*SOLVE.split(), *flags.split())[0] == 2


def test_a_result_that_cannot_be_saved_is_printed(cli, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writing.os, "fsync", full)
    code, answer = cli(*SOLVE.split(), "--out", "best.json")
    assert (code, answer["status"]) == (2, "optimal")
    assert "No space left" in answer["error"]
    assert not contents()
    Path("rescued.json").write_text(answer["unsaved"]["best.json"])
    assert cli("evaluate", "example:depot", "rescued.json")[1]["cost"] == answer["cost"]
