"""Inequalities that every patrol's traffic obeys, each with the weight that it gets in the sum."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

MAX_GROUP = 12  # The checker tries every subset of a region's needs, and every order of a quorum's nodes.
MAX_QUORUM = 4  # It also tries every way to share those nodes among one agent fewer than this.


class Need(NamedTuple):
    """The share of all instants that lie within `reach` of a visit to `node`. It is worth `prize`."""

    node: int
    reach: int
    prize: int


class Region(NamedTuple):
    """The needs are served only by agents who are in these nodes, have lately left them, or will soon enter them."""

    nodes: tuple[int, ...]
    needs: tuple[Need, ...]


class Shadow(NamedTuple):
    """The stretch of time from `before` each visit to `node` until `after` it. One of the two may be negative."""

    node: int
    before: int
    after: int


class Beat(NamedTuple):
    """Two nodes whose windows are out of step. Their shadows cover all but a little of each gap of `seldom`."""

    nodes: tuple[int, ...]
    often: Shadow
    seldom: Shadow
    prize: int


class Quorum(NamedTuple):
    """At every instant, at least `agents` agents cast one of the shadows. Fewer would miss a window."""

    nodes: tuple[int, ...]
    shadows: tuple[Shadow, ...]
    agents: int
    prize: int  # For each of those agents.


@dataclass(frozen=True)
class Evidence:
    unit: Fraction  # Of time: every reach and shadow is a whole number of these.
    worth: Fraction  # What a prize of 1 stands for, in the cost raised to the objective's power.
    regions: tuple[Region, ...]
    beats: tuple[Beat, ...]
    potentials: tuple[int, ...]  # One for each node, in prizes times units. They cancel along every closed walk.
    quorums: tuple[Quorum, ...] = ()
