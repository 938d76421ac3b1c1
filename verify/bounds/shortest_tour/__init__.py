"""`shortest-tour`: a single agent leaves some node for a whole closed walk through all the others."""
