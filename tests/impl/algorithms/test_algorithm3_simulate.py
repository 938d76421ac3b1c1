"""Algorithm 3: its choices, its delays and its limits."""

from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impl.algorithms import algorithm3_simulate as simulate_module
from impl.algorithms.algorithm3_simulate import simulate, starting_nodes
from impl.errors import InputError
from properties.search.generators import maps
from tests.spec import reference
from tests.support import make_map, travel_times

pytestmark = pytest.mark.usefixtures("both_paths")


@given(maps(unit="1/2"), st.integers(1, 7), st.integers(0, 99), st.sampled_from([F(0), F(1, 3), F(1)]))
def test_algorithm3_goes_to_the_idlest_neighbour(map, agents, seed, gamma):
    log = simulate(map, agents, F(9), seed, gamma, F(2), F(1, 2))
    listed, start = list(log), starting_nodes(map, agents, seed)
    assert len(set(start)) == min(agents, len(map.nodes))
    assert log == simulate(map, agents, F(9), seed, gamma, F(2), F(1, 2))
    assert all(row.dwell % F(1, 2) == 0 and (gamma or not row.dwell) for row in listed)
    for agent in range(agents):
        own = [row for row in listed if row.agent == str(agent)]
        assert own[0].node == map.nodes[start[agent]]
        assert own[0].time == own[0].dwell
        assert own[-1].time - own[-1].dwell <= 9
        for row, after in zip(own, [*own[1:], None], strict=True):
            now = row.time - row.dwell
            seen = [other for other in listed if (other.time - other.dwell, int(other.agent)) <= (now, agent)]
            ways = {v: time for (u, v), time in travel_times(map).items() if u == row.node}
            choice = max(ways, key=lambda v, seen=seen, now=now: reference.idleness(seen, v, now, False))
            assert after.node == choice if after else row.time + ways[choice] > 9


def test_delays_have_the_stated_chance_and_rate(monkeypatch):
    map, shares = make_map("ab1"), []
    log = simulate(map, 1, F(6000), 3, F(1, 4), F(2))
    delays = [row.dwell for row in log if row.dwell]
    assert 0.23 < len(delays) / len(log) < 0.27
    assert 0.46 < sum(delays) / len(delays) < 0.54
    assert 0.33 < sum(delay > F(1, 2) for delay in delays) / len(delays) < 0.41
    assert (
        simulate(map, 1, F(9), gamma=F(1)) == simulate(map, 1, F(9), 0, F(1), F(1)) != simulate(map, 1, F(9), 1, F(1))
    )
    assert simulate(map, 1, F(9), -1) == simulate(map, 1, F(9), -1)
    assert len({starting_nodes(map, 1, seed)[0] for seed in range(9)}) == 2
    monkeypatch.setattr(simulate_module, "_BATCH", 1000)
    assert simulate(map, 1, F(6000), 3, F(1, 4), F(2), progress=shares.append) == log
    assert shares == sorted(shares)
    assert 0.15 < shares[0] < 0.25
    assert shares[-1] == 1
    assert len(simulate(make_map(f"ab{2**70}"), 1, F(2**72), gamma=F(0))) == 5
    assert simulate(map, 1, F(1), 0, F(1), F(1, 2**60)).time[0] > 2**70


def test_simulate_refuses_what_it_cannot_do(monkeypatch):
    map = make_map("ab1 bc1000")
    for gamma in (F(-1), F(3, 2)):
        with pytest.raises(InputError, match=r"--gamma .* not -?1"):
            simulate(map, 1, F(1), gamma=gamma)
    with pytest.raises(InputError, match="--agents"):
        simulate(map, 0, F(1))
    with pytest.raises(InputError, match="--duration"):
        simulate(map, 1, F(10**12))
    monkeypatch.setattr(simulate_module, "MAX_ROWS", 20)
    monkeypatch.setattr(simulate_module, "_BATCH", 5)
    assert len(simulate(make_map("ab1"), 2, F(8))) == 18
    with pytest.raises(InputError, match="--duration"):
        simulate(make_map("ab1 bc1 ca1 ac1000", both_ways=False), 1, F(10_000))


PAIR = make_map("ab1")


def test_simulate_keeps_exact_ticks():
    log = simulate(make_map("ab1/3"), 1, F(300), 2, F(1), F(2), F(1, 100))
    assert log.time.dtype == log.dwell.dtype == np.int64
    assert {row.dwell % F(1, 100) for row in log} == {0}
    assert 0.4 < sum(row.dwell for row in log) / len(log) < 0.6
    assert len({simulate(PAIR, 1, F(1), seed, F(1)).dwell[0] for seed in range(5)}) == 5
    far = 2**58 + 1
    assert [row.time for row in simulate(make_map(f"ab{far} bc{far + 1}"), 1, F(2 * far), 1, F(0), F(1), F(1))][1] in (
        far,
        far + 1,
    )
    crowd = list(simulate(PAIR, 40, F(3), gamma=F(0)))
    assert [int(row.agent) for row in crowd] == list(range(40)) * 4
