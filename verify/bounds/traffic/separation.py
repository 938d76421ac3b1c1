"""Inequalities that a flow breaks: the best region for some needs is a minimum cut."""

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from impl.numeric.arrays import Array
from impl.numeric.jit import compiled
from impl.numeric.sparse_graphs import sparse_graph
from verify.bounds.traffic import jitted
from verify.bounds.traffic.evidence import MAX_QUORUM
from verify.bounds.traffic.network import BeatShape, Flow, Needs, RegionRow, TrafficNetwork

_CAPACITY_PER_AGENT = 2**20  # SciPy wants whole capacities. One agent is so many.
_NEVER_CUT = 2 * MAX_QUORUM  # In agents. No row asks for more than a quorum, so no cut that matters is this wide.
_NEAR_MISS = 0.02  # A group that the flow only just serves may still fail in a better region.
_LEAST_SHARE = 0.05  # Of the largest. A need with less only slows the checker.
_SPREAD = (0.2, 1.5)  # The range of how much being far apart counts, when a group is chosen.
_PARTNERS = 12  # A beat pairs a node with one of so many nearest, the closer the likelier.
_WIDER = (0, 0, 1, 1, 1, 0.5, 2)  # In round trips between the pair. An agent that passes both gains at most one.


def with_tightest_regions(
    network: TrafficNetwork, needs: Needs, flow: Flow, rows: list[RegionRow], discounts: Array | None = None
) -> list[RegionRow]:
    """Each row with the region that serves its needs least. All the cuts are found at once, in one graph of copies.

    Time inside counts for less by each row's discount, which makes its region larger.
    """
    count = len(rows)
    size = network.size
    source, target = network.source[flow.edges], network.target[flow.edges]
    factor = np.ones((count, 1)) if discounts is None else 1 - discounts[:, None]
    leaving = np.array([row.leaving for row in rows])[:, source] * flow.rates
    entering = np.array([row.entering for row in rows])[:, target] * flow.rates
    within = np.minimum(leaving + entering, factor * network.length[flow.edges] * flow.rates)
    # An edge's pay is half of `within` for each end that is inside, plus a rest if only one end is.
    first_of_copy = size * np.arange(count)[:, None]
    tails, heads = (first_of_copy + source).ravel(), (first_of_copy + target).ravel()
    rest = (leaving + entering - within).ravel() / 2
    node_cost = (factor * flow.standing).ravel()
    at_tails = np.bincount(tails, leaving.ravel() - rest, len(node_cost))
    at_heads = np.bincount(heads, entering.ravel() - rest, len(node_cost))
    node_cost += at_tails + at_heads
    for index, row in enumerate(rows):
        node_cost[size * index + needs.node[row.needs]] = -_NEVER_CUT
    start = len(node_cost)
    end = len(node_cost) + 1
    copies = np.arange(len(node_cost))
    capacities = np.concatenate([rest, rest, np.abs(node_cost)])
    arcs = (
        np.concatenate([tails, heads, np.where(node_cost < 0, start, copies)]),
        np.concatenate([heads, tails, np.where(node_cost < 0, copies, end)]),
    )
    whole_capacities = np.rint(np.minimum(capacities, _NEVER_CUT) * _CAPACITY_PER_AGENT).astype(np.int32)
    graph = sparse_graph(whole_capacities, arcs, end + 1)
    graph.eliminate_zeros()
    residual = graph - maximum_flow(graph, start, end).flow
    residual.eliminate_zeros()
    reached = np.zeros(end + 1, dtype=bool)
    reached[breadth_first_order(residual, start, return_predecessors=False)] = True
    regions = reached[:start].reshape(count, size)
    for region, row in zip(regions, rows, strict=True):
        region[needs.node[row.needs]] = True
    return [row._replace(inside=region.copy()) for row, region in zip(rows, regions, strict=True)]


