"""Theorems, each stated once and proved by the rules of `kernel`. docs/proofs.md says what is trusted."""
