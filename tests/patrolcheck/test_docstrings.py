"""`help()` is enough to use each public name: it explains every parameter and the result, and its examples run."""

import doctest
import inspect
import re
import sys
from functools import cached_property

import pytest

import patrolcheck
from impl.planning.faults import OUR_PACKAGES
from patrolcheck import claims, generators, planners, plots, testing

MUST_HAVE_EXAMPLES = [
    *("read_map", "write", "info", "simulate", "evaluate", "timetable", "discretize", "recur"),
    *("solve", "certify", "fewest_agents", "explore", "check", "hunt", "testing.assert_valid", "plots.plot_map"),
]


def public_members(kind):
    """Methods and properties, with those inherited from our own classes."""
    for base in reversed(kind.__mro__):
        if base.__module__.partition(".")[0] not in OUR_PACKAGES:
            continue
        for name in vars(base):
            if name.startswith("_"):
                continue
            member = getattr(kind, name, None)
            if inspect.isfunction(member) or inspect.ismethod(member) or isinstance(member, property | cached_property):
                yield name, member


def public_objects():
    for module in (patrolcheck, planners, claims, generators, testing, plots):
        for name in module.__all__:
            path = f"{module.__name__}.{name}".removeprefix("patrolcheck.")
            value = getattr(module, name)
            yield path, value
            if inspect.isclass(value):
                yield from ((f"{path}.{member_name}", member) for member_name, member in public_members(value))


PUBLIC = dict(public_objects())
CALLABLES = [name for name, value in PUBLIC.items() if callable(value)]
FUNCTIONS = [name for name in CALLABLES if not inspect.isclass(PUBLIC[name])]
WITH_EXAMPLES = [name for name, value in PUBLIC.items() if ">>>" in (value.__doc__ or "")]


def parameters_of(value):
    if inspect.isclass(value) and issubclass(value, Exception) and not inspect.isfunction(value.__init__):
        return []  # The built-in constructor has no signature.
    return [name for name in inspect.signature(value).parameters if name != "self" and not name.startswith("_")]


def unexplained(value):
    """The parameters that have no entry of the form `name: meaning`."""
    entries = re.findall(r"^ +\*{0,2}(\w+): +\S", inspect.getdoc(value) or "", re.MULTILINE)
    return [name for name in parameters_of(value) if name not in entries]


def test_a_parameter_that_is_only_mentioned_is_not_explained():
    def function(map, step, *, seed=0, **options):
        """Uses `step`.

        Args:
            map: Where to go, whatever the seed: anywhere.
            **options: Others.
        """

    assert unexplained(function) == ["step", "seed"]


def test_functions_classes_and_methods_are_all_found():
    assert {"solve", "Map", "Schedule.from_rows", "planners.run", "generators.maps"} <= set(CALLABLES)


@pytest.mark.parametrize("name", CALLABLES)
def test_every_parameter_is_explained(name):
    assert inspect.getdoc(PUBLIC[name])
    assert unexplained(PUBLIC[name]) == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_says_what_it_returns(name):
    returns_something = inspect.signature(PUBLIC[name]).return_annotation not in (None, "None")
    sections = (inspect.getdoc(PUBLIC[name]) or "").splitlines()
    assert ("Returns:" in sections or "Yields:" in sections) == returns_something


def test_the_main_functions_have_examples():
    assert set(MUST_HAVE_EXAMPLES) <= set(WITH_EXAMPLES)


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_an_example_does_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    value = PUBLIC[name]
    text = inspect.getdoc(value)
    # As under `pytest --doctest-modules`, an example sees the names of the module that defines it.
    module = sys.modules.get(getattr(value, "__module__", None), patrolcheck)
    example = doctest.DocTestParser().get_doctest(text, dict(vars(module)), name, None, 0)
    report = []
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert failed == 0, "".join(report)
    assert attempted == text.count(">>>")
