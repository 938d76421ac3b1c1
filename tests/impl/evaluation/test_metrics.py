"""The field's metrics, against their definitions and against values worked out by hand."""

import math
import statistics
from fractions import Fraction as F

from hypothesis import assume, given
from hypothesis import strategies as st

import patrolcheck
from impl.model.schedule import Loop, Schedule
from impl.numeric.costs import raised_between
from properties.search.generators import strategies
from tests.spec import reference
from tests.support import make_map, phi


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


def test_a_schedule_has_the_intervals_of_one_period_and_a_neglected_node_has_none():
    map = make_map("ab1 bc2 cd1", importance={"d": 0})
    result = patrolcheck.evaluate(map, Schedule.from_loops(map, F(6), [Loop([0, 1, 2, 1], [0, 1, 3, 5], 1)]))
    assert agree(result.intervals, [F(6), F(6), F(4), F(2)])
    assert result.nodes[3]["interval_count"] == 0
    assert (result.time_average, result.weighted_time_average) == (math.inf, (3 + F(5, 3) + 3) / 4)
