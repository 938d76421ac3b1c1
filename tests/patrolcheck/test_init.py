"""The functions at the top of the package."""

from fractions import Fraction as F

import networkx as nx

import patrolcheck


def test_the_python_functions_take_networkx_graphs_and_show_themselves():
    graph = nx.Graph([("<b>", "\x1b[31m", {"weight": 0.1})])
    log = patrolcheck.simulate(graph, 1, 5, gamma=0)
    recurrent = patrolcheck.recur(graph, log, "0.25")
    assert (recurrent.cost, recurrent.period, patrolcheck.discretize(graph, log, "0.25").lags[:3]) == (
        F("0.35"),
        F("0.5"),
        [0, F("0.15"), F("0.3")],
    )
    result = patrolcheck.evaluate(graph, patrolcheck.unroll(graph, recurrent.schedule, 3))
    assert "&lt;b&gt;" in result._repr_html_()
    assert "<b>" not in result._repr_html_()
    assert "\x1b" not in str(result)
    assert "0.35" in str(result)
    assert all(hasattr(patrolcheck, name) for name in patrolcheck.__all__)
