import networkx as nx
import pytest

import patrolcheck.planners
from tests.patrolcheck.formats.support import CLEAN
from tests.support import rows


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-32"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", "\t").replace(".", ","),
        "My patrol, day 1\n\n" + CLEAN.replace("\n", "\n,,,\n\n"),
        CLEAN.replace("é", "e\u0301"),
        CLEAN.replace("7,1", '7.0,"1.0"'),
        CLEAN.rstrip(),
        CLEAN.replace("2.5", "5/2"),
        CLEAN.replace("1004", "1.004e3"),
        "Agent,NODE,note,Time (s),Dwell\n1,café,x,0,0\n1,7,,2.5,1\n1,café,,1004,1000\n",
        "time;dwell;node;agent\n0;0;café;1\n2,5;1;7;1\n1.004,0;1000;café;1\n",
    ],
)
def test_logs_as_people_save_them(saved, content):
    graph = nx.Graph([("café", 7, {"weight": 1.5})])
    assert list(patrolcheck.read_patrol(graph, saved(content))) == rows("0 0 café 1; 2.5 1 7 1; 1004 1000 café 1")
