"""Replay a branch-and-cut tree in whole numbers."""

from collections.abc import Iterator
from fractions import Fraction

from impl.model.problem import Problem
from verify.bounds.distances import distances, heaviest_nodes
from verify.bounds.proof import Proof, require
from verify.bounds.shortest_tour.evidence import Evidence, Leaf
from verify.bounds.shortest_tour.walks import CountRange, Walks, branches


def leaf_bounds(walks: Walks, evidence: Evidence) -> Iterator[int]:
    """Each leaf's bound, in ticks.

    Every walk that crosses all the cuts falls under some leaf, and is at least as long as that leaf's bound.
    """
    pending: list[dict[tuple[str, int], CountRange]] = [{}]
    for entry in evidence.tree:
        require(pending, "the tree has too many entries")
        if isinstance(entry, Leaf):
            yield walks.dual_bound(evidence.cuts, pending.pop(), entry.duals, entry.potentials)
        else:
            require(entry.number >= 0, "a branch names no edge or cut")
            pending += branches(pending.pop(), *entry)[::-1]
    require(not pending, "the tree leaves cases out")


def check(problem: Problem, proof: Proof, evidence: Evidence) -> None:
    weight, nodes = heaviest_nodes(problem)
    require(problem.agents == 1 and len(nodes) > 1, "the shortest tour bounds only a single agent")
    for length in leaf_bounds(Walks(distances(problem, nodes)), evidence):
        require(weight * Fraction(length, problem.map.rate) >= proof.bound, "a leaf falls short of the bound")
