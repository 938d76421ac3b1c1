"""The compiled parts of the search of zones."""
