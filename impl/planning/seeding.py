"""A run's seed also fixes the generators that any code may draw from."""

import random
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Literal

import numpy as np


@contextmanager
def global_generators_seeded(seed: int, phase: Literal["loading", "making", "running"]) -> Iterator[None]:
    """Those of `random`, NumPy and, if it is loaded, torch. Afterwards they go on from where they were."""
    derived = random.Random(f"{phase} {seed}").getrandbits(32)  # So that they do not draw what `now.random` does.
    with ExitStack() as afterwards:
        afterwards.callback(random.setstate, random.getstate())
        afterwards.callback(np.random.set_state, np.random.get_state())
        random.seed(derived)
        np.random.seed(derived)
        torch = sys.modules.get("torch")
        if torch and hasattr(torch, "manual_seed"):
            afterwards.callback(torch.set_rng_state, torch.get_rng_state())
            torch.manual_seed(derived)
        yield
