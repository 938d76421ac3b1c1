"""The public names of the Python interface, and the attributes of what they give.

A class that has no public name is known by the way to it, such as `solve().proofs[]`, so it may be moved or renamed.
"""

import dataclasses
import inspect
import runpy
from collections.abc import Mapping
from fractions import Fraction
from importlib import import_module
from numbers import Number

import patrolcheck as pc
from patrolcheck import claims, planners

_MODULES = [
    "patrolcheck",
    *(f"patrolcheck.{name}" for name in ["planners", "claims", "generators", "testing", "plots"]),
]
_PACKAGES = ("impl", "verify", "properties", "patrolcheck")
_PROTOCOLS = ("__iter__", "__len__", "__getitem__", "__float__", "_repr_html_")
# Code, terms of Z3, and evidence, whose stored form the frozen certificates pin.
_OPAQUE = ("check", "proof", "obligations", "evidence")
_DEPTH = 3


def _is_ours(kind):
    return kind.__module__.partition(".")[0] in _PACKAGES


def _default(value):
    is_simple = value is None or value == () or isinstance(value, bool | int | float | str | Fraction)
    return repr(value) if is_simple else "..."


def parameters(function):
    """Each as [name, kind], and then its default if it has one. `...` stands for a default that is not simple."""
    listed = []
    for parameter in inspect.signature(function).parameters.values():
        default = [] if parameter.default is parameter.empty else [_default(parameter.default)]
        listed.append([parameter.name, parameter.kind.name.lower(), *default])
    return listed


def _sort(value):
    if value is None:
        return None
    sorts = {"bool": bool, "number": Number, "text": str, "mapping": Mapping, "sequence": list | tuple}
    return next((name for name, kind in sorts.items() if isinstance(value, kind)), "object")


def keys_of(value, path=""):
    """The sort of value under each key, however deep, as in {".results[].cost": "number"}."""
    found = {path: _sort(value)}
    if isinstance(value, Mapping):
        inner = [(f"{path}.{key}", item) for key, item in value.items()]
    else:
        inner = [(f"{path}[]", item) for item in value] if isinstance(value, list | tuple) else []
    for place, item in inner:
        for key, sort in keys_of(item, place).items():
            found[key] = found.get(key) or sort
    return found


def public_names():
    modules = {name: import_module(name) for name in _MODULES}
    return {f"{name}.{each}": getattr(module, each) for name, module in modules.items() for each in module.__all__}


def _attribute_names(kind, instance):
    names = {*dir(kind), *getattr(instance, "__dict__", ())}
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    foreign = {name for base in kind.__mro__ if not _is_ours(base) for name in vars(base)}
    return sorted(name for name in names if name in _PROTOCOLS or not (name.startswith("_") or name in foreign))


def _method(kind, name):
    """With `self` left out. None for any other attribute."""
    found = inspect.getattr_static(kind, name, None)
    if isinstance(found, classmethod | staticmethod):
        return {"kind": "class method", "parameters": parameters(getattr(kind, name))}
    if name in _PROTOCOLS:
        return {"kind": "method"}
    return {"kind": "method", "parameters": parameters(found)[1:]} if inspect.isfunction(found) else None


def _members(path, kind, instance=None):
    facts = {
        f"{path}.{name}": _method(kind, name) or {"kind": "attribute"} for name in _attribute_names(kind, instance)
    }
    if hasattr(kind, "_fields"):
        facts[f"{path} unpacked"] = {"kind": "tuple", "fields": list(kind._fields)}
    return facts


def facts_of_name(path, value):
    if not inspect.isclass(value):
        return {path: {"kind": "function", "parameters": parameters(value)}}
    bases = [base.__name__ for base in value.__mro__ if base.__module__ == "builtins"]
    made = {} if issubclass(value, Exception) else {"parameters": parameters(value)}
    return {path: {"kind": "class", "bases": bases, **made}} | _members(path, value)


