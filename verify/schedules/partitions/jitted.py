"""Compiled ruin and recreate over teams: take out a neighbourhood, maybe move an agent, and put it back.

A team's *strain* is its pace times its urgency: that of its most urgent stop or, for a sum, of all its stops for
each agent. These floats only steer the search: the evaluator prices whatever comes out.
"""

from typing import NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper

_USUAL_RUIN = 12  # The most stops that a round takes out.
_RARE_RUIN = 40  # One round in `_RARE` may take out this many, which can move a whole branch to another team.
_RARE = 8
_AGENT_MOVES = 0.1  # The share of rounds that also move an agent.
_THRIFT = 0.3  # How much an insertion's plain length counts, so that a slack team does not take in far stops.


class Stops(NamedTuple):
    distance: Array
    nearest: Array
    urgency: Array
    summed: bool


class Teams(NamedTuple):
    """`stops[team, :held[team]]` is a team's tour, and `crew[team]` its agents."""

    stops: Array
    held: Array
    crew: Array


class PartitionCooling(NamedTuple):
    rounds: int
    heat: float
    squarings: int  # The energy adds up the strains, each squared so many times.
    seed: int


@jit_helper
def _copy(source: Teams, target: Teams) -> None:
    for team in range(len(source.crew)):
        target.held[team], target.crew[team] = source.held[team], source.crew[team]
        for place in range(source.held[team]):
            target.stops[team, place] = source.stops[team, place]


@jit_helper
def _with(site: Stops, urgency: float, stop: int, crew: int) -> float:
    """A team's urgency once it has one more stop."""
    return float(urgency + site.urgency[stop] / crew if site.summed else max(urgency, site.urgency[stop]))


@jit_helper
def _raised(value: float, squarings: int) -> float:
    for _ in range(squarings):
        value *= value
    return value


@jit_helper
def _ruin(site: Stops, teams: Teams, out: Array, removed: Array, length: Array, urgency: Array) -> int:
    """Take out the marked stops, and those of teams with no agent. Returns how many, shuffled into `removed`."""
    stops, held, crew = teams
    taken = 0
    for team in range(len(crew)):
        staying, length[team], urgency[team] = 0, 0.0, 0.0
        for place in range(held[team]):
            stop = stops[team, place]
            if out[stop] or crew[team] == 0:
                slot = np.random.randint(0, taken + 1)
                removed[taken] = removed[slot]
                removed[slot], out[stop] = stop, 0
                taken += 1
            else:
                stops[team, staying], urgency[team] = stop, _with(site, urgency[team], stop, crew[team])
                staying += 1
        held[team] = staying
        for place in range(staying):
            length[team] += site.distance[stops[team, place - 1 if place else staying - 1], stops[team, place]]
    return taken


@jit_helper
def _put_back(site: Stops, teams: Teams, stop: int, squarings: int, length: Array, urgency: Array) -> None:
    stops, held, crew = teams
    distance, least, home, slot, extra = site.distance, np.inf, 0, 0, 0.0
    for team in range(len(crew)):
        if crew[team] > 0:
            detour, where = 0.0, 0
            for place in range(held[team]):
                before, after = stops[team, place - 1 if place else held[team] - 1], stops[team, place]
                change = distance[before, stop] + distance[stop, after] - distance[before, after]
                if place == 0 or change < detour:
                    detour, where = change, place
            old = urgency[team] * length[team] / crew[team]
            new = _with(site, urgency[team], stop, crew[team]) * (length[team] + detour) / crew[team]
            rise = crew[team] * (_raised(new, squarings) - _raised(old, squarings) + _THRIFT * (new - old))
            if rise < least or least == np.inf:
                least, home, slot, extra = rise, team, where, detour
    for later in range(held[home], slot, -1):
        stops[home, later] = stops[home, later - 1]
    stops[home, slot], held[home] = stop, held[home] + 1
    length[home], urgency[home] = length[home] + extra, _with(site, urgency[home], stop, crew[home])


def repartition(site: Stops, best_teams: Teams, cooling: PartitionCooling) -> float:
    """Improves `best_teams`, and returns their worst strain or, for a sum, the total."""
    np.random.seed(cooling.seed)
    size, slots = len(site.distance), len(best_teams.crew)
    teams = Teams(best_teams.stops.copy(), best_teams.held.copy(), best_teams.crew.copy())
    kept = Teams(teams.stops.copy(), teams.held.copy(), teams.crew.copy())
    length, urgency, crew = np.zeros(slots), np.zeros(slots), teams.crew
    out, removed = np.zeros(size, dtype=np.int64), np.zeros(size, dtype=np.int64)
    kept_energy = best = np.inf
    for turn in range(cooling.rounds):
        if turn > 0:
            centre, most = np.random.randint(0, size), min(size, _USUAL_RUIN if turn % _RARE else _RARE_RUIN)
            for rank in range(np.random.randint(1, most + 1)):
                out[site.nearest[centre, rank]] = 1
            giver, taker = np.random.randint(0, slots), np.random.randint(0, slots)
            if np.random.random() < _AGENT_MOVES and crew[giver] > 0:
                crew[giver] -= 1
                crew[taker] += 1
        for index in range(_ruin(site, teams, out, removed, length, urgency)):
            _put_back(site, teams, removed[index], cooling.squarings, length, urgency)
        total = worst = 0.0
        for team in range(slots):
            if crew[team] > 0:
                strain = urgency[team] * length[team] / crew[team]
                total, worst = total + crew[team] * _raised(strain, cooling.squarings), max(worst, strain)
        energy = (total / slots) ** (0.5**cooling.squarings)
        if (score := total if site.summed else worst + 1e-6 * energy) < best:
            best = score
            _copy(teams, best_teams)
        if energy <= kept_energy * (
            1 - cooling.heat * (1 - turn / cooling.rounds) ** 2 * np.log(1 - np.random.random())
        ):
            kept_energy = energy
            _copy(teams, kept)
        else:
            _copy(kept, teams)
    return best
