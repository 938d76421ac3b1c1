"""Three uses of one linear program: the fleet that deadlines need, the least windows, and the least sum."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from impl.model.problem import Problem
from impl.numeric.costs import Cost, power_between
from verify.bounds.distances import rough_tour
from verify.bounds.proof import Proof, TooLarge
from verify.bounds.traffic.check import longest_gap, mean_weights, prizes_and_rate, require_costly
from verify.bounds.traffic.cutting import Cutter
from verify.bounds.traffic.network import Needs, Network
from verify.bounds.traffic.program import Program
from verify.bounds.traffic.rounding import evidence_from
from verify.portfolio.board import Board, Finding, Task


@dataclass(frozen=True)
class Parameters:
    most_nodes: int = 1200  # Each row holds a number for every node, and the checker needs all distances.
    most_edges: int = 300_000
    patience: int = 8  # Rounds without progress before the search ends.
    progress: float = 3e-4  # A smaller rise of the bound is none.
    news: float = 0.01  # Until the end, the exact check is only worth its time after such a rise.
    margin: float = 2e-5  # Windows are set where the program needs this share more than the team, for rounding's sake.
    most_retries: int = 6  # Of other windows in one round.
    highest_power: int = 8  # Above this a norm is so near its largest term that windows say more than sums.
    shortest_gap: float = 0.25  # The gaps at which a sum's cost is sampled, in parts of each node's likely gap.
    longest_gap: float = 12
    gap_ratio: float = 1.13  # From one sample to the next. It loses at most ((r - 1)/(r + 1))², which is 0.4%.
    most_needs: int = 4000  # On a larger map the samples are spread further apart.


_SEARCH = Parameters()


def _short(value: float | Fraction) -> Fraction:
    """A little below `value`, in few digits."""
    return Fraction(f"{float(value) * (1 - 1e-7):.8g}")


class _Progress:
    """Watches a rising value, to say when it is worth a proof and when it has stalled."""

    def __init__(self) -> None:
        self.best = self.proved = 0.0
        self.stale = 0

    def note(self, value: float, settled: bool) -> None:
        rose = value > self.best * (1 + _SEARCH.progress)
        self.best, self.stale = value if rose else self.best, 0 if rose or not settled else self.stale + 1

    def worth_proving(self, value: float) -> bool:
        if value <= self.proved * (1 + (_SEARCH.progress / 10 if self.stale else _SEARCH.news)):
            return False
        self.proved = value
        return True

    @property
    def stalled(self) -> bool:
        return self.stale > _SEARCH.patience


def _windows(problem: Problem, bound: Cost, pace: float) -> Needs:
    """The nodes that a strategy which costs less than `bound` must visit in every window."""
    gaps = np.array([float(longest_gap(problem, node, bound)) for node in range(len(problem.map.nodes))])
    nodes = np.flatnonzero(np.isfinite(gaps))
    return Needs(nodes, gaps[nodes] / pace / 2, np.full(len(nodes), np.inf), np.full(len(nodes), -1))


def _too_few(problem: Problem, program: Program, bound: Cost) -> Proof | None:
    """That these windows need more agents than the team has. Its `team` is the largest that is too few."""
    if (evidence := evidence_from(problem, program, bound, Fraction(1))) is None:
        return None
    offered, rate = prizes_and_rate(problem, evidence, bound)
    if not rate or (team := math.ceil(offered / rate) - 1) < problem.agents:
        return None
    return Proof("traffic", bound, None, evidence, infeasible=bound == math.inf, team=team)


def _deadlines(task: Task, network: Network) -> Iterator[Finding]:
    """Ever larger teams that cannot meet the deadlines."""
    problem, progress, refuted = task.problem, _Progress(), task.problem.agents - 1
    program = Program(network, _windows(problem, math.inf, network.pace), None)
    cutter = Cutter(program, task.seed)
    while not progress.stalled:
        flow = program.run()
        if program.value > (refuted + 1) * (1 + _SEARCH.margin) and (proof := _too_few(problem, program, math.inf)):
            refuted = proof.team or refuted
            yield proof
        progress.note(program.value, cutter.settled)
        cutter.cut(flow)
        yield None


def _least_windows(task: Task, network: Network) -> Iterator[Finding]:
    """Halving the windows at most doubles the agents that they need. So scaling the cost by needed ÷ team agents
    closes in on the threshold from below.
    """
    problem, progress = task.problem, _Progress()
    weights = [float(weight) for weight in problem.peak_weights if weight]
    bound = _short(network.pace * sum(weights) / len(weights) / 2)
    program = Program(network, _windows(problem, bound, network.pace), None)
    cutter, team = Cutter(program, task.seed), problem.agents * (1 + _SEARCH.margin)
    while not progress.stalled:
        flow, retreat = program.run(), _SEARCH.progress
        for retry in range(_SEARCH.most_retries):
            factor = program.value / team
            if factor >= 1 and (retry or factor < 1 + _SEARCH.progress):
                break
            # Past the threshold the program may need exactly the team, which says nothing of how far past it is.
            bound = _short(bound * Fraction(factor / (1 + _SEARCH.margin) if factor >= 1 else min(factor, 1 - retreat)))
            program.ask(_windows(problem, bound, network.pace))
            flow, retreat = program.run(), min(4 * retreat, 0.5)
        shown = float(bound) if program.value >= team else 0
        progress.note(shown, cutter.settled)
        if progress.worth_proving(shown):
            yield _too_few(problem, program, bound)
        cutter.cut(flow)
        yield None


def _priced_gaps(problem: Problem, pace: float) -> tuple[Needs, Fraction]:
    """A gap g costs gᴾ⁺¹/(P + 1). Tangents to that curve turn it into prices on windows, and this says what a
    price of 1 is worth. The deadlines come along as needs that must be met.
    """
    assert problem.objective.power is not None
    power, exact_weights = float(problem.objective.power), mean_weights(problem)
    top = max(exact_weights)
    weights = np.array([weight / top for weight in exact_weights], dtype=float)
    nodes = np.flatnonzero(weights)
    rates = weights[nodes] ** (1 / (power + 1))  # The best rates of visits, were all nodes equally easy to reach.
    span = math.log(_SEARCH.longest_gap ** (1 / math.sqrt(power)) / _SEARCH.shortest_gap)
    count = min(math.ceil(span / math.log(_SEARCH.gap_ratio) * math.sqrt(power)), _SEARCH.most_needs // len(nodes))
    samples = np.append(0, _SEARCH.shortest_gap * np.exp(np.linspace(0, span, count)))
    gaps = (rates.mean() / rates)[:, None] * samples
    prices = np.diff(gaps**power)
    windows = power / (power + 1) * np.diff(gaps ** (power + 1)) / prices
    typical = float((weights[nodes] * (rates.mean() / rates) ** power).mean())
    prices *= weights[nodes, None] / typical
    priced = Needs(np.repeat(nodes, count), windows.ravel() / 2, prices.ravel(), np.tile(np.arange(count), len(nodes)))
    worth = top * Fraction(typical) * power_between(Fraction(pace), problem.objective.power)[0]
    return Needs(*map(np.concatenate, zip(priced, _windows(problem, math.inf, pace), strict=True))), _short(worth)


def _sum_proof(problem: Problem, program: Program, worth: Fraction) -> Proof | None:
    if (evidence := evidence_from(problem, program, math.inf, worth)) is None:
        return None
    offered, rate = prizes_and_rate(problem, evidence, math.inf)
    if (left_over := offered - problem.agents * rate) <= 0:
        return None
    assert problem.objective.power is not None
    bound = _short(power_between(left_over * evidence.worth, 1 / problem.objective.power)[0])
    require_costly(problem, evidence, bound, left_over)
    return Proof("traffic", bound, None, evidence)


def _least_sum(task: Task, network: Network) -> Iterator[Finding]:
    problem, progress = task.problem, _Progress()
    needs, worth = _priced_gaps(problem, network.pace)
    program = Program(network, needs, problem.agents)
    cutter = Cutter(program, task.seed)
    while not progress.stalled:
        flow = program.run()
        progress.note(program.value, cutter.settled)
        if progress.worth_proving(program.value):
            yield _sum_proof(problem, program, worth)
        cutter.cut(flow)
        yield None


def find(task: Task, board: Board) -> Iterator[Finding]:
    problem, power = task.problem, task.problem.objective.power
    if len(problem.watched) <= problem.agents:
        return
    if len(problem.map.nodes) > _SEARCH.most_nodes or len(problem.map.edges) > _SEARCH.most_edges:
        raise TooLarge(f"it takes at most {_SEARCH.most_nodes:,} nodes and {_SEARCH.most_edges:,} edges")
    network = Network.of(problem, float(rough_tour(problem) / problem.agents))
    if problem.map.has_deadlines and board.bounds.cost is None:
        for finding in _deadlines(task, network):
            yield finding
            if board.bounds.cost is not None:
                break
    if power is not None and power <= _SEARCH.highest_power and any(problem.weights):
        yield from _least_sum(task, network)
    if sum(map(bool, problem.peak_weights)) > problem.agents and (power is None or power > 2):
        yield from _least_windows(task, network)
