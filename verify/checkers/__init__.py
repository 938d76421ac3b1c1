"""Short checkers for the evidence behind lower bounds. They import no engine."""
