"""Our own claims: about the solver's lower bounds, about the evaluator, and one open question."""
