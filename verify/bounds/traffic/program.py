"""The linear program over traffic, with its rows and, on dense maps, its edges brought in as they are needed."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array, hstack

from impl.numeric.arrays import Array
from verify.bounds.highs import INFINITY, Highs, HighsFailed
from verify.bounds.traffic.network import Flow, Needs, RegionRow, TrafficNetwork

_FIRST_EDGES = 6  # Out of each node and into it, the shortest ones. Others are added once they would lower the optimum.
_CELLS = 1_000_000  # Of a rows × edges table at a time.
_NOISE = 1e-7  # The LP solver's rounding error.
_EXTRA_AGENT_PRICE = 1e4  # Of an agent beyond the team. It keeps the program feasible while edges are missing.
_MOST_SLACK_RUNS = 4  # A row that has been slack in so many runs is dropped.


def _smallest_at_each(ends: Array, values: Array, count: int) -> Array:
    """The indices of the `count` smallest values at each node. `ends` gives the node of each value."""
    order = np.lexsort((values, ends))
    rank = np.arange(len(order)) - np.searchsorted(ends[order], ends[order])
    return order[rank < count]


class TrafficLP:
    """With `agents` it minimises the price of unmet needs. Without, it minimises the agents that meet them all.

    The columns are the needs, the agents standing on each node, the agents beyond the team, and the rates on `edges`.
    The rows are the team's size, on one-way maps each node's balance, and then `rows`.
    """

    def __init__(self, network: TrafficNetwork, needs: Needs, agents: int | None) -> None:
        self.network = network
        self.needs = needs
        self.agents = agents
        self._agent_cost = 1 if agents is None else 0  # In the objective.
        self.rows: list[RegionRow] = []
        self.first_row = 1 if network.two_way else 1 + network.size
        near = [_smallest_at_each(ends, network.length, _FIRST_EDGES) for ends in (network.source, network.target)]
        self.edges = np.unique(np.concatenate(near))
        self._slack_runs = np.zeros(0, dtype=np.int64)
        self._build()

    def _build(self) -> None:
        network = self.network
        optional = np.isfinite(self.needs.price)
        self._highs = highs = Highs(presolve="off")
        first_edge_column = len(optional) + network.size + 1
        times = np.concatenate([np.zeros(len(optional)), np.ones(network.size), [-1], network.length[self.edges]])
        low = np.zeros(len(times))
        high = np.full(len(times), INFINITY)
        costs = times * self._agent_cost
        low[: len(optional)] = np.where(optional, -1, 1)
        high[: len(optional)] = 1
        costs[: len(optional)] = np.where(optional, -self.needs.price, 0)
        costs[first_edge_column - 1] = _EXTRA_AGENT_PRICE
        highs.addVars(len(times), low, high)
        highs.changeColsCost(len(times), np.arange(len(times), dtype=np.int32), costs)
        highs.add_rows(-INFINITY, self.agents or INFINITY, csr_array(times[None]))
        if not network.two_way:
            ends = np.concatenate([network.source[self.edges], network.target[self.edges]])
            columns = np.tile(first_edge_column + np.arange(len(self.edges)), 2)
            signs = np.repeat([1.0, -1.0], len(self.edges))
            highs.add_rows(0, 0, csr_array((signs, (ends, columns)), shape=(network.size, len(times))))
        self._write_rows(self.rows)

    def _blocks(self, count: int, width: int) -> Iterator[slice]:
        """Slices of `count` rows, each few enough for a dense table of that `width`."""
        stride = 1 + _CELLS // (width + self.network.size)
        return (slice(start, start + stride) for start in range(0, count, stride))

    def _write_rows(self, rows: list[RegionRow]) -> None:
        for block in (rows[part] for part in self._blocks(len(rows), len(self.edges))):
            starts = np.cumsum([0, *(len(row.needs) for row in block)])
            entries = -np.concatenate([row.shares for row in block]), np.concatenate([row.needs for row in block])
            asked = csr_array((*entries, starts), shape=(len(block), len(self.needs.node)))
            standing = np.array([row.inside for row in block])
            extra_agents = np.zeros((len(block), 1))
            served = np.hstack([standing, extra_agents, self.network.pay(block, self.edges)])
            self._highs.add_rows(0, INFINITY, hstack([asked, csr_array(served)], format="csr"))

    def add(self, rows: list[RegionRow]) -> None:
        """Add the rows, and drop those that have been slack for several runs."""
        kept = self._slack_runs < _MOST_SLACK_RUNS
        dropped = np.flatnonzero(~kept)
        self._highs.deleteRows(len(dropped), (dropped + self.first_row).astype(np.int32))
        self.rows = [row for row, keep in zip(self.rows, kept, strict=True) if keep] + rows
        self._slack_runs = np.append(self._slack_runs[kept], np.zeros(len(rows), dtype=np.int64))
        self._write_rows(rows)

    def change_reaches(self, needs: Needs) -> None:
        """Go on with the same needs and other reaches. The regions and the basis carry over."""
        basis = self._highs.getBasis()
        self.needs = needs
        self.rows = [self.network.row_for_reaches(needs, row) for row in self.rows]
        self._build()
        if basis.valid:
            self._highs.setBasis(basis)

    def _add_missing_edges(self) -> bool:
        """Add columns for edges on which an agent would earn more than the duals allow. Returns whether any did."""
        network = self.network
        everything = np.arange(len(self.network.length))
        if len(self.edges) == len(everything):
            return False
        binding = np.flatnonzero(self.weights > 0)
        rows = [self.rows[index] for index in binding]
        weights = self.weights[binding]
        earned = self.potentials[network.source] - self.potentials[network.target]
        for part in self._blocks(len(rows), len(everything)):
            earned += weights[part] @ network.pay(rows[part], everything)
        loss = self.best_rate - earned / network.length
        loss[self.edges] = 0
        wanted = np.flatnonzero(loss < -_NOISE * self.best_rate)
        if not len(wanted):
            return False
        fresh = wanted[_smallest_at_each(network.source[wanted], loss[wanted], _FIRST_EDGES)]
        balance = np.zeros((self.first_row, len(fresh)))
        balance[0] = network.length[fresh]
        if not network.two_way:
            balance[1 + network.source[fresh], np.arange(len(fresh))] = 1
            balance[1 + network.target[fresh], np.arange(len(fresh))] = -1
        blocks = (network.pay(self.rows[part], fresh) for part in self._blocks(len(self.rows), len(fresh)))
        columns = csr_array(np.vstack([balance, *blocks]).T)
        limits = np.zeros(len(fresh)), np.full(len(fresh), INFINITY)
        costs = balance[0] * self._agent_cost
        self._highs.addCols(len(fresh), costs, *limits, columns.nnz, columns.indptr[:-1], columns.indices, columns.data)
        self.edges = np.append(self.edges, fresh)
        return True

    def run(self) -> Flow:
        """Solve the program. Afterwards `value` is its optimum, and its duals hold on every edge of the map."""
        network = self.network
        count = len(self.needs.node)
        while True:
            if not self._highs.solve():
                raise HighsFailed("HiGHS found no traffic, though standing on every node is some")
            solution = self._highs.getSolution()
            values, duals = np.array(solution.col_value), np.array(solution.row_dual)
            self.best_rate = self._agent_cost - duals[0]  # The most that an agent earns in a unit of time.
            self.potentials = np.zeros(network.size) if network.two_way else duals[1 : self.first_row]
            self.weights = duals[self.first_row :]
            if not self._add_missing_edges():
                break
        slack = np.array(solution.row_value[self.first_row :]) > _NOISE
        self._slack_runs = np.where(slack, self._slack_runs + 1, 0)
        self.value = self._highs.getObjectiveValue() + self.needs.price[np.isfinite(self.needs.price)].sum()
        rates = values[count + network.size + 1 :]
        used = rates > _NOISE
        return Flow(self.edges[used], rates[used], np.maximum(values[count : count + network.size], 0), values[:count])
