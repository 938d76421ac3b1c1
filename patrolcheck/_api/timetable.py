"""`timetable` as a public function: each agent's round, for a person to read."""

from dataclasses import dataclass, field
from functools import cached_property

from impl.errors import InputError
from impl.evaluation.rounds import Round, Stop, rounds_of
from impl.model.problem import Objective
from impl.model.schedule import Schedule
from impl.numeric.exact import Number
from patrolcheck._api.evaluate import Evaluation, evaluate
from patrolcheck._api.read_map import MapLike
from patrolcheck._api.read_patrol import PatrolLike, as_patrol
from patrolcheck._text.clocks import cost_in_words
from patrolcheck._text.display import Printable, Summary
from patrolcheck._text.timetables import round_tables, spreadsheet_rows


@dataclass(frozen=True)
class Timetable(Printable):
    """Each agent's round. Print it for tables that a person can follow.

    Attributes:
        schedule: The `Schedule` that it shows.
        evaluation: What `evaluate` says of that schedule, with all margins.
        agents: For each agent, a dictionary of `agent`, `round`, `round_time`, `head_start` and `stops`. Each stop has
            `node`, `arrive`, `wait` and `depart`, whose times are None for a parked agent.
        rows: The same with a row for each stop, as for a spreadsheet.
    """

    schedule: Schedule
    evaluation: Evaluation = field(repr=False)

    _most_rows = None

    @cached_property
    def _rounds(self) -> list[Round]:
        return rounds_of(self.schedule)

    def _stop_summary(self, stop: Stop, parked: bool) -> Summary:
        ticks = {"arrive": stop.arrive, "wait": stop.depart - stop.arrive, "depart": stop.depart}
        times = {key: None if parked else self.schedule.moment(tick) for key, tick in ticks.items()}
        return {"node": self.schedule.map.nodes[stop.node], **times}

    @cached_property
    def agents(self) -> list[Summary]:
        """Each agent's first round, on the schedule's clock. It repeats every `round_time`."""
        rounds = {agent: (number, round) for number, round in enumerate(self._rounds, 1) for agent in round.head_starts}
        return [
            {
                "agent": self.schedule.agents[agent],
                "round": number,
                "round_time": self.schedule.moment(round.length) if round.length else None,
                "head_start": self.schedule.moment(round.head_starts[agent]),
                "stops": [self._stop_summary(stop, parked=not round.length) for stop in round.stops_of(agent)],
            }
            for agent, (number, round) in sorted(rounds.items())
        ]

    @property
    def rows(self) -> list[Summary]:
        """A row for each stop of each agent, as for a spreadsheet."""
        return spreadsheet_rows(self.schedule.map, self.agents)

    def summary(self) -> Summary:
        return {
            "time_unit": self.schedule.map.time_unit,
            "period": self.schedule.period,
            "cost": self.evaluation.cost,
            "deadlines": self.schedule.map.deadline_count,
            "meets_deadlines": self.evaluation.meets_deadlines,
            "agents": self.agents,
            **self.evaluation._margins.summary(),
        }

    def _brief(self) -> Summary:
        map = self.schedule.map
        margins = self.evaluation._margins
        return {
            "agents": len(self.schedule.agents),
            "times": "h:mm:ss" if map.time_unit else "in the map's own unit",
            "cost": f"{cost_in_words(map, margins.objective, self.evaluation.cost)} ({margins.objective})",
            "deadlines": map.deadline_count,
            "meets_deadlines": self.evaluation.meets_deadlines,
            **round_tables(self.schedule, self._rounds),
            **margins.brief(),
        }


def timetable(
    map: MapLike, schedule: PatrolLike, *, objective: str | Objective = "max", scale: Number = 1
) -> Timetable:
    """Write out each agent's round, with its arrivals, waits and departures, and the schedule's margins.

    Args:
        map: A `Map`, a networkx graph, the path of a map file, or "example:NAME". See `read_map`.
        schedule: A `Schedule`, or the path of one.
        objective: What the cost measures, such as "max" or "average". `evaluate` lists them all.
        scale: The factor in front of "norm:P". With any other objective it must be 1.

    Returns:
        A `Timetable`. Print it, or take its `agents` (each agent's stops, in exact times) or its `rows` (one for each
        stop, as for a spreadsheet).

    Raises:
        InputError: If `schedule` is a log, or is not a legal patrol of the map, or an argument cannot be used.

    Example:
        >>> import patrolcheck as pc
        >>> from patrolcheck import planners
        >>> depot = pc.read_map("example:depot")
        >>> table = pc.timetable(depot, planners.cyclic(pc.Problem(depot, 2)))
        >>> [float(agent["head_start"]) for agent in table.agents]
        [0.0, 7.0]
    """
    patrol = as_patrol(map, schedule)
    if not isinstance(patrol, Schedule):
        raise InputError("a timetable is made from a schedule, not from a log: `recur` turns a log into one")
    return Timetable(patrol, evaluate(patrol.map, patrol, objective=objective, scale=scale, margins=True))
