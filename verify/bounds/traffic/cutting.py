"""Add cutting planes to the traffic program, the cheap kinds first."""

from dataclasses import dataclass

import numpy as np

from verify.bounds.traffic.evidence import MAX_QUORUM
from verify.bounds.traffic.network import Flow, RegionRow
from verify.bounds.traffic.program import TrafficLP
from verify.bounds.traffic.quorums.separation import quorum_rows
from verify.bounds.traffic.separation import group_row, random_beats, with_tightest_regions


@dataclass(frozen=True)
class CuttingParameters:
    cells: int = 400_000  # Rows times edges in use, in one batch of minimum cuts. It takes some tenths of a second.
    least_excess: float = 5e-4  # A row that is broken by less, in agents, is not worth its place in the program.
    most_rows: int = 300  # Of groups, beats and quorums in one iteration, the most broken first.
    beats_per_node: int = 30
    groups_per_node: int = 3
    group_size: int = 8  # Larger groups added under 0.1% on every map tried, and each need doubles the work.
    group_iterations: int = 20
    deepest_discount: float = 0.9  # Groups are sought in regions that are cut as if time inside cost so much less.
    settled: float = 0.1  # With fewer new rows than this for each node, single needs have little more to give.


_CUTTING = CuttingParameters()
_WHOLE_PRIZE = np.ones(1)


class Cutter:
    """Adds rows for single needs. Once those have `settled`, it also looks for groups of needs, beats and quorums."""

    def __init__(self, program: TrafficLP, seed: int, most_agents: int = MAX_QUORUM) -> None:
        """No quorum has more than `most_agents`."""
        self.largest_quorum = min(most_agents, MAX_QUORUM)
        self.program = program
        self.draw = np.random.default_rng(seed % 2**63)
        self.settled = False
        program.add(self._single_rows(np.arange(len(program.needs.node))))

    def _single_rows(self, chosen: np.ndarray) -> list[RegionRow]:
        return [self.program.network.region_row(self.program.needs, need, _WHOLE_PRIZE) for need in chosen[:, None]]

    def _broken_rows(self, flow: Flow, rows: list[RegionRow], most: int | None = None) -> list[RegionRow]:
        """Give each row its tightest region. Returns up to `most` of those that the flow then breaks, worst first."""
        if not rows:
            return []
        rows = with_tightest_regions(self.program.network, self.program.needs, flow, rows)
        excess = self.program.network.excess(rows, flow)
        return [rows[index] for index in np.argsort(-excess)[:most] if excess[index] > _CUTTING.least_excess]

    def _group_rows(self, flow: Flow, count: int) -> list[RegionRow]:
        """Rows for groups of needs, in the regions of `count` random needs and of as many binding rows."""
        program, draw = self.program, self.draw
        network, needs = program.network, program.needs
        seeds = self._single_rows(draw.integers(len(needs.node), size=count))
        regions = with_tightest_regions(network, needs, flow, seeds, draw.uniform(0, _CUTTING.deepest_discount, count))
        binding = [row for row, weight in zip(program.rows, program.weights, strict=True) if weight > 0]
        regions += [binding[index] for index in draw.permutation(len(binding))[:count]]
        distinct = {(row.inside.tobytes(), needs.layer[row.needs[0]]): row for row in regions}
        found = (
            group_row(network, needs, flow, row, _CUTTING.group_size, _CUTTING.group_iterations, draw)
            for row in distinct.values()
        )
        return [row for row in found if row is not None]

    def add_broken_rows(self, flow: Flow) -> int:
        """Add rows that the flow breaks, and return how many."""
        network, needs = self.program.network, self.program.needs
        batch = 1 + _CUTTING.cells // (len(flow.edges) + network.size)
        rows = self._broken_rows(flow, self._single_rows(self.draw.permutation(len(needs.node))[:batch]))
        if self.settled:
            stronger = self._group_rows(flow, min(_CUTTING.groups_per_node * network.size, batch))
            if np.isinf(needs.price).all():
                stronger += random_beats(network, needs, min(_CUTTING.beats_per_node * network.size, batch), self.draw)
                stronger += quorum_rows(network, needs, flow, self.largest_quorum, self.draw)
            rows += self._broken_rows(flow, stronger, _CUTTING.most_rows)
        self.settled |= len(rows) < _CUTTING.settled * network.size
        self.program.add(rows)
        return len(rows)
