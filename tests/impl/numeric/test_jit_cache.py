"""A damaged cache of compiled code does no harm."""

import importlib.util
import pickle
import sys

import pytest

from impl.numeric import compiling
from impl.numeric.jit import compiled


@pytest.fixture
def compiles(tmp_path, monkeypatch):
    """Calls a jitted function as a new process would, and says how often it was announced to compile."""
    monkeypatch.setattr("numba.core.config.CACHE_DIR", "")
    (file := tmp_path / "doubling.py").write_text("def double(x):\n    return 2 * x\n")

    def call(value=4):
        spec, heard = importlib.util.spec_from_file_location("doubling", file), []
        spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
        monkeypatch.setitem(sys.modules, "doubling", module)
        with compiling.announced(lambda: heard.append(1)):
            assert compiled(module.double)(value) == 2 * value
        return len(heard)

    return call


def flipped(file):
    checksum, content = pickle.loads(file.read_bytes())
    return pickle.dumps((checksum + 1, content))


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("*.nbc", flipped),
        ("*.nbc", lambda file: b""),
        ("*.nbi", lambda file: file.read_bytes()[:40]),
        ("*.nbi", lambda file: b"torn"),
    ],
)
def test_a_damaged_cache_is_compiled_afresh_and_mended(compiles, tmp_path, pattern, damage):
    assert [compiles(), compiles()] == [1, 0]
    (file,) = tmp_path.rglob(pattern)
    file.write_bytes(damage(file))
    assert [compiles(), compiles()] == [1, 0]


def test_code_for_other_types_is_not_used(compiles, tmp_path):
    assert [compiles(4), compiles(0.25)] == [1, 1]
    whole, fractional = sorted(tmp_path.rglob("*.nbc"))
    fractional.write_bytes(whole.read_bytes())
    assert compiles(0.25) == 1


def test_a_full_disk_costs_only_time(compiles, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("numba.core.caching.IndexDataCacheFile._open_for_write", full)
        assert compiles() == 1
    assert [compiles(), compiles()] == [1, 0]


HELPER_FILES = {
    "far": "@jit_helper\ndef factor():\n    return 2\n",
    "near": "import far\n@jit_helper\ndef times(x):\n    return far.factor() * x + 0\n",
    "entry": "import near\ndef scale(x):\n    return near.times(x)\n",
}


@pytest.mark.parametrize(("name", "old", "new", "result"), [("near", "+ 0", "+ 100", 108), ("far", "2", "30", 120)])
def test_an_edit_to_the_file_of_a_helper_is_seen(tmp_path, monkeypatch, name, old, new, result):
    def call():
        """As a new process would. Returns the value, and whether anything was compiled."""
        heard = []
        for each in HELPER_FILES:
            spec = importlib.util.spec_from_file_location(each, tmp_path / f"{each}.py")
            monkeypatch.setitem(sys.modules, each, module := importlib.util.module_from_spec(spec))
            spec.loader.exec_module(module)
        with compiling.announced(lambda: heard.append(1)):
            return compiled(module.scale)(4), bool(heard)

    monkeypatch.setattr("numba.core.config.CACHE_DIR", "")
    for each, source in HELPER_FILES.items():
        (tmp_path / f"{each}.py").write_text(f"from impl.numeric.jit import jit_helper\n{source}")
    assert [call(), call()] == [(8, True), (8, False)]
    file = tmp_path / f"{name}.py"
    file.write_text(file.read_text().replace(old, new))
    assert [call(), call()] == [(result, True), (result, False)]
