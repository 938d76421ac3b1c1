"""Objectives, and the General Patrol Problem (Problem 1)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from impl.errors import InputError, quoted
from impl.model.features import FEATURES, Features
from impl.model.maps import Map
from impl.numeric.costs import Irrational, norm
from impl.numeric.exact import Number, exact, number_text, positive

MAX_AGENTS = 10_000
MAX_POWER = 100

TIME_AVERAGES = ("time-average", "weighted-time-average")
_MEANS = ("average", *TIME_AVERAGES)
_NAMED = ("max", "weighted-max", *_MEANS)


@dataclass(frozen=True)
class Objective:
    """Every objective is ‖weights · idleness‖ₚ. `power` is P, or None for the largest entry.

    A patrol's cost is the peak of that value, except for the two time averages, which take its mean over time.
    """

    kind: str = "max"
    power: Fraction | None = None
    scale: Fraction = Fraction(1)

    @staticmethod
    def parse(text: "str | Objective", scale: Number = 1) -> "Objective":
        if isinstance(text, Objective):
            return text
        factor = positive(scale, "--scale")
        if str(text).startswith("norm:"):
            power = exact(text.removeprefix("norm:"), "the P of norm:P")
            if not 1 <= power <= MAX_POWER or power.denominator > MAX_POWER:
                raise InputError(f"norm:P needs 1 ≤ P ≤ {MAX_POWER}, with at most two decimals, not {quoted(text)}")
            return Objective("norm", power, factor)
        if text not in _NAMED:
            raise InputError(f"unknown objective {quoted(text)}: use {', '.join(_NAMED)} or norm:P")
        if factor != 1:
            raise InputError(f"--scale belongs to norm:P, not to {text}: leave it out")
        return Objective(text, Fraction(1) if text in _MEANS else None)

    def __str__(self) -> str:
        return f"norm:{number_text(self.power)}" if self.kind == "norm" and self.power else self.kind

    @property
    def over_time(self) -> bool:
        """Whether the cost is a mean over time. The paper's theorems are about peaks, and say nothing of it."""
        return self.kind in TIME_AVERAGES

    @property
    def uses_importance(self) -> bool:
        return self.kind in ("weighted-max", "weighted-time-average", "norm")

    def weights(self, map: Map) -> tuple[Fraction, ...]:
        factor = Fraction(1, len(map.nodes)) if self.kind in _MEANS else self.scale
        if self.uses_importance:
            return tuple(factor * importance for importance in map.importance)
        return (factor,) * len(map.nodes)

    def value(self, map: Map, idleness: Sequence[Fraction]) -> Fraction | Irrational:
        """The paper's f, for one idleness vector."""
        terms = [weight * idle for weight, idle in zip(self.weights(map), idleness, strict=True)]
        if self.power is None:
            return max(terms)
        return sum(terms, Fraction(0)) if self.power == 1 else norm(terms, self.power)

    def unit(self, map: Map) -> Fraction | Irrational:
        """c: the value when every idleness is 1."""
        return self.value(map, [Fraction(1)] * len(map.nodes))

    def watched(self, map: Map) -> list[int]:
        """The nodes whose idleness matters, through the cost or through a deadline."""
        return [node for node, weight in enumerate(self.weights(map)) if weight or map.deadlines[node] is not None]


MAX = Objective()


def features_of(map: Map, objective: Objective = MAX) -> Features:
    """With no objective, the features that the map has whatever is asked of it."""
    return frozenset(name for name, feature in FEATURES.items() if feature.is_present(map, objective))


def team_size(agents: int) -> int:
    if isinstance(agents, bool) or not isinstance(agents, int) or not 1 <= agents <= MAX_AGENTS:
        raise InputError(f"--agents must be a whole number from 1 to {MAX_AGENTS}, not {quoted(agents)}")
    return agents


@dataclass(frozen=True)
class Problem:
    """A map, a team and an objective: the paper's Problem 1.

    Args:
        map: The map, from `read_map`.
        agents: How many agents patrol it, from 1 to 10,000.
        objective: `max`, `weighted-max`, `average`, `time-average`, `weighted-time-average` or `norm:P`.

    Attributes:
        features: Which of `deadlines`, `importance`, `one-way`, `sum` and `time-average` the problem has.
        weights: Each node's factor in the objective, in the order of `map.nodes`.
        watched: The places in `map.nodes` of the nodes that have a weight or a deadline.

    Raises:
        InputError: If `map` is no `Map`, or the team or the objective is not one of these.

    Example:
        >>> import patrolcheck
        >>> problem = patrolcheck.Problem(patrolcheck.read_map("example:campus"), 3, "average")
        >>> "sum" in problem.features
        True
    """

    map: Map
    agents: int
    objective: Objective = MAX

    def __post_init__(self) -> None:
        team_size(self.agents)
        if not isinstance(self.map, Map):
            raise InputError(f"a Problem needs a Map, not {type(self.map).__name__}: pass it through read_map first")
        object.__setattr__(self, "objective", Objective.parse(self.objective))

    @cached_property
    def features(self) -> Features:
        return features_of(self.map, self.objective)

    @cached_property
    def weights(self) -> tuple[Fraction, ...]:
        return self.objective.weights(self.map)

    @cached_property
    def peak_weights(self) -> tuple[Fraction, ...]:
        """The cost is at least each of these times its node's longest gap. A mean over time sets no such limit."""
        return (Fraction(0),) * len(self.weights) if self.objective.over_time else self.weights

    @cached_property
    def all_alike(self) -> bool:
        """Whether all that matters is the longest gap of any watched node."""
        kinds = {(self.weights[node], self.map.deadlines[node]) for node in self.watched}
        return self.objective.power is None and len(kinds) <= 1

    @cached_property
    def watched(self) -> list[int]:
        return self.objective.watched(self.map)


def deadlines_only(map: Map, agents: int) -> Problem:
    """No node counts towards the cost, so any schedule that meets the deadlines is optimal."""
    return Problem(replace(map, importance=(Fraction(0),) * len(map.nodes)), agents, Objective("weighted-max"))
