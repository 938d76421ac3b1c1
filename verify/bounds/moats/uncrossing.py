"""From overlapping sets to nested ones with the same total width, which no edge crosses more."""

from collections import Counter
from collections.abc import Iterable
from itertools import chain

Nodes = frozenset[int]

_UNCROSSINGS = 200  # For each node. Uncrossing can take very long, and what is left over is dropped.


def uncross(cuts: Iterable[tuple[Nodes, float]], size: int, needed: Nodes, least_width: float) -> dict[Nodes, float]:
    """Nested sets and their widths. Widths below `least_width` are dropped.

    Each set has some of the `needed` nodes and not all, before and after.
    """
    pending = sorted(cuts, key=lambda cut: -len(cut[0]))
    everything = frozenset(range(size))
    widths: dict[Nodes, float] = {}
    sets_holding: list[dict[Nodes, None]] = [{} for _ in range(size)]  # The sets of each node, in a repeatable order.

    def splits_needed(nodes: Nodes) -> bool:
        return 0 < len(nodes & needed) < len(needed)

    for _ in range(_UNCROSSINGS * size):
        if not pending:
            break
        one, width = pending.pop()
        if width < least_width:
            continue
        if 2 * len(one) > size:
            one = everything - one
        shared = Counter(chain.from_iterable(sets_holding[node] for node in one))
        # A set that overlaps this one, with neither holding the other.
        other = next((known for known, count in shared.items() if count < min(len(one), len(known))), None)
        if other is None:
            widths[one] = widths.get(one, 0) + width
            for node in one:
                sets_holding[node][one] = None
            continue
        moved = min(width, widths[other])
        widths[other] -= moved
        if widths[other] < least_width:
            del widths[other]
            for node in other:
                del sets_holding[node][other]
        # Differences keep the sets small. If one of them has no needed node, the other pair is sure to do.
        pair = one - other, other - one
        if not all(map(splits_needed, pair)):
            pair = one & other, one | other
        pending += [(one, width - moved), *((nodes, moved) for nodes in pair)]
    return widths
