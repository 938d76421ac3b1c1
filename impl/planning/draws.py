"""Stand-ins for `now.random`: one that takes each outcome as it is told, and one that notes when chance had a say."""

import random
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import Any

_MOST_OUTCOMES = 10_000  # Of one draw.
_FLOAT_OUTCOMES = 2**53  # How many values `random()` can give.


class Scripted(random.Random):
    """Each finite draw takes the next outcome of a script, or its first once that has run out."""

    def __init__(self, script: Iterable[int] = ()) -> None:
        super().__init__(0)
        self.follow(script)

    def follow(self, script: Iterable[int]) -> None:
        """Start on a new script, and forget the draws so far."""
        self._script = iter(script)
        self.endless = ""  # Why the outcomes of some draw cannot all be listed, if that is so.
        self.taken: list[tuple[int, int]] = []  # Each outcome, and how many there were.

    def next_script(self) -> list[int] | None:
        """The script after the one just followed, counting like an odometer. None once all have been followed."""
        for place, (outcome, count) in reversed(list(enumerate(self.taken))):
            if outcome + 1 < count:
                return [*(earlier for earlier, _ in self.taken[:place]), outcome + 1]
        return None

    def _randbelow(self, count: int) -> int:
        if count > _MOST_OUTCOMES or len(self.taken) > _MOST_OUTCOMES:
            self.endless = f"it draws from more than {_MOST_OUTCOMES:,} outcomes"
            return int(super().random() * min(count, _FLOAT_OUTCOMES))
        if count <= 1:
            return 0
        self.taken.append((next(self._script, 0) % count, count))
        return self.taken[-1][0]

    def getrandbits(self, bits: int, /) -> int:
        return self._randbelow(2**bits)

    def random(self) -> float:
        self.endless = "it makes a continuous draw, such as now.random.random()"
        return super().random()

    def choices(self, population: Sequence[Any], weights: Any = None, *, cum_weights: Any = None, k: int = 1) -> Any:  # type: ignore[override]
        random.Random(0).choices(population, weights, cum_weights=cum_weights, k=k)  # This checks the arguments.
        if cum_weights is None:
            cum_weights = accumulate([1] * len(population) if weights is None else weights)
        steps = zip(population, pairwise([0, *cum_weights]), strict=True)
        possible = [item for item, (low, high) in steps if high > low]
        return [self.choice(possible) for _ in range(k)]

    def seed(self, *arguments: Any, **options: Any) -> None:
        self.endless = "it seeds now.random itself"
        super().seed(*arguments, **options)

    def getstate(self) -> tuple[Any, ...]:
        self.endless = "it reads the state of now.random"
        return super().getstate()

    def __deepcopy__(self, memo: object) -> "_Copy":
        return _Copy(self)


class _Copy(random.Random):
    """A copy of `now.random` would draw what the original is about to. That is harmless only while it draws nothing."""

    def __init__(self, original: Scripted) -> None:
        super().__init__(0)
        self._original = original

    def __deepcopy__(self, memo: object) -> "_Copy":
        return self

    def getrandbits(self, bits: int, /) -> int:
        self._original.endless = "it draws from a copy of now.random"
        return super().getrandbits(bits)

    def random(self) -> float:
        return self.getrandbits(53) / _FLOAT_OUTCOMES


class ChanceTrackingRandom(random.Random):
    """Gives the same numbers as `random.Random`. Any draw that could have gone another way sets `used_chance`."""

    def __init__(self, seed: int = 0) -> None:
        super().__init__(seed)
        self.used_chance = False

    def getstate(self) -> tuple[Any, ...]:
        self.used_chance = True  # A copy may draw.
        return super().getstate()

    def _randbelow(self, count: int) -> int:
        before = self.used_chance
        outcome = self._randbelow_with_getrandbits(count)  # type: ignore[attr-defined]
        self.used_chance = before or count > 1
        return int(outcome)

    def getrandbits(self, bits: int, /) -> int:
        self.used_chance = True
        return super().getrandbits(bits)

    def random(self) -> float:
        self.used_chance = True
        return super().random()
