"""Whatever proves: the exact solver, its certificates, and the Z3 proofs of the paper's claims."""
