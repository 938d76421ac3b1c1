"""The one list of the solver's arguments and engines, with the features that each supports.

Each is named by its module, so that a process imports only those that it uses, and `certify` imports no engine.
"""

from dataclasses import dataclass, replace

from impl.errors import InputError, quoted
from impl.model.features import (
    DEADLINES,
    IMPORTANCE,
    ONE_WAY,
    PAPER_FEATURES,
    TIME_AVERAGE,
    Features,
    features_in_words,
)
from impl.model.problem import Problem
from verify.bounds.proof import Proof
from verify.portfolio.shares import TeamSizes, Turns, WorkerGroup
from verify.relaxations import DEADLINES_ONLY, apply_relaxation

_WINDOWS = frozenset({DEADLINES, IMPORTANCE, ONE_WAY})
_PEAKS = PAPER_FEATURES
_PEAKS_AND_MEANS = PAPER_FEATURES | {TIME_AVERAGE}


@dataclass(frozen=True)
class Argument:
    """A kind of proof. Its `package` has `Evidence` in evidence.py, and `check` in check.py."""

    package: str
    supports: Features
    on_a_grid: bool | None = False  # None if its proofs may speak of a grid or of continuous time.


ARGUMENTS = {
    "counting": Argument("verify.bounds.counting", _PEAKS_AND_MEANS),
    "shortest-tour": Argument("verify.bounds.shortest_tour", _PEAKS),
    "moats": Argument("verify.bounds.moats", _PEAKS),
    "traffic": Argument("verify.bounds.traffic", _PEAKS_AND_MEANS),
    "two-agent-cyclic": Argument("verify.bounds.two_agent_cyclic", _PEAKS),
    "dead-zones": Argument("verify.continuous.zones", _WINDOWS, on_a_grid=None),
    "dead-sums": Argument("verify.continuous.sums", _PEAKS),
    "dead-states": Argument("verify.grid.search", _PEAKS, on_a_grid=True),
    "finite-horizon": Argument("verify.grid.boolean", _PEAKS, on_a_grid=True),
    "forced-neglect": Argument("verify.grid.neglect", _PEAKS_AND_MEANS, on_a_grid=True),
}


def why_inapplicable(proof: Proof, problem: Problem) -> str | None:
    """Why a proof of this kind can say nothing of the problem, whatever its evidence. None if it can."""
    argument = ARGUMENTS.get(proof.argument)
    if argument is None or argument.on_a_grid not in (None, proof.step is not None):
        return f"no checker knows the argument {proof.argument!r} in this setting"
    easier = apply_relaxation(proof.relaxation, problem)
    if easier is None:
        return f"no relaxation {proof.relaxation!r} is known to hold for this problem"
    if missing := easier.features - argument.supports:
        return f"the argument {proof.argument!r} does not support {features_in_words(missing)}"
    return None


@dataclass(frozen=True)
class EngineEntry:
    module: str
    function: str
    supports: Features
    turns: Turns
    relaxations: tuple[str, ...] = ()  # On a problem that it does not support, it uses the first that applies.
    backend: str | None = None  # The SAT solver, which is then the engine's first argument.


def _heuristic(module: str, supports: Features, turns: Turns) -> EngineEntry:
    return EngineEntry(f"verify.schedules.{module}", "find", supports, replace(turns, teams=TeamSizes.LARGEST))


def _prover(argument: str, turns: Turns, function: str = "find", relaxations: tuple[str, ...] = ()) -> EngineEntry:
    """The engine in an argument's own folder, which supports what the argument does."""
    entry = ARGUMENTS[argument]
    return EngineEntry(f"{entry.package}.find", function, entry.supports, turns, relaxations)


def _sat(backend: str, function: str, turns: Turns) -> EngineEntry:
    return replace(_prover("finite-horizon", turns, function, (DEADLINES_ONLY,)), backend=backend)


_COMPILED = WorkerGroup.COMPILED

