"""`write`: a map or a patrol as a file."""

from impl.model.maps import Map
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from patrolcheck._api.read_map import read_map
from patrolcheck.formats.maps.saving import write_map
from patrolcheck.formats.patrols.loading import write_patrol
from patrolcheck.formats.safe_io.reading import PathLike


def write(value: Map | Strategy | Schedule, path: PathLike) -> None:
    """Atomically: a strategy as CSV, a schedule as JSON, a map as node-link JSON or (by its suffix) GraphML."""
    if isinstance(value, Strategy | Schedule):
        write_patrol(value, path)
    else:
        write_map(read_map(value), path)
