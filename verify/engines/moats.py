"""Search for wide moats. `verify.checkers.moats` says what they prove, and has the last word on each."""

import math
import random
from collections.abc import Generator, Iterator
from fractions import Fraction
from itertools import count

import highspy
import numpy as np

from impl.costs import between
from impl.kernels import Array
from impl.problem import Problem
from verify.checkers.evidence import distances
from verify.checkers.moats import exact_widths, too_few_agents, windows
from verify.checkers.tours import Walks
from verify.engines.moat_families import Family, forest_cuts, rooted, tour_cuts
from verify.engines.simple import MAX_MATRIX_NODES
from verify.engines.walk_lp import INFINITY, add_row, quiet_highs
from verify.findings import Board, Finding, Task
from verify.transfer import Proof

_MAX_NODES = 250  # A larger map is bounded through so many of its nodes, chosen far apart.
_MARGIN = 2e-4  # By how much, in agents, a set must pass a whole number to count as needing one more.
_SCALE = 720_720 * 4  # Parts of a tick. It has many divisors, so simple fractions are met exactly.


def _best_widths(family: Family, walks: Walks, spans: Array, agents: int) -> Array | None:
    """A mixed-integer program for one family: shrink the map as far as moats can still show too few agents."""
    sets, unit = len(family.parents), float(spans.max())
    span = np.where(family.members, spans / unit, 0).max(axis=1).tolist()
    width, time, crowd, shrink = 0, sets, 2 * sets, 3 * sets  # Where each kind of column starts.
    highs = quiet_highs()
    highs.setOptionValue("mip_max_nodes", 60)
    highs.setOptionValue("mip_rel_gap", 1e-3)
    most = np.full(3 * sets + 1, INFINITY)
    most[crowd:shrink] = np.minimum(family.members.sum(axis=1), agents + 1)
    highs.addVars(len(most), np.where(np.isinf(most), 0.0, 1.0), most)
    highs.changeColsIntegrality(
        sets, np.arange(crowd, shrink, dtype=np.int32), np.full(sets, highspy.HighsVarType.kInteger)
    )
    highs.changeColCost(shrink, 1)
    for source, target, length in zip(walks.source, walks.target, walks.length.tolist(), strict=True):
        crossed = np.flatnonzero(family.members[:, source] != family.members[:, target])
        add_row(highs, -INFINITY, 0, [*crossed + width, shrink], [1] * len(crossed) + [-length / unit])
    children: list[list[int]] = [[] for _ in range(sets + 1)]
    for index, parent in enumerate(family.parents):
        children[parent].append(index)
        held = [time + child for child in children[index]]
        repeats = [span[index] / span[child] * (1 + 1e-12) // 1 for child in children[index]]
        add_row(highs, 0, INFINITY, [*held, width + index, time + index], [*repeats, 2, -1])
        add_row(highs, 0, INFINITY, [crowd + index, time + index], [span[index], -1])
        stride = span[index] * (1 + _MARGIN)
        add_row(highs, -stride, INFINITY, [*held, crowd + index], [*repeats, -stride])
    tops = children[-1]
    add_row(highs, agents + _MARGIN, INFINITY, [time + top for top in tops], [1 / span[top] for top in tops])
    highs.run()
    solution = highs.getSolution()
    values = np.array(solution.col_value)
    return values[:sets] * unit / values[shrink] if solution.value_valid and values[shrink] > 0 else None


def _seeded(family: Family, walks: Walks) -> Array:
    """The family's own widths, with a sliver around each node, which lets a set that has stalled grow again."""
    widths: Array = family.widths + (family.members.sum(axis=1) == 1) * float(walks.length.min()) / 1000
    return widths


def _whole(family: Family, walks: Walks, widths: Array, grain: int) -> list[int]:
    """Widths in whole parts of a tick: near `widths`, cut back until they fit, then widened until they touch."""
    room = walks.length.astype(object) * _SCALE
    crossings = [np.flatnonzero(inside[walks.source] != inside[walks.target]) for inside in family.members]
    whole = [0] * len(crossings)
    for wishes in ([round(max(width, 0) * _SCALE / grain) * grain for width in widths.tolist()], None):
        for index, crossed in enumerate(crossings):
            more = min(room[crossed]) if wishes is None else min(wishes[index], *room[crossed])
            whole[index] += more
            room[crossed] -= more
    return whole


def _strongest(problem: Problem, nodes: list[int], parents: list[int], whole: list[int], floor: float) -> Proof | None:
    """The largest bound above `floor` that these moats give: found with floats, confirmed exactly."""
    tick = Fraction(1, _SCALE * problem.map.rate)
    evidence = {"nodes": nodes, "parents": parents, "widths": whole, "scale": _SCALE}
    exact, rough = exact_widths(problem, evidence), [(float(width * tick), 0.0) for width in whole]
    if too_few_agents(problem.agents, windows(problem, nodes, math.inf), parents, exact):
        return Proof("moats", math.inf, None, evidence, infeasible=True)
    limits = [
        (float(problem.weights[v]), float(fixed))
        for v, (fixed, _) in zip(nodes, windows(problem, nodes, math.inf), strict=True)
    ]

    def out_of_reach(cost: float) -> bool:
        spans = [(min(cost / weight if weight else math.inf, fixed), 0.0) for weight, fixed in limits]
        return too_few_agents(problem.agents, [(span * (1 - 1e-12), 0.0) for span, _ in spans], parents, rough)

    high = 4 * sum(width for width, _ in rough) * max(weight for weight, _ in limits)
    low = max(floor, high * 1e-9)
    if not low or not out_of_reach(low):
        return None
    for _ in range(50):
        low, high = (middle, high) if out_of_reach(middle := (low + high) / 2) else (low, middle)
    heavy = max(problem.weights[node] for node in nodes)
    simple = {Fraction(low).limit_denominator(10**digits) for digits in range(7)}
    simple |= {
        round(Fraction(low) * team / heavy / tick) * tick * heavy / team
        for team in range(1, min(problem.agents, 16) + 1)
    }
    safe = [Fraction(f"{low * (1 - loss):.9g}") for loss in (1e-8, 1e-4)]
    for bound in [
        *sorted((near for near in simple if abs(near - low) <= 1e-10 * low), key=lambda near: near.denominator),
        *safe,
    ]:
        if too_few_agents(problem.agents, windows(problem, nodes, bound), parents, exact):
            return Proof("moats", bound, None, evidence)
    return None


def _limit(problem: Problem, near: Proof, rounded: list[int]) -> Proof | None:
    """The margin leaves a bound just short of a simple fraction. Rounded widths that drift towards `near` may
    reach it.
    """
    reached, nodes = between(near.bound)[0], near.evidence["nodes"]
    unit = max(problem.weights[node] for node in nodes) / problem.map.rate
    simple = {math.ceil(reached / unit * team) * unit / team for team in range(1, min(problem.agents, 16) + 1)}
    for bound in sorted((each for each in simple if reached < each < reached * (1 + 10 * _MARGIN)), reverse=True):
        # At the full rate they would only tie, as `near` does at its own bound.
        evidence = {
            **near.evidence,
            "widths": rounded,
            "toward": near.evidence["widths"],
            "drift": str(1 / (bound - reached) / 2),
        }
        if too_few_agents(
            problem.agents, windows(problem, nodes, bound), evidence["parents"], exact_widths(problem, evidence)
        ):
            return Proof("moats", bound, None, evidence)
    return None


def _proofs(
    problem: Problem, nodes: list[int], family: Family, walks: Walks, widths: Array, floor: float
) -> Iterator[Proof]:
    fine, rounded = (_whole(family, walks, widths, grain) for grain in (1, _SCALE // 24))
    for whole in (fine, rounded):
        if proof := _strongest(problem, nodes, family.parents, whole, floor * (1 - 10 * _MARGIN)):
            yield (whole is fine and not proof.infeasible and _limit(problem, proof, rounded)) or proof


def _far_apart(distance: Array, among: list[int], wanted: int, draw: random.Random) -> list[int]:
    chosen = [draw.choice(among)]
    gaps = distance[chosen[0], among]
    while len(chosen) < min(wanted, len(among)):
        chosen.append(among[int(gaps.argmax())])
        gaps = np.minimum(gaps, distance[chosen[-1], among])
    return sorted(chosen)


def _spans(problem: Problem, board: Board, everywhere: Array) -> dict[int, float]:
    """Each watched node's window in ticks, at about the cost that is still open."""
    reach = Fraction(int(everywhere.max()) * len(everywhere), problem.map.rate) * max(problem.weights)
    aim = between(board.ceiling)[0] if board.ceiling != math.inf else reach
    found = zip(problem.watched, windows(problem, problem.watched, aim), strict=True)
    return {node: float(window * problem.map.rate) for node, (window, _) in found}


def _two_way_distances(problem: Problem) -> Array:
    """With every edge taken either way, which only shortens distances."""
    directed = distances(problem, range(len(problem.map.nodes)))
    table: Array = np.minimum(directed, directed.T)
    for middle in range(0 if (table == directed).all() else len(table)):
        table = np.minimum(table, table[:, middle, None] + table[middle])
    return table


def _family(distance: Array, turn: int, draw: random.Random) -> Generator[None, None, Family]:
    """The first turns take the tour's own cuts. Later ones bend the distances, or use the spanning forest."""
    steering = distance
    if turn > 1:
        noise = np.array([draw.random() for _ in distance]) * draw.choice([0, 0.1, 0.3])
        steering = distance.astype(float) ** draw.choice([1, 1, 0.9, 0.7]) * (1 + (noise[:, None] + noise))
    cuts = forest_cuts(distance) if turn % 8 == 3 else (yield from tour_cuts(steering))
    root = int(distance.max(axis=1).argmin()) if turn == 0 else draw.randrange(len(distance))
    return rooted(cuts, len(distance), root, distance, draw)


def moats(task: Task, board: Board) -> Iterator[Finding]:
    """Round after round, with other nodes and other families, until many rounds have brought nothing."""
    problem, draw = task.problem, random.Random(task.seed)
    if len(problem.watched) <= problem.agents or len(problem.map.nodes) > MAX_MATRIX_NODES:
        return
    everywhere, last_news = _two_way_distances(problem), 0
    for turn in count():
        if turn > last_news + 6 * len(problem.watched):
            return
        spans = _spans(problem, board, everywhere)
        longest = max(spans.values()) if turn % 3 == 0 else draw.choice(sorted(spans.values())[problem.agents :])
        among = [node for node, span in spans.items() if span <= longest]
        wanted = _MAX_NODES if turn < 4 or turn % 2 else draw.randint(problem.agents + 1, len(among))
        nodes = _far_apart(everywhere, among, min(wanted, _MAX_NODES), draw)
        distance = everywhere[np.ix_(nodes, nodes)]
        walks, family = Walks(distance), (yield from _family(distance, turn, draw))
        own = np.array([longest if turn % 3 == 1 else spans[node] for node in nodes])
        for optimised in (False, True) if turn == 0 else (True,):
            widths = _best_widths(family, walks, own, problem.agents) if optimised else _seeded(family, walks)
            if widths is not None:
                for proof in _proofs(problem, nodes, family, walks, widths, float(board.bounds.continuous)):
                    if proof.bound > board.bounds.continuous or proof.infeasible:
                        last_news = turn
                        yield proof
            yield None
