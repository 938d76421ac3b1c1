"""How `certify` goes from proofs to what an answer claims."""

import math
from dataclasses import replace
from fractions import Fraction as F

import pytest

import patrolcheck
from impl.model.problem import Objective, Problem
from impl.model.schedule import Loop, Schedule
from impl.numeric.costs import square_root
from patrolcheck._api.certify import certified
from patrolcheck.formats.certificates import write_certificate
from patrolcheck.formats.maps.fingerprints import fingerprint
from tests.support import make_map
from verify.bounds.moats.evidence import Evidence as Moats
from verify.bounds.proof import Proof
from verify.certify import Certificate, FleetCertificate, evidence_record
from verify.grid.boolean.evidence import Evidence as Horizon
from verify.grid.transfer import coarsened, grid_divides_all_times, in_continuous_time, on_grid, rounded_up_to_grid

PAIR, DUE = make_map("ab1"), make_map("ab1", deadlines={"a": "3/2", "b": "3/2"})
MOATS = Proof("moats", F(2), evidence=Moats((0, 1), (-1, -1), (1, 1), 2))
NONE_DOES = replace(MOATS, bound=math.inf, infeasible=True)
ON_THE_GRID = Proof("finite-horizon", math.inf, F(1), Horizon("z3", 3, 0, ()), infeasible=True)


def shuttle(map):
    return Schedule.from_loops(map, F(2), [Loop([0, 1], [F(0), F(1)], 1)])


def parked(map):
    return Schedule.from_loops(map, F(1), [Loop([0], [], 1), Loop([1], [], 1)])


OPTIMAL = Certificate(Problem(PAIR, 1), "optimal", shuttle(PAIR), F(2), F(2), F(2), F(1), (MOATS,))
INFEASIBLE = Certificate(Problem(DUE, 1), "infeasible", None, None, math.inf, math.inf, F(1), (NONE_DOES,))
FLEET = FleetCertificate("optimal", 2, 2, parked(DUE), F(1), (NONE_DOES,))
NO_BOUNDS = {"lower_bound": F(0), "continuous_lower_bound": F(0)}


