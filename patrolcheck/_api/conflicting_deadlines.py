"""`conflicting_deadlines`: which deadlines a team cannot meet together."""

from impl.model.problem import Problem
from impl.numeric.exact import Number
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._api.solve import parsed_step, settings
from patrolcheck._runtime.arguments import checks_arguments
from patrolcheck._text.display import Printable, Summary, as_subclass
from verify import fleets


class Conflict(Printable, fleets.Conflict):
    """Deadlines that a team cannot meet together.

    Attributes:
        deadlines: Each one, by the name of its node.
        minimal: Whether it is proved that dropping any one of them lets the rest be met.
        grid_only: Whether the conflict is proved only on the grid of the step that was given.
    """

    def summary(self) -> Summary:
        return {"conflict": self.deadlines, "conflict_minimal": self.minimal, "conflict_grid_only": self.grid_only}


@checks_arguments
def conflicting_deadlines(
    map: MapLike, agents: int, *, step: Number | None = None, time_limit: Number = 60, jobs: int | None = None
) -> Conflict | None:
    """Find a minimal set of deadlines that a team cannot meet together.

    Deadlines are dropped, the loosest first, for as long as the rest still cannot be met.

    Args:
        map: A `Map`, a networkx graph, the path of a map file, or "example:NAME". See `read_map`.
        agents: The size of the team.
        step: Agents depart only at multiples of this. Without it, the conflict holds for every strategy, on a grid or
            not.
        time_limit: Seconds for the whole search.
        jobs: How many worker processes to use. By default, one for each core.

    Returns:
        None if the team can meet every deadline. Otherwise a `Conflict`, with the `deadlines` by node. Its `minimal` is
        False if it stayed open whether some of them could be dropped too.

    Raises:
        InputError: If the map has no deadlines, or an argument cannot be used.
        TimeoutError: If it stays open whether the team can meet all the deadlines.
    """
    found = fleets.conflict(Problem(read_map(map), agents), parsed_step(step), settings(time_limit, jobs))
    return None if found is None else as_subclass(found, Conflict)
