"""The theorems about the shipped code, each with the real runs that it speaks of."""

from functools import cache

from impl.algorithms.algorithm1_discretize import advance
from properties.claim import MachineProof
from properties.paper import runs as runs_module
from verify.proofs.theorem1_corollary1 import Costs
from verify.proofs.theorem2 import theorem2


@cache
def _theory() -> Costs:
    return Costs(advance)


def of_algorithm1(theorem: str) -> MachineProof:
    return MachineProof(lambda: getattr(_theory(), theorem), runs_module.discretizing)


THEOREM2 = MachineProof(cache(theorem2), runs_module.repeating)
