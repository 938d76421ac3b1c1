"""`two-agent-cyclic`: two agents on a symmetric map do best with one shared tour, or one tour each."""
