"""Lower bounds in continuous time. docs/bounds.md has the arguments.

Each has a folder of its name, with the record `Evidence` in evidence.py, `check(problem, proof, evidence)` in
check.py, and the engine `find(task, board)` in find.py.
"""

from typing import NamedTuple

from verify.portfolio.shares import TeamSizes, Turns, WorkerGroup


class Bound(NamedTuple):
    argument: str
    engine: str  # Its name in `found_by`.
    turns: Turns

    @property
    def package(self) -> str:
        return f"{__name__}.{self.argument.replace('-', '_')}"


BOUNDS = (
    Bound("counting", "counting", Turns(teams=TeamSizes.SMALLEST)),
    Bound("shortest-tour", "one-agent", Turns(share=8, suits=100, teams=TeamSizes.SMALLEST)),
    Bound("moats", "moats", Turns(teams=TeamSizes.SMALLEST)),
    Bound("traffic", "traffic", Turns(share=4, delay=0.15, for_hard_cases=True, teams=TeamSizes.ANY)),
    Bound("two-agent-cyclic", "two-agents", Turns(lane=WorkerGroup.KERNELS, delay=0.01, teams=TeamSizes.SMALLEST)),
)
