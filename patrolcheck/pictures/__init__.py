"""Figures, and the HTML report."""

import os
import sys
from contextlib import suppress

# Jupyter names its own backend for every process that it starts, and matplotlib cannot be imported where that one is
# not installed. We draw with no backend, but the user's own figures should still get it.
_backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
try:
    import matplotlib
finally:
    if _backend is not None:
        os.environ["MPLBACKEND"] = _backend
if _backend:
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _backend
