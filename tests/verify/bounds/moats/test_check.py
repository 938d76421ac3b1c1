"""The moat checker: its arithmetic beside literal versions on fractions, and the flaws that it names."""

import math
from fractions import Fraction as F
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from impl.model.problem import Problem
from impl.numeric.costs import square_root
from tests.support import make_map
from tests.verify.bounds.support import HUGE
from tests.verify.sound_evidence import DUE, HAIR, altered, each_flaw, refusal
from verify.bounds.moats.check import agents_needed, exact_widths, node_windows_at, widths_between
from verify.bounds.moats.evidence import Evidence as Moats

δ = F(1, 10**12)


def test_a_window_is_the_shorter_of_the_deadline_and_what_the_cost_allows():
    map = make_map("ab2 bc2 cd2 de2", importance={"a": 2, "b": 2, "c": 0}, deadlines={"a": 4, "b": 3, "d": 0})
    problem, never = Problem(map, 1, "weighted-max"), (math.inf, 0)
    assert node_windows_at(problem, range(5), F(8)) == [(4, F(-1, 2)), (3, 0), never, (F(1, 512), 0), (8, -1)]
    assert node_windows_at(problem, [0, 4], math.inf) == [(4, 0), never]


def test_widths_drift_toward_the_second_set():
    evidence = Moats((0, 1), (-1, -1), (1, 5), 3, toward=(4, 2), drift=F(2))
    assert exact_widths(Problem(make_map("ab1/2"), 1), evidence) == [(F(1, 6), 1), (F(5, 6), -1)]


@st.composite
def families(draw):
    nodes = draw(st.integers(1, 4))
    size = nodes + draw(st.integers(0, 3))
    return nodes, [draw(st.sampled_from([*range(max(index + 1, nodes), size), -1])) for index in range(size)]


@settings(max_examples=300)
@given(families(), st.data())
def test_amounts_with_a_δ_behave_as_numbers_with_a_tiny_one(family, data):
    nodes, parents = family
    spans = st.tuples(st.sampled_from([F(2), F(3), F(6), F(7), math.inf]), st.sampled_from([F(0), F(-1), F(-2)]))
    node_windows = [data.draw(spans) for _ in range(nodes)]
    widths = [(F(data.draw(st.integers(1, 6)), 2), F(data.draw(st.integers(-1, 1)))) for _ in parents]

    def number(amount):
        return amount[0] + amount[1] * δ

    def inside(outer):
        return [found for index, parent in enumerate(parents) if parent == outer and (found := demand(index))]

    def demand(index):
        parts = inside(index)
        window = number(node_windows[index]) if index < nodes else max((own for own, _ in parts), default=math.inf)
        if window == math.inf:
            return None
        held = sum(window // own * time for own, time in parts)
        return window, min(held + 2 * number(widths[index]), max(1, math.ceil(held / window)) * window)

    expected = sum(time / window for window, time in inside(-1))
    assert abs(number(agents_needed(node_windows, parents, widths)) - expected) < 1000 * δ**2


@given(families(), st.sampled_from([1, 2**60 + 1, HUGE]), st.data())
def test_the_moats_between_two_sets_are_those_around_just_one(family, factor, data):
    parents = family[1]
    widths = [factor * data.draw(st.integers(0, 7)) for _ in parents]

    def around(index):
        return set() if index == -1 else {index} | around(parents[index])

    pairs = list(product(range(-1, len(parents)), repeat=2))
    expected = [sum(widths[index] for index in around(one) ^ around(other)) for one, other in pairs]
    assert widths_between(parents, widths, *np.array(pairs).T).tolist() == expected


FLAWS = {
    "the moats are malformed": [
        ("moats", change)
        for change in (
            *({"scale": 0}, {"nodes": (0, 0)}, {"nodes": (-1, 0)}, {"parents": (-1,), "widths": (1,)}),
            *({"widths": (1,)}, {"widths": (-1, 3)}, {"toward": (-1, 3)}),
        )
    ],
    "the sets are not nested": [
        ("moats", {"parents": (1, -1)}),
        ("moats", {"parents": (2, -1)}),
        ("moats", {"parents": (-2, -1)}),
        ("nested moats", {"parents": (4, 4, 5, 5, 4, -1)}),
        ("nested moats", {"parents": (4, 4, 5, 5, -1, 4)}),
    ],
    "moats overlap": [
        ("moats", {"widths": (1, 2)}),
        ("moats", {"toward": (1, 2)}),
        ("nested moats", {"widths": (2, 0, 0, 2, 9, 10)}),
        ("moats with homes", {"widths": (2, 0)}),
        ("shifted moats", {"shifts": (1, 0)}),
        ("shifted moats", {"shifts": None}),
    ],
    "a node has the wrong home": [
        ("moats with homes", {"homes": homes}) for homes in ((1, 0, -1), (0, 1), (0, 1, -2), (0, 1, 2))
    ],
    "there is not one shift for each node": [("moats", {"shifts": (0,)})],
    "the moats drift away from the second set": [("moats", {"drift": -HAIR})],
    "a moat bound is rational": [("moats", {"bound": square_root(F(2))})],
    "the agents suffice": [
        ("moats", {"bound": math.inf}),
        ("moats", {"map": make_map("ab1", deadlines={"a": 2, "b": 2}), "bound": math.inf, "infeasible": True}),
    ],
}


@each_flaw(FLAWS)
def test_each_flaw_is_named(complaint, name, change):
    assert refusal(*altered(name, change)) == complaint


@pytest.mark.parametrize(
    "change",
    [
        {"bound": HAIR},
        {"map": DUE, "bound": math.inf, "infeasible": True},
        {"map": make_map("ab1", deadlines={"a": 0, "b": 99}), "bound": math.inf, "infeasible": True},
        {"widths": (0, 2), "toward": (1, 1), "drift": F(1)},
        {"widths": (0, 1), "scale": 1, "toward": (1, 0), "drift": F(1)},
    ],
)
def test_what_is_just_within_the_rules_passes(change):
    assert refusal(*altered("moats", change)) is None
