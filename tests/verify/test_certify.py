"""True certificates pass, tampered ones fail, and what an answer claims must follow from its proofs."""

import hashlib
import json
import math
from dataclasses import replace
from fractions import Fraction as F
from functools import cache
from pathlib import Path

import pytest

import patrolcheck
from impl.model.problem import Objective, Problem
from impl.model.schedule import Loop, Schedule
from patrolcheck._api.certify import certified
from patrolcheck._api.solve import certificate_of
from patrolcheck.formats.certificates import write_certificate
from patrolcheck.formats.maps.fingerprints import fingerprint
from tests.support import make_map
from tests.verify.sound_evidence import HAIR, SOUND, altered, each_flaw, refusal
from verify.bounds.counting.evidence import Evidence as Counting
from verify.bounds.moats.evidence import Evidence as Moats
from verify.bounds.proof import Proof, Rejected, Unreadable
from verify.bounds.shortest_tour.evidence import Branch
from verify.certify import Certificate, FleetCertificate, check_proof, evidence_record
from verify.grid.boolean.evidence import Evidence as Horizon
from verify.portfolio.board import Board, Task
from verify.portfolio.running import run_here
from verify.solve import Settings, solve

THETA = make_map("ab2 bc2 cd2 ae2 ef2 fd2 ag2 gh2 hd3")  # Its LP falls short, so the tour needs branches.
WEIGHTED = Problem(make_map("ab1 bc2 cd1", importance={"b": 2}), 2, Objective.parse("norm:2"))
ARGUMENTS = {
    "dead-states": (WEIGHTED, ("tours", "search")),
    "finite-horizon": (WEIGHTED, ("tours", "cadical-periodic", "cadical-horizon")),
    "dead-zones": (Problem(make_map("ab1 bc2 cd1", importance={"b": 2}), 1, "weighted-max"), ("tours", "zones")),
    "dead-sums": (Problem(make_map("ab1 bc2 cd1"), 1, "average"), ("tours", "sums")),
    "moats": (Problem(THETA, 3), ("tours", "moats")),
    "shortest-tour": (Problem(THETA, 1), ("one-agent",)),
    "two-agent-cyclic": (Problem(THETA, 2), ("two-agents",)),
    "traffic": (Problem(THETA, 2, Objective.parse("average")), ("traffic",)),
    "counting": (Problem(THETA, 2, Objective.parse("average")), ("counting",)),
    "forced-neglect": (Problem(make_map("ab1 bc5", deadlines={"a": 2}), 1), ("parking", "neglect")),
}


@cache
def proved(argument):
    problem, engines = ARGUMENTS[argument]
    board = Board(Task(problem, F(1), evidence=True, engines=engines))
    run_here(board, math.inf, 2000)
    assert board.proofs[-1].argument == argument
    check_proof(problem, board.proofs[-1])
    return problem, board.proofs[-1]


@pytest.mark.parametrize("argument", ARGUMENTS)
def test_evidence_proves_no_more_than_is_true(argument):
    problem, proof = proved(argument)
    forgeries = [
        (replace(problem, agents=problem.agents + 2), proof),
        (problem, replace(proof, bound=math.inf, infeasible=True)),
    ]
    if argument != "dead-zones":  # What it shows of continuous time holds on every grid too.
        forgeries.append((problem, replace(proof, step=None if proof.step else F(1))))
    if proof.bound != math.inf:
        forgeries.append((problem, replace(proof, bound=F(float(proof.bound)) + 1)))
    forgeries.append((problem, replace(proof, evidence={})))
    for forged in forgeries:
        with pytest.raises(Rejected):
            check_proof(*forged)


