"""A branch-and-cut tree that shows that no closed walk is short."""

from dataclasses import dataclass
from typing import Literal, NamedTuple


class Leaf(NamedTuple):
    """A solution of the relaxation's dual, in `DUAL_SCALE` parts of a tick."""

    kind: Literal["leaf"]
    duals: tuple[tuple[int, int], ...]  # (cut, its dual)
    potentials: tuple[int, ...]  # One for each node, on one-way maps only.


class Branch(NamedTuple):
    """The walk takes this edge, or crosses this cut, either at most `at` times or more often."""

    kind: Literal["edge", "cut"]
    number: int
    at: int


@dataclass(frozen=True)
class Evidence:
    cuts: tuple[tuple[int, ...], ...]  # One side of each.
    tree: tuple[Leaf | Branch, ...]  # In preorder.
