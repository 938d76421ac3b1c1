"""`conflicting_deadlines`: which deadlines a team cannot meet together."""

from impl.model.problem import Problem
from impl.numeric.exact import Number
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._api.solve import parsed_step, settings
from patrolcheck._text.display import Printable, Summary, as_subclass
from verify import fleets


class Conflict(Printable, fleets.Conflict):
    def summary(self) -> Summary:
        return {"conflict": self.deadlines, "conflict_minimal": self.minimal}


def conflicting_deadlines(
    map: MapLike, agents: int, *, step: Number | None = None, time_limit: Number = 60, jobs: int | None = None
) -> Conflict | None:
    """A minimal set of deadlines that `agents` cannot meet together, or None if they can meet them all."""
    found = fleets.conflict(Problem(read_map(map), agents), parsed_step(step), settings(time_limit, jobs))
    return None if found is None else as_subclass(found, Conflict)