@pytest.mark.parametrize(
    ("argument", "key", "change", "reason"),
    [
        ("dead-states", "states", lambda states: states[:-1], "start is not dead"),
        ("dead-states", "states", lambda states: states[::-1], "live successor"),
        ("dead-states", "states", lambda states: states * 0, "live successor"),
        ("dead-states", "anchor", lambda anchor: 99, "anchor"),
        ("finite-horizon", "banned", lambda banned: ((F(1), F(0), F(0), F(0)),), "ban is below"),
        ("finite-horizon", "anchor_tick", lambda instant: -1, "outside the horizon"),
        ("moats", "widths", lambda widths: [2 * width for width in widths], "overlap"),
        ("moats", "widths", lambda widths: [width // 2 for width in widths], "suffice"),
        ("moats", "nodes", lambda nodes: [nodes[1], *nodes[1:]], "malformed"),
        ("moats", "parents", lambda parents: [0] * len(parents), "not nested"),
        ("traffic", "worth", lambda worth: 2 * worth, "more than its gaps cost"),
        ("traffic", "worth", lambda worth: -worth, "worth nothing"),
        ("traffic", "unit", lambda unit: -unit, "not positive"),
        ("traffic", "regions", lambda regions: regions[::2], "less than the bound"),
        ("traffic", "regions", lambda regions: [each._replace(nodes=(0,)) for each in regions], "outside its region"),
        ("traffic", "potentials", lambda potentials: potentials[1:], "one potential for each"),
        ("shortest-tour", "tree", lambda tree: tree[:-1], "leaves cases out"),
        ("shortest-tour", "tree", lambda tree: tree[-1:], "wrong sign|falls short"),
        ("shortest-tour", "tree", lambda tree: [Branch("cut", 0, 3), *tree[1:]], "leaves cases out"),
        ("shortest-tour", "cuts", lambda cuts: [[] for _ in cuts], "does not split"),
    ],
)
def test_tampered_evidence_is_rejected(argument, key, change, reason):
    problem, proof = proved(argument)
    with pytest.raises(Rejected, match=reason):
        check_proof(
            problem, replace(proof, evidence=replace(proof.evidence, **{key: change(getattr(proof.evidence, key))}))
        )


def test_a_moat_bound_that_is_only_a_limit_is_reached_and_checked():
    problem = Problem(make_map("ab1 ac1 ad1 ae1 af1"), 4)
    proof = solve(problem, epsilon=F(0), settings=Settings(math.inf, 0, "bounds,heuristics", turns=2000)).proofs[-1]
    assert proof.bound == F(5, 2)
    check_proof(problem, proof)
    wider = [2 * width + 1 for width in proof.evidence.widths]
    for change, reason in (({"toward": wider, "drift": F(1)}, "overlap"), ({"drift": F(-1)}, "drift away")):
        with pytest.raises(Rejected, match=reason):
            check_proof(problem, replace(proof, evidence=replace(proof.evidence, **change)))


def test_the_two_agent_theorem_needs_a_symmetric_map():
    problem, proof = proved("two-agent-cyclic")
    with pytest.raises(Rejected, match="not symmetric"):
        check_proof(replace(problem, map=replace(THETA, edges={**THETA.edges, (0, 1): F(3)})), proof)


@cache
def certificate_by(engine):
    return certificate_of(solve(WEIGHTED, settings=Settings(math.inf, 0, engine, evidence=True)))


@pytest.mark.parametrize("engine", ["search", "z3"])
@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({}, None),
        ({"cost": "1"}, "not the stated cost"),
        ({"proofs": []}, "less than"),
        ({"step": "1/2"}, "less than"),
        ({"step": "7"}, "off the grid"),
        ({"agents": 3}, "number of agents"),
        ({"status": "infeasible"}, "does not fit"),
        ({"lower_bound": "1"}, "above the lower bound"),
        ({"continuous_lower_bound": "99"}, "continuous"),
        ({"status": "infeasible", "cost": None}, "no proof shows"),
    ],
)
def test_a_certificate_on_disk(tmp_path, engine, change, reason):
    write_certificate(certificate_by(engine), tmp_path)
    file = tmp_path / "certificate.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | change))
    result = patrolcheck.certify(tmp_path)
    assert result.valid if reason is None else reason in result.reason


def test_a_certificate_says_what_it_is_about_and_is_held_against_the_reviewers_map(cli):
    Path("map.csv").write_text("u,v,length,oneway\na,b,4,no\nb,c,6,no\nc,a,40,no\n")
    Path("mine.csv").write_text("from,to,time,oneway\nc,b,3,no\na,c,20,no\nb,a,2,no\n")
    cli("solve", "map.csv", "--speed", 2, "--agents", 1, "--certificate", "proof")
    code, answer = cli("certify", "proof", "--map", "mine.csv")
    assert code == 0
    assert [answer[key] for key in ("nodes", "edges", "agents", "objective")] == [3, 6, 1, "max"]
    recipe = '[[["a","1",""],["b","1",""],["c","1",""]],[["a","b","2"],["a","c","20"],["b","a","2"],["b","c","3"],'
    digest = hashlib.sha256((recipe + '["c","a","20"],["c","b","3"]]]').encode()).hexdigest()[:32]
    assert answer["fingerprint"] == cli("info", "mine.csv")[1]["fingerprint"] == digest
    assert patrolcheck.certify("proof", "mine.csv").valid
    Path("mine.csv").write_text(Path("mine.csv").read_text().replace("20", "21"))
    code, answer = cli("certify", "proof", "--map", "mine.csv")
    assert code == 1
    assert "'a' → 'c' is 20 in the certificate, and 21 in the map given" in answer["reason"]
    Path("proof/map.json").unlink()
    assert [cli("certify", "proof", "--map", "map.csv", "--speed", speed)[0] for speed in (2, 4)] == [0, 1]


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
        (OPTIMAL, {"schedule": shuttle(DUE)}, "the schedule is for another map"),
        (OPTIMAL, {"problem": Problem(DUE, 1), "schedule": shuttle(DUE)}, "the schedule misses a deadline"),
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
    claimed["optimal_among_all_strategies"] = True
    assert certified(OPTIMAL).summary() == {"valid": True, **subject, **claimed, "proofs": ["moats"]}
    failed = {"valid": False, "reason": "the status is not a known one", **subject}
    assert certified(replace(OPTIMAL, status="best")).summary() == failed
    scaled = replace(OPTIMAL, status="best", problem=Problem(PAIR, 1, Objective.parse("norm:2", 2)))
    assert certified(scaled).summary() == failed | {"objective": "norm:2", "scale": 2}
    fleet = {
        "agents": 2,
        "objective": "fewest-agents",
        "status": "optimal",
        "at_least": 2,
        "step": 1,
        "grid_only": False,
    }
    assert certified(FLEET).summary() == {"valid": True, **about(DUE), **fleet, "proofs": ["moats"]}


