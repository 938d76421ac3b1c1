"""The relaxation of the shortest tour on the map's own edges, so that no distance matrix is needed.

Its dual is a width for each cut and, on a one-way map, a shift for each node.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack
from scipy.sparse.csgraph import dijkstra

from impl.model.maps import Map
from impl.numeric.arrays import Array
from impl.numeric.sparse_graphs import sparse_graph
from verify.bounds.highs import INFINITY, Highs, HighsFailed
from verify.bounds.moats.clusters import thin_clusters
from verify.bounds.moats.uncrossing import Nodes


@dataclass(frozen=True)
class EdgeRelaxationParameters:
    first_edges: int = 8  # Out of each node, the shortest ones. Others are added once the widths do not fit them.
    most_slack_runs: int = 3  # A cut that has been slack in so many runs is dropped.
    members_per_node: int = 40  # The sizes of one batch of new cuts add up to at most so many times the map's.
    block: int = 50_000  # Edges priced at a time.
    noise: float = 1e-7  # The LP solver's rounding error, in mean edges.


_RELAXATION = EdgeRelaxationParameters()


def _membership(sets: list[Array], size: int) -> csr_array:
    """A sparse table that is 1 at [node, set] if the set holds the node."""
    starts = np.cumsum([0, *map(len, sets)])
    nodes = np.concatenate([np.zeros(0, dtype=np.int64), *sets])
    return csr_array((np.ones(starts[-1]), nodes, starts), shape=(len(sets), size)).T.tocsr()


class EdgeRelaxation:
    """The rows are each node's balance, on one-way maps only, and then the cuts. Times are in `unit` ticks."""

    def __init__(self, map: Map, needed: list[int], seed: int) -> None:
        self.size = len(map.nodes)
        self.draw = np.random.default_rng(seed % 2**63)
        self.needed = np.isin(np.arange(self.size), needed)
        kept = map.ends[0] < map.ends[1] if map.two_way else np.ones(len(map.edges), dtype=bool)
        ticks = map.travel_ticks(map.rate).astype(float)
        first = _first_edges(map, ticks)
        self.source = map.ends[0][kept]
        self.target = map.ends[1][kept]
        self.unit = float(ticks[first].mean())
        self.length = ticks[kept] / self.unit
        self.first_cut = 0 if map.two_way else self.size
        self.edges = np.zeros(0, dtype=np.int64)  # Those that have a column so far.
        self.cuts: list[Array] = []
        self._slack_runs = np.zeros(0, dtype=np.int64)  # For how many runs in a row each cut has been slack.
        self._highs = Highs(presolve="off", simplex_dual_edge_weight_strategy=1)
        self._highs.add_rows(0, 0, csr_array((self.first_cut, 0)))
        self._add_edges(np.flatnonzero(first[kept]))
        self._add_cuts([np.array([node]) for node in needed])

    def _crossings(self, sets: list[Array], edges: Array) -> csr_array:
        """A sparse table that is 1 at [edge, set] if just one end of the edge is in the set."""
        member = _membership(sets, self.size)
        return csr_array(abs(member[self.source[edges]] - member[self.target[edges]]))

    def _add_edges(self, edges: Array) -> None:
        nodes = csr_array(eye_array(self.size, self.first_cut))
        balance = nodes[self.source[edges]] - nodes[self.target[edges]]
        columns = hstack([balance, self._crossings(self.cuts, edges)], format="csr")
        count = len(edges)
        entries = columns.nnz, columns.indptr[:-1], columns.indices, columns.data
        self._highs.addCols(count, self.length[edges], np.zeros(count), np.full(count, INFINITY), *entries)
        self.edges = np.append(self.edges, edges)

    def _add_cuts(self, sets: list[Array]) -> None:
        self._highs.add_rows(2, INFINITY, self._crossings(sets, self.edges).T.tocsr())
        self.cuts += sets
        self._slack_runs = np.append(self._slack_runs, np.zeros(len(sets), dtype=np.int64))

    def _overloaded_edges(self) -> Array:
        """Edges outside the program in which the widths do not fit, the worst first."""
        binding = np.flatnonzero(self.widths > 0)
        sets = [self.cuts[index] for index in binding]
        widths = self.widths[binding]
        room = self.length + self.shifts[self.target] - self.shifts[self.source] + _RELAXATION.noise
        width_around = _membership(sets, self.size) @ widths
        may_overflow = width_around[self.source] + width_around[self.target] > room
        candidates = np.setdiff1d(np.flatnonzero(may_overflow), self.edges)
        blocks = np.array_split(candidates, 1 + len(candidates) // _RELAXATION.block)
        excess = np.concatenate([self._crossings(sets, block) @ widths - room[block] for block in blocks])
        count = min((excess > 0).sum(), self.size)
        return np.asarray(candidates[np.argsort(-excess)[:count]])

    def run(self) -> float:
        """The optimum with the cuts so far, in ticks. Afterwards `widths` and `shifts` fit every edge of the map."""
        while True:
            if not self._highs.solve():
                raise HighsFailed("HiGHS found no tour, though the map is connected")
            solution = self._highs.getSolution()
            duals = np.array(solution.row_dual)
            self.widths = duals[self.first_cut :]
            self.shifts = np.zeros(self.size)
            self.shifts[: self.first_cut] = duals[: self.first_cut]
            if len(self.edges) == len(self.length):
                break
            fresh = self._overloaded_edges()
            if not len(fresh):
                break
            self._add_edges(fresh)
        self.flow = np.array(solution.col_value)
        slack = np.array(solution.row_value[self.first_cut :]) > 2 + _RELAXATION.noise
        self._slack_runs = np.where(slack, self._slack_runs + 1, 0)
        return float(self._highs.getObjectiveValue()) * self.unit

    def moats(self) -> list[tuple[Nodes, float]]:
        """The cuts and their widths in ticks, as the last run left them."""
        pairs = zip(self.cuts, self.widths.tolist(), strict=True)
        return [(frozenset(cut.tolist()), width * self.unit) for cut, width in pairs if width > _RELAXATION.noise]

    def renew_cuts(self) -> bool:
        """After a run, swap slack cuts for some that the flow breaks. False if it found none."""
        ends = (self.source[self.edges], self.target[self.edges])
        order = self.draw.random(len(self.edges))
        found = sorted(thin_clusters(*ends, self.flow, self.needed, order), key=len)
        count = np.searchsorted(np.cumsum([*map(len, found)]), _RELAXATION.members_per_node * self.size)
        if not found:
            return False
        kept = (self._slack_runs < _RELAXATION.most_slack_runs) | np.array([len(cut) == 1 for cut in self.cuts])
        self._highs.deleteRows(int((~kept).sum()), (np.flatnonzero(~kept) + self.first_cut).astype(np.int32))
        self.cuts = [cut for cut, keep in zip(self.cuts, kept, strict=True) if keep]
        self._slack_runs = self._slack_runs[kept]
        self._add_cuts([np.array(nodes) for nodes in found[:count]])
        return True


def _first_edges(map: Map, ticks: Array) -> Array:
    """The shortest edges out of each node, and enough others that every node still reaches every other."""
    source, target = map.ends
    size = len(map.nodes)
    chosen = np.zeros(len(ticks), dtype=bool)
    order = np.lexsort((ticks, source))
    chosen[order[np.arange(len(order)) - map.first_edge[source] < _RELAXATION.first_edges]] = True
    # Squared lengths make paths of many short edges, where a complete map would offer one long one.
    graph = sparse_graph(ticks**2, (source, target), size)
    others = np.arange(1, size)
    before, after = (dijkstra(way, indices=[0], return_predecessors=True)[1][0, 1:] for way in (graph, graph.T))
    chosen[map.edge_numbers(before.astype(np.int64), others)] = True
    chosen[map.edge_numbers(others, after.astype(np.int64))] = True
    if map.two_way:
        chosen |= chosen[map.edge_numbers(target, source)]
    return chosen
