import re
import subprocess
import sys
import tomllib
from pathlib import Path

import patrolcheck

ROOT = Path(__file__).parents[1]


def lowest_versions(folder):
    return subprocess.run([sys.executable, ROOT / ".ci/lowest.py"], cwd=folder, capture_output=True, text=True)


def test_the_citation_has_the_version_of_the_package():
    citation = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert re.findall(r"^version: (.*)$", citation, re.MULTILINE) == [patrolcheck.__version__]


def test_every_requirement_is_pinned_to_its_floor():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    project = settings["project"]
    required = settings["build-system"]["requires"] + project["dependencies"] + project["optional-dependencies"]["test"]
    assert lowest_versions(ROOT).stdout.split() == [each.replace(">=", "==") for each in required]


def test_a_requirement_with_no_floor_is_refused(tmp_path):
    settings = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    (tmp_path / "pyproject.toml").write_text(re.sub(r'"scipy>=[^"]*"', '"scipy"', settings), encoding="utf-8")
    run = lowest_versions(tmp_path)
    assert run.returncode == 1
    assert "write 'scipy' as name>=version" in run.stderr


def test_the_reports_take_less_than_6_mb_in_blocks_of_4_kib():
    reports, block = ROOT / "reports", 4096
    names = [path.relative_to(reports) for path in reports.rglob("*")]
    published = [name for name in names if name.parts[0] != "run" and ".patrolcheck-" not in str(name)]
    assert sum(-(-(reports / name).stat().st_size // block) * block for name in published) < 6_000_000
