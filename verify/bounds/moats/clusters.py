"""Sets that a fractional tour crosses too seldom, found by merging clusters. It takes nearly linear time."""

import heapq
from collections.abc import Iterator

from impl.numeric.arrays import Array

_THIN = 2 - 1e-3  # A tour crosses every set at least twice. A set that is crossed less than this gets a row in the LP.
_FLOW_DIGITS = 6  # Flows that agree in so many decimals count as equal.


def thin_clusters(source: Array, target: Array, flow: Array, needed: Array, order: Array) -> Iterator[list[int]]:
    """Always merge the two clusters with the most flow between them. `order`, from 0 to 1 for each edge, breaks ties.

    Each set has some of the `needed` nodes and not all.
    """
    size = len(needed)
    total = int(needed.sum())
    members = [[node] for node in range(size)]
    needed_count = needed.astype(int).tolist()
    crossing = [0.0] * size
    flow_between: list[dict[int, float]] = [{} for _ in range(size)]
    for one, other, amount in zip(source.tolist(), target.tolist(), flow.tolist(), strict=True):
        flow_between[one][other] = flow_between[other][one] = flow_between[one].get(other, 0) + amount
        crossing[one] += amount
        crossing[other] += amount
    ranked = zip(source.tolist(), target.tolist(), order.tolist(), strict=True)
    queue = [(-round(flow_between[one][other], _FLOW_DIGITS), rank, one, other) for one, other, rank in ranked]
    heapq.heapify(queue)
    merged_into = list(range(size))

    def cluster_of(node: int) -> int:
        while merged_into[node] != node:
            merged_into[node] = merged_into[merged_into[node]]
            node = merged_into[node]
        return node

    while queue:
        _, rank, *ends = heapq.heappop(queue)
        small, large = sorted(map(cluster_of, ends), key=lambda each: len(members[each]))
        if small == large:
            continue
        crossing[large] += crossing[small] - 2 * flow_between[large].pop(small)
        for neighbour, amount in flow_between[small].items():
            if neighbour != large:
                del flow_between[neighbour][small]
                earlier_flow = flow_between[large].get(neighbour)
                flow_between[large][neighbour] = flow_between[neighbour][large] = amount + (earlier_flow or 0)
                if earlier_flow and amount:
                    heapq.heappush(queue, (-round(amount + earlier_flow, _FLOW_DIGITS), rank, large, neighbour))
        merged_into[small] = large
        needed_count[large] += needed_count[small]
        members[large] += members[small]
        if crossing[large] < _THIN and 0 < needed_count[large] < total:
            yield members[large].copy()
