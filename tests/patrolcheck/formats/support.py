"""What the tests of formats share."""

from pathlib import Path

import pytest
from hypothesis import strategies as st

CLEAN = "time,dwell,node,agent\n0,0,café,1\n2.5,1,7,1\n1004,1000,café,1\n"
AWKWARD = st.sampled_from(
    [
        "=1+1",
        "-x",
        "-3",
        "@a",
        "'",
        "'=b",
        " pad ",
        "a,b",
        'q"q',
        "1.0",
        "1",
        "</script>",
        "$x$",
        "a\nb",
        "é",
        "e\u0301",
        "x;y",
        "\ttab",
    ]
)
ROOT = Path(__file__).parents[3]
FROZEN = ROOT / "tests" / "frozen" / "format-1"
SOLVE = "solve example:depot --agents 2 --step 1 --time-limit 300"

warnings_are_errors = pytest.mark.filterwarnings("error::patrolcheck.formats.safe_io.reading.InputWarning")


def road(heading, length):
    return f"source,target,{heading},oneway\na,b,{length},no\n"


def named(map):
    return {(map.nodes[u], map.nodes[v]): time for (u, v), time in map.edges.items()}


def contents(folder="."):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}
