"""The engines of the solver. `verify.findings.Engine` is their one interface."""
