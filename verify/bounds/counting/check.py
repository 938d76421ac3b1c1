"""The counting bound: only so many nodes can have been visited lately."""

from fractions import Fraction
from itertools import accumulate

from impl.model.problem import Problem
from impl.numeric.costs import between
from verify.bounds.counting.evidence import Evidence
from verify.bounds.proof import Proof, require, with_short_denominator


def counting_bound(problem: Problem) -> Fraction:
    """If j nodes are idle for at most s, all but k of them were left by an edge that ended within the last s.

    That bounds the j-th smallest idleness at every late instant. The heaviest nodes are assumed the freshest.
    """
    exits: dict[int, Fraction] = {}
    for (source, _), time in problem.map.edges.items():
        exits[source] = min(time, exits.get(source, time))
    counted = sorted((node for node, weight in enumerate(problem.weights) if weight), key=lambda v: -problem.weights[v])
    idleness = [Fraction(0)] * len(problem.weights)
    for node, spent in zip(counted[problem.agents :], accumulate(sorted(exits[v] for v in counted)), strict=False):
        idleness[node] = spent / problem.agents
    return with_short_denominator(between(problem.objective.value(problem.map, idleness))[0])


def check(problem: Problem, proof: Proof, evidence: Evidence) -> None:
    require(counting_bound(problem) >= proof.bound, "counting gives less than the bound")