def _region_traffic(network: TrafficNetwork, flow: Flow, inside: Array) -> jitted.RegionTraffic:
    """The flow as a region sees it."""
    source, target = network.source[flow.edges], network.target[flow.edges]
    within = inside[source] & inside[target]
    leaving = np.bincount(source, flow.rates * (inside[source] & ~within), network.size)
    entering = np.bincount(target, flow.rates * (inside[target] & ~within), network.size)
    if network.two_way:
        leaving = entering = (leaving + entering) / 2
    agents = (flow.rates * network.length[flow.edges])[within].sum() + flow.standing[inside].sum()
    return jitted.RegionTraffic(float(agents), leaving, entering)


def group_row(
    network: TrafficNetwork,
    needs: Needs,
    flow: Flow,
    row: RegionRow,
    most: int,
    iterations: int,
    draw: np.random.Generator,
) -> RegionRow | None:
    """A row for up to `most` needs of this row's region and layer that are hard to serve together.

    None unless the flow fails them, or nearly does.
    """
    among = np.flatnonzero(row.inside[needs.node] & (needs.layer == needs.layer[row.needs[0]]))
    traffic = _region_traffic(network, flow, row.inside)
    if len(among) < 2 or traffic.inside >= flow.met[among].max():
        return None
    nodes = needs.node[among]
    reach = needs.reach[among, None]
    unmet = flow.met[among] - np.maximum(reach - network.backward[nodes], 0) @ traffic.entering
    unmet -= np.maximum(reach - network.forward[nodes], 0) @ traffic.leaving
    # Farthest first: a need is the better for being unmet, and for being far from those taken already.
    apart = (network.forward + network.backward)[np.ix_(nodes, nodes)] * traffic.entering.sum() * draw.uniform(*_SPREAD)
    taken = [int(unmet.argmax())]
    for _ in range(min(most, len(among)) - 1):
        merit = unmet + apart[taken].min(axis=0)
        merit[taken] = -np.inf
        taken.append(int(merit.argmax()))
    chosen = among[taken]
    group = jitted.NeedGroup(needs.node[chosen], needs.reach[chosen], np.full(len(chosen), 1 / len(chosen)))
    excess = compiled(jitted.optimise_shares)(
        group, flow.met[chosen], traffic, network.forward, network.backward, network.two_way, network.table, iterations
    )
    if excess < -_NEAR_MISS:
        return None
    kept = group.share > group.share.max() * _LEAST_SHARE
    return network.region_row(needs, chosen[kept], group.share[kept] / group.share[kept].sum(), row.inside)


def random_beats(network: TrafficNetwork, needs: Needs, count: int, draw: np.random.Generator) -> list[RegionRow]:
    """Pairs of near nodes, with shadows that suit an agent who passes both. They have no regions yet."""
    with_reach = np.flatnonzero(needs.reach > 0)
    if len(with_reach) < 2:
        return []
    nodes = needs.node[with_reach]
    firsts = draw.integers(len(with_reach), size=count)
    nearest = np.argsort((network.forward + network.backward)[np.ix_(nodes, nodes)], axis=1)
    ranks = 1 + (min(len(with_reach) - 1, _PARTNERS) * draw.random(count) ** 2).astype(int)
    pairs = with_reach[np.column_stack([firsts, nearest[firsts, ranks]])]
    pairs = np.take_along_axis(pairs, np.argsort(needs.reach[pairs], axis=1), axis=1)
    often, seldom = needs.node[pairs].T
    there, back = network.forward[often, seldom], network.forward[seldom, often]
    wider = (there + back) * draw.choice(_WIDER, count)
    lead = np.zeros(count)
    after = np.full(count, 0.5)
    if not network.two_way:  # Traffic has a direction, so half the beats give a pass in that direction no gain at all.
        directed = draw.random(count) < 0.5
        lead = np.where(draw.random(count) < 0.5, there, -back)
        lead[~directed] = 0
        wider[directed] = 0
        after = np.where(directed, draw.choice([0, 0.5, 1], count), after)
    choices = np.unique(np.column_stack([pairs, wider, lead, after]), axis=0)
    no_region = np.zeros(0, dtype=bool)
    return [network.beat_row(needs, choice[:2].astype(int), BeatShape(*choice[2:]), no_region) for choice in choices]