def test_a_reviewers_map_stands_in_or_is_compared(tmp_path):
    write_certificate(OPTIMAL, tmp_path)
    backwards, faster = replace(PAIR, nodes=("b", "a"), name="mine"), make_map("ab1/2")
    for result in (patrolcheck.certify(tmp_path, backwards), patrolcheck.certify(tmp_path, backwards, same_map=True)):
        assert result.valid is True
        assert result.summary()["map"] != "mine"
    with pytest.raises(patrolcheck.InputError, match="off its clock"):
        patrolcheck.certify(tmp_path, faster)
    other = patrolcheck.certify(tmp_path, faster, same_map=True)
    assert other.valid is False
    assert other.reason.startswith("it is about another map: the ")
    assert other.summary()["fingerprint"] == fingerprint(PAIR)
    (tmp_path / "map.json").unlink()
    assert patrolcheck.certify(tmp_path, PAIR).valid
    assert patrolcheck.certify(tmp_path, PAIR, same_map=True).valid
    reason = f"it is about the map {fingerprint(PAIR)}, and the one given is {fingerprint(faster)}"
    assert patrolcheck.certify(tmp_path, faster, same_map=True).summary() == {"valid": False, "reason": reason}
    assert patrolcheck.certify(tmp_path, faster, same_map=True).valid is False


def test_an_unknown_argument_has_no_record():
    assert (evidence_record("moats"), evidence_record("guess")) == (Moats, None)


@pytest.mark.parametrize(
    ("name", "complaint"),
    [
        ("counting", "counting gives less than the bound"),
        *((name, "the agents suffice") for name in SOUND if "moats" in name),
        *((name, "a leaf falls short of the bound") for name in SOUND if name.endswith("tour")),
        *((name, "a cyclic solution is cheaper") for name in SOUND if "cyclic" in name),
        ("traffic", "a need is shorter than its node's window"),
        ("traffic for a mean", "the prizes give less than the bound"),
        ("horizon", "the formula has a model"),
        ("states", "a start is not dead"),
        ("zones", "the window of node a is too short"),
        ("sums", "a move leads to no dead state"),
    ],
)
def test_evidence_proves_its_bound_and_not_a_hair_more(name, complaint):
    problem, proof = SOUND[name]
    assert refusal(problem, proof) is None
    assert refusal(problem, replace(proof, bound=proof.bound + HAIR)) == complaint


FLAWS = {
    "no checker knows the argument 'guess' in this setting": [("moats", {"argument": "guess"})],
    "no checker knows the argument 'moats' in this setting": [("moats", {"step": F(1)})],
    "the evidence for moats is malformed (torn)": [("moats", {"evidence": Unreadable("torn")})],
    "the evidence for shortest-tour is malformed (IndexError('tuple index out of range'))": [("tour", {"cuts": ()})],
    "the evidence is that of another argument": [("moats", {"evidence": Counting()})],
    "an infeasible problem has no finite bound": [("moats", {"infeasible": True})],
    "there is nothing below 0 to refute": [("moats", {"bound": F(0)})],
    "the argument 'finite-horizon' does not support a time average": [("horizon", {"objective": "time-average"})],
    "the coarse step exceeds an edge": [("moats", {"relaxed": True}), ("horizon", {"relaxed": True, "step": F(2)})],
}


@each_flaw(FLAWS)
def test_each_flaw_is_named(complaint, name, change):
    assert refusal(*altered(name, change)) == complaint
