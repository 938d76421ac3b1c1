"""The algorithms one after another, on late starts and on times past 53 and 64 bits."""

from fractions import Fraction as F

import pytest

from impl.algorithms import algorithm2_recur
from impl.algorithms.algorithm1_discretize import discretize
from impl.algorithms.algorithm2_repeats import equal_hash_pairs
from impl.evaluation.evaluate import evaluate
from impl.model.paths import Paths
from impl.model.problem import Objective
from impl.model.recorded import at_map_speed
from impl.model.schedule import unroll
from impl.model.strategy import Strategy
from tests.support import make_map, rows

pytestmark = pytest.mark.usefixtures("both_paths")


@pytest.mark.parametrize("factor", [1, 2**55 + 1, 2**60 + 1, 2**70 + 1])
@pytest.mark.parametrize("start", [0, 50, -50])
def test_the_whole_pipeline_scales_and_shifts(factor, start):
    def results(factor, start):
        map = make_map(f"ab{2 * factor} bc{3 * factor}")
        text = "; ".join(f"{4 * lap} 0 a x; {4 * lap + 2} 0 b x" for lap in range(12))
        listed = sorted(rows(text + "; 9 2 c y; 13 1 b y; 16 0 c y; 38 19 b y; 41 0 c y; 44 0 b y"))
        log = Strategy.from_rows(map, [((t + start) * factor, r * factor, v, a) for t, r, v, a in listed])
        run = discretize(log, F(factor))
        hits = [
            [run.strategy.moment(t) / factor - start for t in ticks]
            for ticks in equal_hash_pairs(run.strategy, [0, 1], 3)
        ]
        stitched = algorithm2_recur.recur(discretize(log, F(2 * factor)).strategy, F(2 * factor)).schedule
        slow = at_map_speed(Strategy.from_rows(map, [(2 * t, 0, v, a) for t, _, v, a in log], recorded=True))
        costs = [
            evaluate(each, Objective.parse("average")).cost
            for each in (log, stitched, unroll(stitched, F(99 * factor)), slow)
        ]
        return hits, [cost / factor for cost in costs], Paths(map, map.travel_ticks(1)).matrix[0, 2] // factor

    hits, costs, distance = results(factor, start)
    assert (hits, costs, distance) == results(1, 0)
    assert hits[0]
    assert distance == 5
