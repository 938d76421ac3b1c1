"""`certify` as a public function: whether a certificate is sound, and what it is a certificate of."""

from dataclasses import dataclass

from impl.errors import InputError
from impl.model.maps import Map
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._text.display import Printable, Summary
from patrolcheck.formats.certificates import own_map, read_certificate, stated_fingerprint
from patrolcheck.formats.maps.fingerprints import difference, fingerprint
from patrolcheck.formats.safe_io.reading import PathLike
from verify.bounds.proof import Rejected
from verify.certify import Certificate, FleetCertificate, check_certificate, check_fleet


@dataclass(frozen=True)
class Certified(Printable):
    """If `valid`, every claim of the certificate has been re-checked. If not, `reason` says which failed."""

    valid: bool
    reason: str | None
    _claim: Certificate | FleetCertificate | None

    def summary(self) -> Summary:
        verdict: Summary = {"valid": True} if self.valid else {"valid": False, "reason": self.reason}
        if (claim := self._claim) is None:
            return verdict
        if isinstance(claim, FleetCertificate):
            map, keys = claim.schedule.map, "status at_least step"
            asked: Summary = {"agents": claim.agents, "objective": "fewest-agents"}
        else:
            map, aim, keys = (
                claim.problem.map,
                claim.problem.objective,
                "status cost lower_bound continuous_lower_bound step",
            )
            asked = {"agents": claim.problem.agents, "objective": str(aim)} | (
                {"scale": aim.scale} if aim.scale != 1 else {}
            )
        size = {"nodes": len(map.nodes), "edges": len(map.edges), "deadlines": map.deadline_count}
        subject = {"map": map.name, "fingerprint": fingerprint(map), **size, "time_unit": map.time_unit, **asked}
        claimed = {key: getattr(claim, key) for key in keys.split()} | {
            "proofs": [each.argument for each in claim.proofs]
        }
        return verdict | subject | (claimed if self.valid else {})


def certified(claim: Certificate | FleetCertificate) -> Certified:
    try:
        if isinstance(claim, FleetCertificate):
            check_fleet(claim)
        else:
            check_certificate(claim)
    except Rejected as error:
        return Certified(False, str(error), claim)
    return Certified(True, None, claim)


def certify_against(folder: PathLike, map: Map) -> Certified:
    """It is valid only if it was made for this very map, whose nodes may be listed in another order."""
    stated, own = stated_fingerprint(folder), own_map(folder)
    if own is not None and (fault := difference(own, map)):
        return Certified(False, f"it is about another map: {fault}", read_certificate(folder))
    if own is None and stated not in (None, fingerprint(map)):
        return Certified(False, f"it is about the map {stated}, and the one given is {fingerprint(map)}", None)
    return certified(read_certificate(folder, own or map))


def certify(folder: PathLike, map: "MapLike | None" = None) -> Certified:
    """Re-check a certificate without the engines that made it. `map` stands in for the one in the folder."""
    if map is None:
        return certified(read_certificate(folder))
    given, own = read_map(map), own_map(folder)
    return certified(read_certificate(folder, given if own is None or difference(own, given) else own))


def checked_certificate(folder: PathLike) -> Certificate | FleetCertificate:
    if reason := certified(claim := read_certificate(folder)).reason:
        raise InputError(f"{folder}: the certificate is rejected, since {reason}: solve again")
    return claim
