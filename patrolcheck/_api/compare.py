"""`compare` as a public function: patrols beside our best schedule and our bound."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from impl.errors import InputError, RowError
from impl.model.problem import Objective, Problem
from impl.model.recorded import at_map_speed
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.costs import Cost
from impl.numeric.exact import Number
from patrolcheck._api.evaluate import evaluate
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._api.read_patrol import PatrolLike, as_patrol
from patrolcheck._api.solve import Solution, settings, solve_problem
from patrolcheck._text.display import Printable, Summary


@dataclass(frozen=True)
class Comparison(Printable):
    """A row for each patrol, and our own answer for each size of team among them."""

    results: list[Summary]
    solutions: dict[int, Solution]
    notes: tuple[str, ...] = ()

    def summary(self) -> Summary:
        deadlines = max((each.problem.map.deadline_count for each in self.solutions.values()), default=0)
        return {"results": self.results, "deadlines": deadlines} | ({"notes": self.notes} if self.notes else {})

    def _brief(self) -> Summary:
        """The metrics get tables of their own, since one would be too wide."""
        averages = ("time_average", "weighted_time_average")
        apart = (*averages, "intervals", "peak_in_start_up")
        return self.summary() | {
            "results": [{key: value for key, value in row.items() if key not in apart} for row in self.results],
            "time_averages": [{key: row[key] for key in ("name", *averages)} for row in self.results],
            "intervals": [{"name": row["name"], **row["intervals"]} for row in self.results],
        }


def ratio(cost: Cost | None, other: Cost | None) -> float | None:
    return None if cost is None or other is None or other in (0, math.inf) else float(cost) / float(other)


def check_speed(patrol: Strategy | Schedule, name: str) -> None:
    """A bound is for agents that travel at the map's speed. A simulator's log may hold quicker ones."""
    try:
        if isinstance(patrol, Strategy):
            at_map_speed(patrol)
    except RowError as error:
        raise InputError(f"{name}: {error}") from None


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
) -> Comparison:
    """Each patrol beside our best schedule and lower bound for the same team. `epsilon` defaults to 0.01.

    The bound is for patrols that go on for ever, so a short log may cost less. `since` is as for `evaluate`.
    """
    map, aim = read_map(map), Objective.parse(objective, scale)
    tolerance = "0.01" if step is None and epsilon is None else epsilon
    solutions: dict[int, Solution] = {}
    rows = []
    given = {name: as_patrol(map, source) for name, source in patrols.items()}
    for name, patrol in given.items():
        check_speed(patrol, name)
    results = {name: evaluate(map, patrol, objective=aim, since=since) for name, patrol in given.items()}
    for name, patrol in given.items():
        agents, result = len(patrol.agents), results[name]
        if agents not in solutions:
            solutions[agents] = solve_problem(Problem(map, agents, aim), step, tolerance, settings(time_limit, jobs))
        if (best := solutions[agents]).interrupted:
            raise KeyboardInterrupt
        rows.append(
            {
                "name": name,
                "kind": "log" if isinstance(patrol, Strategy) else "schedule",
                "agents": agents,
                "cost": result.cost,
                "meets_deadlines": result.meets_deadlines,
                "best_cost": best.cost,
                "lower_bound": best.continuous_lower_bound,
                "ratio_to_best": ratio(result.cost, best.cost),
                "ratio_to_bound": ratio(result.cost, best.continuous_lower_bound),
                **result._field_metrics(),
            }
        )
    notes = [f"{name}: {text}" for name, result in results.items() for text in result.notes]
    return Comparison(rows, solutions, tuple(notes))
