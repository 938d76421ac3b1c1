"""Sets that a fractional tour crosses too seldom, found by merging clusters. It takes nearly linear time."""

import heapq
from collections.abc import Iterator

from impl.numeric.arrays import Array

_THIN = 2 - 1e-3  # A set that is crossed less than this is worth a row.


def thin_clusters(source: Array, target: Array, flow: Array, needed: Array, order: Array) -> Iterator[list[int]]:
    """Always merge the two clusters that are tied most closely. `order`, from 0 to 1 for each edge, breaks ties.

    Each set has some of the `needed` nodes and not all.
    """
    size, total = len(needed), int(needed.sum())
    members, wanted, crossing = [[node] for node in range(size)], needed.astype(int).tolist(), [0.0] * size
    ties: list[dict[int, float]] = [{} for _ in range(size)]
    for one, other, amount in zip(source.tolist(), target.tolist(), flow.tolist(), strict=True):
        ties[one][other] = ties[other][one] = ties[one].get(other, 0) + amount
        crossing[one] += amount
        crossing[other] += amount
    ranked = zip(source.tolist(), target.tolist(), order.tolist(), strict=True)
    queue = [(-round(ties[one][other], 6), rank, one, other) for one, other, rank in ranked]
    heapq.heapify(queue)
    owner = list(range(size))

    def cluster(node: int) -> int:
        while owner[node] != node:
            owner[node] = owner[owner[node]]
            node = owner[node]
        return node

    while queue:
        _, rank, *ends = heapq.heappop(queue)
        small, large = sorted(map(cluster, ends), key=lambda each: len(members[each]))
        if small == large:
            continue
        crossing[large] += crossing[small] - 2 * ties[large].pop(small)
        for neighbour, amount in ties[small].items():
            if neighbour != large:
                del ties[neighbour][small]
                joined = ties[large].get(neighbour)
                ties[large][neighbour] = ties[neighbour][large] = amount + (joined or 0)
                if joined and amount:
                    heapq.heappush(queue, (-round(amount + joined, 6), rank, large, neighbour))
        owner[small], wanted[large] = large, wanted[large] + wanted[small]
        members[large] += members[small]
        if crossing[large] < _THIN and 0 < wanted[large] < total:
            yield members[large].copy()
