"""`fewest_agents`: the smallest fleet that meets the deadlines."""

from dataclasses import replace
from functools import partial

from impl.model.maps import Map
from impl.numeric.exact import Number
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._api.solve import parsed_step, saving_contradictions, settings, with_routes
from patrolcheck._text.display import Printable, Summary, as_subclass
from patrolcheck.formats.certificates import write_certificate
from patrolcheck.formats.safe_io.folder_contents import CERTIFICATE_FILES
from patrolcheck.formats.safe_io.folders import check_folder, files_among
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.formats.safe_io.writing import save_or_raise_with_result
from verify import fleets
from verify.certify import FleetCertificate
from verify.solve import Settings


class FewestAgents(Printable, fleets.FewestAgents):
    def _brief(self) -> Summary:
        return with_routes(self.summary(), self.schedule)

    def summary(self) -> Summary:
        keys = "status agents at_least step proof" + " notes" * bool(self.notes) + " interrupted" * self.interrupted
        return {key: getattr(self, key) for key in keys.split()}


def fleet_certificate_of(fleet: fleets.FewestAgents) -> FleetCertificate:
    return FleetCertificate(**{name: getattr(fleet, name) for name in FleetCertificate.__annotations__})


def smallest_fleet(map: Map, step: Number | None, how: Settings) -> FewestAgents:
    with saving_contradictions():
        return as_subclass(fleets.fewest_agents(map, parsed_step(step), how), FewestAgents)


def fewest_agents(
    map: MapLike,
    *,
    step: Number | None = None,
    time_limit: Number = 60,
    jobs: int | None = None,
    certificate: PathLike | None = None,
) -> FewestAgents:
    """The fewest agents that meet the map's deadlines. Nodes without a deadline may go unvisited.

    With no `step`, `at_least` holds in continuous time. Ctrl-C and `certificate` are as for `solve`.
    """
    if certificate is not None:
        check_folder(certificate, CERTIFICATE_FILES, files_among(map))
    fleet = smallest_fleet(read_map(map), step, replace(settings(time_limit, jobs), evidence=certificate is not None))
    if certificate is not None:
        save_or_raise_with_result(fleet, partial(write_certificate, fleet_certificate_of(fleet), certificate))
    return fleet
