"""The theorems about the shipped code, each with the real runs that it speaks of."""

from functools import cache

from impl.algorithms.algorithm1_discretize import advance
from properties import runs
from properties.model import Proof
from verify.proofs.moat_lemma import moat_lemma
from verify.proofs.theorem1_corollary1 import Costs
from verify.proofs.theorem2 import theorem2


@cache
def _theory() -> Costs:
    return Costs(advance)


def of_algorithm1(theorem: str) -> Proof:
    return Proof(lambda: getattr(_theory(), theorem), runs.discretizing)


THEOREM2 = Proof(cache(theorem2), runs.repeating)
MOAT_LEMMA = Proof(cache(moat_lemma), runs.widening)
