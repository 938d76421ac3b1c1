"""The field's metrics, against their definitions and against values worked out by hand."""

import csv
import math
import statistics
from fractions import Fraction as F
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import patrolcheck
from impl.evaluation.integrals import squares_by_node
from impl.model.schedule import Loop, Schedule
from impl.numeric.costs import raised_between
from patrolcheck.planners import Move, run
from properties.search.generators import maps, strategies
from tests.spec import reference
from tests.support import make_map, phi

SLOW_START = "0.0\na\nbot_0\n" + "".join(f"{t}.0\n{'ab'[t // 10 % 2]}\nbot_0\n" for t in range(50, 201, 10))


def intervals_of(rows, node, since):
    """From each arrival back to the last departure, if there was one and nobody has been there since."""
    arrivals = {t - r for t, r, v, _ in rows if v == node and t - r > since}
    visited_before = (at for at in arrivals if any(v == node and t - r < at for t, r, v, _ in rows))
    return [gap for at in visited_before if (gap := reference.idleness(rows, node, at))]


def agree(found, lengths):
    if not lengths:
        return found == (0, None, None, None, None, None)
    squares = [raised_between(root, F(2))[0] for root in (found.std, found.quadratic_mean)]
    return (found.count, found.min, found.mean, found.max, *squares) == (
        len(lengths),
        min(lengths),
        statistics.mean(lengths),
        max(lengths),
        statistics.pvariance(lengths),
        statistics.mean(length**2 for length in lengths),
    )


@given(strategies(), st.fractions(0, F(6, 7), max_denominator=7))
def test_every_metric_of_a_log_equals_its_definition(log, share):
    rows, start, map = list(log), log.moment(log.start), log.map
    assume(rows[-1].time > start)
    since = start + share * (rows[-1].time - start)
    result = patrolcheck.evaluate(map, log, since=since)
    assert result.time_average == reference.time_average(rows, phi(map), "time-average", since)
    assert result.weighted_time_average == reference.time_average(rows, phi(map), "weighted-time-average", since)
    by_node = [intervals_of(rows, name, since) for name in map.nodes]
    assert agree(result.intervals, [length for lengths in by_node for length in lengths])
    assert all(agree(*pair) for pair in zip(result._metrics.node_intervals, by_node, strict=True))


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 2**62 - 1))))
def test_squares_that_overflow_64_bits_add_up_exactly(pairs):
    node, lengths = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    expected = [sum(length**2 for at, length in pairs if at == each) for each in range(3)]
    assert squares_by_node(3, node, lengths) == squares_by_node(3, node, lengths.astype(object)) == expected


def test_a_schedule_has_the_intervals_of_one_period_and_a_neglected_node_has_none():
    map = make_map("ab1 bc2 cd1", importance={"d": 0})
    result = patrolcheck.evaluate(map, Schedule.from_loops(map, F(6), [Loop([0, 1, 2, 1], [0, 1, 3, 5], 1)]))
    assert agree(result.intervals, [F(6), F(6), F(4), F(2)]) and result.nodes[3]["interval_count"] == 0
    assert (result.time_average, result.weighted_time_average) == (math.inf, (3 + F(5, 3) + 3) / 4)


def test_the_warm_up_is_named_and_can_be_left_out(cli):
    Path("map.csv").write_text("source,target,weight\na,b,10\nb,a,10\n")
    Path("visits.in").write_text(SLOW_START)
    whole = cli("evaluate", "map.csv", "visits.in")[1]
    assert (whole["cost"], whole["time_average"], whole["peak_in_start_up"]) == ("60", "14.75", True)
    assert "from then on the cost is 20" in cli.stderr
    later = cli("evaluate", "map.csv", "visits.in", "--from", 100, "--csv", "nodes.csv")[1]
    assert (later["cost"], later["time_average"], later["peak_in_start_up"], cli.stderr) == ("20", "10", False, "")
    assert later["intervals"] == {"count": 10, "std": "0"} | dict.fromkeys(
        ("min", "mean", "quadratic_mean", "max"), "20"
    )
    table = list(csv.DictReader(Path("nodes.csv").read_text().splitlines()))
    assert [(row["node"], row["time_average"], row["interval_count"]) for row in table] == [
        ("a", "10", "5"),
        ("b", "10", "5"),
    ]
    code, error = cli("evaluate", "map.csv", "visits.in", "--from", 200)
    assert code == 2 and "runs from 0 to 200" in error["error"]


def test_importances_that_go_unused_are_named():
    map = make_map("ab1 bc1", importance={"a": 10})
    shuttle = Schedule.from_loops(map, F(4), [Loop([0, 1, 2, 1], [0, 1, 2, 3], 1)])
    (note,) = patrolcheck.evaluate(map, shuttle).notes
    assert "weighted-max uses them, and gives 40" in note
    assert not patrolcheck.evaluate(map, shuttle, objective="weighted-max").notes


@pytest.mark.parametrize("seed", [0, 1])
def test_a_planner_that_settles_on_the_optimum_compares_as_1_after_a_warm_up(seed):
    def settle(now):
        return Move(str((int(now.node) + 1) % 12), (int(now.node) - int(now.time) - 4 * now.agent) % 12)

    ring = patrolcheck.read_map(nx.cycle_graph(12), weight=1)
    logs = {"settle": run(settle, ring, 3, 1000, seed=seed)}
    whole, later = (patrolcheck.compare(ring, logs, jobs=1, since=since).results[0] for since in (None, 100))
    assert whole["ratio_to_best"] >= 2 and whole["peak_in_start_up"]
    assert (later["ratio_to_best"], later["time_average"], later["intervals"]["max"]) == (1, 2, 4)


@given(st.sampled_from([1, "0.1", "1/3"]).flatmap(lambda unit: maps(unit=unit, importance=True, deadlines=True)))
def test_a_map_goes_to_networkx_and_back(map):
    graph = map.to_networkx()
    assert patrolcheck.read_map(graph) == map and nx.is_strongly_connected(graph)
