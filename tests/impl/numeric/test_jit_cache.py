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
