"""Pinwheel scheduling as a patrol, and two conjectures about it. docs/conjectures.md walks through this file."""

from fractions import Fraction
from functools import cache

import networkx as nx
from hypothesis import strategies as st

import patrolcheck as pc
from patrolcheck.claims import Claim


def pinwheel(periods):
    graph = nx.complete_graph(len(periods))
    nx.set_node_attributes(graph, dict(enumerate(periods)), "deadline")
    return pc.read_map(graph, weight=1)


@cache
def status(periods):
    return pc.solve(pinwheel(periods), agents=1, jobs=1).status


def schedulable_up_to(density):
    def check(map):
        if sum(1 / deadline for deadline in map.deadlines) > Fraction(density):
            return None
        return {"infeasible": False, "unknown": None}.get(status(tuple(sorted(map.deadlines))), True)

    instances = st.tuples(st.integers(2, 4), st.integers(2, 6), st.integers(2, 12)).map(pinwheel)
    return Claim("pinwheel", f"Periods of density at most {density} can be scheduled.", instances, check)


up_to_one, up_to_five_sixths = schedulable_up_to("1"), schedulable_up_to("5/6")
