"""Compiled local search over teams: closed walks, each with some agents evenly spaced on it.

`stops[team, :count[team]]` is a team's walk and `crew[team]` its agents. A node's *strain* is its longest gap
times its urgency. These floats only steer the search: the evaluator prices whatever comes out.
"""

import numpy as np

from impl.kernels import Array, helper

_UNSEEN = 1e12


@helper
def _copy(stops: Array, count: Array, crew: Array, to_stops: Array, to_count: Array, to_crew: Array) -> None:
    for team in range(len(crew)):
        to_count[team], to_crew[team] = count[team], crew[team]
        for place in range(count[team]):
            to_stops[team, place] = stops[team, place]


@helper
def _insert(stops: Array, count: Array, team: int, place: int, node: int) -> None:
    for later in range(count[team], place, -1):
        stops[team, later] = stops[team, later - 1]
    stops[team, place] = node
    count[team] += 1


@helper
def _length(distance: Array, stops: Array, count: int, team: int) -> float:
    total = 0.0
    for place in range(count):
        total += distance[stops[team, place - 1 if place else count - 1], stops[team, place]]
    return total


@helper
def _raised(value: float, squarings: int) -> float:
    for _ in range(squarings):
        value *= value
    return value


def repartition(
    distance: Array,
    nearest: Array,
    urgency: Array,
    best_stops: Array,
    best_count: Array,
    best_crew: Array,
    rounds: int,
    heat: float,
    squarings: int,
    seed: int,
) -> float:
    """Ruin and recreate, with each node in one team: take out a neighbourhood, maybe move an agent, put it back."""
    np.random.seed(seed)
    size, teams = len(distance), len(best_crew)
    stops, count, crew = best_stops.copy(), best_count.copy(), best_crew.copy()
    kept_stops, kept_count, kept_crew = stops.copy(), count.copy(), crew.copy()
    length, top = np.zeros(teams), np.zeros(teams)
    out, removed = np.zeros(size, dtype=np.int64), np.zeros(size, dtype=np.int64)
    kept_energy = best = 1e300
    for turn in range(rounds):
        centre, taken = np.random.randint(0, size), 0
        if turn > 0:
            most = min(size, 40 if turn % 8 == 0 else 12)
            for rank in range(np.random.randint(1, most + 1)):
                out[nearest[centre, rank]] = 1
            giver, taker = np.random.randint(0, teams), np.random.randint(0, teams)
            if np.random.random() < 0.1 and crew[giver] > 0:
                crew[giver] -= 1
                crew[taker] += 1
        for team in range(teams):
            staying, top[team] = 0, 0.0
            for place in range(count[team]):
                node = stops[team, place]
                if out[node] or crew[team] == 0:
                    slot = np.random.randint(0, taken + 1)
                    removed[taken] = removed[slot]
                    removed[slot], out[node] = node, 0
                    taken += 1
                else:
                    stops[team, staying], top[team] = node, max(top[team], urgency[node])
                    staying += 1
            count[team], length[team] = staying, _length(distance, stops, staying, team)
        for index in range(taken):
            node, least, home, slot, extra = removed[index], 1e300, 0, 0, 0.0
            for team in range(teams):
                if crew[team] > 0:
                    detour, where = 0.0, 0
                    for place in range(count[team]):
                        before, after = stops[team, place - 1 if place else count[team] - 1], stops[team, place]
                        change = distance[before, node] + distance[node, after] - distance[before, after]
                        if place == 0 or change < detour:
                            detour, where = change, place
                    strain = max(top[team], urgency[node]) * (length[team] + detour) / crew[team]
                    before_strain = top[team] * length[team] / crew[team]
                    rise = crew[team] * (_raised(strain, squarings) - _raised(before_strain, squarings))
                    rise += 0.3 * crew[team] * (strain - before_strain)
                    if rise < least:
                        least, home, slot, extra = rise, team, where, detour
            _insert(stops, count, home, slot, node)
            length[home], top[home] = length[home] + extra, max(top[home], urgency[node])
        energy = worst = 0.0
        for team in range(teams):
            if crew[team] > 0:
                strain = top[team] * length[team] / crew[team]
                energy, worst = energy + crew[team] * _raised(strain, squarings), max(worst, strain)
        energy = (energy / teams) ** (0.5**squarings)
        if worst + 1e-6 * energy < best:
            best = worst + 1e-6 * energy
            _copy(stops, count, crew, best_stops, best_count, best_crew)
        if energy <= kept_energy * (1 - heat * (1 - turn / rounds) ** 2 * np.log(1 - np.random.random())):
            kept_energy = energy
            _copy(stops, count, crew, kept_stops, kept_count, kept_crew)
        else:
            _copy(kept_stops, kept_count, kept_crew, stops, count, crew)
    return best


