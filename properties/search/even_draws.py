"""A backend for Hypothesis that draws each case afresh, and each small number evenly.

Its own backend spends most of a batch on near copies of earlier cases, so a short batch sees few kinds of map. A find
is still shrunk in the usual way.
"""

from typing import Any

from hypothesis.internal.conjecture.providers import AVAILABLE_PROVIDERS, HypothesisProvider

EVEN_DRAWS = "patrolcheck-even"

_WIDEST = 10_000  # In a wider range, Hypothesis's liking for small and extreme numbers is the better guess.


class EvenDraws(HypothesisProvider):
    def draw_integer(self, min_value: int | None = None, max_value: int | None = None, **others: Any) -> int:
        if min_value is None or max_value is None or max_value - min_value > _WIDEST or others.get("weights"):
            return super().draw_integer(min_value, max_value, **others)
        assert self._random
        return self._random.randint(min_value, max_value)


AVAILABLE_PROVIDERS[EVEN_DRAWS] = f"{__name__}.{EvenDraws.__name__}"
