"""Schedules in JSON."""

from collections.abc import Callable
from fractions import Fraction

from impl.errors import InputError, RowError
from impl.model.maps import Map, Names
from impl.model.schedule import Schedule
from impl.numeric.exact import as_written, exact, number_text
from patrolcheck.formats.safe_io.json_text import check_version, dumped, member, read_json
from patrolcheck.formats.safe_io.reading import InputFile, PathLike, open_input, warn
from patrolcheck.formats.tables.unused import Unused

FORMAT = 1
_COLUMNS = ("time", "dwell", "node", "agent")


def read_schedule(
    file: InputFile, map: Map, encoding: str | None = None, read_number: Callable[[object, str], Fraction] = exact
) -> Schedule:
    document = read_json(file, encoding)
    if "nodes" in document and "period" not in document:
        raise InputError("this is a map, not a schedule: the map comes first, then the patrol")
    check_version(document, FORMAT)
    handover, parked = (member({key: {}, **document}, key, dict) for key in ("handover", "parked"))
    agents = list(handover | parked)
    finder = Names(agents)

    def agent(name: object) -> str:
        str(name).encode()  # Half of a surrogate pair could never be written out again.
        return str(name) if (found := finder.find(name)) is None else agents[found]

    rows, unused = [], Unused("key")
    for key in document.keys() - {"format", "period", "handover", "parked", "departures"}:
        unused.see(key, [document[key]])
    for number, row in enumerate(member(document, "departures", list), 1):
        time, dwell, node, mover = (member(row, key, where=f"departure {number}") for key in _COLUMNS)
        try:
            rows.append((read_number(time, "time"), read_number(dwell, "dwell"), node, agent(mover)))
        except InputError as error:
            raise InputError(f"departure {number}: {error}") from None
        for key in row.keys() - _COLUMNS:
            unused.see(key, [row[key]])
    for message in unused.messages():
        warn(file.path, message)
    period = read_number(member(document, "period"), "the period")
    try:
        return Schedule.from_rows(map, period, rows, {agent(a): agent(b) for a, b in handover.items()}, parked)
    except RowError as error:
        raise InputError(f"departure {error.row + 1}: {error.cause}") from None


def load_schedule(path: PathLike, map: Map) -> Schedule:
    """The schedule of a certificate or a counterexample, whose times are never rounded."""
    with open_input(path) as file:
        return read_schedule(file, map, read_number=as_written)


def schedule_bytes(schedule: Schedule) -> bytes:
    agents, nodes = schedule.agents, schedule.map.nodes
    return dumped(
        {
            "format": FORMAT,
            "period": number_text(schedule.period),
            "handover": {name: agents[walk] for name, walk in zip(agents, schedule.handover, strict=True)},
            "parked": {agents[agent]: nodes[node] for agent, node in schedule.parked.items()},
            "departures": [
                {"time": number_text(time), "dwell": number_text(dwell), "node": node, "agent": agent}
                for time, dwell, node, agent in schedule
            ],
        }
    )
