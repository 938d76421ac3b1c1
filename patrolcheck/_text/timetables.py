"""A schedule's rounds as tables: for a person, with the times of a clock, and for a spreadsheet."""

from impl.evaluation.rounds import Round
from impl.model.maps import Map
from impl.model.schedule import Schedule
from patrolcheck._text.clocks import clock
from patrolcheck._text.display import Summary, printable


def _time_text(schedule: Schedule, ticks: int) -> str:
    return clock(schedule.map, schedule.moment(ticks))


def _wait_text(schedule: Schedule, ticks: int) -> str | None:
    """A wait that is too short for the clock reads as "<0:00:01", so that it is not taken for none."""
    if not ticks:
        return None
    text = _time_text(schedule, ticks)
    rounds_to_zero = not text.strip("0:.")
    return f"<{text[:-1]}1" if rounds_to_zero else text


def _stop_rows(schedule: Schedule, round: Round) -> list[Summary]:
    """A row for each stop, and then one for the return to the first."""
    rows: list[Summary] = [
        {
            "stop": number,
            "node": schedule.map.nodes[stop.node],
            "arrive": _time_text(schedule, stop.arrive) if stop.arrive >= 0 else None,
            "wait": _wait_text(schedule, stop.depart - stop.arrive),
            "depart": _time_text(schedule, stop.depart),
        }
        for number, stop in enumerate(round.stops, 1)
    ]
    first = round.stops[0]
    one_round_later = {
        "arrive": _time_text(schedule, first.arrive + round.length),
        "depart": _time_text(schedule, first.depart + round.length),
    }
    return [*rows, rows[0] | one_round_later]


def _start_row(schedule: Schedule, round: Round, agent: int) -> Summary:
    stops = round.stops_of(agent)
    first = schedule.map.nodes[stops[0].node]
    last = schedule.map.nodes[stops[-1].node]
    return {
        "agent": schedule.agents[agent],
        "head_start": _time_text(schedule, round.head_starts[agent]),
        "at the start": f"on {first}" if stops[0].arrive <= 0 else f"between {last} and {first}",
        "first leaves": _time_text(schedule, stops[0].depart),
    }


def round_tables(schedule: Schedule, rounds: list[Round]) -> Summary:
    """By heading: the stops of each round, the head starts on each shared round, and the parked agents."""
    tables: Summary = {}
    parked = []
    for number, round in enumerate(rounds, 1):
        agents = sorted(round.head_starts, key=round.head_starts.__getitem__)
        if not round.length:
            node = schedule.map.nodes[round.stops[0].node]
            parked.append({"agents": [schedule.agents[agent] for agent in agents], "stay on": node})
            continue
        if len(agents) > 1:
            starts = [_start_row(schedule, round, agent) for agent in agents]
            tables[f"round {number} is shared; each agent makes every stop earlier, by its head start"] = starts
        length = _time_text(schedule, round.length)
        first_agent = printable(schedule.agents[agents[0]])
        tables[f"round {number}, every {length}, with the times of agent {first_agent}"] = _stop_rows(schedule, round)
    if parked:
        tables["parked"] = parked
    return tables


def spreadsheet_rows(map: Map, agents: list[Summary]) -> list[Summary]:
    """A row for each stop in `Timetable.agents`. Times are numbers, and also as on a clock if the unit is known."""
    unit = f" ({map.time_unit})" if map.time_unit else ""
    rows = []
    for agent in agents:
        for number, stop in enumerate(agent["stops"], 1):
            row = {"agent": agent["agent"], "round": agent["round"], "stop": number, "node": stop["node"]}
            times = {key: stop[key] for key in ("arrive", "wait", "depart")}
            times["repeats every"] = agent["round_time"]
            if map.time_unit:
                row |= {key: None if time is None or time < 0 else clock(map, time) for key, time in times.items()}
            rows.append(row | {key + unit: time for key, time in times.items()})
    return rows
