"""`write`: a map or a patrol as a file."""

from impl.model.maps import Map
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from patrolcheck._api.read_map import read_map
from patrolcheck._runtime.arguments import require_path
from patrolcheck.formats.maps.saving import write_map
from patrolcheck.formats.patrols.loading import write_patrol
from patrolcheck.formats.safe_io.reading import PathLike


def write(value: Map | Strategy | Schedule, path: PathLike) -> None:
    """Save a map or a patrol, in a form that `read_map` or `read_patrol` reads back exactly.

    Args:
        value: A `Strategy` is written as CSV, and a `Schedule` as JSON. A `Map` or a networkx graph is written as
            GraphML if the name ends in .graphml or .xml, and otherwise as node-link JSON.
        path: The file. One that exists is replaced whole, or not at all.

    Raises:
        InputError: If the file cannot be written, or `value` is none of these.

    Example:
        >>> import patrolcheck as pc
        >>> log = pc.simulate("example:depot", agents=2, duration=100)
        >>> pc.write(log, "log.csv")
        >>> list(pc.read_patrol("example:depot", "log.csv")) == list(log)
        True
    """
    require_path(path, "path")
    if isinstance(value, Strategy | Schedule):
        write_patrol(value, path)
    else:
        write_map(read_map(value), path)
