"""A certificate is read to its last digit, and its fingerprint must be that of its map."""

import json
from fractions import Fraction as F

import pytest

import patrolcheck
from impl.errors import InputError
from impl.model.problem import Objective, Problem
from impl.model.schedule import Loop, Schedule
from patrolcheck._api.certify import checked_certificate
from patrolcheck.formats.certificates import read_certificate, write_certificate
from patrolcheck.formats.maps.fingerprints import fingerprint
from tests.support import make_map
from verify.bounds.moats.evidence import Evidence as Moats
from verify.bounds.proof import Proof
from verify.certify import Certificate, FleetCertificate

PAIR = make_map("ab1", deadlines={"a": 2})
SHUTTLE = Schedule.from_loops(PAIR, F(2), [Loop([0, 1], [F(0), F(1)], 1)])
MOATS = Proof("moats", F(2), evidence=Moats((0, 1), (-1, -1), (1, 1), 2))
OPTIMAL = Certificate(Problem(PAIR, 1), "optimal", SHUTTLE, F(2), F(2), F(2), F(1), (MOATS,))
FLEET = FleetCertificate("optimal", 1, 1, SHUTTLE, F(1), ())
UNDER_2, OVER_2, OVER_1 = "1.99999950001", "2.00000049999", "1.00000049999"


def edit(file, keys, value):
    document = holder = json.loads(file.read_text())
    for key in keys[:-1]:
        holder = holder[key]
    holder[keys[-1]] = value
    file.write_text(json.dumps(document))


@pytest.mark.parametrize("claim", [OPTIMAL, FLEET])
def test_the_unedited_certificates_are_valid(tmp_path, claim):
    write_certificate(claim, tmp_path)
    assert patrolcheck.certify(tmp_path).valid


@pytest.mark.parametrize(
    ("keys", "value", "reason"),
    [
        (["cost"], UNDER_2, "not the stated cost"),
        (["cost"], [UNDER_2], "not the stated cost"),
        (["lower_bound"], OVER_2, "less than the stated lower bound"),
        (["continuous_lower_bound"], OVER_2, "less than the continuous bound"),
        (["step"], OVER_1, "off the grid"),
        (["proofs", 0, "bound"], OVER_2, "the agents suffice"),
    ],
)
def test_a_claim_that_is_false_in_its_twelfth_digit_is_rejected(tmp_path, keys, value, reason):
    write_certificate(OPTIMAL, tmp_path)
    edit(tmp_path / "certificate.json", keys, value)
    assert reason in patrolcheck.certify(tmp_path).reason


def test_a_proofs_step_is_not_rounded(tmp_path):
    write_certificate(OPTIMAL, tmp_path)
    edit(tmp_path / "certificate.json", ["proofs", 0, "step"], OVER_1)
    assert read_certificate(tmp_path).proofs[0].step == F(OVER_1)


def test_an_objective_is_not_rounded(tmp_path):
    write_certificate(OPTIMAL, tmp_path)
    edit(tmp_path / "certificate.json", ["objective"], "norm:2")
    edit(tmp_path / "certificate.json", ["scale"], OVER_1)
    assert read_certificate(tmp_path).problem.objective == Objective("norm", F(2), F(OVER_1))
    edit(tmp_path / "certificate.json", ["objective"], f"norm:{OVER_2}")
    with pytest.raises(InputError, match="more than two decimals"):
        read_certificate(tmp_path)


@pytest.mark.parametrize(
    ("keys", "value"),
    [
        (["period"], UNDER_2),
        (["departures", 1, "time"], "0.999999500001"),
        (["departures", 1, "dwell"], "1.00000000001e-7"),
    ],
)
def test_a_schedule_that_is_illegal_in_its_twelfth_digit_is_refused(tmp_path, keys, value):
    write_certificate(OPTIMAL, tmp_path)
    edit(tmp_path / "schedule.json", keys, value)
    with pytest.raises(InputError, match=r"schedule\.json"):
        patrolcheck.certify(tmp_path)


def test_a_map_is_not_rounded(tmp_path):
    write_certificate(Certificate(Problem(PAIR, 1), "unknown", None, None, F(0), F(0), F(1), ()), tmp_path)
    edit(tmp_path / "map.json", ["nodes", 0, "deadline"], float(UNDER_2))
    edit(tmp_path / "map.json", ["nodes", 0, "importance"], float(OVER_2))
    edit(tmp_path / "map.json", ["edges", 0, "weight"], float(OVER_1))
    map = read_certificate(tmp_path).problem.map
    assert (map.deadlines[0], map.importance[0], map.edges[0, 1]) == (F(UNDER_2), F(OVER_2), F(OVER_1))


@pytest.mark.parametrize("claim", [OPTIMAL, FLEET])
@pytest.mark.parametrize("options", [{}, {"map": PAIR}, {"map": PAIR, "same_map": True}, {"map": make_map("ab1")}])
def test_a_fingerprint_that_does_not_fit_is_rejected(tmp_path, claim, options):
    write_certificate(claim, tmp_path)
    edit(tmp_path / "certificate.json", ["fingerprint"], "0" * 32)
    reason = f"it states the fingerprint '{'0' * 32}', but its map.json has {fingerprint(PAIR)}"
    assert patrolcheck.certify(tmp_path, **options).reason == reason


def test_no_bound_is_taken_from_a_certificate_whose_map_was_changed(tmp_path):
    write_certificate(OPTIMAL, tmp_path)
    edit(tmp_path / "map.json", ["nodes", 0, "deadline"], 3)
    with pytest.raises(InputError, match="states the fingerprint"):
        checked_certificate(tmp_path)


@pytest.mark.parametrize("number", [F(1, 3), F(OVER_1), F("123456789012.123456"), F("1234567.000001"), F(2**53 + 1)])
def test_awkward_numbers_keep_their_fingerprint(tmp_path, number):
    map = make_map(f"ab{number}", importance={"a": number}, deadlines={"b": number})
    write_certificate(Certificate(Problem(map, 1), "unknown", None, None, F(0), F(0), number, ()), tmp_path)
    assert patrolcheck.certify(tmp_path).valid


def test_a_certificate_with_no_map_asks_for_one(tmp_path):
    write_certificate(OPTIMAL, tmp_path)
    (tmp_path / "map.json").unlink()
    with pytest.raises(InputError, match=r"no map\.json .* --map"):
        patrolcheck.certify(tmp_path)