_HEURISTICS = {
    "parking": _heuristic("parking", _PEAKS_AND_MEANS, Turns()),
    "tours": _heuristic("tours.first", _PEAKS_AND_MEANS, Turns()),
    "crews": _heuristic("crews", _PEAKS_AND_MEANS, Turns()),
    "annealing": _heuristic("partitions.find", _PEAKS_AND_MEANS, Turns(group=_COMPILED, share=3)),
    "k-opt": _heuristic(
        "tours.find", _PEAKS_AND_MEANS, Turns(group=_COMPILED, share=6, delay=0.01, for_hard_cases=True)
    ),
    "walks": _heuristic(
        "walks.find", _PEAKS_AND_MEANS, Turns(group=_COMPILED, share=6, delay=0.02, for_hard_cases=True)
    ),
}
_BOUNDS = {
    "counting": _prover("counting", Turns(teams=TeamSizes.SMALLEST)),
    "one-agent": _prover("shortest-tour", Turns(share=8, suits=160, teams=TeamSizes.SMALLEST)),
    "moats": _prover("moats", Turns(teams=TeamSizes.SMALLEST), relaxations=(DEADLINES_ONLY,)),
    "traffic": _prover("traffic", Turns(share=4, delay=0.15, for_hard_cases=True, teams=TeamSizes.ANY)),
    "two-agents": _prover("two-agent-cyclic", Turns(group=_COMPILED, delay=0.01, teams=TeamSizes.SMALLEST)),
}
_ZONES = Turns(group=_COMPILED, share=48, delay=0.03, suits=20, for_tiny_cases=False)
_SUMS = Turns(group=_COMPILED, share=48, delay=0.03, suits=12, for_tiny_cases=False)
_CONTINUOUS = {
    "zones": _prover("dead-zones", _ZONES, "descent", (DEADLINES_ONLY,)),
    "zones-ascent": _prover("dead-zones", replace(_ZONES, group=WorkerGroup.SOLVERS, delay=0.2), "ascent"),
    "sums": _prover("dead-sums", _SUMS, "descent"),
    "sums-ascent": _prover("dead-sums", replace(_SUMS, group=WorkerGroup.SOLVERS, delay=0.2), "ascent"),
}
_ON_A_GRID = {
    "cadical-horizon": _sat("cadical", "horizon", Turns(share=8, delay=0.1)),
    "cadical-periodic": _sat("cadical", "periodic", Turns(share=3, delay=0.12)),
    "cadical-bisection": replace(_sat("cadical", "bisection", Turns(share=1, delay=0.3)), relaxations=()),
    "z3-horizon": _sat("z3", "horizon", Turns(share=1, delay=0.8)),
    "z3-bisection": replace(_sat("z3", "bisection", Turns(share=1, delay=0.8)), relaxations=()),
    "z3-periodic": _sat("z3", "periodic", Turns(group=_COMPILED, share=1, delay=0.8)),
    "neglect": _prover("forced-neglect", Turns(share=1, delay=0.1)),
    "search": _prover("dead-states", Turns(group=_COMPILED, share=8, delay=0.02), "descent", (DEADLINES_ONLY,)),
    "search-bisection": _prover("dead-states", Turns(group=_COMPILED, share=1, delay=0.1), "bisection"),
}
_LADDER = EngineEntry("verify.grid.ladder", "ladder", _PEAKS_AND_MEANS, Turns(group=_COMPILED, delay=0.1, suits=24))

ENGINES = {**_HEURISTICS, **_BOUNDS, **_CONTINUOUS, **_ON_A_GRID, "ladder": _LADDER}

GRID_ENGINES = frozenset(_ON_A_GRID)
INSTANT_ENGINES = frozenset({"parking", "tours", "crews", "counting", "neglect"})  # Not worth a core.
SEEDED_ENGINES = ("walks", "annealing", "k-opt", "moats")  # Spare cores run more of these, with other seeds.
EXTRA_ENGINES = ("walks",)  # The other worker group runs these too, since its bounds are soon as good as they get.

GROUPS = {
    "z3": ("parking", "z3-horizon", "z3-periodic", "z3-bisection", "neglect", "ladder"),
    "cadical": ("parking", "tours", "cadical-horizon", "cadical-periodic", "cadical-bisection", "neglect", "ladder"),
    "search": ("parking", "search", "search-bisection", "neglect", "ladder"),
    "continuous": ("parking", "tours", *_CONTINUOUS),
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


def grids_bound_the_cost(problem: Problem) -> bool:
    """Whether the complete engines on a grid support the problem as it is, and not only its deadlines."""
    return problem.features <= ARGUMENTS["dead-states"].supports
