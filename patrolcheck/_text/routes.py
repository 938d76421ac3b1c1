"""A schedule's routes in a few lines, as a solver's answer shows them."""

from impl.evaluation.rounds import lap_size, rounds_of
from impl.model.maps import Map
from impl.model.schedule import Schedule
from patrolcheck._text.clocks import clock
from patrolcheck._text.display import Summary

_LONGEST_WHOLE_LAP = 34  # Stops. A longer lap is cut short.
_STOPS_OF_A_CUT_LAP = 24


def _stops_in_words(map: Map, nodes: list[int]) -> str:
    lap = lap_size(nodes)
    shown = lap if lap <= _LONGEST_WHOLE_LAP else _STOPS_OF_A_CUT_LAP
    text = ", ".join(map.nodes[node] for node in nodes[:shown])
    if shown < lap:
        text += f", and {lap - shown:,} more stops"
    if lap < len(nodes):
        text += f" ({len(nodes) // lap} laps, with different waits)"
    return text


def with_routes(summary: Summary, schedule: Schedule | None) -> Summary:
    """The summary, with a row for each round of the schedule if there is one."""
    if schedule is None:
        return summary
    routes = [
        {
            "agents": [schedule.agents[agent] for agent in sorted(round.head_starts)],
            "round": clock(schedule.map, schedule.moment(round.length)) if round.length else "parked",
            "stops": _stops_in_words(schedule.map, [stop.node for stop in round.stops]),
        }
        for round in rounds_of(schedule)
    ]
    return summary | {"time_unit": schedule.map.time_unit, "routes": routes}
