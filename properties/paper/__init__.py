"""The claims of arXiv 2509.11640, in files named after its lemmas and theorems."""
