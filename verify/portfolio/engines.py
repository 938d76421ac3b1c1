"""The list of engines, and the groups that --engine names."""

from dataclasses import dataclass, replace

from impl.errors import InputError, quoted
from verify.bounds import BOUNDS
from verify.portfolio.shares import TeamSizes, Turns, WorkerGroup


@dataclass(frozen=True)
class Entry:
    """Where an engine lives, so that a process imports only those it runs."""

    module: str
    function: str
    turns: Turns
    backend: str | None = None  # The SAT solver, which is then the engine's first argument.


def _boolean(backend: str, function: str, turns: Turns) -> dict[str, Entry]:
    return {f"{backend}-{function}": Entry("verify.grid.boolean.find", function, turns, backend)}


def _heuristic(module: str, turns: Turns | None = None) -> Entry:
    return Entry(f"verify.schedules.{module}", "find", replace(turns or Turns(), teams=TeamSizes.LARGEST))


_ON_A_GRID = {
    **_boolean("cadical", "horizon", Turns(share=8, delay=0.1)),
    **_boolean("cadical", "periodic", Turns(share=3, delay=0.12)),
    **_boolean("cadical", "bisection", Turns(share=1, delay=0.3)),
    **_boolean("z3", "horizon", Turns(share=1, delay=0.8)),
    **_boolean("z3", "bisection", Turns(share=1, delay=0.8)),
    **_boolean("z3", "periodic", Turns(lane=WorkerGroup.KERNELS, share=1, delay=0.8)),
    "neglect": Entry("verify.grid.neglect.find", "find", Turns(share=1, delay=0.1)),
    "search": Entry("verify.grid.search.find", "descent", Turns(lane=WorkerGroup.KERNELS, share=8, delay=0.02)),
    "search-bisection": Entry(
        "verify.grid.search.find", "bisection", Turns(lane=WorkerGroup.KERNELS, share=1, delay=0.1)
    ),
}
_HEURISTICS = {
    "parking": _heuristic("parking"),
    "tours": _heuristic("tours.first"),
    "crews": _heuristic("crews"),
    "annealing": _heuristic("partitions.find", Turns(lane=WorkerGroup.KERNELS, share=3)),
    "k-opt": _heuristic("tours.find", Turns(lane=WorkerGroup.KERNELS, share=6, delay=0.01, for_hard_cases=True)),
    "walks": _heuristic("walks.find", Turns(lane=WorkerGroup.KERNELS, share=6, delay=0.02, for_hard_cases=True)),
}
_BOUNDS = {bound.engine: Entry(f"{bound.package}.find", "find", bound.turns) for bound in BOUNDS}

ENGINES = {
    **_HEURISTICS,
    **_BOUNDS,
    **_ON_A_GRID,
    "ladder": Entry("verify.grid.ladder", "ladder", Turns(lane=WorkerGroup.KERNELS, delay=0.1, suits=12)),
}
GRID_ENGINES = frozenset(_ON_A_GRID)
INSTANT_ENGINES = frozenset({"parking", "tours", "crews", "counting", "neglect"})  # Not worth a core.
SEEDED_ENGINES = ("walks", "annealing", "k-opt", "moats")  # Spare cores run more of these, with other seeds.
GUEST_ENGINES = ("walks",)  # The other lane runs these too, since its bounds are soon as good as they get.

GROUPS = {
    "z3": ("parking", "z3-horizon", "z3-periodic", "z3-bisection", "neglect", "ladder"),
    "cadical": ("parking", "tours", "cadical-horizon", "cadical-periodic", "cadical-bisection", "neglect", "ladder"),
    "search": ("parking", "search", "search-bisection", "neglect", "ladder"),
    "bounds": tuple(_BOUNDS),
    "heuristics": tuple(_HEURISTICS),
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
