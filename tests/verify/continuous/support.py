"""Generators and questions for both searches. Set PATROLCHECK_CONTINUOUS_FACTOR for so many times the examples."""

import math
import os
from collections import Counter
from dataclasses import replace
from fractions import Fraction as F
from itertools import islice

import numpy as np
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from impl.baselines.tours import nearest_neighbour_tour
from impl.evaluation.evaluate import evaluate
from impl.evaluation.violations import violations
from impl.model.paths import Paths
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from properties.search.generators import maps
from verify.bounds.proof import Proof
from verify.certify import check_proof
from verify.continuous.sums.search import SumSearch
from verify.continuous.zones.find import _DESCENT, _new_search
from verify.portfolio.board import Board, Bounds, Task

FACTOR = int(os.environ.get("PATROLCHECK_CONTINUOUS_FACTOR", 1))
SEED = int(os.environ.get("PATROLCHECK_CONTINUOUS_SEED", 1))
MEMORY = 2**24
A_TEAMS_SHARE = F(9, 10)  # Of a sum. Its search is a relaxation, which cannot prove a cost itself.
_MOST_ROUNDS = 8
_MOST_STATES = 100_000
MAXIMA, SUMS = ("weighted-max", "max"), ("norm:1", "average")
NEAR_IMPORTANCES = (F(1), F(2), F(3, 2), F(0))
FAR_IMPORTANCES = (F(1), F(7, 3), F(0), F(1, 10**6), F(10**9), F("1.000000000001"))
UNITS = (F(1), F(7, 11), F(1, 10**12 + 39), F(10**19 + 1))
STRETCHES = (F(1), F(8, 7), F("1.013"), F(10**15 + 38, 10**15 + 37), F(30))


class Tally(Counter):
    """Runs `check` on generated values, and counts each of the labels that it yields."""

    def __init__(self, check, examples, *generators):
        super().__init__()
        self.check, self.examples, self.generators = check, examples, generators
        self.rounds = 0
        self.run_a_round()

    def run_a_round(self):
        @seed(SEED + 1000 * self.rounds)
        @settings(max_examples=self.examples * FACTOR)
        @given(st.tuples(*self.generators))
        def run(values):
            self.update(list(self.check(*values)))

        run()
        self.rounds += 1


def rarer_than(least, counts, *labels):
    """What a seed draws depends on the version of Hypothesis, so a label that is too rare gets a few more rounds."""
    while counts.rounds < _MOST_ROUNDS and any(counts[label] < least for label in labels):
        counts.run_a_round()
    return {label: counts[label] for label in labels if counts[label] < least}


@st.composite
def whole_problems(draw, objectives, teams=(1, 2, 3), most_nodes=4, longest=3, importances=NEAR_IMPORTANCES):
    """More nodes count towards the cost than there are agents. Deadlines go down to 0."""
    agents = draw(st.sampled_from(teams))
    fewest = draw(st.integers(agents + 1, most_nodes))
    map = draw(maps(min_nodes=fewest, max_nodes=most_nodes, max_time=longest, symmetric=draw(st.booleans())))
    size = len(map.nodes)
    importance = [draw(st.sampled_from(importances)) for _ in range(size)]
    for node in draw(st.permutations(range(size)))[: agents + 1]:
        importance[node] = importance[node] or F(1)
    deadlines = draw(st.dictionaries(st.integers(0, size - 1), st.integers(0, longest * size).map(F), max_size=2))
    map = replace(map, importance=tuple(importance), deadlines=tuple(deadlines.get(node) for node in range(size)))
    return Problem(map, agents, draw(st.sampled_from(objectives)))


def scaled(problem, factor):
    map = problem.map
    edges = {edge: time * factor for edge, time in map.edges.items()}
    deadlines = tuple(deadline and deadline * factor for deadline in map.deadlines)
    return replace(problem, map=replace(map, edges=edges, deadlines=deadlines))


@st.composite
def awkward_problems(draw, objectives, teams=(1, 2, 3), most_nodes=5):
    """Lengths have huge denominators, and importances may lie far apart."""
    importances = draw(st.sampled_from([NEAR_IMPORTANCES, FAR_IMPORTANCES]))
    problem = draw(whole_problems(objectives, teams, most_nodes, importances=importances))
    stretch = [draw(st.sampled_from(STRETCHES)) for _ in problem.map.nodes]
    edges = {(u, v): time * max(stretch[u], stretch[v]) for (u, v), time in problem.map.edges.items()}
    return scaled(replace(problem, map=replace(problem.map, edges=edges)), draw(st.sampled_from(UNITS)))


