"""The dead states, each dead because of earlier ones."""

from dataclasses import dataclass

from impl.numeric.arrays import Array


@dataclass(frozen=True, eq=False)
class Evidence:
    anchor: int  # The watched node on which one agent starts.
    states: Array  # Rows of (target, steps to go, kind) for each agent, then each node's steps since a presence.
