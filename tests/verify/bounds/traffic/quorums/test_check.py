"""A quorum's search, in the checker and compiled, beside a search of every instant."""

from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.bounds.traffic.evidence import Shadow
from verify.bounds.traffic.quorums import check
from verify.bounds.traffic.quorums.search import QuorumSearch


def can_keep(agents, trips, windows, shadows):
    """An agent is a node and the time until it gets there. With whole numbers, whole instants lose nothing."""
    nodes = range(len(trips))
    first, last = -max(shadow.after for shadow in shadows), max(shadow.before for shadow in shadows)
    due = tuple(window - shadow.after for window, shadow in zip(windows, shadows, strict=True))
    states = {(tuple((node, 0) for node in places), due) for places in product(nodes, repeat=agents)}

    def options(node, away):
        return [(node, away - 1)] if away else [(node, 0), *((to, trips[node][to] - 1) for to in nodes)]

    def keeps(team, due, node, time):
        """A stay keeps a node between two instants too."""
        return (node, 0) in team or due[node] > time or due[node] >= shadows[node].before

    for time in range(first, last + 1):
        following = set()
        for team, due in states:
            due = tuple(max(due[node], time + windows[node]) if (node, 0) in team else due[node] for node in nodes)
            if all(keeps(team, due, node, time) for node in nodes):
                following |= {(tuple(sorted(each)), due) for each in product(*(options(*agent) for agent in team))}
        states = following
    return bool(states)


@st.composite
def questions(draw):
    agents = draw(st.integers(1, 2))
    size = draw(st.integers(agents + 1, 4))
    trips = np.array([[draw(st.integers(1, 4)) for _ in range(size)] for _ in range(size)])
    for middle in range(size):
        trips = np.minimum(trips, trips[:, middle, None] + trips[middle])
    windows = tuple(draw(st.integers(1, 6 // agents)) for _ in range(size))
    shadows = tuple(Shadow(node, 4 - draw(st.integers(0, 5)), 3 - draw(st.integers(0, 3))) for node in range(size))
    return agents, tuple(map(tuple, trips.tolist())), windows, shadows


def test_both_searches_agree_with_a_search_of_every_instant():
    answers = Counter()

    @settings(max_examples=200)
    @given(questions())
    def agree(question):
        agents, trips, windows, shadows = question
        too_few = not can_keep(*question)
        answers[agents, too_few] += 1
        assert check.too_few(*question) == too_few
        times = np.array(shadows, dtype=float).T[1:].copy()
        search = QuorumSearch(np.array(trips, dtype=float), 0)
        found = search.find(agents + 1, np.array(windows, dtype=float), times, np.arange(0), len(trips))
        assert (found is not None) == too_few

    agree()
    assert min(answers[key] for key in product((1, 2), (False, True))) >= 5


def test_a_search_that_grows_too_large_proves_nothing(monkeypatch):
    question = 1, ((2, 1), (1, 2)), (1, 1), (Shadow(0, 8, 8), Shadow(1, 8, 8))
    assert check.too_few.__wrapped__(*question)
    monkeypatch.setattr(check, "_MOST_ZONES", 1)
    with pytest.raises(check.TooManyZones):
        check.too_few.__wrapped__(*question)
