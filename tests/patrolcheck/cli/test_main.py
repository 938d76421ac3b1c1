"""The entry point."""

import subprocess
import sys


def test_help_waits_for_no_heavy_import():
    script = (
        "import sys\nfrom patrolcheck.cli.main import main\ntry: main(['solve', '--help'])\nfinally: "
        "print(sorted(sys.modules))"
    )
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "examples:" in out
    assert "exit codes" in out
    assert not [
        name for name in ("numpy", "numba", "z3", "hypothesis", "networkx", "matplotlib", "rich") if f"'{name}'" in out
    ]
