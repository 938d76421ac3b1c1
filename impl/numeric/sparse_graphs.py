"""Graphs in the form that `scipy.sparse.csgraph` takes."""

from typing import Any

import numpy as np

from impl.numeric.arrays import Array


def sparse_graph(weights: Array, ends: tuple[Array, Array], size: int) -> Any:
    """A matrix of `size` nodes, with a weight for each edge from `ends[0]` to `ends[1]`.

    Its indices have 32 bits, since several of csgraph's functions refuse any others before SciPy 1.17.
    """
    from scipy.sparse import csr_array

    sources, targets = (nodes.astype(np.int32) for nodes in ends)
    return csr_array((weights, (sources, targets)), shape=(size, size))
