"""Small builders and comparisons that tests share."""

import math
import random
import time
from fractions import Fraction
from itertools import islice, pairwise, product

import pytest

from impl.model.maps import Map
from impl.model.schedule import Schedule
from impl.numeric.costs import raised_between
from verify.bounds.proof import Proof
from verify.certify import check_proof
from verify.portfolio.board import Board, Task
from verify.portfolio.turns import take_turns


def make_map(edges, both_ways=True, importance=None, deadlines=None):
    """From "ab2 bc1/2": nodes are single characters."""
    times = {(word[0], word[1]): Fraction(word[2:]) for word in edges.split()}
    if both_ways:
        times = {(v, u): time for (u, v), time in times.items()} | times
    nodes = sorted({node for edge in times for node in edge})
    return Map(
        tuple(nodes),
        {(nodes.index(u), nodes.index(v)): time for (u, v), time in times.items()},
        tuple(Fraction((importance or {}).get(node, 1)) for node in nodes),
        tuple(Fraction(deadlines[node]) if node in (deadlines or {}) else None for node in nodes),
    )


def rows(text):
    """From "0 0 a x; 2 0 b x"."""
    return [(Fraction(t), Fraction(r), v, a) for t, r, v, a in map(str.split, text.split(";"))]


def phi(map):
    """Each node's importance by name, as `reference` takes it."""
    return dict(zip(map.nodes, map.importance, strict=True))


def travel_times(map):
    """Each edge's travel time by the names of its ends, as `reference` takes it."""
    return {(map.nodes[u], map.nodes[v]): time for (u, v), time in map.edges.items()}


def powered(cost, objective):
    """A cost in the terms of `reference.f`."""
    return raised_between(cost, objective.power)[1] if objective.kind == "norm" else cost


def same(cost, expected, objective):
    """Whether a cost equals a value of `reference.f`: exactly, unless that is a float."""
    if isinstance(expected, float):
        return math.isclose(powered(cost, objective), expected, rel_tol=1e-12)
    return powered(cost, objective) == expected


def town(side, one_way=0, seed=1):
    """A square of streets of uneven lengths. The share `one_way` of the inner rows and columns runs one way."""
    draw = random.Random(seed)
    edges = {}
    for line, across in product(range(side), (False, True)):
        nodes = [line + side * place if across else side * line + place for place in range(side)]
        both = line in (0, side - 1) or draw.random() >= one_way
        direction = draw.choice([1, -1])
        for a, b in pairwise(nodes[::direction]):
            edges[a, b] = Fraction(draw.randint(20, 90))
            if both:
                edges[b, a] = edges[a, b]
    return Map(tuple(map(str, range(side * side))), edges)


def findings(board, engines, turns):
    """What the engines offer in so many turns. Each is posted, so that they build on it."""
    for name, finding in islice(take_turns(board, engines), turns):
        if isinstance(finding, Proof | Schedule):
            board.post(finding, name)
            yield finding


def checked_proofs(problem, engines, turns):
    """The proofs that the engines offer, each checked. The task has no grid, so no engine waits for a grid's result."""
    board = Board(Task(problem, Fraction(1), epsilon=Fraction(0)))
    proofs = [each for each in findings(board, engines, turns) if isinstance(each, Proof)]
    for proof in proofs:
        check_proof(problem, proof)
    return proofs


def wait_for(condition):
    """Fail unless the condition comes true within about five minutes."""
    for _ in range(30_000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never happened")
