"""A feature that nothing supports. All that could give a verdict must stand aside or refuse, with no line written."""

import inspect
import math
import re
from dataclasses import dataclass, replace
from fractions import Fraction as F
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import patrolcheck
from impl.algorithms.algorithm1_discretize import discretize
from impl.algorithms.algorithm2_recur import recur
from impl.model.features import FEATURES, Feature, Unsupported
from impl.model.maps import Map
from impl.model.problem import Problem
from patrolcheck import claims, generators, planners, plots, testing
from patrolcheck.formats.certificates import read_certificate
from patrolcheck.formats.maps.fingerprints import difference
from properties.catalogue import KNOWN
from properties.claim import BuiltInClaim, Case
from tests.support import make_map
from verify.bounds.proof import Proof, Rejected
from verify.certify import Certificate, check_proof
from verify.grid.transfer import in_continuous_time, rounded_up_to_grid
from verify.portfolio.board import Board, Task
from verify.portfolio.starting import start_engine
from verify.registry import ARGUMENTS, ENGINES
from verify.relaxations import RELAXATIONS, Relaxation, apply_relaxation
from verify.solve import Settings, solve

MAP = make_map("ab1 bc1 ca1", deadlines={"a": 9})
CERTIFICATES = sorted(path.parent for path in Path(__file__).with_name("frozen").glob("format-*/**/certificate.json"))
REFUSAL = "does not support teleports"


@pytest.fixture
def add_teleports(monkeypatch):
    """From the call on, every new problem has the feature."""
    return lambda: monkeypatch.setitem(FEATURES, "teleports", Feature("teleports", lambda map, objective: True))


def test_every_engine_stands_aside(add_teleports):
    def first_findings(name):
        return [finding for finding, _ in zip(start_engine(name, Board(task)), range(1), strict=False)]

    task = Task(Problem(MAP, 1), F(1))
    assert first_findings("tours")
    add_teleports()
    task = Task(Problem(MAP, 1), F(1))
    assert {name: first_findings(name) for name in ENGINES} == {name: [] for name in ENGINES}


@pytest.mark.parametrize(("jobs", "objective"), [(0, "max"), (1, "max"), (0, "time-average")])
def test_solve_says_unknown_and_why(add_teleports, jobs, objective):
    add_teleports()
    problem = Problem(MAP, 3, objective)
    assert "teleports" in problem.features  # It is cached, so a worker sees it too.
    solution = solve(problem, settings=Settings(jobs=jobs))
    assert (solution.status, solution.lower_bound, solution.schedule) == ("unknown", 0, None)
    assert solution.notes == ("none of the engines supports teleports",)


def test_solve_names_features_that_are_supported_only_apart(add_teleports, monkeypatch):
    monkeypatch.setitem(ENGINES, "moats", replace(ENGINES["moats"], supports=frozenset({"teleports"})))
    add_teleports()
    solution = solve(Problem(MAP, 3), settings=Settings(jobs=0))
    assert solution.notes == ("none of the engines supports deadlines together with teleports",)


@pytest.mark.parametrize(
    ("objective", "relaxations", "used"),
    [
        ("max", ("deadlines-only", "no-teleports"), {"no-teleports"}),
        ("max", ("no-teleports", "also-no-teleports"), {"no-teleports"}),
        ("max", ("deadlines-only",), set()),
        ("time-average", ("no-teleports",), set()),
    ],
)
def test_an_engine_uses_the_first_relaxation_that_applies(monkeypatch, objective, relaxations, used):
    monkeypatch.setitem(FEATURES, "teleports", Feature("teleports", lambda map, objective: map.name == "portals"))
    removal = Relaxation(frozenset(FEATURES), lambda problem: replace(problem, map=MAP), lambda cost: cost)
    monkeypatch.setitem(RELAXATIONS, "no-teleports", removal)
    monkeypatch.setitem(RELAXATIONS, "also-no-teleports", removal)
    monkeypatch.setitem(ENGINES, "moats", replace(ENGINES["moats"], relaxations=relaxations))
    board = Board(Task(Problem(replace(MAP, name="portals"), 1, objective), F(1)))
    assert {found.relaxation for found in start_engine("moats", board) if isinstance(found, Proof)} == used


def test_a_fleet_is_refused(add_teleports):
    add_teleports()
    with pytest.raises(Unsupported, match=REFUSAL):
        patrolcheck.fewest_agents(MAP)


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_board_takes_no_proof(add_teleports, name):
    proof = Proof(name, F(2), F(1) if ARGUMENTS[name].on_a_grid else None)
    assert Board(Task(Problem(MAP, 1), F(1))).post(proof, "some engine")
    add_teleports()
    board = Board(Task(Problem(MAP, 1), F(1)))
    for relaxation in (None, *RELAXATIONS):
        assert not board.post(replace(proof, relaxation=relaxation), "some engine")
    assert (board.proofs, board.bounds.lower) == ([], 0)


