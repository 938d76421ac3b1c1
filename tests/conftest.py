import gc
import json
import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

from impl.numeric import jit as kernels

pytest_plugins = ["tests.stopped_engines", "tests.forked_workers", "tests.compiled_first"]

# For the processes that are started from here. Idle threads of these libraries spin, and the cores are all in use.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
gc.set_threshold(50_000)

settings.register_profile(
    "counted", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("mutating", settings.get_profile("counted"), phases=[Phase.generate])
MUTATING = "PATROLCHECK_MUTATING" in os.environ  # Compiling each mutant would be slow, and any failure will do.
settings.load_profile("mutating" if MUTATING else "counted")


def pytest_collection_finish():
    gc.freeze()  # Modules and tests live to the end, so no collection need look at them.


@pytest.fixture
def data():
    """Other people's files, which are not part of the project."""
    folder = Path(os.environ.get("PATROLCHECK_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("set PATROLCHECK_DATA to a folder of the public maps")
    return folder


@pytest.fixture(params=["python"] if MUTATING else ["python", "compiled"], scope="module")
def both_paths(request):
    """Run every kernel as plain Python, then compiled."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(kernels, "COMPILE_FROM", 0 if request.param == "compiled" else 10**12)
        yield


@pytest.fixture
def own_imports(tmp_path, monkeypatch):
    """Forgets the modules that a test imports from its folder, so that the next test's `helper.py` is its own."""
    monkeypatch.setattr(sys, "path", list(sys.path))
    before = set(sys.modules)
    yield
    for name in set(sys.modules) - before:
        file = getattr(sys.modules[name], "__file__", None)
        if isinstance(file, str) and Path(file).is_relative_to(tmp_path):
            del sys.modules[name]


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch, own_imports):
    """Runs a command with --json in an empty folder, and returns its exit code and its one object."""
    from patrolcheck.cli.main import main

    monkeypatch.chdir(tmp_path)

    def run(*words):
        code = main([*map(str, words), "--json"])
        out, run.stderr = capsys.readouterr()
        assert "Traceback" not in run.stderr, run.stderr
        return code, json.loads(out)

    return run


@pytest.fixture
def saved(tmp_path):
    def save(content, name="file"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save
