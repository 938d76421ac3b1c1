"""`timetable` as a public function: each agent's round, for a person to read."""

from dataclasses import dataclass, field
from functools import cached_property

from impl.errors import InputError
from impl.evaluation.rounds import Round, Stop, lap_size, rounds_of
from impl.model.problem import Objective
from impl.model.schedule import Schedule
from impl.numeric.exact import Number
from patrolcheck._api.evaluate import Evaluation, evaluate
from patrolcheck._api.read_map import MapLike
from patrolcheck._api.read_patrol import PatrolLike, as_patrol
from patrolcheck._text.clocks import clock, cost_in_words
from patrolcheck._text.display import Printable, Summary, as_html, as_text, printable

_STOPS_IN_BRIEF = 24


def routes_in_brief(schedule: Schedule) -> list[Summary]:
    rows = []
    for round in rounds_of(schedule):
        nodes = [stop.node for stop in round.stops]
        size = lap_size(nodes)
        names = [
            schedule.map.nodes[node] for node in nodes[: size if size <= _STOPS_IN_BRIEF + 10 else _STOPS_IN_BRIEF]
        ]
        more = f", and {size - len(names):,} more stops" * (size > len(names))
        more += f" ({len(nodes) // size} laps, with different waits)" * (size < len(nodes))
        rows.append(
            {
                "agents": [schedule.agents[agent] for agent in sorted(round.head_starts)],
                "round": clock(schedule.map, schedule.moment(round.length)) if round.length else "parked",
                "stops": ", ".join(names) + more,
            }
        )
    return rows


@dataclass(frozen=True)
class Timetable(Printable):
    schedule: Schedule
    evaluation: Evaluation = field(repr=False)

    @cached_property
    def _rounds(self) -> list[Round]:
        return rounds_of(self.schedule)

    def _stop(self, stop: Stop, parked: bool) -> Summary:
        times = dict(
            zip(("arrive", "wait", "depart"), (stop.arrive, stop.depart - stop.arrive, stop.depart), strict=True)
        )
        exactly = {key: None if parked else self.schedule.moment(ticks) for key, ticks in times.items()}
        return {"node": self.schedule.map.nodes[stop.node], **exactly}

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
                "stops": [self._stop(stop, not round.length) for stop in round.stops_of(agent)],
            }
            for agent, (number, round) in sorted(rounds.items())
        ]

    @property
    def rows(self) -> list[Summary]:
        """A row for each stop of each agent, as for a spreadsheet."""
        map, rows = self.schedule.map, []
        unit = f" ({map.time_unit})" if map.time_unit else ""
        for agent in self.agents:
            for number, stop in enumerate(agent["stops"], 1):
                row = {"agent": agent["agent"], "round": agent["round"], "stop": number, "node": stop["node"]}
                times = {key: stop[key] for key in ("arrive", "wait", "depart")} | {
                    "repeats every": agent["round_time"]
                }
                if map.time_unit:
                    row |= {key: None if time is None or time < 0 else clock(map, time) for key, time in times.items()}
                rows.append(row | {key + unit: time for key, time in times.items()})
        return rows

    def summary(self) -> Summary:
        map, result = self.schedule.map, self.evaluation
        facts = {"time_unit": map.time_unit, "period": self.schedule.period, "cost": result.cost}
        deadlines = {"deadlines": map.deadline_count, "meets_deadlines": result.meets_deadlines}
        return facts | deadlines | {"agents": self.agents} | result._margins.summary()

    def _clock(self, ticks: int) -> str:
        return clock(self.schedule.map, self.schedule.moment(ticks))

    def _wait(self, ticks: int) -> str | None:
        text = self._clock(ticks)
        return None if not ticks else text if text.strip("0:.") else f"<{text[:-1]}1"

    def _stop_rows(self, round: Round) -> list[Summary]:
        nodes, first = self.schedule.map.nodes, round.stops[0]
        rows: list[Summary] = [
            {
                "stop": number,
                "node": nodes[stop.node],
                "arrive": self._clock(stop.arrive) if stop.arrive >= 0 else None,
                "wait": self._wait(stop.depart - stop.arrive),
                "depart": self._clock(stop.depart),
            }
            for number, stop in enumerate(round.stops, 1)
        ]
        arrive, depart = (self._clock(time + round.length) for time in (first.arrive, first.depart))
        return [*rows, rows[0] | {"arrive": arrive, "depart": depart}]

    def _start_row(self, round: Round, agent: int) -> Summary:
        stops, nodes = round.stops_of(agent), self.schedule.map.nodes
        first, last = nodes[stops[0].node], nodes[stops[-1].node]
        return {
            "agent": self.schedule.agents[agent],
            "head_start": self._clock(round.head_starts[agent]),
            "at the start": f"on {first}" if stops[0].arrive <= 0 else f"between {last} and {first}",
            "first leaves": self._clock(stops[0].depart),
        }

    def _tables(self) -> Summary:
        tables, names, parked = Summary(), self.schedule.agents, []
        for number, round in enumerate(self._rounds, 1):
            agents = sorted(round.head_starts, key=round.head_starts.__getitem__)
            if not round.length:
                node = self.schedule.map.nodes[round.stops[0].node]
                parked.append({"agents": [names[agent] for agent in agents], "stay on": node})
                continue
            lead, every = printable(names[agents[0]]), f"every {self._clock(round.length)}"
            if len(agents) > 1:
                starts = [self._start_row(round, agent) for agent in agents]
                tables[f"round {number} is shared; each agent makes every stop earlier, by its head start"] = starts
            tables[f"round {number}, {every}, with the times of agent {lead}"] = self._stop_rows(round)
        return tables | ({"parked": parked} if parked else {})

    def _brief(self) -> Summary:
        map, margins = self.schedule.map, self.evaluation._margins
        cost = f"{cost_in_words(map, margins.objective, self.evaluation.cost)} ({margins.objective})"
        facts = {"agents": len(self.schedule.agents), "times": "h:mm:ss" if map.time_unit else "in the map's own unit"}
        deadlines = {"deadlines": map.deadline_count, "meets_deadlines": self.evaluation.meets_deadlines}
        return facts | {"cost": cost} | deadlines | self._tables() | margins.brief()

    def __str__(self) -> str:
        return as_text(self._brief(), None)

    def _repr_html_(self) -> str:
        return as_html(self._brief(), None)


def timetable(
    map: MapLike, schedule: PatrolLike, *, objective: str | Objective = "max", scale: Number = 1
) -> Timetable:
    """Each agent's round with its arrivals, waits and departures, and the margins. `objective` is for the costs."""
    if not isinstance(patrol := as_patrol(map, schedule), Schedule):
        raise InputError("a timetable is made from a schedule, not from a log: `recur` turns a log into one")
    return Timetable(patrol, evaluate(patrol.map, patrol, objective=objective, scale=scale, margins=True))
