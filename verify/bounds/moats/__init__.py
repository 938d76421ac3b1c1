"""`moats`: nested sets of nodes, each ringed by a moat that agents must spend time in."""
