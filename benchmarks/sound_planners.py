"""Correct planners, written as their users would write them. `planted_bugs.py` makes small changes to this text."""

import heapq
import math
from collections import deque

import numpy as np

from patrolcheck.planners import Move


def shortest_paths(map, source):
    """Dijkstra's algorithm. Gives each node's distance, and the node before it."""
    distance, before, queue = {source: 0}, {}, [(0, source)]
    while queue:
        so_far, node = heapq.heappop(queue)
        for neighbour, time in map.neighbours[map.index(node)].items():
            if so_far + time < distance.get(neighbour, math.inf):
                distance[neighbour], before[neighbour] = so_far + time, node
                heapq.heappush(queue, (so_far + time, neighbour))
    return distance, before


def route(map, source, target):
    """The nodes after the source, with the last one first."""
    before = shortest_paths(map, source)[1]
    nodes = [target]
    while before[nodes[-1]] != source:
        nodes.append(before[nodes[-1]])
    return nodes


class Rotor:
    """Each node sends the agents along its edges in turn."""

    def __init__(self):
        self.turn = {}

    def __call__(self, now):
        ways = list(now.neighbours)
        turn = self.turn.get(now.node, 0)
        self.turn[now.node] = (turn + 1) % len(ways)
        return ways[turn]


class Greedy:
    """The neighbour with the most idleness for its distance. It avoids turning back, unless that node is overdue."""

    def __init__(self, problem):
        self.last = [None] * problem.agents

    def __call__(self, now):
        overdue = 2 * sum(now.neighbours.values())
        options = [v for v in now.neighbours if v != self.last[now.agent] or now.idleness[v] > overdue]
        options = options or list(now.neighbours)
        self.last[now.agent] = now.node
        return max(options, key=lambda v: now.idleness[v] / now.neighbours[v])


class Counting:
    """The neighbour that has been chosen least often. It pauses when a team-mate is bound for its node."""

    def __init__(self, problem):
        self.counts = np.zeros(len(problem.map.nodes), dtype=np.int64)

    def __call__(self, now):
        reachable = np.isfinite(now.arrays.travel_times)
        chosen = int(np.where(reachable, self.counts, np.inf).argmin())
        self.counts[chosen] += 1
        crowd = now.destinations.count(now.node) - 1
        return Move(now.problem.map.nodes[chosen], min(crowd, 1))


class Dispatcher:
    """Each agent goes by a shortest path to the idlest node that is no other's goal."""

    def __init__(self):
        self.routes, self.goals = {}, {}

    def __call__(self, now):
        map = now.problem.map
        if not self.routes.get(now.agent):
            self.goals.pop(now.agent, None)
            free = [v for v in map.nodes if v != now.node and v not in self.goals.values()]
            self.goals[now.agent] = max(free, key=now.idleness.get)
            self.routes[now.agent] = route(map, now.node, self.goals[now.agent])
        return self.routes[now.agent].pop()


class Districts:
    """The nodes are shared out in order, and each agent goes round its own."""

    def __init__(self, problem):
        nodes, agents = problem.map.nodes, problem.agents
        cuts = [len(nodes) * agent // agents for agent in range(agents + 1)]
        self.districts = [deque(nodes[cuts[agent] : cuts[agent + 1]]) for agent in range(agents)]

    def __call__(self, now):
        district = self.districts[now.agent]
        if district[0] == now.node:
            district.rotate(-1)
        if district[0] == now.node:
            return Move(now.node, math.inf)
        return route(now.problem.map, now.node, district[0])[-1]


class DoubleTree:
    """One agent goes round a minimum spanning tree of a two-way map, which costs at most twice the optimum."""

    def __init__(self, problem):
        map = problem.map
        children = {map.nodes[0]: []}
        while len(children) < len(map.nodes):
            edges = [(t, u, v) for u in children for v, t in map.neighbours[map.index(u)].items() if v not in children]
            _, parent, child = min(edges)
            children[parent].append(child)
            children[child] = []
        self.order, stack = [], [map.nodes[0]]
        while stack:
            self.order.append(stack.pop())
            stack += children[self.order[-1]]
        self.next = 0

    def __call__(self, now):
        if self.order[self.next] == now.node:
            self.next = (self.next + 1) % len(self.order)
        return route(now.problem.map, now.node, self.order[self.next])[-1]
