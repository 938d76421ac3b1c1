"""`compare` as a public function: patrols beside our best schedule and our bound."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from impl.errors import InputError, RowError, require_kind
from impl.evaluation.supported import require_evaluable
from impl.model.problem import Objective, Problem
from impl.model.recorded import at_map_speed, quickest_pace
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.costs import Cost, scaled
from impl.numeric.exact import Number
from patrolcheck._api.evaluate import evaluate
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._api.read_patrol import PatrolLike, as_patrol
from patrolcheck._api.solve import Solution, settings, solve_problem
from patrolcheck._runtime.arguments import checks_arguments
from patrolcheck._text.display import Printable, Summary

_DEFAULT_EPSILON = "0.01"


@dataclass(frozen=True)
class Comparison(Printable):
    """Patrols beside our best schedule and our lower bound.

    Attributes:
        results: A dictionary for each patrol, with `name`, `kind`, `agents`, `cost`, `meets_deadlines`, `best_cost`,
            `lower_bound`, `ratio_to_best`, `ratio_to_bound`, and the time averages and intervals that `evaluate` gives.
        solutions: The `Solution` for each size of team among the patrols.
        notes: What might mislead in a patrol's figures.
    """

    results: list[Summary]
    solutions: dict[int, Solution]
    notes: tuple[str, ...] = ()

    def summary(self) -> Summary:
        deadlines = max((each.problem.map.deadline_count for each in self.solutions.values()), default=0)
        summary: Summary = {"results": self.results, "deadlines": deadlines}
        if self.notes:
            summary["notes"] = self.notes
        return summary

    def _brief(self) -> Summary:
        """The metrics get tables of their own, since one would be too wide."""
        averages = ("time_average", "weighted_time_average")
        shown_apart = (*averages, "intervals", "peak_in_start_up")
        return self.summary() | {
            "results": [{key: value for key, value in row.items() if key not in shown_apart} for row in self.results],
            "time_averages": [{key: row[key] for key in ("name", *averages)} for row in self.results],
            "intervals": [{"name": row["name"], **row["intervals"]} for row in self.results],
        }


def _ratio(cost: Cost | None, other: Cost | None) -> float | None:
    if cost is None or other is None or other in (0, math.inf):
        return None
    return float(cost) / float(other)


def check_speed(patrol: Strategy | Schedule, name: str, advice: str = "") -> None:
    """Refuse a log whose agents travel faster than the map allows, since no bound holds for those."""
    if not isinstance(patrol, Strategy):
        return
    try:
        at_map_speed(patrol)
    except RowError as error:
        raise InputError(f"{name}: {error}{advice}") from None
    except InputError as error:  # It names the file already.
        raise InputError(f"{error}{advice}") from None


@checks_arguments
def compare(
    map: MapLike,
    patrols: Mapping[str, PatrolLike],
    *,
    objective: str | Objective = "max",
    scale: Number = 1,
    step: Number | None = None,
    epsilon: Number | None = None,
    time_limit: Number = 60,
    jobs: int | None = None,
    since: Number | None = None,
    as_recorded: bool = False,
) -> Comparison:
    """Put each patrol beside our best schedule and our lower bound for a team of the same size.

    The bound is for patrols that meet the deadlines and go on for ever, so a short log, or a patrol that misses a
    deadline, may cost less.

    Args:
        map: A `Map`, a networkx graph, the path of a map file, or "example:NAME". See `read_map`.
        patrols: By name: each a `Strategy`, a `Schedule`, the path of one, or rows of (time, dwell, node, agent).
        objective: What the cost measures, such as "max" or "average". `evaluate` lists them all.
        scale: The factor in front of "norm:P". With any other objective it must be 1.
        step: Solve on the grid of this step, instead of to within `epsilon`.
        epsilon: Solve to within a factor 1 + `epsilon` of the optimum. Without `step` it defaults to 0.01.
        time_limit: Seconds of solving for each size of team.
        jobs: How many worker processes to use. By default, one for each core.
        since: Leave out the warm-up of each log before this time, as `evaluate` does.
        as_recorded: Whether to take a log's times as they are, even where a hop does not take the map's time.
            If some hop is quicker than that, the log's lower bound is lowered in proportion.

    Returns:
        A `Comparison`. Its `results` has a dictionary for each patrol, with its `cost`, our `best_cost`, the
        `lower_bound` in continuous time, `ratio_to_best` and `ratio_to_bound`. `solutions` has our `Solution` for each
        size of team.

    Raises:
        InputError: If a patrol is not legal on the map or is faster than it allows, if both `step` and `epsilon` are
            given, or if an argument cannot be used.
    """
    if not hasattr(patrols, "items"):
        require_kind("patrols", patrols, Mapping, 'a dictionary of patrols by name, such as {"mine": "schedule.json"}')
    map = read_map(map)
    objective = Objective.parse(objective, scale)
    require_evaluable(map, objective)
    if step is None and epsilon is None:
        epsilon = _DEFAULT_EPSILON
    given = {name: as_patrol(map, source, as_recorded) for name, source in patrols.items()}
    paces = {name: quickest_pace(patrol) if as_recorded else Fraction(1) for name, patrol in given.items()}
    if not as_recorded:
        for name, patrol in given.items():
            check_speed(patrol, name, advice=", or --as-recorded if its times are measured")
    results = {name: evaluate(map, patrol, objective=objective, since=since) for name, patrol in given.items()}
    solutions: dict[int, Solution] = {}
    rows = []
    for name, patrol in given.items():
        agents = len(patrol.agents)
        result = results[name]
        if agents not in solutions:
            solutions[agents] = solve_problem(
                Problem(map, agents, objective), step, epsilon, settings(time_limit, jobs)
            )
        best = solutions[agents]
        if best.interrupted:
            raise KeyboardInterrupt
        bound = scaled(best.continuous_lower_bound, paces[name]) if paces[name] else Fraction(0)
        rows.append(
            {
                "name": name,
                "kind": "log" if isinstance(patrol, Strategy) else "schedule",
                "agents": agents,
                "cost": result.cost,
                "meets_deadlines": result.meets_deadlines,
                "best_cost": best.cost,
                "lower_bound": bound,
                "ratio_to_best": _ratio(result.cost, best.cost),
                "ratio_to_bound": _ratio(result.cost, bound),
                **result._other_metrics(),
            }
        )
    notes = [f"{name}: {text}" for name, result in results.items() for text in result.notes]
    notes += [
        f"{name}: its quickest hop took {float(pace):.1%} of the map's time, so its bound is that share of the map's"
        for name, pace in paces.items()
        if pace < 1
    ]
    return Comparison(rows, solutions, tuple(notes))