def task_for(problem, step=None, memory=MEMORY):
    """In continuous time, unless there is a step."""
    if step is None:
        return Task(problem, F(1, 720 * problem.map.rate), epsilon=F(0), memory=memory)
    return Task(problem, step, memory=memory)


def search_for(task, tactics=_DESCENT):
    if task.problem.objective.power is None:
        return _new_search(task, tactics)
    return SumSearch(task, Board(task))


def cost_of(schedule, problem):
    return evaluate(schedule, problem.objective).cost


def answer(search, ceiling, exact=True, turns=20):
    """The search's last finding, or None if it cannot tell in so many turns. A proof must pass its check."""
    task = search.task
    if isinstance(search, SumSearch):  # A team's stay depends on how far the best cost lies above the ceiling.
        search.board.bounds = Bounds(cost=ceiling / A_TEAMS_SHARE)
    found = next(filter(lambda finding: finding is not None, islice(search.ask(ceiling, exact), turns)), None)
    if isinstance(found, Proof):
        check_proof(task.problem, found)
    if isinstance(found, Schedule):
        assert len(found.agents) == task.problem.agents
        assert task.epsilon is not None or found.step % task.step == 0
    return found


def above_a_tour(problem):
    """A ceiling that one agent beats on a tour, if there are no deadlines."""
    paths = Paths(problem.map, problem.map.travel_ticks(problem.map.rate))
    tour = nearest_neighbour_tour(paths, problem.watched)
    length = F(sum(map(paths.distance, tour, tour[1:] + tour[:1])), problem.map.rate)
    return problem.objective.unit(problem.map) * length * F(9, 8)


def descended(search, ceiling=None, share=F(1), turns=20):
    """Asks for less than `share` of the best cost, for as long as that is found. Returns the best and any proof."""
    problem = search.task.problem
    ceiling, best = ceiling or above_a_tour(problem), None
    while isinstance(found := answer(search, ceiling, share == 1, turns), Schedule):
        if violations(problem, found) or cost_of(found, problem) >= (cost_of(best, problem) if best else math.inf):
            return best, None
        best, ceiling = found, share * cost_of(found, problem)
    return best, found


def is_within_reach(problem, step, ceiling):
    """Whether exhaustive search is quick, by a rough count of its states."""
    positions = sum(math.ceil(time / step) for time in problem.map.edges.values())
    states = positions**problem.agents * 4 ** (problem.agents - 1)
    for node in problem.watched:
        weight, deadline = problem.weights[node], problem.map.deadlines[node]
        window = min(ceiling / weight if weight else math.inf, math.inf if deadline is None else deadline)
        states *= window // step + 1
    return states <= _MOST_STATES


def just_met(problem, schedule):
    """The problem with the shortest deadlines that the schedule meets."""
    worst = evaluate(schedule).worst_idleness.values()
    deadlines = tuple(None if idleness == math.inf else idleness for idleness in worst)
    return replace(problem, map=replace(problem.map, deadlines=deadlines))


def traits(problem, schedule=None):
    """Labels for what a case covers."""
    map = problem.map
    yield "one agent" if problem.agents == 1 else "team"
    yield from problem.features
    if len(problem.watched) < len(map.nodes):
        yield "unwatched"
    if any(deadline is not None and deadline < map.min_edge for deadline in map.deadlines):
        yield "short window"
    if schedule is not None and schedule.parked:
        yield "parking"
    if schedule is not None and schedule.dwell.any():
        yield "waiting"
    if schedule is not None and len(schedule.cycles()) < problem.agents:
        yield "handover"


def tampered(evidence, random):
    """With one entry of one array changed."""
    name = random.choice([name for name, value in vars(evidence).items() if np.size(value) and hasattr(value, "flat")])
    array = getattr(evidence, name).astype(np.int64)
    at = random.randrange(array.size)
    array.flat[at] = random.choice([-1, 0, array.flat[at] - 1, array.flat[at] + 1, random.choice(array.ravel())])
    return replace(evidence, **{name: array})
