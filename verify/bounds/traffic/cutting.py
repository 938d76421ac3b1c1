"""Rounds of cutting planes, with the cheap kinds first."""

from dataclasses import dataclass

import numpy as np

from verify.bounds.traffic.network import Flow, RegionRow
from verify.bounds.traffic.program import Program
from verify.bounds.traffic.separation import grouped, random_beats, tightest


@dataclass(frozen=True)
class Parameters:
    cells: int = 400_000  # Rows times edges in use, in one batch of minimum cuts. It takes some tenths of a second.
    least_excess: float = 5e-4  # A row that is broken by less, in agents, is not worth its place in the program.
    most_rows: int = 300  # Of beats and groups in one round, the most broken first.
    beats_per_node: int = 30
    groups_per_node: int = 3
    group_size: int = 8  # Larger groups added under 0.1% on every map tried, and each need doubles the work.
    group_rounds: int = 20
    deepest_discount: float = 0.9  # Groups are sought in regions that are cut as if time inside cost so much less.
    settled: float = 0.1  # With fewer new rows than this for each node, the single needs have done their part.


_SEARCH = Parameters()
_WHOLE_PRIZE = np.ones(1)


class Cutter:
    """Once the single needs have `settled`, each round also looks for groups and beats."""

    def __init__(self, program: Program, seed: int) -> None:
        self.program, self.draw, self.settled = program, np.random.default_rng(seed % 2**63), False
        program.add(self._singles(np.arange(len(program.needs.node))))

    def _singles(self, chosen: np.ndarray) -> list[RegionRow]:
        return [self.program.network.row(self.program.needs, need, _WHOLE_PRIZE) for need in chosen[:, None]]

    def _broken(self, flow: Flow, rows: list[RegionRow], most: int | None = None) -> list[RegionRow]:
        if not rows:
            return []
        rows = tightest(self.program.network, self.program.needs, flow, rows)
        excess = self.program.network.excess(rows, flow)
        return [rows[index] for index in np.argsort(-excess)[:most] if excess[index] > _SEARCH.least_excess]

    def _groups(self, flow: Flow, count: int) -> list[RegionRow]:
        program, draw = self.program, self.draw
        network, needs = program.network, program.needs
        seeds = self._singles(draw.integers(len(needs.node), size=count))
        regions = tightest(network, needs, flow, seeds, draw.uniform(0, _SEARCH.deepest_discount, count))
        binding = [row for row, weight in zip(program.rows, program.weights, strict=True) if weight > 0]
        regions += [binding[index] for index in draw.permutation(len(binding))[:count]]
        distinct = {(row.inside.tobytes(), needs.layer[row.needs[0]]): row for row in regions}
        found = (
            grouped(network, needs, flow, row, _SEARCH.group_size, _SEARCH.group_rounds, draw)
            for row in distinct.values()
        )
        return [row for row in found if row is not None]

    def cut(self, flow: Flow) -> int:
        """Add rows that the flow breaks, and return how many."""
        network, needs = self.program.network, self.program.needs
        batch = 1 + _SEARCH.cells // (len(flow.edges) + network.size)
        rows = self._broken(flow, self._singles(self.draw.permutation(len(needs.node))[:batch]))
        if self.settled:
            stronger = self._groups(flow, min(_SEARCH.groups_per_node * network.size, batch))
            if np.isinf(needs.price).all():
                stronger += random_beats(network, needs, min(_SEARCH.beats_per_node * network.size, batch), self.draw)
            rows += self._broken(flow, stronger, _SEARCH.most_rows)
        self.settled |= len(rows) < _SEARCH.settled * network.size
        self.program.add(rows)
        return len(rows)
