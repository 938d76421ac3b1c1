from fractions import Fraction as F
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import patrolcheck.planners
from impl.model.maps import Map
from impl.model.strategy import Strategy
from patrolcheck.formats.safe_io.reading import InputWarning
from properties.search.generators import strategies
from tests.patrolcheck.formats.support import AWKWARD
from tests.samples import MAPS

EDGES, LOG = "source,target,weight\n", "time,dwell,node,agent\n"


def test_a_log_with_float_noise_is_put_back_on_the_clock(saved):
    third = 1 / 3
    text = "time,dwell,node,agent\n" + "".join(f"{hop * third},0.0,{hop % 2},x\n" for hop in range(7))
    with pytest.warns(InputWarning, match="float noise"):
        log = patrolcheck.read_patrol(nx.Graph([(0, 1, {"weight": third})]), saved(text))
    assert [row.time for row in log] == [F(round(hop * third * 10**6), 10**6) for hop in range(7)]


@given(strategies(), st.lists(AWKWARD, min_size=5, max_size=5, unique=True), st.sampled_from([1, 10**20, F(1, 10**13)]))
def test_strategies_round_trip_and_hold_no_formula(tmp_path_factory, strategy, names, factor):
    map = Map(
        tuple(names[: len(strategy.map.nodes)]), {edge: time * factor for edge, time in strategy.map.edges.items()}
    )
    renamed = [(t * factor, r * factor, names[strategy.map.index(v)], names[int(a)]) for t, r, v, a in strategy]
    patrolcheck.write(strategy := Strategy.from_rows(map, renamed), path := tmp_path_factory.mktemp("log") / "log.csv")
    assert patrolcheck.read_patrol(map, path) == strategy
    assert not any(start in path.read_text() for start in (",=", ",@", ",-x"))


def test_a_long_log_round_trips_through_the_compiled_reader(tmp_path):
    log = patrolcheck.simulate("example:campus", 5, 400_000, gamma="0.01")
    patrolcheck.write(log, tmp_path / "log.csv")
    assert len(log) > 40_000
    assert patrolcheck.read_patrol(log.map, tmp_path / "log.csv") == log


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LOG + "0,0,1,x\n\n3,0,9,x\n", "line 4: unknown node '9'"),
        (LOG + "0,0,1,x\n3,0,1,x\n", "line 3: agent 'x' hops '1' → '1', but the map has no such edge"),
        (LOG + "0,0,1,x\n4,0,2,x\n", "line 3: agent 'x' is off its clock"),
        (LOG + "5,0,1,x\n4,0,2,y\n", "line 3: time 4 comes after 5"),
        (LOG + "0,0,1,x\n3,0", "line 3: it has 2 of 4 fields"),
        (LOG + "0,0,1,x12\n3,0,2,x1", "line 3: the file seems cut off"),
        (LOG + "0,0,1,x\n3,0,2,", "line 3: the agent is missing"),
        (LOG + "0,0,1,x\n3,5,0,2,x\n", "line 3: it has 5 fields"),
        (LOG, "no departures"),
    ],
)
def test_bad_logs_leave_the_output_alone(cli, text, cause):
    Path("map").write_text(MAPS["csv"])
    Path("bad").write_text(text)
    Path("out").write_text("precious")
    code, answer = cli("discretize", "map", "bad", "--step", 1, "--out", "out")
    assert code == 2
    assert answer["error"].startswith("bad: ")
    assert cause in answer["error"]
    assert Path("out").read_text() == "precious"
