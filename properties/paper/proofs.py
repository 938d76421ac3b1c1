"""The theorems about the shipped code, each with the real runs that it speaks of."""

from functools import cache

from impl.algorithms.algorithm1_discretize import advance
from properties.claim import MachineProof
from properties.paper import runs
from verify.proofs.theorem1_corollary1 import CostTheorems
from verify.proofs.theorem2 import theorem2


@cache
def _theorems_of_algorithm1() -> CostTheorems:
    return CostTheorems(advance)


def proof_about_algorithm1(theorem: str) -> MachineProof:
    """The proof of the theorem that has this name in `CostTheorems`."""
    return MachineProof(lambda: getattr(_theorems_of_algorithm1(), theorem), runs.run_of_algorithm1)


THEOREM2_PROOF = MachineProof(cache(theorem2), runs.run_of_algorithm2)
