"""The edges of a strongly connected map, with whole lengths. Every draw shrinks towards a plainer map."""

from collections.abc import Callable
from itertools import combinations, permutations

from hypothesis import strategies as st
from hypothesis.strategies import DrawFn

from impl.errors import InputError
from impl.model.maps import Edge

_MOST_DENSE_NODES = 12  # Of a map with an edge between nearly every two.
_SHORT = 3  # The longest of the short edges, where the others are near the longest of all.
_RARELY = st.sampled_from([False, False, False, True])


def _size(draw: DrawFn, fewest_nodes: int, most_nodes: int) -> int:
    if not 2 <= fewest_nodes <= most_nodes:
        raise InputError(f"a generator needs 2 ≤ min_nodes ≤ max_nodes, not {fewest_nodes} and {most_nodes}")
    return draw(st.integers(fewest_nodes, most_nodes))


def _join(edges: dict[Edge, int], edge: Edge, length: int, symmetric: bool) -> None:
    edges[edge] = length
    if symmetric:
        edges[edge[::-1]] = length


def _grow(
    draw: DrawFn, size: int, symmetric: bool, length: Callable[[], int], ends: Callable[[int], Edge]
) -> dict[Edge, int]:
    """Each node comes with its way in and its way out, so the map stays strongly connected when shrinking drops it."""
    edges: dict[Edge, int] = {}
    for node in range(1, size):
        source, target = ends(node)
        if source != target and not symmetric and draw(st.booleans()):
            edges.pop((source, target), None)  # The new node takes this edge's place, which makes one-way rings.
        _join(edges, (source, node), length(), symmetric)
        if not symmetric or source != target:
            _join(edges, (node, target), length(), symmetric)
    return edges


def _any_ends(draw: DrawFn, node: int) -> Edge:
    source = draw(st.integers(0, node - 1))
    return source, (source + draw(st.integers(0, node - 1))) % node


def _extra_edges(draw: DrawFn, size: int) -> list[Edge]:
    any_node = st.integers(0, size - 1)
    pairs = draw(st.lists(st.tuples(any_node, any_node), max_size=size - 2))
    return [(source, target) for source, target in pairs if source != target]


def draw_edges(draw: DrawFn, most_nodes: int, longest: int, symmetric: bool, fewest_nodes: int = 2) -> dict[Edge, int]:
    lengths = st.integers(1, longest)
    size = _size(draw, fewest_nodes, most_nodes)
    edges = _grow(draw, size, symmetric, lambda: draw(lengths), lambda node: _any_ends(draw, node))
    for edge in _extra_edges(draw, size):
        _join(edges, edge, draw(lengths), symmetric)
    return edges


def draw_varied_edges(
    draw: DrawFn, most_nodes: int, longest: int, symmetric: bool, fewest_nodes: int
) -> dict[Edge, int]:
    """Each map has a style of its own, since even chances for every edge seldom make a hub, a corridor or all ties."""
    symmetric = symmetric or draw(st.booleans())
    layout = draw(st.sampled_from(["any", "tree", "hub", "corridor", "ring"]))
    spread = draw(st.sampled_from(["any", "ties", "short or long", "long shortcuts"]))
    density = draw(st.sampled_from(["some", "none", "some", "nearly all"]))
    size = _size(draw, fewest_nodes, most_nodes)
    short, long = st.integers(1, min(_SHORT, longest)), st.integers((longest + 1) // 2, longest)
    lengths = {"any": st.integers(1, longest), "ties": st.just(1), "short or long": short | long}.get(spread, short)

    def ends(node: int) -> Edge:
        if layout == "tree":  # Leaves and bridges.
            return (parent := draw(st.integers(0, node - 1))), parent
        if layout == "any" or (draw(_RARELY) and draw(_RARELY)):
            return _any_ends(draw, node)
        return {"hub": (0, 0), "corridor": (node - 1, node - 1), "ring": (node - 1, 0)}[layout]

    edges = _grow(draw, size, symmetric, lambda: draw(lengths), ends)
    extra = [] if density == "none" else _extra_edges(draw, size)
    if density == "nearly all" and size <= _MOST_DENSE_NODES:
        pairs = (combinations if symmetric else permutations)(range(size), 2)
        extra += [pair for pair in pairs if not draw(_RARELY)]
    for edge in extra:
        if edge not in edges:  # A detour beats a long shortcut.
            _join(edges, edge, draw(long if spread == "long shortcuts" else lengths), symmetric)
    return edges
