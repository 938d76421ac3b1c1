"""The stand-ins for `now.random`."""

import random

import pytest

from impl.planning.draws import ChanceTrackingRandom, Scripted


def outcomes(draw):
    draws, found = Scripted(), []
    while True:
        found.append(draw(draws))
        if (script := draws.next_script()) is None:
            return found, draws.endless
        draws.follow(script)


@pytest.mark.parametrize(
    ("draw", "expected"),
    [
        (lambda r: r.choice("ab") + r.choice("c") + r.choice("def"), ["acd", "ace", "acf", "bcd", "bce", "bcf"]),
        (lambda r: r.getrandbits(2), [0, 1, 2, 3]),
        (lambda r: r.choices("ab"), [["a"], ["b"]]),
        (lambda r: "".join(r.choices("abc", [0.5, 0, 2], k=2)), ["aa", "ac", "ca", "cc"]),
        (lambda r: r.choices("abc", cum_weights=[0, 1, 1]), [["b"]]),
        (lambda r: r.randrange(10_000), list(range(10_000))),
    ],
)
def test_every_outcome_of_finite_draws_is_taken_once(draw, expected):
    assert outcomes(draw) == (expected, "")


@pytest.mark.parametrize(
    ("draw", "expected", "reason"),
    [
        (
            lambda r: r.randrange(10_001),
            int(random.Random(0).random() * 10_001),
            "it draws from more than 10,000 outcomes",
        ),
        (
            lambda r: r.getrandbits(2000),
            int(random.Random(0).random() * 2**53),
            "it draws from more than 10,000 outcomes",
        ),
        (lambda r: r.random(), random.Random(0).random(), "it makes a continuous draw, such as now.random.random()"),
        (lambda r: r.seed(4) or random.Random.random(r), random.Random(4).random(), "it seeds now.random itself"),
        (lambda r: r.seed(a=4) or random.Random.random(r), random.Random(4).random(), "it seeds now.random itself"),
        (lambda r: r.getstate(), random.Random(0).getstate(), "it reads the state of now.random"),
    ],
)
def test_a_draw_that_cannot_be_listed_says_why(draw, expected, reason):
    assert outcomes(draw) == ([expected], reason)


def test_a_sure_draw_is_no_draw_and_bad_weights_are_still_refused():
    scripted, noted = Scripted([1]), ChanceTrackingRandom(0)
    assert (scripted.choice("a"), scripted.choice("ab"), scripted.taken) == ("a", "b", [(1, 2)])
    for weights in ({"weights": [1]}, {"cum_weights": [1]}):
        with pytest.raises(ValueError, match="number of weights"):
            scripted.choices("ab", **weights)
    assert [noted.choice(items) and noted.used_chance for items in ("a", "ab", "a")] == [False, True, True]
    for draw in (ChanceTrackingRandom.random, lambda r: r.getrandbits(1)):
        draw(noted := ChanceTrackingRandom(0))
        assert noted.used_chance is True


def test_noting_draws_does_not_change_them():
    noted, plain = ChanceTrackingRandom(3), random.Random(3)
    assert noted.choice("a") == plain.choice("a")
    assert not noted.used_chance
    one, other = ((each.choice("abc"), each.random(), each.sample(range(9), 3)) for each in (noted, plain))
    assert one == other
    assert noted.used_chance
