"""Nested families of node sets to put moats around."""

import random
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from impl.numeric.arrays import Array
from verify.bounds.moats.uncrossing import uncross
from verify.bounds.shortest_tour.relaxation import WalkLP
from verify.bounds.shortest_tour.walks import Walks

_PAIRING_NOISE = 0.25  # Each iteration pairs off siblings a little differently.
_LEAST_DUAL = 1e-7  # A smaller one is the LP solver's rounding error.

Cuts = dict[int, float]  # A width for each set, given as a bit mask.


@dataclass(frozen=True)
class Family:
    """Sets in order of size, the single nodes first. members[set, node]; -1 is the parent of an outermost set."""

    members: Array
    parents: list[int]
    widths: Array


def tour_cuts(distance: Array) -> Generator[None, None, Cuts]:
    """The dual of the tour relaxation, uncrossed."""
    lp = WalkLP(Walks(distance))
    size = len(distance)
    yield from lp.tighten()
    duals = ((frozenset(cut), dual * lp.unit) for cut, dual in zip(lp.cuts, lp.solution.row_dual, strict=True))
    nested = uncross(duals, size, frozenset(range(size)), _LEAST_DUAL * lp.unit)
    return {sum(1 << node for node in nodes): width for nodes, width in nested.items()}


def forest_cuts(distance: Array) -> Cuts:
    """The clusters that Kruskal's algorithm forms, each with the moat that grows until it meets another."""
    size = len(distance)
    cluster_of = [1 << node for node in range(size)]
    formed_at = dict.fromkeys(cluster_of, 0.0)
    sources, targets = np.triu_indices(size, 1)
    order = np.argsort(distance[sources, targets], kind="stable")
    cuts: Cuts = {}
    for source, target in zip(sources[order].tolist(), targets[order].tolist(), strict=True):
        one, other = cluster_of[source], cluster_of[target]
        if one != other:
            now = float(distance[source, target]) / 2
            formed_at[one | other] = now
            cuts[one], cuts[other] = now - formed_at[one], now - formed_at[other]
            cluster_of = [one | other if mask in (one, other) else mask for mask in cluster_of]
    return cuts


def _mask_bits(mask: int, size: int) -> Array:
    """The mask as an array of `size` zeros and ones."""
    mask_bytes = np.frombuffer(mask.to_bytes((size + 7) // 8, "little"), np.uint8)
    return np.unpackbits(mask_bytes, count=size, bitorder="little")


def _pair_off(siblings: list[int], size: int, distance: Array, draw: random.Random) -> list[int]:
    """Merge the two nearest siblings until two are left. Returns the unions that this forms."""
    inside = [np.flatnonzero(_mask_bits(sibling, size)) for sibling in siblings]
    rows = np.array([distance[nodes].min(axis=0) for nodes in inside], dtype=float)
    apart = np.array([rows[:, nodes].min(axis=1) for nodes in inside])
    apart *= np.array([1 + draw.random() * _PAIRING_NOISE for _ in range(apart.size)]).reshape(apart.shape)
    np.fill_diagonal(apart, np.inf)
    merged = siblings.copy()
    unions = []
    for _ in range(len(siblings) - 2):
        one, other = np.unravel_index(apart.argmin(), apart.shape)
        merged[one] |= merged[other]
        unions.append(merged[one])
        apart[one] = apart[:, one] = np.minimum(apart[one], apart[other])
        apart[other] = apart[:, other] = apart[one, one] = np.inf
    return unions


def family_from_cuts(cuts: Cuts, size: int, root: int, distance: Array, draw: random.Random) -> Family:
    """Each cut as its side without `root`. Siblings are then paired off, nearest first, to offer more sets."""
    everything = 2**size - 1
    widths = dict.fromkeys((1 << node for node in range(size)), 0.0)
    for mask, width in cuts.items():
        holds_root = mask >> root & 1
        side = everything ^ mask if holds_root and mask != 1 << root else mask
        widths[side] = widths.get(side, 0) + width
    larger = sorted((mask for mask in widths if mask.bit_count() > 1), key=int.bit_count)
    outermost = [1 << node for node in range(size)]
    for mask in [*larger, everything]:
        children = [other for other in outermost if other & mask]
        outermost = [*(other for other in outermost if not other & mask), mask]
        for union in _pair_off(children, size, distance, draw):
            widths.setdefault(union, 0.0)
    masks = sorted(widths, key=int.bit_count)
    parents = [
        next((later for later in range(index + 1, len(masks)) if masks[later] & mask), -1)
        for index, mask in enumerate(masks)
    ]
    members = np.array([_mask_bits(mask, size) for mask in masks], dtype=bool)
    return Family(members, parents, np.array([widths[mask] for mask in masks]))
