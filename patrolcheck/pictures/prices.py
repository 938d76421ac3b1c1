"""The `traffic` bound on the map: what each node's visits are worth, and what an agent can earn on each road."""

import numpy as np
from matplotlib.colors import LinearSegmentedColormap

from impl.model.problem import Problem
from patrolcheck.pictures.canvas import MapCanvas, is_dense
from patrolcheck.pictures.style import figure_of, is_narrow, legend_entry
from verify.bounds.proof import Proof
from verify.bounds.traffic.check import earnings_of
from verify.bounds.traffic.evidence import Evidence

_RATES = LinearSegmentedColormap.from_list("rates", ["#E3E3E3", "#9ECAE1", "#08306B"])
_PRIZE = "#F2B33D"
_LARGEST = 26  # Points across, for the node that is worth most.
_SHOWN_ON_DENSE = 2  # Roads for each node: those that pay best.


def _round_above(value: float, floor: int) -> float:
    """The value to as few decimals, from two on, as still show that it is above `floor`."""
    for places in range(2, 9):
        if round(value, places) > floor:
            return round(value, places)
    return value


def draw_prices(canvas: MapCanvas, problem: Problem, proof: Proof) -> str:
    """Draw the evidence, and return a sentence that explains it. The unit is the most that one agent can earn."""
    evidence: Evidence = proof.evidence
    map = problem.map
    earnings = earnings_of(problem, evidence, proof.bound)
    best = earnings.best_rate(evidence.potentials) or 1
    worth = np.zeros(len(map.nodes))
    for need in (need for region in evidence.regions for need in region.needs):
        worth[need.node] += float(need.prize / best)
    for beat in evidence.beats:
        worth[[beat.often.node, beat.seldom.node]] += float(beat.prize / best / 2)
    for quorum in evidence.quorums:
        nodes = [shadow.node for shadow in quorum.shadows]
        worth[nodes] += float(quorum.agents * quorum.prize / best / len(nodes))
    source, target = map.ends
    potential = np.array(evidence.potentials, dtype=object)
    earned = (earnings.moving + potential[source] - potential[target]) / (earnings.lengths * best)
    # The potentials cancel between the two ways of a road.
    roads, road = np.unique(np.sort(np.column_stack(map.ends), axis=1), axis=0, return_inverse=True)
    rates = (np.bincount(road.ravel(), earned.astype(float)) / np.bincount(road.ravel())).clip(0, 1)
    shown = np.argsort(rates)
    if is_dense(map):
        shown = shown[-_SHOWN_ON_DENSE * len(map.nodes) :]
    lines = canvas.draw_lines(canvas.places[roads[shown]], cmap=_RATES, linewidths=1.3 * canvas.walk_width, zorder=2)
    lines.set(array=rates[shown], clim=(0, 1))
    place = {"location": "bottom", "aspect": 30} if is_narrow(canvas.axes) else {}
    bar = figure_of(canvas.axes).colorbar(lines, ax=canvas.axes, shrink=0.7, pad=0.02, **place)  # type: ignore[arg-type]
    bar.set_label("what an agent earns on " + ("the best roads" if is_dense(map) else "a road"), fontsize=9)
    largest = min(_LARGEST, max(1.1 * canvas.spacing, 8))
    canvas.diameters = np.maximum(largest * np.sqrt(worth / worth.max()), 2)
    x, y = canvas.places.T
    canvas.axes.scatter(x, y, s=canvas.diameters**2, color=_PRIZE, edgecolors="0.2", linewidths=0.5, zorder=3)
    for share in (1, 0.25):
        dot = {"marker": "o", "markersize": largest * share**0.5, "color": _PRIZE, "markeredgecolor": "0.2"}
        canvas.legend.append(legend_entry(f"worth {share * worth.max():.2g}", markeredgewidth=0.5, **dot))
    total = _round_above(float(worth.sum()), problem.agents)
    if problem.objective.power is None or proof.infeasible:
        return f"They would have to collect all the nodes' prizes, worth {total:.9g}. No agent can earn more than 1"
    return f"The nodes' prizes are worth {total:.4g}, and no agent can earn more than 1. The rest is paid in idleness"
