"""Algorithms 1 to 3 as a reader of the paper might write them, and the claims that they are right."""

import math

from patrolcheck import Schedule, claims


def discretize(map, rows, step):
    result, lags, latest, largest_lag = [], {}, -math.inf, 0
    for time, dwell, node, agent in rows:
        inherited = lags.get(agent, 0)
        leaves = math.ceil((time + inherited) / step) * step
        leaves = max(leaves, latest)
        while leaves - time <= largest_lag - step:
            leaves += step
        lags[agent], latest = leaves - time, leaves
        largest_lag = max(largest_lag, lags[agent])
        result.append((leaves, dwell + lags[agent] - inherited, node, agent))
    return result


def state_at(map, rows, instant):
    """Each node's idleness and each agent's position, after the arrivals of this instant and before its departures."""
    left, previous, positions = {}, {}, {}
    for time, dwell, node, agent in rows:
        if time < instant:
            left[node], previous[agent] = time, (node, time)
        elif agent not in positions and (time - dwell <= instant or agent not in previous):
            left[node], positions[agent] = instant, (node, node, 0)
        elif agent not in positions:
            positions[agent] = previous[agent][0], node, instant - previous[agent][1]
    return tuple(instant - left.get(node, 0) for node in map.nodes), positions


def repeated(map, rows, begin, end):
    (_, before), (_, after) = state_at(map, rows, begin), state_at(map, rows, end)
    moving = {agent for time, _, _, agent in rows if begin <= time < end}
    handover = {agent: agent for agent in before if before[agent] == after[agent]}
    others = [agent for agent in before if agent not in handover]
    handover |= zip(sorted(others, key=after.get), sorted(others, key=before.get), strict=True)
    parked = {agent: before[agent][0] for agent in before if agent not in moving and handover[agent] == agent}
    segment = [(time - begin, node, agent) for time, _, node, agent in rows if begin <= time < end]
    giver, period = {walk: agent for agent, walk in handover.items()}, end - begin

    def dwell(index):
        """It reaches back to the last departure of the same walk, which may lie in an earlier period."""
        time, node, agent = segment[index]
        earlier = segment[:index]
        while not (own := [row for row in earlier if row[2] == agent]):
            time, agent, earlier = time + period, giver[agent], segment
        return time - own[-1][0] - map.edges[map.index(own[-1][1]), map.index(node)]

    timed = [(time, dwell(index), node, agent) for index, (time, node, agent) in enumerate(segment)]
    return Schedule.from_rows(map, period, timed, handover, parked)


def recur(map, rows, step):
    known_until = min({agent: time for time, _, _, agent in rows}.values())
    first_at = {}
    for instant in sorted({time for time, *_ in rows if time <= known_until}):
        idleness, positions = state_at(map, rows, instant)
        state = idleness, tuple(sorted(positions.values()))
        if state in first_at:
            return repeated(map, rows, first_at[state], instant)
        first_at[state] = instant
    return None


def greedy_random(now):
    delay = now.random.expovariate(1) if now.random.random() < 0.01 else 0
    return max(now.neighbours, key=now.idleness.get), round(delay, 3)


discretizes = claims.discretizes(discretize)
recurs = claims.recurs(recur)
is_valid = claims.is_valid(greedy_random)
