"""One release ran the instance that `planners.run` was given, and the other a copy. `fresh` chooses."""

import weakref
from functools import partial

import pytest

from patrolcheck import planners

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


class Counting:
    def __init__(self):
        self.seen = []

    def __call__(self, now):
        return remembering(self.seen, now)


class Uncomparable(Counting):
    def __init__(self):
        super().__init__()
        self.unpicklable = weakref.ref(Counting)


class Unchanging:
    def __init__(self):
        self.order = {"choose": lambda nodes: min(nodes)}

    def __call__(self, now):
        return self.order["choose"](now.neighbours)


def remembering(seen, now):
    seen.append(now.node)
    return min(now.neighbours)


def run(planner, **options):
    return planners.run(planner, "example:depot", 1, 30, **options)


FORMS = [lambda mine: mine, lambda mine: mine.__call__, lambda mine: partial(remembering, mine.seen)]


@pytest.mark.parametrize("form", FORMS)
def test_with_fresh_false_the_instance_itself_runs(form):
    mine = Counting()
    log = run(form(mine), fresh=False)
    assert mine.seen == [row.node for row in log]


@pytest.mark.parametrize("form", FORMS)
def test_a_changed_copy_is_dropped_with_a_warning(form):
    mine = Counting()
    with pytest.warns(UserWarning, match="pass fresh=False") as caught:
        run(form(mine))
    assert caught[0].filename == __file__
    assert mine.seen == []


def test_a_copy_that_cannot_be_compared_counts_as_changed():
    with pytest.warns(UserWarning, match="pass fresh=False"):
        run(Uncomparable())


def test_with_fresh_true_the_instance_is_untouched_in_silence():
    run(mine := Counting(), fresh=True)
    assert mine.seen == []


@pytest.mark.parametrize("fresh", [None, False])
@pytest.mark.parametrize(
    "planner", [Unchanging(), Counting, lambda: Counting(), partial(Counting), lambda now: min(now.neighbours)]
)
def test_nothing_is_said_where_nothing_is_lost(planner, fresh):
    assert list(run(planner, fresh=fresh)) == list(run(Counting))
