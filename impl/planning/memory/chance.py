"""Sees every draw that is not from `now.random`: from a global generator, a kept one, or one that was never seeded."""

import pickle
import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

_ADVICE = "draw from now.random"


def is_generator(value: object) -> bool:
    """Whether it is a random generator whose every draw changes what `pickle` shows of it."""
    cls = type(value)
    is_numpys = issubclass(cls, np.random.Generator | np.random.RandomState | np.random.BitGenerator)
    return cls is random.Random or (is_numpys and cls.__module__.startswith("numpy."))


class ChanceWatch:
    """A generator never comes back to a state that it has left, so it is enough to look now and then."""

    def __init__(self) -> None:
        self._watched: dict[int, tuple[object, bytes, str]] = {}
        self._used_entropy = False
        self.watch(random.random.__self__, "the shared generator of random")  # type: ignore[attr-defined]
        self.watch(np.random.random.__self__, "the shared generator of numpy.random")  # type: ignore[attr-defined]

    def watch(self, generator: object, description: str) -> None:
        if id(generator) not in self._watched:
            self._watched[id(generator)] = generator, pickle.dumps(generator), description

    def complaint(self) -> str | None:
        for generator, state, description in self._watched.values():
            if pickle.dumps(generator) != state:
                return f"it draws from {description}, whose outcomes cannot be followed: {_ADVICE}"
        if self._used_entropy:
            return f"it is not deterministic, since it uses a random generator that has no seed: {_ADVICE}"
        return None

    @contextmanager
    def seeing_unseeded_generators(self) -> Iterator[None]:
        """Such a generator may be gone before it can be watched. Both libraries get its seed through `random`."""
        names = vars(random)
        seed: Callable[..., None] = random.Random.seed
        urandom = names["_urandom"]

        def noting_seed(generator: random.Random, a: Any = None, version: int = 2) -> None:
            self._used_entropy |= a is None
            seed(generator, a, version)

        def noting_urandom(size: int) -> Any:
            self._used_entropy = True
            return urandom(size)

        random.Random.seed = noting_seed  # type: ignore[method-assign, assignment]
        names["_urandom"] = noting_urandom
        try:
            yield
        finally:
            random.Random.seed = seed  # type: ignore[method-assign]
            names["_urandom"] = urandom
