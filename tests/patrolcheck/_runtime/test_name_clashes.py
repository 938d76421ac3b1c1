"""Other people's site-packages, notebooks and modules."""

from tests.patrolcheck.support import python, write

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
    assert result.returncode == 1, result.stderr
    assert "refuted" in result.stdout, result.stderr
    assert "verify.py clashes with patrolcheck's own package verify: importing verify.solve" in result.stderr
