"""The linear program over traffic, with its rows and, on dense maps, its edges brought in as they are needed."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array, hstack

from impl.numeric.arrays import Array
from verify.bounds.highs import INFINITY, Highs, HighsFailed
from verify.bounds.traffic.network import Flow, Needs, Network, RegionRow

_FIRST_EDGES = 6  # Out of each node and into it, the shortest ones. The rest come in when their price says so.
_CELLS = 1_000_000  # Of a rows × edges table at a time.
_NOISE = 1e-7
_OVERTIME = 1e4  # The price of an agent beyond the team. It keeps the program feasible while edges are missing.
_IDLE_RUNS = 4  # A row that has been slack in so many runs is dropped.


def _smallest_at_each(ends: Array, values: Array, count: int) -> Array:
    order = np.lexsort((values, ends))
    rank = np.arange(len(order)) - np.searchsorted(ends[order], ends[order])
    return order[rank < count]


class Program:
    """With `agents` it minimises the price of unmet needs. Without, it minimises the agents that meet them all.

    The columns are the needs, the agents standing on each node, overtime, and the rates on `edges`. The rows are the
    team's size, on one-way maps each node's balance, and then `rows`.
    """

    def __init__(self, network: Network, needs: Needs, agents: int | None) -> None:
        self.network, self.needs, self.agents = network, needs, agents
        self.rows: list[RegionRow] = []
        self.first_row = 1 + (0 if network.two_way else network.size)
        near = [_smallest_at_each(ends, network.length, _FIRST_EDGES) for ends in (network.source, network.target)]
        self.edges, self._idle = np.unique(np.concatenate(near)), np.zeros(0, dtype=np.int64)
        self._build()

    def _build(self) -> None:
        network, optional = self.network, np.isfinite(self.needs.price)
        self._highs = highs = Highs(presolve="off")
        first = len(optional) + network.size + 1
        times = np.concatenate([np.zeros(len(optional)), np.ones(network.size), [-1], network.length[self.edges]])
        low, high, costs = np.zeros(len(times)), np.full(len(times), INFINITY), times * (self.agents is None)
        low[: len(optional)], high[: len(optional)] = np.where(optional, -1, 1), 1
        costs[: len(optional)] = np.where(optional, -self.needs.price, 0)
        costs[first - 1] = _OVERTIME
        highs.addVars(len(times), low, high)
        highs.changeColsCost(len(times), np.arange(len(times), dtype=np.int32), costs)
        highs.add_rows(-INFINITY, self.agents or INFINITY, csr_array(times[None]))
        if not network.two_way:
            ends = np.concatenate([network.source[self.edges], network.target[self.edges]])
            columns, signs = np.tile(first + np.arange(len(self.edges)), 2), np.repeat([1.0, -1.0], len(self.edges))
            highs.add_rows(0, 0, csr_array((signs, (ends, columns)), shape=(network.size, len(times))))
        self._write(self.rows)

    def _blocks(self, count: int, width: int) -> Iterator[slice]:
        stride = 1 + _CELLS // (width + self.network.size)
        return (slice(start, start + stride) for start in range(0, count, stride))

    def _write(self, rows: list[RegionRow]) -> None:
        for block in (rows[part] for part in self._blocks(len(rows), len(self.edges))):
            starts = np.cumsum([0, *(len(row.needs) for row in block)])
            entries = -np.concatenate([row.shares for row in block]), np.concatenate([row.needs for row in block])
            asked = csr_array((*entries, starts), shape=(len(block), len(self.needs.node)))
            served = np.hstack(
                [
                    np.array([row.inside for row in block]),
                    np.zeros((len(block), 1)),
                    self.network.pay(block, self.edges),
                ]
            )
            self._highs.add_rows(0, INFINITY, hstack([asked, csr_array(served)], format="csr"))

    def add(self, rows: list[RegionRow]) -> None:
        """After a run, this also drops the rows that have long been slack."""
        stale = np.flatnonzero(self._idle >= _IDLE_RUNS)
        self._highs.deleteRows(len(stale), (stale + self.first_row).astype(np.int32))
        self.rows = [row for row, idle in zip(self.rows, self._idle, strict=True) if idle < _IDLE_RUNS] + rows
        self._idle = np.append(self._idle[self._idle < _IDLE_RUNS], np.zeros(len(rows), dtype=np.int64))
        self._write(rows)

    def ask(self, needs: Needs) -> None:
        """The same needs with other reaches. The regions and the basis carry over."""
        basis, self.needs = self._highs.getBasis(), needs
        self.rows = [self.network.renewed(needs, row) for row in self.rows]
        self._build()
        if basis.valid:
            self._highs.setBasis(basis)

    def _bring_in_edges(self) -> bool:
        network, everything = self.network, np.arange(len(self.network.length))
        if len(self.edges) == len(everything):
            return False
        binding = np.flatnonzero(self.weights > 0)
        rows, weights = [self.rows[index] for index in binding], self.weights[binding]
        earned = self.potentials[network.source] - self.potentials[network.target]
        for part in self._blocks(len(rows), len(everything)):
            earned += weights[part] @ network.pay(rows[part], everything)
        loss = self.wage - earned / network.length
        loss[self.edges] = 0
        wanted = np.flatnonzero(loss < -_NOISE * self.wage)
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
        costs = balance[0] * (self.agents is None)
        self._highs.addCols(len(fresh), costs, *limits, columns.nnz, columns.indptr[:-1], columns.indices, columns.data)
        self.edges = np.append(self.edges, fresh)
        return True

    def run(self) -> Flow:
        """Afterwards the duals hold on every edge of the map."""
        network, count = self.network, len(self.needs.node)
        while True:
            if not self._highs.solved():
                raise HighsFailed("HiGHS found no traffic, though standing on every node is some")
            solution = self._highs.getSolution()
            values, duals = np.array(solution.col_value), np.array(solution.row_dual)
            self.wage = (self.agents is None) - duals[0]  # The most that an agent earns in a unit of time.
            self.potentials = np.zeros(network.size) if network.two_way else duals[1 : self.first_row]
            self.weights = duals[self.first_row :]
            if not self._bring_in_edges():
                break
        slack = np.array(solution.row_value[self.first_row :]) > _NOISE
        self._idle = np.where(slack, self._idle + 1, 0)
        self.value = self._highs.getObjectiveValue() + self.needs.price[np.isfinite(self.needs.price)].sum()
        rates = values[count + network.size + 1 :]
        used = rates > _NOISE
        return Flow(self.edges[used], rates[used], np.maximum(values[count : count + network.size], 0), values[:count])
