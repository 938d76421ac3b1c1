"""Where to draw each node."""

from functools import lru_cache

import numpy as np

from impl.model.maps import Map
from impl.model.paths import Paths
from impl.numeric.arrays import Array
from impl.numeric.sparse_graphs import sparse_graph

_MAX_BY_STRESS = 600  # Nodes. It needs the distance of every pair.
_PIVOTS = 60
_ITERATIONS = 150


def _by_stress(map: Map) -> Array:
    """Stress majorization, started from classical scaling of the travel times between all pairs."""
    size = len(map.nodes)
    angle = np.arange(size) * 2 * np.pi / size
    wanted = Paths(map, map.travel_ticks(map.rate)).matrix
    wanted = (np.minimum(wanted, wanted.T) / int(wanted.max())).astype(float)
    wanted += np.median(np.sort(wanted)[:, 1]) / 2 * (wanted > 0)  # Keeps very close nodes apart.
    centred = np.eye(size) - 1 / size
    values, vectors = np.linalg.eigh(-centred @ wanted**2 @ centred)
    places: Array = vectors[:, :-3:-1] * np.sqrt(np.abs(values[:-3:-1]) / 2)  # Along the two largest eigenvectors.
    if size > 2:
        places = places + np.column_stack([np.cos(angle), np.sin(angle)]) * 1e-3  # Parts nodes that would coincide.
    weight = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    inverse = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight)
    for _ in range(_ITERATIONS):
        pull = weight * wanted / (np.linalg.norm(places[:, None] - places, axis=2) + 1e-12)
        places = inverse @ (np.diag(pull.sum(axis=1)) - pull) @ places
    return places


def _by_pivots(map: Map) -> Array:
    """Classical scaling of the distances from a few nodes that lie far apart."""
    from scipy.sparse.csgraph import dijkstra

    size = len(map.nodes)
    lengths = np.array([float(time) for time in map.edges.values()])
    roads = sparse_graph(lengths / lengths.max(), map.ends, size)
    rows = [dijkstra(roads, directed=False, indices=[0])[0]]
    nearest = rows[0]
    while len(rows) < _PIVOTS:
        rows.append(dijkstra(roads, directed=False, indices=[int(nearest.argmax())])[0])
        nearest = np.minimum(nearest, rows[-1])
    squares = np.array(rows).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    vectors, values, _ = np.linalg.svd(centred, full_matrices=False)
    return np.asarray(vectors[:, :2] * np.sqrt(values[:2]))


@lru_cache(2)
def _positions(map: Map, geographic: bool) -> Array:
    if map.places and len(set(map.places)) > 1:
        places = np.array(map.places, dtype=float)
        if geographic:
            if np.ptp(places[:, 0] % 360) < np.ptp(places[:, 0]) - 1:  # It straddles the date line.
                places[:, 0] %= 360
            places[:, 0] *= np.cos(np.radians(places[:, 1].mean()))
    else:
        places = _by_stress(map) if len(map.nodes) <= _MAX_BY_STRESS else _by_pivots(map)
    scaled: Array = (places - places.min(axis=0)) / np.ptp(places, axis=0).max()
    scaled.setflags(write=False)
    return scaled


def positions(map: Map) -> Array:
    """The map's own coordinates, or else places whose distances imitate the travel times. Scaled to a unit box."""
    return _positions(map, map.geographic)
