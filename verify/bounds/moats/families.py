"""Nested families of node sets to put moats around."""

import random
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from impl.numeric.arrays import Array
from verify.bounds.moats.uncrossing import uncrossed
from verify.bounds.shortest_tour.relaxation import WalkLP
from verify.bounds.shortest_tour.walks import Walks

_PAIRING_NOISE = 0.25  # Each round pairs off siblings a little differently.

Cuts = dict[int, float]  # A width for each set, given as a bit mask.


@dataclass(frozen=True)
class Family:
    """Sets in order of size, the single nodes first. members[set, node]; -1 is the parent of an outermost set."""

    members: Array
    parents: list[int]
    widths: Array


def tour_cuts(distance: Array) -> Generator[None, None, Cuts]:
    """The dual of the tour relaxation, uncrossed."""
    lp, size = WalkLP(Walks(distance)), len(distance)
    yield from lp.tighten()
    duals = ((frozenset(cut), dual * lp.unit) for cut, dual in zip(lp.cuts, lp.solution.row_dual, strict=True))
    nested = uncrossed(duals, size, frozenset(range(size)), 1e-7 * lp.unit)
    return {sum(1 << node for node in nodes): width for nodes, width in nested.items()}


def forest_cuts(distance: Array) -> Cuts:
    """The clusters that Kruskal's algorithm forms, each with the moat that grows until it meets another."""
    size = len(distance)
    label, born = [1 << node for node in range(size)], dict.fromkeys((1 << node for node in range(size)), 0.0)
    sources, targets = np.triu_indices(size, 1)
    order = np.argsort(distance[sources, targets], kind="stable")
    cuts: Cuts = {}
    for source, target in zip(sources[order].tolist(), targets[order].tolist(), strict=True):
        if (one := label[source]) != (other := label[target]):
            born[one | other] = now = float(distance[source, target]) / 2
            cuts[one], cuts[other] = now - born[one], now - born[other]
            label = [one | other if mask in (one, other) else mask for mask in label]
    return cuts


def _spread(mask: int, size: int) -> Array:
    return np.unpackbits(np.frombuffer(mask.to_bytes(-(-size // 8), "little"), np.uint8), count=size, bitorder="little")


def rooted(cuts: Cuts, size: int, root: int, distance: Array, draw: random.Random) -> Family:
    """Each cut as its side without `root`. Siblings are then paired off, nearest first, to offer more sets."""
    everything = 2**size - 1
    widths = dict.fromkeys((1 << node for node in range(size)), 0.0)
    for mask, width in cuts.items():
        side = everything ^ mask if mask >> root & 1 and mask != 1 << root else mask
        widths[side] = widths.get(side, 0) + width
    larger = sorted((mask for mask in widths if mask.bit_count() > 1), key=int.bit_count)
    tops = [1 << node for node in range(size)]
    for mask in [*larger, everything]:
        children = [top for top in tops if top & mask]
        tops = [*(top for top in tops if not top & mask), mask]
        inside = [np.flatnonzero(_spread(child, size)) for child in children]
        rows = np.array([distance[nodes].min(axis=0) for nodes in inside], dtype=float)
        apart = np.array([rows[:, nodes].min(axis=1) for nodes in inside])
        apart *= np.array([1 + draw.random() * _PAIRING_NOISE for _ in range(apart.size)]).reshape(apart.shape)
        np.fill_diagonal(apart, np.inf)
        for _ in range(len(children) - 2):
            one, other = np.unravel_index(apart.argmin(), apart.shape)
            children[one] |= children[other]
            widths.setdefault(children[one], 0.0)
            apart[one] = apart[:, one] = np.minimum(apart[one], apart[other])
            apart[other] = apart[:, other] = apart[one, one] = np.inf
    masks = sorted(widths, key=int.bit_count)
    parents = [
        next((later for later in range(index + 1, len(masks)) if masks[later] & mask), -1)
        for index, mask in enumerate(masks)
    ]
    members = np.array([_spread(mask, size) for mask in masks], dtype=bool)
    return Family(members, parents, np.array([widths[mask] for mask in masks]))
