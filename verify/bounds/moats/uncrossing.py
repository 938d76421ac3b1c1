"""From overlapping sets to nested ones with the same total width, which no edge crosses more."""

from collections import Counter
from collections.abc import Iterable
from itertools import chain

Nodes = frozenset[int]

_UNCROSSINGS = 200  # For each node. Uncrossing can take very long, and what is left over is dropped.


def uncrossed(cuts: Iterable[tuple[Nodes, float]], size: int, needed: Nodes, sliver: float) -> dict[Nodes, float]:
    """Each set has some of the `needed` nodes and not all, before and after. Widths below `sliver` are dropped."""
    pending, everything = sorted(cuts, key=lambda cut: -len(cut[0])), frozenset(range(size))
    widths: dict[Nodes, float] = {}
    around: list[dict[Nodes, None]] = [{} for _ in range(size)]  # The sets of each node, in a repeatable order.

    def splits(nodes: Nodes) -> bool:
        return 0 < len(nodes & needed) < len(needed)

    for _ in range(_UNCROSSINGS * size):
        if not pending:
            break
        one, width = pending.pop()
        if width < sliver:
            continue
        one = everything - one if 2 * len(one) > size else one
        shared = Counter(chain.from_iterable(around[node] for node in one))
        other = next((known for known, count in shared.items() if count < min(len(one), len(known))), None)
        if other is None:
            widths[one] = widths.get(one, 0) + width
            for node in one:
                around[node][one] = None
            continue
        moved = min(width, widths[other])
        widths[other] -= moved
        if widths[other] < sliver:
            del widths[other]
            for node in other:
                del around[node][other]
        # Differences keep the sets small. If one of them has no needed node, the other pair is sure to do.
        pair = one - other, other - one
        if not all(map(splits, pair)):
            pair = one & other, one | other
        pending += [(one, width - moved), *((nodes, moved) for nodes in pair)]
    return widths
