"""A schedule's traffic, read literally off its log."""

from collections import Counter
from itertools import pairwise

from impl.model.schedule import unroll


class Observed:
    """One steady period of a schedule, read off its log: who stands where, and which edges are taken."""

    def __init__(self, schedule):
        self.period, map = schedule.period, schedule.map
        start = (len(schedule.agents) + 1) * self.period
        log = list(unroll(schedule, 3 * start))
        self.stays = [[] for _ in map.nodes]
        self.hops, self.standing = Counter(), Counter()
        for number, agent in enumerate(schedule.agents):
            if number in schedule.parked:
                self.stays[schedule.parked[number]].append((start, start + self.period))
                self.standing[schedule.parked[number]] += self.period
            for row, after in pairwise(row for row in log if row.agent == agent):
                if start <= row.time < start + self.period:
                    node = map.index(row.node)
                    self.stays[node].append((row.time - row.dwell, row.time))
                    self.hops[node, map.index(after.node)] += 1
                    self.standing[node] += row.dwell

    def gaps(self, node):
        shifts = range(-8, 9)
        stays = sorted(
            (a + shift * self.period, b + shift * self.period) for a, b in self.stays[node] for shift in shifts
        )
        found, left, start = [], stays[0][1], self.stays[node][0][1]
        for arrival, departure in stays:
            found += [arrival - left] if arrival > left and start <= left < start + self.period else []
            left = max(left, departure)
        return found

    def share_within(self, node, reach):
        return 1 - sum(max(gap - 2 * reach, 0) for gap in self.gaps(node)) / self.period if self.stays[node] else 0

    def earned(self, earnings, unit):
        moving = sum(pay * self.hops[edge] for edge, pay in zip(earnings.map.edges, earnings.moving, strict=True))
        standing = sum(pay * self.standing[node] for node, pay in enumerate(earnings.standing))
        return (moving * unit + standing) / self.period