def test_a_board_takes_no_schedule(add_teleports):
    schedule = planners.cyclic(Problem(MAP, 1))
    add_teleports()
    with pytest.raises(Unsupported, match=REFUSAL):
        Board(Task(Problem(MAP, 1), F(1))).post(schedule, "some engine")


def test_no_rule_carries_a_bound(add_teleports):
    proofs = [
        Proof("dead-states", bound, step, relaxed=coarsened)
        for bound in (F(5), math.inf)
        for step, coarsened in ((F(1), False), (F(2, 3), False), (F(2, 3), True))
    ]
    map = replace(MAP, deadlines=())
    assert all(in_continuous_time(proof, Problem(map, 1)) > 0 for proof in proofs)
    assert rounded_up_to_grid(F(5, 2), Problem(map, 1), F(1)) == 3
    add_teleports()
    assert [in_continuous_time(proof, Problem(map, 1)) for proof in proofs] == [0] * len(proofs)
    assert rounded_up_to_grid(F(5, 2), Problem(map, 1), F(1)) == F(5, 2)
    assert [apply_relaxation(name, Problem(map, 1)) for name in RELAXATIONS] == [None] * len(RELAXATIONS)


def test_certify_rejects_every_old_certificate(add_teleports):
    add_teleports()
    arguments = set()
    for folder in CERTIFICATES:
        result = patrolcheck.certify(folder)
        assert not result.valid
        assert REFUSAL in result.reason or "no relaxation" in result.reason
        certificate = read_certificate(folder)
        for proof in certificate.proofs if isinstance(certificate, Certificate) else ():
            with pytest.raises(Rejected, match=r"teleports|no relaxation"):
                check_proof(certificate.problem, proof)
            arguments.add(proof.argument)
    assert arguments == set(ARGUMENTS)


def test_every_claim_refuses(add_teleports):
    schedule = planners.cyclic(Problem(MAP, 1))
    about_planners = [
        claims.is_valid(planners.cyclic),
        claims.starves_no_node(planners.cyclic),
        claims.meets_deadlines(planners.cyclic),
        claims.within_factor(planners.cyclic, 2),
    ]
    assert all(isinstance(claim, BuiltInClaim) for claim in (*KNOWN.values(), *about_planners))
    users_own = claims.Claim("mine", "", None, lambda value: True)
    add_teleports()
    problem = Problem(MAP, 1)
    for claim in (*KNOWN.values(), *about_planners, users_own):
        for value in (Case(problem, schedule, F(1)), problem, schedule, MAP):
            with pytest.raises(Unsupported, match=f"claim {claim.id} does not support .*teleports"):
                testing.assert_holds(claim, value)
    testing.assert_holds(replace(users_own, supports={"deadlines", "teleports"}), problem)


def test_explore_and_the_algorithms_refuse(add_teleports):
    log = patrolcheck.simulate(MAP, 1, 20)
    add_teleports()
    for subject, call in {
        "explore": lambda: patrolcheck.explore(MAP, planners.conscientious_reactive, 1),
        "Algorithm 1": lambda: discretize(log, F(1)),
        "Algorithm 2": lambda: recur(log, F(1)),
        "Algorithm 3": lambda: patrolcheck.simulate(MAP, 1, 20),
    }.items():
        with pytest.raises(patrolcheck.InputError, match=f"^{subject}.* {REFUSAL}"):
            call()


def test_a_built_in_claim_has_no_default():
    with pytest.raises(TypeError, match="supports"):
        BuiltInClaim("ours", "", None, bool)


@dataclass(frozen=True, repr=False)
class MapWithPortals(Map):
    portals: tuple[int, ...] = ()


def with_portals(map, *portals):
    return MapWithPortals(map.nodes, map.edges, map.importance, map.deadlines, portals=portals)


@pytest.mark.parametrize("same_map", [False, True])
def test_certify_does_not_take_a_map_with_a_new_field_for_the_certificates_own(monkeypatch, tmp_path, same_map):
    monkeypatch.setitem(FEATURES, "teleports", Feature("teleports", lambda map, _: bool(getattr(map, "portals", ()))))
    patrolcheck.solve(MAP, 1, jobs=1, certificate=tmp_path)
    assert patrolcheck.certify(tmp_path, with_portals(MAP), same_map=same_map).valid
    result = patrolcheck.certify(tmp_path, with_portals(MAP, 0), same_map=same_map)
    assert not result.valid
    assert ("'portals'" if same_map else REFUSAL) in result.reason


