"""Reading and writing files safely: limits, encodings, and never destroying what we did not write."""
