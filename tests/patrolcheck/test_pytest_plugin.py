"""The pytest plugin."""

import subprocess
import sys

import patrolcheck
from tests.patrolcheck.support import python, write


def test_under_pytest(tmp_path):
    (tmp_path / "test_mine.py").write_text("""
import networkx as nx, patrolcheck as pc, pytest
from hypothesis import given, settings
from patrolcheck import generators, planners, testing

@settings(deadline=None, derandomize=True, database=None)
@given(generators.problems())
def test_no_deadlines(problem):
    testing.assert_meets_deadlines(planners.random, problem)

def fail_on_a_path(size):
    problem = pc.Problem(pc.read_map(nx.path_graph(size), weight=1), 1)
    testing.assert_starves_no_node(lambda now: min(now.neighbours), problem)

if pytest.version_tuple >= (9,):  # It brought subtests.
    def test_two_failures(subtests):
        for size in (4, 5):
            with subtests.test(size=size):
                fail_on_a_path(size)
else:
    @pytest.mark.parametrize("size", [4, 5])
    def test_two_failures(size):
        fail_on_a_path(size)

def test_undecided():
    testing.assert_meets_deadlines(planners.random, pc.Problem(pc.read_map("example:campus"), 1))
""")
    command = [sys.executable, "-m", "pytest", "-q", "-rf", "--patrolcheck-strict"]
    out = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "FAILED test_mine.py::test_no_deadlines" in out
    assert "dropped: meets-deadlines decided nothing" in out
    assert "FAILED test_mine.py::test_undecided" in out
    sizes = [len(patrolcheck.read_map(each / "map.json").nodes) for each in (tmp_path / "counterexamples").iterdir()]
    assert sorted(sizes) == [4, 5]


def test_the_pytest_plugin_leaves_other_projects_alone(tmp_path):
    test = "from impl.model.maps import MINE\ndef test(): assert MINE"
    write(
        tmp_path,
        {"impl/__init__.py": "", "impl/model/__init__.py": "", "impl/model/maps.py": "MINE = 1", "test_mine.py": test},
    )
    assert "1 passed" in python(tmp_path, "-m", "pytest", "-q").stdout


UNDECIDED = """
from hypothesis import Phase, given, settings
from patrolcheck.claims import Claim
from patrolcheck.generators import maps, problems
from patrolcheck.testing import assert_holds, assert_starves_no_node
from properties.claim import NoVerdict

def plan(now):
    return max(now.neighbours, key=lambda v: min(float(now.idleness[v]), 3) / now.neighbours[v])

def only_small(map):
    if len(map.nodes) > 3:
        raise NoVerdict("it is too large")
    return True

@settings(deadline=None, derandomize=True, database=None, phases=[Phase.generate])
@given(problems())
def test_starvation(problem):
    assert_starves_no_node(plan, problem)

@settings(deadline=None, derandomize=True, database=None, max_examples=30)
@given(maps())
def test_hard_cases(map):
    assert_holds(Claim("small", "", maps(), only_small), map)

@settings(deadline=None, derandomize=True, database=None, max_examples=30)
@given(maps())
def test_a_premise_is_not_a_doubt(map):
    assert_holds(Claim("small", "", maps(), lambda map: len(map.nodes) <= 3 or None), map)
"""


def test_undecided_cases_under_hypothesis_are_not_green(tmp_path):
    (tmp_path / "test_mine.py").write_text(UNDECIDED)
    output = subprocess.run([sys.executable, "-m", "pytest"], cwd=tmp_path, capture_output=True, text=True).stdout
    assert "2 failed, 1 passed" in output
    assert "cases decided nothing, which is no pass" in output
    assert "saved the suspect" in output