@pytest.mark.parametrize(
    ("claim", "change", "reason"),
    [
        (OPTIMAL, {}, None),
        (OPTIMAL, {"status": "feasible", "proofs": (), **NO_BOUNDS}, None),
        (OPTIMAL, {"status": "unknown", "schedule": None}, None),
        (OPTIMAL, {"status": "best"}, "the status is not a known one"),
        (OPTIMAL, {"status": "unknown"}, "the status does not fit the schedule"),
        (OPTIMAL, {"schedule": None}, "the status does not fit the schedule"),
        (OPTIMAL, {"schedule": parked(PAIR)}, "the schedule has another number of agents"),
        (OPTIMAL, {"step": F(2)}, "the schedule is off the grid"),
        (OPTIMAL, {"schedule": shuttle(DUE)}, "the schedule misses a deadline"),
        (OPTIMAL, {"cost": F(1)}, "the schedule costs 2, which is not the stated cost"),
        (OPTIMAL, {"problem": Problem(PAIR, 1, "average")}, "the schedule costs 1.5, which is not the stated cost"),
        (OPTIMAL, {"lower_bound": F(1)}, "the cost is above the lower bound"),
        (OPTIMAL, {"lower_bound": F(3)}, "the proofs give less than the stated lower bound"),
        (
            OPTIMAL,
            {"status": "feasible", "proofs": (), **NO_BOUNDS, "lower_bound": F(1, 2)},
            "the proofs give less than the stated lower bound",
        ),
        (OPTIMAL, {"continuous_lower_bound": F(3)}, "the proofs give less than the continuous bound"),
        (OPTIMAL, {"proofs": (MOATS, replace(MOATS, bound=F(3)))}, "the agents suffice"),
        (INFEASIBLE, {}, None),
        (INFEASIBLE, {"proofs": (ON_THE_GRID,), **NO_BOUNDS}, None),
        (INFEASIBLE, {"proofs": (ON_THE_GRID,)}, "the proofs give less than the continuous bound"),
        *(
            (INFEASIBLE, change | NO_BOUNDS, "no proof shows that the deadlines cannot be met")
            for change in (
                {"proofs": (replace(NONE_DOES, infeasible=False),)},
                {"proofs": (ON_THE_GRID,), "step": F(1, 2)},
            )
        ),
        (FLEET, {}, None),
        (FLEET, {"status": "feasible", "at_least": 1, "proofs": ()}, None),
        (FLEET, {"proofs": (ON_THE_GRID,)}, None),
        (FLEET, {"status": "feasible"}, "the status does not fit"),
        (FLEET, {"at_least": 1}, "the status does not fit"),
        (FLEET, {"status": "feasible", "at_least": 0}, "the floor does not fit the fleet"),
        (FLEET, {"status": "feasible", "at_least": 3}, "the floor does not fit the fleet"),
        (FLEET, {"agents": 10_002, "at_least": 10_002}, "the floor does not fit the fleet"),
        (FLEET, {"agents": 10_001, "at_least": 10_001}, "the schedule has another number of agents"),
        (FLEET, {"step": F(2)}, "the schedule is off the grid"),
        (FLEET, {"agents": 1, "at_least": 1, "schedule": shuttle(DUE)}, "the schedule misses a deadline"),
        *(
            (FLEET, change, "no proof shows that fewer agents cannot meet the deadlines")
            for change in (
                {"proofs": (replace(NONE_DOES, infeasible=False),)},
                {"proofs": (ON_THE_GRID,), "step": F(1, 2)},
            )
        ),
        (FLEET, {"schedule": parked(make_map("ab1", deadlines={"a": 2, "b": 2}))}, "the agents suffice"),
    ],
)
def test_each_claim_must_follow(claim, change, reason):
    result = certified(replace(claim, **change))
    assert (result.valid, result.reason) == (reason is None, reason)


def about(map):
    size = {"nodes": 2, "edges": 2, "deadlines": map.deadline_count}
    return {"map": None, "fingerprint": fingerprint(map), **size, "time_unit": None}


def test_a_summary_says_what_was_certified_and_repeats_no_claim_that_failed():
    subject = about(PAIR) | {"agents": 1, "objective": "max"}
    claimed = {"status": "optimal", "cost": 2, "lower_bound": 2, "continuous_lower_bound": 2, "step": 1}
    assert certified(OPTIMAL).summary() == {"valid": True, **subject, **claimed, "proofs": ["moats"]}
    failed = {"valid": False, "reason": "the status is not a known one", **subject}
    assert certified(replace(OPTIMAL, status="best")).summary() == failed
    scaled = replace(OPTIMAL, status="best", problem=Problem(PAIR, 1, Objective.parse("norm:2", 2)))
    assert certified(scaled).summary() == failed | {"objective": "norm:2", "scale": 2}
    fleet = {"agents": 2, "objective": "fewest-agents", "status": "optimal", "at_least": 2, "step": 1}
    assert certified(FLEET).summary() == {"valid": True, **about(DUE), **fleet, "proofs": ["moats"]}


def test_a_reviewers_map_stands_in_or_is_compared(tmp_path):
    write_certificate(OPTIMAL, tmp_path)
    backwards, faster = replace(PAIR, nodes=("b", "a"), name="mine"), make_map("ab1/2")
    for result in (patrolcheck.certify(tmp_path, backwards), patrolcheck.certify(tmp_path, backwards, same_map=True)):
        assert result.valid is True and result.summary()["map"] != "mine"
    with pytest.raises(patrolcheck.InputError, match="off its clock"):
        patrolcheck.certify(tmp_path, faster)
    other = patrolcheck.certify(tmp_path, faster, same_map=True)
    assert other.valid is False and other.reason.startswith("it is about another map: the ")
    assert other.summary()["fingerprint"] == fingerprint(PAIR)
    (tmp_path / "map.json").unlink()
    assert patrolcheck.certify(tmp_path, PAIR).valid and patrolcheck.certify(tmp_path, PAIR, same_map=True).valid
    reason = f"it is about the map {fingerprint(PAIR)}, and the one given is {fingerprint(faster)}"
    assert patrolcheck.certify(tmp_path, faster, same_map=True).summary() == {"valid": False, "reason": reason}
    assert patrolcheck.certify(tmp_path, faster, same_map=True).valid is False