@helper
def _team_gaps(distance: Array, stops: Array, count: int, team: int, crew: int, gaps: Array, work: Array) -> None:
    """Each node's longest wait for this team. Its visits, taken modulo the agents' spacing, repeat for ever."""
    size = len(distance)
    for node in range(size):
        gaps[team, node], work[0, node] = _UNSEEN, -1
    pace, clock = _length(distance, stops, count, team) / max(crew, 1), 0.0
    for place in range(count):
        node = stops[team, place]
        clock += distance[stops[team, place - 1], node] if place else 0.0
        work[1, place], work[2, place], work[0, node] = clock % pace if pace else 0.0, work[0, node], place
    for node in range(size):
        visit = int(work[0, node])
        if visit >= 0:
            gaps[team, node] = 0.0
        while visit >= 0:
            wait, other = pace, int(work[0, node])
            while other >= 0:
                ahead = work[1, other] - work[1, visit]
                if ahead != 0:
                    wait = min(wait, ahead if ahead > 0 else ahead + pace)
                other = int(work[2, other])
            gaps[team, node], visit = max(gaps[team, node], wait), int(work[2, visit])


@helper
def _mutate(nearest: Array, stops: Array, count: Array, team: int, pressing: int) -> None:
    length, move = count[team], np.random.randint(0, 6)
    place, other = np.random.randint(0, max(length, 1)), np.random.randint(0, max(length, 1))
    near = nearest[stops[team, place], int(len(nearest) * np.random.random() ** 3)] if length else pressing
    if length == 0 or (move < 2 and length < stops.shape[1]):
        _insert(stops, count, team, place + (np.random.randint(0, 2) if length else 0), near if move else pressing)
    elif move == 2:
        stops[team, place] = near
    elif move == 3:
        place, other = min(place, other), max(place, other)
        while place < other:
            stops[team, place], stops[team, other] = stops[team, other], stops[team, place]
            place, other = place + 1, other - 1
    else:
        node = stops[team, place]
        count[team] -= 1
        for later in range(place, length - 1):
            stops[team, later] = stops[team, later + 1]
        if move == 4:
            _insert(stops, count, team, other, node)


def revisit(
    distance: Array,
    nearest: Array,
    urgency: Array,
    best_stops: Array,
    best_count: Array,
    best_crew: Array,
    rounds: int,
    heat: float,
    squarings: int,
    seed: int,
) -> float:
    """Anneal walks that may return to a node, and teams that may share one. With few `squarings`, sums count."""
    np.random.seed(seed)
    size, teams = len(distance), len(best_crew)
    stops, count, crew = best_stops.copy(), best_count.copy(), best_crew
    gaps, work = np.zeros((teams, size)), np.zeros((3, max(size, stops.shape[1])))
    saved_stops, saved_gaps = np.zeros(stops.shape[1], dtype=np.int64), np.zeros(size)
    for team in range(teams):
        _team_gaps(distance, stops, count[team], team, crew[team], gaps, work)
    kept_energy = best = 1e300
    pressing = 0
    for turn in range(rounds):
        team = np.random.randint(0, teams)
        while crew[team] == 0:
            team = np.random.randint(0, teams)
        saved_count = count[team]
        for place in range(saved_count):
            saved_stops[place] = stops[team, place]
        for node in range(size):
            saved_gaps[node] = gaps[team, node]
        for _ in range(0 if turn == 0 else 1 if turn % 3 else 2):
            _mutate(nearest, stops, count, team, pressing)
        _team_gaps(distance, stops, count[team], team, crew[team], gaps, work)
        energy, worst, culprit = 0.0, 0.0, 0
        for node in range(size):
            gap = _UNSEEN
            for other in range(teams):
                gap = min(gap, gaps[other, node])
            strain = min(gap * urgency[node], 1e6)
            energy += _raised(strain, squarings)
            if strain > worst:
                worst, culprit = strain, node
        energy **= 0.5**squarings
        score = worst + 1e-6 * energy if squarings > 1 else energy
        if score < best:
            best = score
            _copy(stops, count, crew, best_stops, best_count, best_crew)
        energy *= 1 + 2e-4 * (count[team] - saved_count)  # A stop that does no good is better left out.
        if energy <= kept_energy * (1 - heat * (1 - turn / rounds) ** 2 * np.log(1 - np.random.random())):
            kept_energy, pressing = energy / (1 + 2e-4 * (count[team] - saved_count)), culprit
        else:
            count[team] = saved_count
            for place in range(saved_count):
                stops[team, place] = saved_stops[place]
            for node in range(size):
                gaps[team, node] = saved_gaps[node]
    return best
