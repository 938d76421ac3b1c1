"""A user's own planners and claims, each refuted by the first case that is tried. Run it in its own folder."""

from dataclasses import replace

from hypothesis.strategies import just

import patrolcheck as pc
from patrolcheck import claims

yard = pc.read_map("maps/yard.json")
lap = pc.read_patrol(yard, "round.json")


def nearest(now):
    return min(now.neighbours, key=now.neighbours.get)


def broken(now):
    return "nowhere"


def dawdling(problem):
    rows = [(0, 6, 0, "x"), (2, 0, 1, "x"), (3, 0, 2, "x"), (5, 0, 3, "x")]
    return pc.Schedule.from_rows(problem.map, 12, rows)


def on_the_yard(claim):
    return replace(claim, generator=just(pc.Problem(yard, 1)))


starves = on_the_yard(claims.starves_no_node(nearest))
legal = on_the_yard(claims.is_valid(broken))
optimal = on_the_yard(claims.within_factor(dawdling, "1.5"))
short_period = claims.Claim("short-period", "Periods are short.", just(lap), lambda lap: claims.Outcome(5, lap.period))
short_log = claims.Claim("short-log", "Logs are short.", just(pc.unroll(yard, lap, 6)), lambda log: len(log) < 3)