def test_an_unknown_argument_has_no_record():
    assert (evidence_record("moats"), evidence_record("guess")) == (Moats, None)


def test_coarsening_shortens_edges_and_lengthens_deadlines():
    fine = Problem(make_map("ab7 bc3", deadlines={"a": 4, "b": 6}), 2, "average")
    coarse = coarsened(fine, F(3))
    assert coarse == replace(fine, map=make_map("ab6 bc3", deadlines={"a": 6, "b": 6}))
    assert (
        grid_divides_all_times(coarse, F(3))
        and not grid_divides_all_times(fine, F(3))
        and not grid_divides_all_times(Problem(DUE, 1), F(1))
    )


@pytest.mark.parametrize(
    ("map", "objective", "bound", "relaxed", "expected"),
    [
        (make_map("ab4"), "max", F(10), False, 8),  # Less one step.
        (make_map("ab4", importance={"a": 3}), "weighted-max", F(10), False, 4),
        (make_map("ab4"), "max", F(1), False, 0),
        (make_map("ab3"), "max", F(12), False, 6),  # Then divided by 1 + D/w̲.
        (make_map("ab3"), "max", F(12), True, 10),
        (make_map("ab3"), "max", math.inf, False, math.inf),
        (make_map("ab3", deadlines={"a": 4}), "max", math.inf, False, 0),
        (make_map("ab4", deadlines={"a": 4}), "max", F(10), False, 8),
        (make_map("ab4"), "norm:2", F(10), False, F("7.171572875253")),  # 10 - 2√2, rounded down.
        (make_map("ab4"), "max", square_root(F(50)), False, F("5.071067811865")),
        (make_map("ab4"), "max", 3 + F(1, 10**9 - 1), False, 1 + F(1, 10**9 - 1)),
        (make_map("ab4"), "max", 3 + F(1, 10**9 + 1), False, 1 + F(999, 10**12)),
    ],
)
def test_what_a_grids_bound_gives_in_continuous_time(map, objective, bound, relaxed, expected):
    assert in_continuous_time(Proof("", bound, F(2), relaxed=relaxed), Problem(map, 1, objective)) == expected


@pytest.mark.parametrize(
    ("objective", "bound", "expected"),
    [
        ("max", F(4), 5),  # Gaps are 3, 5, 7 and so on.
        ("max", F(5), 5),
        ("max", F(1, 2), 1),
        ("max", F(0), 0),
        ("max", math.inf, math.inf),
        ("weighted-max", F(16), 21),
        ("average", F(4), 4),
    ],
)
def test_a_bound_is_lifted_to_a_cost_that_the_grid_can_produce(objective, bound, expected):
    assert (
        rounded_up_to_grid(bound, Problem(make_map("ab3", importance={"a": 3, "b": 0}), 1, objective), F(2)) == expected
    )
    assert rounded_up_to_grid(F(4), Problem(make_map("ab3", importance={"a": 0, "b": 0}), 1, "weighted-max"), F(2)) == 4


@pytest.mark.parametrize(
    ("step", "relaxed", "expected"), [(2, False, 12), (4, False, 12), (1, False, 10), (3, False, 10), (2, True, 10)]
)
def test_a_grids_bound_holds_as_it_is_only_on_grids_within_it(step, relaxed, expected):
    assert on_grid(Proof("", F(12), F(2), relaxed=relaxed), Problem(make_map("ab4"), 1, "average"), F(step)) == expected
