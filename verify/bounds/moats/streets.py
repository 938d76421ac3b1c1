"""The relaxation of the shortest tour on the map's own edges, so that no distance matrix is needed.

Its dual is a width for each cut and, on a one-way map, a shift for each node.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack
from scipy.sparse.csgraph import dijkstra

from impl.kernels import Array
from impl.maps import Map
from impl.sparse_graphs import sparse_graph
from verify.bounds.highs import INFINITY, Highs, HighsFailed
from verify.bounds.moats.clusters import thin_clusters
from verify.bounds.moats.uncrossing import Nodes


@dataclass(frozen=True)
class Parameters:
    first_edges: int = 8  # Out of each node, the shortest ones. The rest come in when their price says so.
    idle_runs: int = 3  # A cut that has been slack in so many runs is dropped.
    members_per_node: int = 40  # The cuts of one round, smallest first, hold at most so many nodes for each of the map.
    block: int = 50_000  # Edges priced at a time.
    noise: float = 1e-7  # In mean edges.


_SEARCH = Parameters()


def _membership(sets: list[Array], size: int) -> csr_array:
    """[node, set]."""
    starts = np.cumsum([0, *map(len, sets)])
    nodes = np.concatenate([np.zeros(0, dtype=np.int64), *sets])
    return csr_array((np.ones(starts[-1]), nodes, starts), shape=(len(sets), size)).T.tocsr()


class StreetLP:
    """The rows are each node's balance, on one-way maps only, and then the cuts. Times are in `unit` ticks."""

    def __init__(self, map: Map, needed: list[int], seed: int) -> None:
        self.size, self.draw = len(map.nodes), np.random.default_rng(seed % 2**63)
        self.needed = np.isin(np.arange(self.size), needed)
        kept = map.ends[0] < map.ends[1] if map.two_way else np.ones(len(map.edges), dtype=bool)
        ticks = map.travel_ticks(map.rate).astype(float)
        first = _first_edges(map, ticks)
        self.source, self.target, self.unit = map.ends[0][kept], map.ends[1][kept], float(ticks[first].mean())
        self.length, self.first_cut = ticks[kept] / self.unit, 0 if map.two_way else self.size
        self.edges, self.cuts, self._idle = np.zeros(0, dtype=np.int64), list[Array](), np.zeros(0, dtype=np.int64)
        self._highs = Highs(presolve="off", simplex_dual_edge_weight_strategy=1)
        self._highs.add_rows(0, 0, csr_array((self.first_cut, 0)))
        self._add_edges(np.flatnonzero(first[kept]))
        self._add_cuts([np.array([node]) for node in needed])

    def _crossings(self, sets: list[Array], edges: Array) -> csr_array:
        """[edge, set]."""
        member = _membership(sets, self.size)
        return csr_array(abs(member[self.source[edges]] - member[self.target[edges]]))

    def _add_edges(self, edges: Array) -> None:
        nodes = csr_array(eye_array(self.size, self.first_cut))
        balance = nodes[self.source[edges]] - nodes[self.target[edges]]
        columns, count = hstack([balance, self._crossings(self.cuts, edges)], format="csr"), len(edges)
        entries = columns.nnz, columns.indptr[:-1], columns.indices, columns.data
        self._highs.addCols(count, self.length[edges], np.zeros(count), np.full(count, INFINITY), *entries)
        self.edges = np.append(self.edges, edges)

    def _add_cuts(self, sets: list[Array]) -> None:
        self._highs.add_rows(2, INFINITY, self._crossings(sets, self.edges).T.tocsr())
        self.cuts, self._idle = self.cuts + sets, np.append(self._idle, np.zeros(len(sets), dtype=np.int64))

    def _overloaded(self) -> Array:
        """Edges outside the program in which the widths do not fit, the worst first."""
        binding = np.flatnonzero(self.widths > 0)
        sets, widths = [self.cuts[index] for index in binding], self.widths[binding]
        room = self.length + self.shifts[self.target] - self.shifts[self.source] + _SEARCH.noise
        ringed = _membership(sets, self.size) @ widths
        doubtful = np.setdiff1d(np.flatnonzero(ringed[self.source] + ringed[self.target] > room), self.edges)
        blocks = np.array_split(doubtful, 1 + len(doubtful) // _SEARCH.block)
        excess = np.concatenate([self._crossings(sets, block) @ widths - room[block] for block in blocks])
        return np.asarray(doubtful[np.argsort(-excess)[: min((excess > 0).sum(), self.size)]])

    def run(self) -> float:
        """The optimum with the cuts so far, in ticks. Afterwards `widths` and `shifts` fit every edge of the map."""
        while True:
            if not self._highs.solved():
                raise HighsFailed("HiGHS found no tour, though the map is connected")
            solution = self._highs.getSolution()
            duals = np.array(solution.row_dual)
            self.widths, self.shifts = duals[self.first_cut :], np.zeros(self.size)
            self.shifts[: self.first_cut] = duals[: self.first_cut]
            if len(self.edges) == len(self.length) or not len(fresh := self._overloaded()):
                break
            self._add_edges(fresh)
        self.flow = np.array(solution.col_value)
        self._idle = np.where(np.array(solution.row_value[self.first_cut :]) > 2 + _SEARCH.noise, self._idle + 1, 0)
        return float(self._highs.getObjectiveValue()) * self.unit

    def moats(self) -> list[tuple[Nodes, float]]:
        """Just after a run. In ticks."""
        pairs = zip(self.cuts, self.widths.tolist(), strict=True)
        return [(frozenset(cut.tolist()), width * self.unit) for cut, width in pairs if width > _SEARCH.noise]

    def cut(self) -> bool:
        """After a run, swap slack cuts for some that the flow breaks. False if it found none."""
        ends, order = (self.source[self.edges], self.target[self.edges]), self.draw.random(len(self.edges))
        found = sorted(thin_clusters(*ends, self.flow, self.needed, order), key=len)
        count = np.searchsorted(np.cumsum([*map(len, found)]), _SEARCH.members_per_node * self.size)
        if not found:
            return False
        kept = (self._idle < _SEARCH.idle_runs) | np.array([len(cut) == 1 for cut in self.cuts])
        self._highs.deleteRows(int((~kept).sum()), (np.flatnonzero(~kept) + self.first_cut).astype(np.int32))
        self.cuts, self._idle = [cut for cut, keep in zip(self.cuts, kept, strict=True) if keep], self._idle[kept]
        self._add_cuts([np.array(nodes) for nodes in found[:count]])
        return True


def _first_edges(map: Map, ticks: Array) -> Array:
    """The shortest edges out of each node, and enough others that every node still reaches every other."""
    (source, target), size = map.ends, len(map.nodes)
    chosen, order = np.zeros(len(ticks), dtype=bool), np.lexsort((ticks, source))
    chosen[order[np.arange(len(order)) - map.first_edge[source] < _SEARCH.first_edges]] = True
    # Squared lengths make paths of many short edges, where a complete map would offer one long one.
    graph, others = sparse_graph(ticks**2, (source, target), size), np.arange(1, size)
    before, after = (dijkstra(way, indices=[0], return_predecessors=True)[1][0, 1:] for way in (graph, graph.T))
    chosen[map.edge_numbers(before.astype(np.int64), others)] = True
    chosen[map.edge_numbers(others, after.astype(np.int64))] = True
    if map.two_way:
        chosen |= chosen[map.edge_numbers(target, source)]
    return chosen
