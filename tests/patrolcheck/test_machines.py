"""Other people's machines: their caches, their site-packages, their notebooks and their own modules."""

import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np

from impl.model.strategy import link_rows
from impl.numeric import compiling, jit


def python(folder, *words, **variables):
    command = [sys.executable, *words]
    return subprocess.run(command, cwd=folder, env=os.environ | variables, capture_output=True, text=True)


def write(folder, files):
    for name, text in files.items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_text(text)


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
    assert compiles() and not compiles()
    for suffix, damage in [("nbi", lambda content: content[:40]), ("nbc", lambda content: b""), ("nbc", flipped)]:
        (file,) = tmp_path.rglob(f"*.{suffix}")
        file.write_bytes(damage(file.read_bytes()))
        assert compiles() and not compiles()


SOLVE = "import patrolcheck as pc\nprint(pc.solve(pc.example('depot'), 2, jobs=1, time_limit=300).status)\n"


def test_workers_and_pictures_survive_a_backport_a_notebook_and_a_users_modules(tmp_path):
    script = f"""
import sys
sys.path.append("site-packages")
import verify as early
{SOLVE}
from impl.mine import go
from impl import Thing, mine
import properties, verify
print(early.X, verify.X, properties.Y, go is mine.go, isinstance(go(), Thing))
import patrolcheck.plots
"""
    write(
        tmp_path,
        {
            "site-packages/dataclasses.py": "raise RuntimeError('the backport')",
            "verify.py": "X = 1",
            "properties.py": "Y = 2",
            "impl/__init__.py": "from .mine import Thing",
            "impl/mine.py": "class Thing: pass\ndef go(): return Thing()",
            "script.py": script,
        },
    )
    result = python(tmp_path, "script.py", MPLBACKEND="module://matplotlib_inline.backend_inline")
    assert result.stdout.split() == ["optimal", "1", "1", "2", "True", "True"], result.stderr


def test_a_claim_may_import_the_users_own_impl_and_an_overlap_is_named(tmp_path):
    claim = "from impl.mine import go\nfrom patrolcheck.claims import is_valid\nc = is_valid(go)\n"
    write(tmp_path, {"impl/mine.py": "def go(now): return 'nowhere'", "verify.py": "def solve(): ...", "my.py": claim})
    result = python(tmp_path, "-m", "patrolcheck", "hunt", "my.py:c", "--seeds", "1")
    assert result.returncode == 1 and "refuted" in result.stdout, result.stderr
    assert "verify.py clashes with patrolcheck's own package verify: importing verify.solve" in result.stderr


def test_the_pytest_plugin_leaves_other_projects_alone(tmp_path):
    test = "from impl.maps import MINE\ndef test(): assert MINE"
    write(tmp_path, {"impl/__init__.py": "", "impl/model/maps.py": "MINE = 1", "test_mine.py": test})
    assert "1 passed" in python(tmp_path, "-m", "pytest", "-q").stdout
