"""The theorems about the shipped code, each with the real runs that it speaks of."""

from collections.abc import Callable
from functools import cache

from impl.algorithms.algorithm1_discretize import advance
from properties.claim import Case, MachineProof
from properties.paper import endless_runs, runs
from properties.search.generators import cases, with_periods
from verify.proofs.reading import Run
from verify.proofs.theorem1_corollary1 import CostTheorems
from verify.proofs.theorem2 import theorem2
from verify.proofs.theorem3 import MainTheorems


@cache
def _theorems_of_algorithm1() -> CostTheorems:
    return CostTheorems(advance)


def proof_about_algorithm1(theorem: str) -> MachineProof:
    """The proof of the theorem that has this name in `CostTheorems`."""
    return MachineProof(lambda: getattr(_theorems_of_algorithm1(), theorem), runs.run_of_algorithm1)


THEOREM2_PROOF = MachineProof(cache(theorem2), runs.run_of_algorithm2)

_LONG_CASES = with_periods(cases(max_walks=2, objectives=["max", "weighted-max", "average"], deadlines=True), 12)


@cache
def _main_theorems() -> MainTheorems:
    return MainTheorems(_theorems_of_algorithm1())


def _main_proof(theorem: str, run: Callable[[Case], Run | None]) -> MachineProof:
    return MachineProof(lambda: getattr(_main_theorems(), theorem), run, _LONG_CASES, examples=12)


LEMMA4_PROOF = _main_proof("lemma4_corrected", endless_runs.run_of_algorithm1)
EXISTENCE_PROOF = _main_proof("theorem2_existence", endless_runs.run_of_stretching)
THEOREM3_PROOF = _main_proof("theorem3", endless_runs.run_of_stretching)
THEOREM3_CORRECTED_PROOF = _main_proof("theorem3_corrected", endless_runs.run_of_algorithm1)
ROUNDING_PROOF = _main_proof("bound_rounding", endless_runs.run_of_rounding)
