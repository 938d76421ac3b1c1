"""How far a hunt has widened. Generators and claims about planners follow it wherever their user has set nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import NamedTuple


class Default(int):
    """A parameter's default, which can be told from the same number given by the user."""


class MapRanges(NamedTuple):
    nodes: int
    agents: int
    longest: int  # Travel time, in units.
    unit: Fraction = Fraction(1)


class Ranges(NamedTuple):
    """By default, what holds outside a hunt."""

    maps: MapRanges | None = None
    run_length: int = 1  # A planner's run lasts so many times its usual duration.
    run_seed: int = 0
    hurried: bool = False  # Whether the solver stops once a case is decided, and soon gives up on a wide one.


_current: ContextVar[Ranges] = ContextVar("ranges", default=Ranges())  # noqa: B039


def current_ranges() -> Ranges:
    return _current.get()


@contextmanager
def within(ranges: Ranges) -> Iterator[None]:
    token = _current.set(ranges)
    try:
        yield
    finally:
        _current.reset(token)
