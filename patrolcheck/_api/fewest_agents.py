"""`fewest_agents`: the smallest fleet that meets the deadlines."""

from dataclasses import replace
from functools import partial

from impl.model.maps import Map
from impl.numeric.exact import Number
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._api.solve import parsed_step, saving_contradictions, settings
from patrolcheck._runtime.arguments import checks_arguments
from patrolcheck._text.caveats import grid_only_note
from patrolcheck._text.display import Printable, Summary, as_subclass
from patrolcheck._text.routes import with_routes
from patrolcheck.formats.certificates import write_certificate
from patrolcheck.formats.safe_io.folder_contents import CERTIFICATE_FILES
from patrolcheck.formats.safe_io.folders import check_folder, files_among
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.formats.safe_io.writing import save_or_raise_with_result
from verify import fleets
from verify.certify import FleetCertificate
from verify.solve import Settings


class FewestAgents(Printable, fleets.FewestAgents):
    """The smallest fleet found, and how many agents are proved to be needed.

    Attributes:
        status: "optimal" if `agents` equals `at_least`, and otherwise "feasible".
        agents: The size of the smallest fleet found.
        schedule: A `Schedule` with which it meets the deadlines.
        at_least: On the grid of `step`, fewer agents than this cannot meet them.
        step: The grid: agents depart at multiples of this.
        grid_only: Whether `at_least` is proved only on that grid, so that fewer agents might do off it.
        proof: The name of the argument behind `at_least`, or None.
        proofs: The proofs that one agent fewer than `at_least` cannot meet the deadlines.
        notes: Remarks on the run.
        interrupted: Whether Ctrl-C ended the run.
    """

    def _brief(self) -> Summary:
        return with_routes(self.summary(), self.schedule)

    def summary(self) -> Summary:
        keys = ["status", "agents", "at_least", "step", "grid_only", "proof"]
        if self.notes:
            keys.append("notes")
        if self.interrupted:
            keys.append("interrupted")
        return {key: getattr(self, key) for key in keys}


def fleet_certificate_of(fleet: fleets.FewestAgents) -> FleetCertificate:
    return FleetCertificate(**{name: getattr(fleet, name) for name in FleetCertificate.__annotations__})


def smallest_fleet(map: Map, step: Number | None, run_settings: Settings) -> FewestAgents:
    with saving_contradictions():
        fleet = fleets.fewest_agents(map, parsed_step(step), run_settings)
    if fleet.grid_only:
        note = grid_only_note(f"the floor of {fleet.at_least} agents", fleet.step)
        fleet = replace(fleet, notes=(*fleet.notes, note))
    return as_subclass(fleet, FewestAgents)


@checks_arguments
def fewest_agents(
    map: MapLike,
    *,
    step: Number | None = None,
    time_limit: Number = 60,
    jobs: int | None = None,
    certificate: PathLike | None = None,
) -> FewestAgents:
    """Find the fewest agents that meet the map's deadlines. Nodes without a deadline may go unvisited.

    Ctrl-C ends the search and returns the best so far, with `interrupted` set.

    Args:
        map: A `Map`, a networkx graph, the path of a map file, or "example:NAME". See `read_map`.
        step: Agents depart only at multiples of this. Without it, `at_least` holds for every strategy, on a grid or
            not.
        time_limit: Seconds, after which the best so far is returned.
        jobs: How many worker processes to use. By default, one for each core.
        certificate: A folder in which to save the map, the schedule and the evidence, for `certify`.

    Returns:
        A `FewestAgents`. Its `schedule` meets the deadlines with `agents` agents, and fewer than `at_least` cannot.
        `status` is "optimal" if the two are equal, and otherwise "feasible".

    Raises:
        InputError: If the map has no deadlines, if an argument cannot be used, or if the certificate cannot be saved.
            If saving fails after the work, its `result` holds the answer.

    Example:
        >>> import patrolcheck as pc
        >>> fleet = pc.fewest_agents("example:depot")
        >>> fleet.status, fleet.agents
        ('optimal', 2)
    """
    if certificate is not None:
        check_folder(certificate, CERTIFICATE_FILES, files_among(map))
    map = read_map(map)
    run_settings = replace(settings(time_limit, jobs), evidence=certificate is not None)
    fleet = smallest_fleet(map, step, run_settings)
    if certificate is not None:
        save_or_raise_with_result(fleet, partial(write_certificate, fleet_certificate_of(fleet), certificate))
    return fleet
