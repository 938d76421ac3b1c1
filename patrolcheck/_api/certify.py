"""`certify` as a public function: whether a certificate is sound, and what it is a certificate of."""

from dataclasses import dataclass

from impl.errors import InputError, quoted
from impl.model.maps import Map
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._runtime.arguments import checks_arguments
from patrolcheck._text.display import Printable, Summary
from patrolcheck.formats.certificates import own_map, read_certificate, stated_fingerprint
from patrolcheck.formats.maps.fingerprints import difference, fingerprint
from patrolcheck.formats.safe_io.reading import PathLike
from verify.bounds.proof import Rejected
from verify.certify import Certificate, FleetCertificate, check_certificate, check_fleet


def _map_facts(map: Map) -> Summary:
    return {
        "map": map.name,
        "fingerprint": fingerprint(map),
        "nodes": len(map.nodes),
        "edges": len(map.edges),
        "deadlines": map.deadline_count,
        "time_unit": map.time_unit,
    }


def _question(claim: Certificate | FleetCertificate) -> Summary:
    """What the certificate is about."""
    if isinstance(claim, FleetCertificate):
        return _map_facts(claim.schedule.map) | {"agents": claim.agents, "objective": "fewest-agents"}
    problem = claim.problem
    question = _map_facts(problem.map) | {"agents": problem.agents, "objective": str(problem.objective)}
    if problem.objective.scale != 1:
        question["scale"] = problem.objective.scale
    return question


def _answer(claim: Certificate | FleetCertificate) -> Summary:
    """What the certificate claims."""
    if isinstance(claim, FleetCertificate):
        keys = ["status", "at_least", "step", "grid_only"]
    else:
        keys = ["status", "cost", "lower_bound", "continuous_lower_bound", "optimal_among_all_strategies", "step"]
    return {key: getattr(claim, key) for key in keys} | {"proofs": [proof.argument for proof in claim.proofs]}


@dataclass(frozen=True)
class Certified(Printable):
    """The verdict on a certificate. `summary()` also says what it is a certificate of.

    Attributes:
        valid: Whether every claim of the certificate passed its check.
        reason: If not, what failed. Otherwise None.
    """

    valid: bool
    reason: str | None
    _claim: Certificate | FleetCertificate | None

    def summary(self) -> Summary:
        summary: Summary = {"valid": True} if self.valid else {"valid": False, "reason": self.reason}
        if self._claim is not None:
            summary |= _question(self._claim)
            if self.valid:
                summary |= _answer(self._claim)
        return summary


def certified(claim: Certificate | FleetCertificate) -> Certified:
    try:
        if isinstance(claim, FleetCertificate):
            check_fleet(claim)
        else:
            check_certificate(claim)
    except Rejected as error:
        return Certified(False, str(error), claim)
    return Certified(True, None, claim)


def _certified_if_intact(folder: PathLike, claim: Certificate | FleetCertificate, own: Map) -> Certified:
    """Rejects a certificate whose map is not the one that it was written for, whatever it claims."""
    stated, actual = stated_fingerprint(folder), fingerprint(own)
    if stated not in (None, actual):
        return Certified(False, f"it states the fingerprint {quoted(stated)}, but its map.json has {actual}", claim)
    return certified(claim)


def _certified_alone(folder: PathLike) -> tuple[Certificate | FleetCertificate, Certified]:
    claim = read_certificate(folder)
    own = claim.schedule.map if isinstance(claim, FleetCertificate) else claim.problem.map
    return claim, _certified_if_intact(folder, claim, own)


@checks_arguments
def certify(folder: PathLike, map: "MapLike | None" = None, *, same_map: bool = False) -> Certified:
    """Re-check a certificate, without the engines that made it.

    Args:
        folder: What `solve` or `fewest_agents` saved as its `certificate`.
        map: Your own copy of the map, in any form that `read_map` takes. The claims are then checked on it, in place of
            the folder's. Its nodes may be listed in another order.
        same_map: Whether to reject a certificate that was made for another map than `map`, even if its claims would
            hold on `map` too. The command `certify --map` does that.

    Returns:
        A `Certified`. If `valid`, every claim has been re-checked; if not, `reason` says what failed. Its `summary()`
        says what the certificate is about, and what it claims.

    Raises:
        InputError: If the folder or the map cannot be read, or the saved schedule is not a legal patrol of the map.

    Example:
        >>> import patrolcheck as pc
        >>> best = pc.solve("example:depot", agents=2, step=1, certificate="proof")
        >>> checked = pc.certify("proof", "example:depot", same_map=True)
        >>> checked.valid, checked.summary()["status"]
        (True, 'optimal')
    """
    if map is None:
        return _certified_alone(folder)[1]
    given = read_map(map)
    own = own_map(folder)
    if own is None:
        stated = stated_fingerprint(folder) if same_map else None
        if stated not in (None, fingerprint(given)):
            return Certified(False, f"it is about the map {stated}, and the one given is {fingerprint(given)}", None)
        return certified(read_certificate(folder, given))
    if mismatch := difference(own, given):
        if same_map:
            return Certified(False, f"it is about another map: {mismatch}", read_certificate(folder, own))
    else:
        given = own  # They are one map, but the evidence numbers the nodes in the order of the folder's copy.
    return _certified_if_intact(folder, read_certificate(folder, given), own)


def checked_certificate(folder: PathLike) -> Certificate | FleetCertificate:
    """The folder's certificate, for a caller that relies on it. One that is rejected is bad input."""
    claim, verdict = _certified_alone(folder)
    if not verdict.valid:
        raise InputError(f"{folder}: the certificate is rejected, since {verdict.reason}: solve again")
    return claim
