"""Run the shipped comparison of states on values that can only be sorted and compared, to see what it insists on."""

from collections.abc import Callable
from itertools import product
from types import FunctionType
from typing import Any

_MOST_COMPARISONS = 4
_UNORDERED = "positions"  # The one part in which order does not matter, since agents are alike.


class _Part:
    """One part of one of the two states. Any use but `==` and `sorted` raises a TypeError."""

    def __init__(self, name: str, side: int, answer: Callable[[str], bool], is_sorted: bool = False) -> None:
        self._key = name, is_sorted
        self._side = side
        self._answer = answer

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Part) or other._key != self._key or other._side == self._side:
            raise TypeError("a part is compared with something other than its counterpart")
        return self._answer(self._key[0])

    def __bool__(self) -> bool:
        raise TypeError("a part is no truth value")

    __hash__ = None  # type: ignore[assignment]


def _sorted(part: _Part) -> _Part:
    if part._key[0] != _UNORDERED:
        raise TypeError("sorting loses which node is which")
    return _Part(_UNORDERED, part._side, part._answer, is_sorted=True)


def _found_equal(matches: Callable[..., bool], state: Any, answers: tuple[bool, ...]) -> set[str]:
    """If the comparisons come out so and the states match, the parts that were equal. Otherwise all of them."""
    coming, equal = list(answers), set()

    def answer(name: str) -> bool:
        if is_equal := coming.pop():
            equal.add(name)
        return is_equal

    one, other = (state(*(_Part(name, side, answer) for name in state._fields)) for side in range(2))
    return equal if matches(one, other) else set(state._fields)


def parts_compared(matches: Callable[..., bool], state: Any) -> set[str]:
    """The fields of the named tuple `state` that are equal whenever two states match, whatever their size.

    A comparison that does anything else with a state is taken to insist on nothing.
    """
    symbolic = FunctionType(matches.__code__, {**matches.__globals__, "sorted": _sorted}, closure=matches.__closure__)
    try:
        outcomes = [_found_equal(symbolic, state, each) for each in product((True, False), repeat=_MOST_COMPARISONS)]
    except (TypeError, AttributeError, IndexError):
        return set()
    return set.intersection(*outcomes)