def test_a_new_field_is_the_same_only_with_the_nodes_in_the_same_order():
    plain = make_map("ab1")
    reordered = replace(plain, nodes=("b", "a"))
    assert difference(with_portals(plain, 0), with_portals(plain, 0)) is None
    assert difference(with_portals(plain), with_portals(reordered)) is None
    assert "is not that of" in difference(with_portals(plain, 0), with_portals(plain, 1))
    assert "another order" in difference(with_portals(plain, 0), with_portals(reordered, 0))


SCHEDULE = planners.cyclic(Problem(MAP, 1))
LOG = patrolcheck.unroll(MAP, SCHEDULE, 20)
REACTIVE = planners.conscientious_reactive
CASE = claims.Case(Problem(MAP, 1), SCHEDULE, SCHEDULE.step)

REFUSING = {
    "bench": lambda: patrolcheck.bench(MAP, "cyclic", 1, jobs=1),
    "compare": lambda: patrolcheck.compare(MAP, {"tour": SCHEDULE}, jobs=1),
    "conflicting_deadlines": lambda: patrolcheck.conflicting_deadlines(MAP, 1, jobs=1),
    "discretize": lambda: patrolcheck.discretize(MAP, LOG, 1),
    "evaluate": lambda: patrolcheck.evaluate(MAP, LOG),
    "explore": lambda: patrolcheck.explore(MAP, REACTIVE, 1),
    "fewest_agents": lambda: patrolcheck.fewest_agents(MAP, jobs=1),
    "recur": lambda: patrolcheck.recur(MAP, LOG, 1),
    "simulate": lambda: patrolcheck.simulate(MAP, 1, 20),
    "timetable": lambda: patrolcheck.timetable(MAP, SCHEDULE),
    "run": lambda: planners.run(REACTIVE, MAP, 1, 20),
    "assert_always_within": lambda: testing.assert_always_within(REACTIVE, Problem(MAP, 1), 9),
    "assert_discretizes": lambda: testing.assert_discretizes(lambda *_: None, replace(CASE, problem=Problem(MAP, 1))),
    "assert_recurs": lambda: testing.assert_recurs(lambda *_: None, replace(CASE, problem=Problem(MAP, 1))),
    "discretizes": lambda: claims.discretizes(lambda *_: None).judge(replace(CASE, problem=Problem(MAP, 1))),
    "recurs": lambda: claims.recurs(lambda *_: None).judge(replace(CASE, problem=Problem(MAP, 1))),
    "assert_meets_deadlines": lambda: testing.assert_meets_deadlines(REACTIVE, Problem(MAP, 1)),
    "assert_starves_no_node": lambda: testing.assert_starves_no_node(REACTIVE, Problem(MAP, 1)),
    "assert_valid": lambda: testing.assert_valid(REACTIVE, Problem(MAP, 1)),
    "assert_within_factor": lambda: testing.assert_within_factor(REACTIVE, Problem(MAP, 1), 2),
    "plot_idleness": lambda: plots.plot_idleness(Figure().subplots(), LOG),
    "plot_map": lambda: plots.plot_map(Figure().subplots(), SCHEDULE),
    "plot_margins": lambda: plots.plot_margins(Figure().subplots(), SCHEDULE),
    "plot_timeline": lambda: plots.plot_timeline(Figure().subplots(), SCHEDULE),
}
TESTED_APART = {"solve", "certify", "is_valid", "starves_no_node", "meets_deadlines", "within_factor"}
NO_VERDICT = {"read_map", "read_patrol", "write", "info", "unroll", "cyclic", "partition"}


def test_every_public_function_that_takes_a_map_is_accounted_for():
    def takes_a_map(function):
        annotations = " ".join(str(each.annotation) for each in inspect.signature(function).parameters.values())
        return re.search(r"\b(Map|MapLike|Problem|Strategy|Schedule)\b", annotations)

    modules = (patrolcheck, claims, generators, planners, plots, testing)
    public = {name: getattr(module, name) for module in modules for name in module.__all__}
    found = {name for name, value in public.items() if inspect.isfunction(value) and takes_a_map(value)}
    assert found == REFUSING.keys() | TESTED_APART | NO_VERDICT


@pytest.mark.parametrize("name", REFUSING)
def test_a_public_function_refuses(add_teleports, name):
    add_teleports()
    with pytest.raises(Unsupported, match=REFUSAL):
        REFUSING[name]()


def test_the_evaluator_refuses_a_feature_of_the_objective(monkeypatch):
    monkeypatch.setitem(FEATURES, "teleports", Feature("teleports", lambda map, objective: objective.scale == 7))
    with pytest.raises(Unsupported, match=REFUSAL):
        patrolcheck.evaluate(MAP, SCHEDULE, objective="norm:2", scale=7)
