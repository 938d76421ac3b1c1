"""Compiled ruin and recreate over teams: take out some nearby stops, maybe move an agent, and put the stops back.

A team's *load* is the time between its agents, times its urgency: that of its most urgent stop or, for a sum, of all
its stops for each agent. These floats only steer the search: the evaluator works out the real cost.
"""

from typing import NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper

_USUAL_RUIN = 12  # The most stops that an iteration takes out.
_RARE_RUIN = 40  # One iteration in `_RARE` may take out this many, which can move a whole branch to another team.
_RARE = 8
_AGENT_MOVES = 0.1  # The share of iterations that also move an agent.
_LENGTH_PENALTY = 0.3  # How much an insertion's plain length counts, so that a slack team does not take in far stops.
_TIE_BREAK = 1e-6  # Of two partitions with the same worst load, the one with less energy wins.


class WatchedNodes(NamedTuple):
    distance: Array
    nearest: Array  # For each stop, all the stops in order of distance.
    urgency: Array  # One over each stop's window.
    summed: bool  # Whether the cost is a sum, and not a maximum.


class Teams(NamedTuple):
    """`stops[team, :stop_count[team]]` is a team's tour, and `crew[team]` its agents."""

    stops: Array
    stop_count: Array
    crew: Array


class PartitionCooling(NamedTuple):
    iterations: int
    temperature: float
    squarings: int  # The energy adds up the loads, each squared so many times.
    seed: int


@jit_helper
def _copy_teams(source: Teams, target: Teams) -> None:
    for team in range(len(source.crew)):
        target.stop_count[team], target.crew[team] = source.stop_count[team], source.crew[team]
        for place in range(source.stop_count[team]):
            target.stops[team, place] = source.stops[team, place]


@jit_helper
def _urgency_with(watched: WatchedNodes, urgency: float, stop: int, crew: int) -> float:
    """A team's urgency once it has one more stop."""
    if watched.summed:
        return float(urgency + watched.urgency[stop] / crew)
    return float(max(urgency, watched.urgency[stop]))


@jit_helper
def _square_repeatedly(value: float, squarings: int) -> float:
    for _ in range(squarings):
        value *= value
    return value


@jit_helper
def _ruin(watched: WatchedNodes, teams: Teams, marked: Array, removed: Array, length: Array, urgency: Array) -> int:
    """Take out the marked stops, and those of teams with no agent. Returns how many, shuffled into `removed`."""
    stops, stop_count, crew = teams
    taken = 0
    for team in range(len(crew)):
        staying = 0
        length[team] = 0.0
        urgency[team] = 0.0
        for place in range(stop_count[team]):
            stop = stops[team, place]
            if marked[stop] or crew[team] == 0:
                slot = np.random.randint(0, taken + 1)
                removed[taken] = removed[slot]
                removed[slot] = stop
                marked[stop] = 0
                taken += 1
            else:
                stops[team, staying] = stop
                urgency[team] = _urgency_with(watched, urgency[team], stop, crew[team])
                staying += 1
        stop_count[team] = staying
        for place in range(staying):
            length[team] += watched.distance[stops[team, place - 1 if place else staying - 1], stops[team, place]]
    return taken


@jit_helper
def _put_back(watched: WatchedNodes, teams: Teams, stop: int, squarings: int, length: Array, urgency: Array) -> None:
    """Insert the stop where it raises the energy least."""
    stops, stop_count, crew = teams
    distance = watched.distance
    least_rise = np.inf
    best_team = 0
    best_place = 0
    best_detour = 0.0
    for team in range(len(crew)):
        if crew[team] > 0:
            detour = 0.0
            detour_place = 0
            for place in range(stop_count[team]):
                before = stops[team, place - 1 if place else stop_count[team] - 1]
                after = stops[team, place]
                change = distance[before, stop] + distance[stop, after] - distance[before, after]
                if place == 0 or change < detour:
                    detour, detour_place = change, place
            old = urgency[team] * length[team] / crew[team]
            new = _urgency_with(watched, urgency[team], stop, crew[team]) * (length[team] + detour) / crew[team]
            energy_rise = _square_repeatedly(new, squarings) - _square_repeatedly(old, squarings)
            rise = crew[team] * (energy_rise + _LENGTH_PENALTY * (new - old))
            if rise < least_rise or least_rise == np.inf:
                least_rise = rise
                best_team = team
                best_place = detour_place
                best_detour = detour
    for later in range(stop_count[best_team], best_place, -1):
        stops[best_team, later] = stops[best_team, later - 1]
    stops[best_team, best_place] = stop
    stop_count[best_team] += 1
    length[best_team] += best_detour
    urgency[best_team] = _urgency_with(watched, urgency[best_team], stop, crew[best_team])


def repartition(watched: WatchedNodes, best_teams: Teams, cooling: PartitionCooling) -> float:
    """Improves `best_teams`, and returns their worst load or, for a sum, the total."""
    np.random.seed(cooling.seed)
    size, slots = len(watched.distance), len(best_teams.crew)
    teams = Teams(best_teams.stops.copy(), best_teams.stop_count.copy(), best_teams.crew.copy())
    accepted = Teams(teams.stops.copy(), teams.stop_count.copy(), teams.crew.copy())
    length = np.zeros(slots)
    urgency = np.zeros(slots)
    crew = teams.crew
    marked, removed = np.zeros(size, dtype=np.int64), np.zeros(size, dtype=np.int64)
    accepted_energy = best = np.inf
    for iteration in range(cooling.iterations):
        if iteration > 0:
            centre = np.random.randint(0, size)
            most = min(size, _USUAL_RUIN if iteration % _RARE else _RARE_RUIN)
            for rank in range(np.random.randint(1, most + 1)):
                marked[watched.nearest[centre, rank]] = 1
            giver, taker = np.random.randint(0, slots), np.random.randint(0, slots)
            if np.random.random() < _AGENT_MOVES and crew[giver] > 0:
                crew[giver] -= 1
                crew[taker] += 1
        for index in range(_ruin(watched, teams, marked, removed, length, urgency)):
            _put_back(watched, teams, removed[index], cooling.squarings, length, urgency)
        total = worst = 0.0
        for team in range(slots):
            if crew[team] > 0:
                load = urgency[team] * length[team] / crew[team]
                total += crew[team] * _square_repeatedly(load, cooling.squarings)
                worst = max(worst, load)
        energy = (total / slots) ** (0.5**cooling.squarings)
        score = total if watched.summed else worst + _TIE_BREAK * energy
        if score < best:
            best = score
            _copy_teams(teams, best_teams)
        temperature = cooling.temperature * (1 - iteration / cooling.iterations) ** 2
        if energy <= accepted_energy * (1 - temperature * np.log(1 - np.random.random())):
            accepted_energy = energy
            _copy_teams(teams, accepted)
        else:
            _copy_teams(accepted, teams)
    return best
