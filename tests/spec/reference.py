"""The paper, word for word, on fractions. It is slow, it shares no code with `impl`, and it is the oracle.

A strategy is a list of (t, r, v, a). `w` maps (v_a, v_b) to a travel time, and `phi` each node to its importance.
"""

from fractions import Fraction
from itertools import pairwise
from math import ceil, floor


def idleness(rows, v, t, left_limit=True):
    """I_v just before t, or at t. It is 0 while an agent is on v, and everywhere at the first arrival."""
    last = min(time - r for time, r, _, _ in rows)
    for time, r, node, _ in rows:
        if node == v and (time - r < t if left_limit else time - r <= t):
            last = max(last, min(time, t))
    return t - last


def f(objective, phi, vector):
    """The objective; for norm:P, its P-th power, which is a float if P is not whole."""
    if objective == "max":
        return max(vector.values())
    if objective == "weighted-time-average":
        return sum(phi[v] * vector[v] for v in vector) / len(vector)
    if objective in ("average", "time-average"):
        return sum(vector.values()) / len(vector)
    if objective == "weighted-max":
        return max(phi[v] * vector[v] for v in vector)
    return sum((phi[v] * vector[v]) ** Fraction(objective[5:]) for v in vector)


def vectors(rows, nodes, since=None, until=None):
    """The idleness vector just before each arrival, and at the end. In between, idleness only grows."""
    until = rows[-1][0] if until is None else until
    instants = sorted({t - r for t, r, _, _ in rows if t - r <= until} | {until})
    return {t: {v: idleness(rows, v, t) for v in nodes} for t in instants if since is None or t > since}


def cost(rows, phi, objective, since=None, until=None):
    """J: the largest value of f."""
    return max(f(objective, phi, vector) for vector in vectors(rows, phi, since, until).values())


def time_average(rows, phi, objective, since=None, until=None):
    """The mean of f over time. Between two events every idleness is linear, so its mean is its value half way."""
    since = min(t - r for t, r, _, _ in rows) if since is None else since
    until = rows[-1][0] if until is None else until
    events = sorted({since, until} | {e for t, r, _, _ in rows for e in (t - r, t) if since < e < until})
    area = sum(
        (b - a) * f(objective, phi, {v: idleness(rows, v, (a + b) / 2) for v in phi}) for a, b in pairwise(events)
    )
    return area / (until - since) if since < until else 0


def running_cost(rows, phi, objective):
    """The same cost in one pass, as a script for long logs would have it: a whole vector at every arrival."""
    events = sorted([(t - r, 0, v) for t, r, v, _ in rows] + [(t, 1, v) for t, _, v, _ in rows])
    left = dict.fromkeys(phi, events[0][0])
    present = dict.fromkeys(phi, 0)
    worst = 0
    for index, (t, leaving, v) in enumerate(events):
        if not leaving or index == len(events) - 1 or t == events[-1][0]:
            worst = max(worst, f(objective, phi, {u: Fraction(0) if present[u] else t - left[u] for u in phi}))
        present[v] += -1 if leaving else 1
        left[v] = t
    return worst


def algorithm1(rows, w, D):
    """The discrete strategy, d and d̄."""
    discrete, d, d_bar, last_instance = [], [], [], {}
    for i, (t, r, v, a) in enumerate(rows):
        m = last_instance.get(a)
        tau1 = D * ceil(t / D) if m is None else discrete[m][0] + D * ceil((w[rows[m][2], v] + r) / D)
        tau2 = max(discrete[i - 1][0], tau1) if i else tau1
        d1 = tau2 - t
        before = d_bar[i - 1] if i else 0
        d.append(d1 + D * floor(max(before - d1, 0) / D))
        d_bar.append(max(d[i], before))
        discrete.append((t + d[i], d[i] - (0 if m is None else d[m]) + r, v, a))
        last_instance[a] = i
    return discrete, d, d_bar


def positions(rows, t):
    """The multiset of positions at t, or None if some agent's is not known."""
    found = []
    for agent in {a for _, _, _, a in rows}:
        own = [row for row in rows if row[3] == agent]
        ahead = [i for i, row in enumerate(own) if row[0] >= t]
        if not ahead or t < own[0][0] - own[0][1]:
            return None
        time, r, v, _ = own[ahead[0]]
        found.append((v, v, 0) if time - r <= t else (own[ahead[0] - 1][2], v, t - own[ahead[0] - 1][0]))
    return sorted(found)


def algorithm2(rows, nodes):
    """Every pair of distinct departure times with equal states, in the paper's order."""
    times = sorted({row[0] for row in rows})
    states = [([idleness(rows, v, t, left_limit=False) for v in nodes], positions(rows, t)) for t in times]
    for q in range(len(times)):
        for p in range(q):
            if states[q][1] is not None and states[p] == states[q]:
                yield times[p], times[q]


def repeated(rows, period, handover, parked, periods):
    """A schedule's rows over several periods, with steady dwells. `handover` maps agents to the walks they take."""
    walker = {agent: agent for agent in handover}
    strategy = []
    for seams in range(periods):
        strategy += [(t + seams * period, r, v, walker[a]) for t, r, v, a in rows]
        walker = {handover[walk]: agent for walk, agent in walker.items()}
    return strategy + [(periods * period, periods * period, v, a) for a, v in parked.items()]
