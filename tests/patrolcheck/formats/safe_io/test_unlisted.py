import shutil

import pytest

import patrolcheck
from patrolcheck.formats.safe_io import folders
from patrolcheck.formats.safe_io.folder_contents import CERTIFICATE_FILES, COUNTEREXAMPLE_FILES
from patrolcheck.studies.bench_tables import BENCH_FILES
from tests.patrolcheck.formats.support import FROZEN, ROOT


def test_the_folders_of_the_first_release_are_known_as_ours(tmp_path):
    shutil.copytree(FROZEN, tmp_path / "frozen")
    shutil.copytree(ROOT / "reports", tmp_path / "reports", ignore=shutil.ignore_patterns(".*", "benchmarks", "run"))
    ours = [path for path in tmp_path.rglob("*") if path.is_file() and path.parent.name != "frozen"]
    released = {*CERTIFICATE_FILES[:4], *COUNTEREXAMPLE_FILES, *BENCH_FILES[:2], "claims.md"} - {"output.json"}
    assert released <= {path.name for path in ours}
    for path in ours:
        folders.check_ours(path.parent, [path.name])
    case = tmp_path / "frozen/counterexamples/bound"
    (case / "schedule.json").write_text('{"mine": 1}')
    with pytest.raises(patrolcheck.InputError, match="did not write it"):
        folders.check_folder(case, COUNTEREXAMPLE_FILES)
