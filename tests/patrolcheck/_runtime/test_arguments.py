"""An argument of the wrong kind is an `InputError`, whichever public function and parameter it is given to."""

import inspect
import math
from fractions import Fraction as F

import numpy as np
import pytest
from matplotlib.figure import Figure

import patrolcheck as pc
from patrolcheck import claims, planners, plots, testing
from tests.support import make_map

MAP = make_map("ab1", deadlines={"a": 4})
PROBLEM = pc.Problem(MAP, 1)
SCHEDULE = planners.cyclic(PROBLEM)
LOG = pc.unroll(MAP, SCHEDULE, 12)
REACTIVE = planners.conscientious_reactive
ROAD = {(0, 1): F(1), (1, 0): F(1)}

# A usable value for each parameter that has no default.
USABLE = {
    **dict.fromkeys(("map", "maps", "source", "value", "subject"), MAP),
    **dict.fromkeys(("agents", "step", "duration", "until", "period", "factor", "limit"), 2),
    **dict.fromkeys(("patrol", "strategy", "rows"), LOG),
    **dict.fromkeys(("planner", "planners"), REACTIVE),
    **dict.fromkeys(("path", "folder", "answer"), "missing"),
    "function": lambda map, rows, step: None,
    "case": claims.Case(PROBLEM, SCHEDULE, F(1)),
    "schedule": SCHEDULE,
    "patrols": {"tour": SCHEDULE},
    "problem": PROBLEM,
    "claim": claims.is_valid(REACTIVE),
    "axes": Figure().subplots(),
    "nodes": ("a", "b"),
    "edges": ROAD,
}
CALLABLES = {
    **{name: getattr(pc, name) for name in pc.__all__ if inspect.isfunction(getattr(pc, name))},
    **{name: getattr(module, name) for module in (plots, testing) for name in module.__all__},
    **{name: getattr(planners, name) for name in ("run", "cyclic", "partition")},
    **{name: getattr(claims, name) for name in ("is_valid", "starves_no_node", "meets_deadlines", "within_factor")},
    "discretizes": claims.discretizes,
    "recurs": claims.recurs,
    "Map": pc.Map,
    "Problem": pc.Problem,
    "Strategy.from_rows": pc.Strategy.from_rows,
    "Schedule.from_rows": pc.Schedule.from_rows,
}
TAKEN_AS_TEXT = {"weight", "vehicle"}


def parameters_of(name):
    return [each for each in inspect.signature(CALLABLES[name]).parameters.values() if each.kind != each.VAR_KEYWORD]


PARAMETERS = [
    (name, each.name)
    for name in CALLABLES
    for each in parameters_of(name)
    if each.annotation not in (bool, bool | None) and each.name not in TAKEN_AS_TEXT
]


@pytest.mark.parametrize(("name", "parameter"), PARAMETERS)
def test_an_object_of_no_use_is_refused(name, parameter, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    required = [each.name for each in parameters_of(name) if each.default is each.empty]
    arguments = {key: USABLE.get(key) for key in required} | {parameter: object()}
    with pytest.raises(pc.InputError, match="object"):
        CALLABLES[name](**arguments)


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: pc.compare(MAP, ["s.json"]), "patrols must be a dictionary"),
        (lambda: pc.compare(MAP, "s.json"), "patrols must be a dictionary"),
        (lambda: pc.evaluate(MAP, [(1, 2)]), r"row 1: .* is not a \(time, dwell, node, agent\)"),
        (lambda: pc.evaluate(MAP, [(0, 0, "a", "x"), 7]), "row 2"),
        (lambda: pc.evaluate(MAP, ["00ax"]), "row 1"),
        (lambda: pc.read_patrol(MAP, [(1, 2)]), "path must be a path"),
        (lambda: pc.solve(MAP, 2, engine=["z3"]), "engine must be a string"),
        (lambda: pc.solve(MAP, 2, memory_limit="1G"), "memory_limit must be a number of bytes"),
        (lambda: pc.solve(MAP, 2, seed="x"), "seed must be a whole number"),
        (lambda: pc.solve(MAP, 2, jobs=1.5), "jobs must be a whole number"),
        (lambda: pc.simulate(MAP, 2, 9, seed=None), "seed must be a whole number"),
        (lambda: pc.check([["lemma1"]]), "claim's id must be a string"),
        (lambda: pc.Map(("a", "b"), ROAD, importance=(1,)), "importance must have one entry for each of the 2 nodes"),
        (lambda: pc.Map(("a", "b"), ROAD, deadlines=(1, 2, 3)), "deadlines must have one entry"),
        (lambda: pc.Map(("a", "b"), ROAD, places=((0, 0),)), "places must have one entry"),
        (lambda: pc.Map(("a", "b"), ROAD, places=(0, 0)), r"is not an \(x, y\)"),
        (lambda: pc.Map(("a", "b"), ROAD, importance=(1, None)), "importance 'None' is not a number"),
        (lambda: pc.Map(("a", "b"), {("a", "b"): 1}), "by their numbers"),
        (lambda: pc.Map(("a", "b"), {(0, 1): math.nan, (1, 0): 1}), "travel time 'nan' is not a number"),
        (lambda: pc.Map((["a"], ["b"]), ROAD), "name must be a string"),
    ],
)
def test_the_complaint_names_the_argument(call, complaint):
    with pytest.raises(pc.InputError, match=complaint):
        call()


def test_a_map_makes_its_numbers_exact():
    given = pc.Map(["a", "b"], {(0, 1): 1.5, (1, 0): "3/2"}, np.array([0.1, 2]), [math.inf, 3])
    assert given == pc.Map(("a", "b"), dict.fromkeys(ROAD, F(3, 2)), (F(1, 10), F(2)), (None, F(3)))
    assert pc.evaluate(given, planners.cyclic(pc.Problem(given, 1))).cost == 3


def test_a_whole_number_may_be_of_any_type():
    assert pc.simulate(MAP, 1, 9, seed=np.int64(3)) == pc.simulate(MAP, 1, 9, seed=3)
    assert pc.solve(MAP, 1, jobs=1.0, memory_limit=4e9).cost == 2


def test_a_planner_may_be_seeded_with_text():
    assert planners.run(planners.random, MAP, 1, 9, seed="x") == planners.run(planners.random, MAP, 1, 9, seed="x")


def test_a_call_that_fits_no_signature_is_still_a_type_error():
    with pytest.raises(TypeError, match=r"solve\(\): .*'agents'"):
        pc.solve(MAP)


def test_solve_takes_a_seed_with_a_fraction_as_it_did_in_the_releases():
    assert pc.solve("example:depot", 2, step=1, seed=1.5, time_limit=300).cost == 7
