"""The list of engines, and how several take turns in one process."""

import time
from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from typing import NamedTuple

from impl.errors import InputError, quoted
from verify.findings import Board, Finding
from verify.limits import TooLarge

_TURN = 0.02  # The seconds that a turn counts for, when turns are not timed.


class Entry(NamedTuple):
    """Where an engine lives, so that a process imports only those it runs. `share` weighs its turns."""

    module: str
    function: str
    lane: int  # Which of two cores it runs on.
    share: int = 2
    delay: float = 0  # It waits until the others have had about so many seconds for each share.
    arguments: tuple[str, ...] = ()


ENGINES = {
    "parking": Entry("simple", "parking", 0),
    "tours": Entry("simple", "tours", 0),
    "counting": Entry("simple", "counting", 0),
    "one-agent": Entry("exact_tours", "one_agent", 0, 8),
    "moats": Entry("moats", "moats", 0),
    "cadical-horizon": Entry("boolean", "horizon", 0, 8, 0.1, ("cadical",)),
    "cadical-periodic": Entry("boolean", "periodic", 0, 3, 0.12, ("cadical",)),
    "cadical-bisection": Entry("boolean", "bisection", 0, 1, 0.3, ("cadical",)),
    "z3-horizon": Entry("boolean", "horizon", 0, 1, 0.8, ("z3",)),
    "z3-bisection": Entry("boolean", "bisection", 0, 1, 0.8, ("z3",)),
    "neglect": Entry("simple", "neglect", 0, 1, 0.1),
    "two-agents": Entry("exact_tours", "two_agents", 1, 2, 0.01),
    "annealing": Entry("annealing", "annealing", 1, 3),
    "search": Entry("search", "descent", 1, 8, 0.02),
    "search-bisection": Entry("search", "bisection", 1, 1, 0.1),
    "z3-periodic": Entry("boolean", "periodic", 1, 1, 0.8, ("z3",)),
    "ladder": Entry("ladder", "ladder", 1, 2, 0.1),
}
GRID_ENGINES = {name for name, entry in ENGINES.items() if entry.module in ("search", "boolean")} | {"neglect"}

GROUPS = {
    "z3": ("parking", "z3-horizon", "z3-periodic", "z3-bisection", "neglect", "ladder"),
    "cadical": ("parking", "tours", "cadical-horizon", "cadical-periodic", "cadical-bisection", "neglect", "ladder"),
    "search": ("parking", "search", "search-bisection", "neglect", "ladder"),
    "bounds": ("counting", "moats", "one-agent", "two-agents"),
    "heuristics": ("parking", "tours", "annealing"),
    "portfolio": tuple(name for name in ENGINES if name not in ("z3-periodic", "cadical-bisection")),
}


def engines_named(groups: str) -> tuple[str, ...]:
    """The engines of a comma-separated list of groups."""
    chosen: set[str] = set()
    for group in groups.split(","):
        if group.strip() not in GROUPS:
            raise InputError(f"unknown engine {quoted(group)}: use {', '.join(GROUPS)}, or several with commas")
        chosen.update(GROUPS[group.strip()])
    return tuple(name for name in ENGINES if name in chosen)


def _started(board: Board, name: str) -> Iterator[Finding]:
    entry = ENGINES[name]
    engine = getattr(import_module(f"verify.engines.{entry.module}"), entry.function)
    try:
        yield from engine(*entry.arguments, board.task, board)
    except TooLarge:
        return


def rotate(
    board: Board, names: Sequence[str], timed: bool = False, before_turn: Callable[[str], None] = lambda name: None
) -> Iterator[tuple[str, Finding]]:
    """Give the next turn to the engine that has had least. Counting turns, not seconds, makes a run repeatable."""
    engines = {name: _started(board, name) for name in names}
    had, loaded = {name: ENGINES[name].delay for name in names}, set()
    while engines:
        name = min(engines, key=had.__getitem__)
        before_turn(name)
        started = time.perf_counter()
        try:
            finding = next(engines[name])
        except StopIteration:
            del engines[name]
            continue
        # A first turn is mostly spent loading code, which says nothing about the engine.
        spent = (
            max(time.perf_counter() - started, 0.002)
            if timed and name in loaded
            else _TURN
            if finding is None
            else _TURN / 4
        )
        had[name] += spent / ENGINES[name].share
        loaded.add(name)
        yield name, finding
