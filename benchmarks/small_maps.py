"""Seeded small maps with measured lengths, and the four families of problems that are made from them."""

import math
import random
from fractions import Fraction
from itertools import combinations, product

import networkx as nx

from impl.model.maps import Map
from impl.model.problem import Problem

_SIDE = 100  # Of the square in which a site's waypoints lie.
_BLOCK = 20  # Between a town's crossings, before each is shifted.
_SHIFT = 7
_CLOSED_STREETS = 0.1
_ONE_WAY_STREETS = 0.6


def _measured(first, second):
    return Fraction(max(round(10 * math.dist(first, second)), 1), 10)


def _map(draw, places, edges):
    importance = tuple(Fraction(draw.randint(2, 10), 10) for _ in places)
    lengths = {(source, target): _measured(places[source], places[target]) for source, target in edges}
    return Map(tuple(map(str, range(len(places)))), lengths, importance, places=tuple(places))


def site(nodes, draw):
    """Waypoints in the open: there is an edge between every two."""
    places = [(draw.uniform(0, _SIDE), draw.uniform(0, _SIDE)) for _ in range(nodes)]
    return _map(draw, places, nx.complete_graph(nodes, nx.DiGraph).edges)


def _remove_if_still_connected(streets, edges):
    streets.remove_edges_from(edges)
    if not nx.is_strongly_connected(streets):
        streets.add_edges_from(edges)


def town(nodes, draw, one_way=0):
    """An uneven grid of streets, of which a few are closed and the share `one_way` have one direction."""
    columns = math.ceil(math.sqrt(nodes))
    cells = list(product(range(columns), repeat=2))[:nodes]
    places = [tuple(_BLOCK * index + draw.uniform(-_SHIFT, _SHIFT) for index in cell) for cell in cells]
    pairs = [(a, b) for a, b in combinations(range(nodes), 2) if math.dist(cells[a], cells[b]) == 1]
    streets = nx.Graph(pairs).to_directed()
    for pair in draw.sample(pairs, len(pairs)):
        directions = draw.sample([pair, pair[::-1]], 2)
        if draw.random() < _CLOSED_STREETS:
            _remove_if_still_connected(streets, directions)
        elif draw.random() < one_way:
            _remove_if_still_connected(streets, directions[:1])
    return _map(draw, places, streets.edges)


def one_way(nodes, draw):
    return town(nodes, draw, _ONE_WAY_STREETS)


KINDS = {"site": site, "town": town, "one-way": one_way}

# For each family: its objective, its teams, and its numbers of nodes.
FAMILIES = {
    "one": ("weighted-max", (1,), range(8, 21)),
    "one-sum": ("average", (1,), range(7, 12)),
    "team": ("weighted-max", (2, 3, 4), range(5, 10)),
    "team-sum": ("average", (2, 3), range(5, 7)),
}


def problem_of(kind, nodes, agents, objective, seed):
    return Problem(KINDS[kind](nodes, random.Random(f"{kind} {nodes} {seed}")), agents, objective)


def fresh_case(family, seed):
    """A name and a problem. Two in three are sites, as in the listed cases."""
    objective, teams, sizes = FAMILIES[family]
    draw = random.Random(f"{family} {seed}")
    kind = draw.choice(["site"] * 4 + ["town", "one-way"])
    nodes, agents = draw.choice(sizes), draw.choice(teams)
    return f"{kind}-{nodes}-{agents}-seed-{seed}", problem_of(kind, nodes, agents, objective, seed)
