"""The comparison catches each kind of break, and lets additions pass."""

import argparse
from typing import NamedTuple

import pytest

from tests.promises.breaks import breaks
from tests.promises.command_surface import facts_of_parser
from tests.promises.python_surface import facts_of_name, facts_of_value, keys_of


def function_breaks(new):
    return breaks(facts_of_name("f", lambda a, b=1, *, c=2, **more: 0), facts_of_name("f", new))


@pytest.mark.parametrize(
    ("new", "said"),
    [
        (lambda a, b=1, **more: 0, "parameter c is gone"),
        (lambda first, b=1, *, c=2, **more: 0, "parameter a is gone"),
        (lambda a, new=0, b=1, *, c=2, **more: 0, "parameter b has moved"),
        (lambda a, *, b=1, c=2, **more: 0, "parameter b is now keyword_only"),
        (lambda a, /, b=1, *, c=2, **more: 0, "parameter a is now positional_only"),
        (lambda a, b, *, c=2, **more: 0, "parameter b is now required"),
        (lambda a, b=1, *, c=2, new, **more: 0, "new parameter new is required"),
        (lambda a, b=1, *, c=3, **more: 0, "parameter c has the default 3, not 2"),
        (lambda a, b=1, *, c=2: 0, "no longer takes var_keyword arguments"),
        (Exception, "is now class, not function"),
    ],
)
def test_a_changed_function_is_caught(new, said):
    assert f"f: {said}" in function_breaks(new)


@pytest.mark.parametrize(
    "new", [lambda a=0, b=1, new=0, *, other=0, c=2, **options: 0, lambda a, b=1, c=2, *rest, **more: 0]
)
def test_a_wider_function_passes(new):
    assert function_breaks(new) == []


def test_a_lost_name_is_caught():
    assert breaks(facts_of_name("f", lambda: 0), facts_of_name("g", lambda: 0)) == ["f: is gone"]


def test_an_error_keeps_its_bases():
    old, new = (facts_of_name("E", type("E", (base,), {})) for base in (ValueError, Exception))
    assert breaks(old, new) == ["E: is no longer a ValueError"]


def result(name="Result", **changes):
    """The facts of an object that passes for one of patrolcheck's. A change to None removes the attribute."""
    usual = {"cost": 1, "scaled": lambda self, factor: 0, "summary": lambda self: {"cost": 1}, "__len__": lambda _: 0}
    attributes = {key: value for key, value in (usual | changes).items() if value is not None}
    return facts_of_value("f()", type(name, (), attributes | {"__module__": "patrolcheck"})(), {})


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"cost": None}, "f().cost: is gone"),
        ({"__len__": None}, "f().__len__: is gone"),
        ({"cost": "1"}, "f().cost: is now text, not number"),
        ({"cost": lambda self: 1}, "f().cost: is now method, not attribute"),
        ({"scaled": lambda self, factor, by: 0}, "f().scaled: new parameter by is required"),
        ({"summary": lambda self: {"price": 1}}, "f().summary(): key .cost is gone"),
    ],
)
def test_a_changed_result_is_caught(changes, said):
    assert breaks(result(), result(**changes)) == [said]


def test_a_result_may_be_renamed_and_grow():
    assert breaks(result(), result("Other", cost=property(lambda self: 2), gap=0)) == []


@pytest.mark.parametrize("fields", ["b a", "a b c"])
def test_a_tuple_must_unpack_as_before(fields):
    old, new = (facts_of_name("T", NamedTuple("T", [(n, int) for n in each.split()])) for each in ("a b", fields))
    assert f"T unpacked: has the fields {fields.split()}, not ['a', 'b']" in breaks(old, new)


def tool(command="go", **changes):
    usual = {"map": {}, "--to": {"choices": ["a", "b"]}, "--seed": {"default": 0}, "--claim": {"action": "append"}}
    parser = argparse.ArgumentParser()
    inner = parser.add_subparsers().add_parser(command)
    for name, options in (usual | changes).items():
        if options is not None:
            inner.add_argument(name, **options)
    return facts_of_parser("tool", parser)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"command": "run"}, "tool go: is gone"),
        ({"map": None}, "tool go: argument 1 is gone"),
        ({"patrol": {}}, "tool go: a new argument is required"),
        ({"--seed": None}, "tool go --seed: is gone"),
        ({"--seed": {"default": 1}}, "tool go --seed: has the default 1, not 0"),
        ({"--seed": {"default": 0, "action": "store_true"}}, "tool go --seed: takes another number of values"),
        ({"--seed": {"default": 0, "required": True}}, "tool go --seed: is now required"),
        ({"--seed": {"default": 0, "choices": ["0"]}}, "tool go --seed: no longer takes any other value"),
        ({"--to": {"choices": ["a"]}}, "tool go --to: no longer takes b"),
        ({"--claim": {}}, "tool go --claim: no longer repeats"),
        ({"--new": {"required": True}}, "tool go: --new is now required"),
    ],
)
def test_a_changed_command_is_caught(changes, said):
    assert said in breaks(tool(), tool(**changes))


def test_a_wider_command_passes():
    assert breaks(tool(), tool(**{"patrol": {"nargs": "?"}, "--to": {"choices": ["a", "b", "c"]}, "--new": {}})) == []


def printed(answer, code=0):
    return {"run": {"kind": "keys", "exit_code": code, "keys": keys_of(answer)}}


@pytest.mark.parametrize(
    ("new", "said"),
    [
        (printed({"rows": [{"cost": "1", "gap": 0}]}), []),
        (printed({"rows": [{"gap": 0}]}), ["run: key .rows[].cost is gone"]),
        (printed({"rows": [{"cost": 1}]}), ["run: key .rows[].cost is now number, not text"]),
        (printed({"rows": [{"cost": "1"}]}, 1), ["run: has the exit_code 1, not 0"]),
    ],
)
def test_what_a_command_prints_may_only_grow(new, said):
    assert breaks(printed({"rows": [{"cost": "1"}]}), new) == said
