from collections import Counter
from fractions import Fraction as F

from hypothesis import given, settings

from properties.search.generators import cases, problems, strategies


@given(problems(min_nodes=3, max_agents=9, objectives=["max", "weighted-max"], deadlines=True))
def test_default_problems_mean_something(problem):
    assert len(problem.map.nodes) >= 3
    assert problem.map.has_deadlines
    assert problem.agents < sum(weight > 0 for weight in problem.weights)


def test_generators_often_make_the_hard_features():
    seen = Counter()

    def features(strategy, step):
        listed, map = list(strategy), strategy.map
        pairs = [(a, b) for a in listed[:30] for b in listed[:30] if a.agent != b.agent]
        return {
            "ties": any(a.time == b.time for a, b in pairs),
            "handovers": any(a.node == b.node and a.time == b.time - b.dwell > 0 for a, b in pairs),
            "shared nodes": any(a.node == b.node and b.time - b.dwell < a.time <= b.time for a, b in pairs),
            "long dwells": any(row.dwell > max(map.edges.values()) for row in listed),
            "off the grid": any(time % step for time in map.edges.values()),
            "importance 0": 0 in map.importance,
            "coarse step": step > map.min_edge,
            "fine step": step < map.min_edge,
        }

    @settings(max_examples=300)
    @given(cases())
    def count_cases(case):
        seen.update({("case", name): found for name, found in features(case.original, case.step).items()})

    @settings(max_examples=300)
    @given(strategies())
    def count_strategies(strategy):
        seen.update({("strategy", name): found for name, found in features(strategy, F(2, 3)).items()})

    count_cases(), count_strategies()
    assert len(seen) == 16, seen
    assert min(seen.values()) >= 30, seen
