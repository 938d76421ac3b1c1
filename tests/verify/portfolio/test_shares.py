import pytest

from verify.portfolio.shares import Turns


@pytest.mark.parametrize(("nodes", "agents", "share"), [(20, 1, 64), (10, 4, 64), (40, 1, 2), (20, 4, 2), (999, 1, 2)])
def test_a_share_falls_beyond_the_size_that_suits_the_engine(nodes, agents, share):
    assert Turns(share=64, suits=20).for_size(nodes, agents, on_one_grid=False).share == share


def test_a_problem_that_is_only_just_too_large_leaves_most_of_the_time_to_other_engines():
    assert Turns(share=64, suits=20).for_size(25, 1, on_one_grid=False).share == pytest.approx(64 / 4 * 0.8**3)
