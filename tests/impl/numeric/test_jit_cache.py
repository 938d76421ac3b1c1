"""The cache of compiled code."""

import numba
import numpy as np

from impl.model.strategy import link_rows
from impl.numeric import compiling, jit


def compiles():
    """Whether a fresh process would have to compile the kernel, which must work either way."""
    news, previous = [], np.zeros(3, dtype=np.int64)
    with compiling.announced(lambda: news.append(True)):
        jit.compiled.__wrapped__(link_rows.__wrapped__)(np.array([0, 1, 0]), previous, np.array([-1, -1]))
    assert previous.tolist() == [-1, -1, 0]
    return bool(news)


def flipped(content):
    middle = content.index(b"ELF") + 200 if b"ELF" in content else len(content) // 2
    return content[:middle] + bytes(byte ^ 255 for byte in content[middle : middle + 8]) + content[middle + 8 :]


def test_a_damaged_or_full_cache_costs_only_time(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    with monkeypatch.context() as patch:
        patch.setattr("numba.core.caching.IndexDataCacheFile._open_for_write", full)
        assert compiles()
    assert compiles()
    assert not compiles()
    for suffix, damage in [("nbi", lambda content: content[:40]), ("nbc", lambda content: b""), ("nbc", flipped)]:
        (file,) = tmp_path.rglob(f"*.{suffix}")
        file.write_bytes(damage(file.read_bytes()))
        assert compiles()
        assert not compiles()
