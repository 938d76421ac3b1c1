"""Re-checking an atlas."""

from pathlib import Path


def test_the_published_atlas_verifies(cli, data):
    code, summary = cli("atlas", data, "--verify", "--out", Path(__file__).parents[3] / "reports" / "atlas")
    assert code == 0
    assert summary["cells"] >= 270
