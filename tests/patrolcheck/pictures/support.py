"""What the tests of pictures and reports share."""

from pathlib import Path

import networkx as nx

NAMES = ["</script><img src=x onerror=alert(1)>", r"$\broken$", "<!--", "é"]
GRAPH = nx.Graph([(a, b, {"weight": weight}) for a, b, weight in zip(NAMES, NAMES[1:], (1.5, 2, 4), strict=False)])
FROZEN = Path(__file__).parents[2] / "frozen"
COUNTEREXAMPLE = Path(__file__).parents[3] / "reports" / "counterexamples" / "theorem1-average"


def drawn(axes, name):
    (line,) = (line for line in axes.lines if line.get_gid() == name)
    return line.get_xydata()
