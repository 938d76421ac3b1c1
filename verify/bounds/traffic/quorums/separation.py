"""Quorums that a flow breaks. They lie in regions that hold a fraction of an agent and are seldom entered."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.jit import compiled
from verify.bounds.traffic.network import Flow, Needs, RegionRow, TrafficNetwork
from verify.bounds.traffic.quorums import jitted
from verify.bounds.traffic.quorums.search import QuorumShape


@dataclass(frozen=True)
class QuorumParameters:
    """Times are in typical gaps."""

    seeds: int = 40  # Regions are grown from so many nodes in one iteration.
    noise: float = 0.3  # In the choice of each next node.
    shortfall: float = 0.4  # By so much a region may hold less than the agents that prove too few.
    regions: int = 40  # The most that are tried in one iteration.
    work: int = 700_000  # And the most moves of the search, which is some tenths of a second.
    most_nodes: int = 10
    longest_reach: float = 2.5  # Beyond a region's border.
    near_miss: float = 1.3  # A quorum that takes so many times the reach that would break it may still be improved.
    halvings: int = 6
    changes: int = 30  # Random ones, of the reaches at each way in and out.
    spread: tuple[float, float] = (0.02, 0.6)  # Of a change, in mean reaches.
    saving: tuple[float, float] = (0.93, 0.995)  # What the crossings earn after a change, as a share.
    kept_nodes: int = 3  # Each search starts from so many of the last one's.


_QUORUMS = QuorumParameters()
_NO_NODES = np.zeros(0, dtype=np.int64)
_TINY_RATE = 1e-4


class _Candidate(NamedTuple):
    inside: Array
    agents: int
    reach: float  # The flow breaks a quorum whose shadows reach less far than this beyond the border.


def _by_two_nodes(network: TrafficNetwork, flow: Flow, values: Array) -> Array:
    """A table by source and target. A two-way edge gives half to each direction."""
    table = np.zeros((network.size, network.size))
    table[network.source[flow.edges], network.target[flow.edges]] = values
    return (table + table.T) / 2 if network.two_way else table


def _candidates(traffic: jitted.Traffic, windows: Array, largest: int, draw: np.random.Generator) -> list[_Candidate]:
    """Regions with quorums of up to `largest` agents, in a random order that favours those most likely broken."""
    size = len(windows)
    degrees = traffic.rates.sum(axis=1) + _TINY_RATE
    found: dict[tuple[int, bytes], tuple[float, _Candidate]] = {}
    for seed in draw.permutation(np.flatnonzero(np.isfinite(windows)))[: _QUORUMS.seeds]:
        appeal = draw.uniform(1 - _QUORUMS.noise, 1 + _QUORUMS.noise, size) / degrees ** (2 / 3)
        growth = jitted.Growth(np.full(size, seed), np.zeros(size), np.zeros(size), np.zeros(size), appeal)
        count = compiled(jitted.grow_set)(traffic, growth, float(largest))
        held, crossings = growth.agents[:count], np.maximum(growth.crossings[:count], _TINY_RATE)
        shortest = np.minimum.accumulate(windows[growth.order[:count]]) + _TINY_RATE
        for agents in range(2, largest + 1):
            reach = np.minimum((agents - held) / crossings, _QUORUMS.longest_reach)
            merit = reach * held / (agents - 1) / shortest * draw.uniform(0.1, 1, count)
            merit[held < agents - 1 - _QUORUMS.shortfall] = 0
            for last in np.argsort(-merit)[:2]:
                if merit[last] > 0:
                    inside = np.zeros(size, dtype=bool)
                    inside[growth.order[: last + 1]] = True
                    found[agents, inside.tobytes()] = merit[last], _Candidate(inside, agents, reach[last])
    return [candidate for _, candidate in sorted(found.values(), key=lambda pair: -pair[0])]


def _shortest_shadows(
    network: TrafficNetwork, rates: Array, windows: Array, candidate: _Candidate, draw: np.random.Generator
) -> QuorumShape | None:
    """A quorum whose shadows pay little at the border. They are set by how far they reach past each way in or out."""
    inside = candidate.inside
    crossing = np.array([rates[~inside].sum(axis=0), rates[:, ~inside].sum(axis=1)]) * inside  # In, and out.
    border = np.flatnonzero(crossing.any(axis=0)) if crossing.any() else np.flatnonzero(inside)[:1]
    crossing = crossing[:, border] + _TINY_RATE
    depths = np.where(inside, np.array([network.forward[border], network.backward[border]]), -np.inf)

    def with_reaches(reaches: Array, first: Array) -> QuorumShape | None:
        shadows = (depths + reaches[:, :, None]).min(axis=1)
        return network.quorums.find(
            candidate.agents, windows, shadows, first[: _QUORUMS.kept_nodes], _QUORUMS.most_nodes
        )

    low, high = 0.0, candidate.reach * _QUORUMS.near_miss
    best = with_reaches(np.full(crossing.shape, high), _NO_NODES)
    if best is None:
        return None
    for _ in range(_QUORUMS.halvings):
        middle = (low + high) / 2
        if found := with_reaches(np.full(crossing.shape, middle), best.nodes):
            best, high = found, middle
        else:
            low = middle
    reaches = np.full(crossing.shape, high)
    for _ in range(_QUORUMS.changes if len(border) > 1 or not network.two_way else 0):
        change = draw.normal(0, high * draw.uniform(*_QUORUMS.spread), (1 if network.two_way else 2, len(border)))
        changed = np.maximum(reaches + change, 0) + high * _TINY_RATE
        changed *= draw.uniform(*_QUORUMS.saving) * (reaches * crossing).sum() / (changed * crossing).sum()
        if found := with_reaches(changed, best.nodes):
            best, reaches = found, changed
    return best


def quorum_rows(
    network: TrafficNetwork, needs: Needs, flow: Flow, largest: int, draw: np.random.Generator
) -> list[RegionRow]:
    """Rows for quorums of up to `largest` agents that the flow may break. All the needs must be met."""
    if largest < 2:
        return []
    rates = _by_two_nodes(network, flow, flow.rates)
    moving = _by_two_nodes(network, flow, flow.rates * network.length[flow.edges])
    traffic = jitted.Traffic(rates + rates.T, moving + moving.T, flow.standing)
    windows = network.windows(needs)
    most_work = network.quorums.work + _QUORUMS.work
    rows = []
    for candidate in _candidates(traffic, windows, largest, draw)[: _QUORUMS.regions]:
        if network.quorums.work > most_work:
            break
        if shape := _shortest_shadows(network, rates, windows, candidate, draw):
            rows.append(network.quorum_row(needs, shape, candidate.inside))
    return rows
