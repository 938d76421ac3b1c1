"""Z3 proofs of the claims, from the shipped step of Algorithm 1."""