def facts_of_value(path, value, classes, depth=0):
    """`classes` are the public ones. An instance of one is described only where it is the root."""
    kind = type(value)
    if not _is_ours(kind) or isinstance(value, Mapping):
        items = list(value.values()) if isinstance(value, Mapping) else value
        return (
            facts_of_value(f"{path}[]", items[0], classes, depth) if isinstance(items, list | tuple) and items else {}
        )
    if depth and (public := next((classes[base] for base in kind.__mro__ if base in classes), None)):
        return {f"{path} is": {"kind": public}}
    facts = _members(path, kind, value)
    for name in _attribute_names(kind, value):
        if facts[f"{path}.{name}"]["kind"] == "attribute":
            inner = getattr(value, name)
            facts[f"{path}.{name}"]["sort"] = _sort(inner)
            if depth < _DEPTH and name not in _OPAQUE:
                facts |= facts_of_value(f"{path}.{name}", inner, classes, depth + 1)
    if hasattr(value, "summary"):
        facts[f"{path}.summary()"] = {"kind": "keys", "keys": keys_of(value.summary())}
    return facts


def _situation():
    seen = []
    planners.run(lambda now: seen.append(now) or planners.conscientious_reactive(now), "maps/yard.json", 1, 1)
    return seen[0]


def _examples():
    """How to get one of each thing that a user's program is handed."""
    yard, urgent, lap = "maps/yard.json", "urgent.json", "round.json"
    log, mine = pc.simulate(yard, 1, 40), runpy.run_path("mine.py")
    return {
        "Map()": lambda: pc.read_map(urgent),
        "Problem()": lambda: pc.Problem(pc.read_map(yard), 1),
        "Strategy()": lambda: log,
        "Strategy()[]": lambda: next(iter(log)),
        "Schedule()": lambda: mine["lap"],
        "Schedule()[]": lambda: next(iter(mine["lap"])),
        "Case()": lambda: claims.Case(pc.Problem(mine["yard"], 1), mine["lap"], Fraction(1)),
        "Claim()": lambda: mine["starves"],
        "Outcome()": lambda: claims.Outcome(Fraction(1), Fraction(2)),
        "Situation()": _situation,
        "info()": lambda: pc.info(urgent),
        "evaluate(schedule)": lambda: pc.evaluate(urgent, lap),
        "evaluate(log)": lambda: pc.evaluate(urgent, log),
        "evaluate(norm).cost": lambda: pc.evaluate(yard, lap, objective="norm:2").cost,
        "timetable()": lambda: pc.timetable(urgent, lap),
        "discretize()": lambda: pc.discretize(yard, log, 1),
        "recur()": lambda: pc.recur(yard, log, 1),
        "solve()": lambda: pc.solve(yard, 1, epsilon="0.01", jobs=1, certificate="solved"),
        "certify()": lambda: pc.certify("solved"),
        "fewest_agents()": lambda: pc.fewest_agents(urgent, jobs=1),
        "conflicting_deadlines()": lambda: pc.conflicting_deadlines("far.json", 1, jobs=1),
        "compare()": lambda: pc.compare(yard, {"lap": lap}, jobs=1),
        "bench()": lambda: pc.bench(yard, "sebs", 1, seeds=2, jobs=1, out="bench"),
        "explore()": lambda: pc.explore(yard, "conscientious_reactive", 1, within=2),
        "check()": lambda: pc.check("table-epsilon"),
        "hunt()": lambda: pc.hunt(mine["short_period"], out="hunted"),
        "replay()": lambda: pc.replay("hunted", mine["short_period"]),
    }


def python_surface():
    """Call it beside the inputs."""
    names, facts = public_names(), {}
    classes = {value: name for name, value in names.items() if inspect.isclass(value)}
    for path, value in names.items():
        facts |= facts_of_name(path, value)
    for path, make in _examples().items():
        name = path.partition("(")[0]
        if any(each.endswith(f".{name}") for each in names):
            facts |= facts_of_value(path, make(), classes)
    return facts
