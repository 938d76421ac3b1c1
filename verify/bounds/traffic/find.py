"""Three uses of one linear program: the fleet that deadlines need, the least windows, and the least sum."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from impl.model.problem import Problem
from impl.numeric.costs import Cost, power_between
from verify.bounds.distances import rough_tour_length
from verify.bounds.proof import Proof, TooLarge
from verify.bounds.traffic.check import longest_gap, mean_weights, prizes_and_rate, require_cost_reached
from verify.bounds.traffic.cutting import Cutter
from verify.bounds.traffic.network import Needs, TrafficNetwork
from verify.bounds.traffic.program import TrafficLP
from verify.bounds.traffic.quorums.check import TooManyZones
from verify.bounds.traffic.rounding import evidence_from
from verify.portfolio.board import Board, Finding, Task


@dataclass(frozen=True)
class TrafficSearchParameters:
    most_nodes: int = 1200  # Each row holds a number for every node, and the checker needs all distances.
    most_edges: int = 300_000
    patience: int = 8  # Iterations without progress before the search ends.
    progress: float = 3e-4  # A smaller relative rise of the bound does not count as progress.
    rise_to_prove: float = 0.01  # While the bound still rises, the exact check is worth its time only after so much.
    last_rise_to_prove: float = progress / 10  # The same, once progress has stopped.
    margin: float = 2e-5  # Windows are set where the program needs this share more than the team, for rounding's sake.
    most_retries: int = 6  # Of other windows in one iteration.
    retreat_growth: float = 4  # Each retry lowers the bound by so many times the last share, up to a limit.
    most_retreat: float = 0.5
    highest_power: int = 8  # Above this a norm is so near its largest term that windows say more than sums.
    shortest_gap: float = 0.25  # The gaps at which a sum's cost is sampled, in parts of each node's likely gap.
    longest_gap: float = 12
    gap_ratio: float = 1.13  # From one sample to the next. It loses at most ((r - 1)/(r + 1))², which is 0.4%.
    most_needs: int = 4000  # On a larger map the samples are spread further apart.


_TRAFFIC_SEARCH = TrafficSearchParameters()
_JUST_UNDER = 1 - 1e-7  # Rounding to eight digits cannot make up for this factor.


def _round_down(value: float | Fraction) -> Fraction:
    """A little below `value`, in few digits."""
    return Fraction(f"{float(value) * _JUST_UNDER:.8g}")


class _Progress:
    """Watches a rising value, to say when it is worth a proof and when it has stalled."""

    def __init__(self) -> None:
        self.best = self.proved = 0.0
        self.stale = 0

    def note(self, value: float, settled: bool) -> None:
        """Iterations count as stale only once the cheap cuts have `settled`."""
        if value > self.best * (1 + _TRAFFIC_SEARCH.progress):
            self.best = value
            self.stale = 0
        elif settled:
            self.stale += 1
        else:
            self.stale = 0

    def worth_proving(self, value: float) -> bool:
        rise = _TRAFFIC_SEARCH.last_rise_to_prove if self.stale else _TRAFFIC_SEARCH.rise_to_prove
        if value <= self.proved * (1 + rise):
            return False
        self.proved = value
        return True

    @property
    def stalled(self) -> bool:
        return self.stale > _TRAFFIC_SEARCH.patience


def _window_needs(problem: Problem, bound: Cost, pace: float) -> Needs:
    """The nodes that a strategy which costs less than `bound` must visit in every window."""
    gaps = np.array([float(longest_gap(problem, node, bound)) for node in range(len(problem.map.nodes))])
    nodes = np.flatnonzero(np.isfinite(gaps))
    return Needs(nodes, gaps[nodes] / pace / 2, np.full(len(nodes), np.inf), np.full(len(nodes), -1))


def _too_few_agents_proof(problem: Problem, program: TrafficLP, bound: Cost) -> Proof | None:
    """A proof that these windows need more agents than the team has. Its `team` is the largest that is too few."""
    evidence = evidence_from(problem, program, bound, Fraction(1))
    if evidence is None:
        return None
    try:
        offered, rate = prizes_and_rate(problem, evidence, bound)
    except TooManyZones:
        return None
    if not rate:
        return None
    team = math.ceil(offered / rate) - 1
    if team < problem.agents:
        return None
    return Proof("traffic", bound, None, evidence, infeasible=bound == math.inf, team=team)


def _refute_deadlines(task: Task, network: TrafficNetwork) -> Iterator[Finding]:
    """Prove of ever larger teams that they cannot meet the deadlines."""
    problem = task.problem
    progress = _Progress()
    refuted = task.problem.agents - 1
    program = TrafficLP(network, _window_needs(problem, math.inf, network.pace), None)
    cutter = Cutter(program, task.seed)
    while not progress.stalled:
        flow = program.run()
        if program.value > (refuted + 1) * (1 + _TRAFFIC_SEARCH.margin):
            proof = _too_few_agents_proof(problem, program, math.inf)
            if proof:
                refuted = proof.team or refuted
                yield proof
        progress.note(program.value, cutter.settled)
        cutter.add_broken_rows(flow)
        yield None


def _bound_by_windows(task: Task, network: TrafficNetwork) -> Iterator[Finding]:
    """Find the highest cost whose windows need more agents than the team has.

    Halving the windows at most doubles the agents that they need. So scaling the cost by needed ÷ team agents closes
    in on that threshold from below.
    """
    problem = task.problem
    progress = _Progress()
    weights = [float(weight) for weight in problem.peak_weights if weight]
    bound = _round_down(network.pace * sum(weights) / len(weights) / 2)
    program = TrafficLP(network, _window_needs(problem, bound, network.pace), None)
    cutter = Cutter(program, task.seed, problem.agents)
    team = problem.agents * (1 + _TRAFFIC_SEARCH.margin)
    while not progress.stalled:
        flow = program.run()
        retreat = _TRAFFIC_SEARCH.progress
        for retry in range(_TRAFFIC_SEARCH.most_retries):
            factor = program.value / team
            if factor >= 1 and (retry or factor < 1 + _TRAFFIC_SEARCH.progress):
                break
            if factor >= 1:
                factor /= 1 + _TRAFFIC_SEARCH.margin
            else:
                # Past the threshold the program may need exactly the team, which says nothing of how far past it is.
                factor = min(factor, 1 - retreat)
            bound = _round_down(bound * Fraction(factor))
            program.change_reaches(_window_needs(problem, bound, network.pace))
            flow = program.run()
            retreat = min(_TRAFFIC_SEARCH.retreat_growth * retreat, _TRAFFIC_SEARCH.most_retreat)
        shown = float(bound) if program.value >= team else 0
        progress.note(shown, cutter.settled)
        if progress.worth_proving(shown):
            yield _too_few_agents_proof(problem, program, bound)
        cutter.add_broken_rows(flow)
        yield None


def _priced_needs(problem: Problem, pace: float) -> tuple[Needs, Fraction]:
    """The needs that stand for a sum, and what a price of 1 is worth in the cost to the power P.

    A gap g costs gᴾ⁺¹/(P + 1). Tangents to that curve turn it into prices on windows. The deadlines are added as
    needs that must be met.
    """
    assert problem.objective.power is not None
    power = float(problem.objective.power)
    exact_weights = mean_weights(problem)
    top = max(exact_weights)
    weights = np.array([weight / top for weight in exact_weights], dtype=float)
    nodes = np.flatnonzero(weights)
    rates = weights[nodes] ** (1 / (power + 1))  # The best rates of visits, were all nodes equally easy to reach.
    span = math.log(_TRAFFIC_SEARCH.longest_gap ** (1 / math.sqrt(power)) / _TRAFFIC_SEARCH.shortest_gap)
    wanted = math.ceil(span / math.log(_TRAFFIC_SEARCH.gap_ratio) * math.sqrt(power))
    count = min(wanted, _TRAFFIC_SEARCH.most_needs // len(nodes))
    samples = np.append(0, _TRAFFIC_SEARCH.shortest_gap * np.exp(np.linspace(0, span, count)))
    gaps = (rates.mean() / rates)[:, None] * samples
    prices = np.diff(gaps**power)
    windows = power / (power + 1) * np.diff(gaps ** (power + 1)) / prices
    typical = float((weights[nodes] * (rates.mean() / rates) ** power).mean())
    prices *= weights[nodes, None] / typical
    priced = Needs(np.repeat(nodes, count), windows.ravel() / 2, prices.ravel(), np.tile(np.arange(count), len(nodes)))
    worth = top * Fraction(typical) * power_between(Fraction(pace), problem.objective.power)[0]
    deadlines = _window_needs(problem, math.inf, pace)
    return Needs(*map(np.concatenate, zip(priced, deadlines, strict=True))), _round_down(worth)


def _sum_proof(problem: Problem, program: TrafficLP, worth: Fraction) -> Proof | None:
    evidence = evidence_from(problem, program, math.inf, worth)
    if evidence is None:
        return None
    offered, rate = prizes_and_rate(problem, evidence, math.inf)
    left_over = offered - problem.agents * rate
    if left_over <= 0:
        return None
    assert problem.objective.power is not None
    bound = _round_down(power_between(left_over * evidence.worth, 1 / problem.objective.power)[0])
    require_cost_reached(problem, evidence, bound, left_over)
    return Proof("traffic", bound, None, evidence)


def _bound_sum(task: Task, network: TrafficNetwork) -> Iterator[Finding]:
    """Bound a sum by the least price of the needs that the team must leave unmet."""
    problem = task.problem
    progress = _Progress()
    needs, worth = _priced_needs(problem, network.pace)
    program = TrafficLP(network, needs, problem.agents)
    cutter = Cutter(program, task.seed)
    while not progress.stalled:
        flow = program.run()
        progress.note(program.value, cutter.settled)
        if progress.worth_proving(program.value):
            yield _sum_proof(problem, program, worth)
        cutter.add_broken_rows(flow)
        yield None


def find(task: Task, board: Board) -> Iterator[Finding]:
    problem = task.problem
    power = task.problem.objective.power
    if len(problem.watched) <= problem.agents:
        return
    if len(problem.map.nodes) > _TRAFFIC_SEARCH.most_nodes or len(problem.map.edges) > _TRAFFIC_SEARCH.most_edges:
        raise TooLarge(
            f"it takes at most {_TRAFFIC_SEARCH.most_nodes:,} nodes and {_TRAFFIC_SEARCH.most_edges:,} edges"
        )
    network = TrafficNetwork.of(problem, float(rough_tour_length(problem) / problem.agents))
    if problem.map.has_deadlines and board.bounds.cost is None:
        for finding in _refute_deadlines(task, network):
            yield finding
            if board.bounds.cost is not None:
                break
    if power is not None and power <= _TRAFFIC_SEARCH.highest_power and any(problem.weights):
        yield from _bound_sum(task, network)
    if sum(map(bool, problem.peak_weights)) > problem.agents and (power is None or power > 2):
        yield from _bound_by_windows(task, network)
