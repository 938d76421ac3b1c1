"""The commands with their flags, what they print and write, the pytest plugin's options, and names that users pass."""

import argparse
import re
from pathlib import Path
from unittest import mock

import patrolcheck as pc
from patrolcheck import pytest_plugin
from patrolcheck.cli.main import main
from tests.promises.python_surface import keys_of
from tests.promises.readings import SHAPES
from tests.promises.running import command

_YARD = "maps/yard.json"

# In order, since some read what others wrote.
RUNS = [
    "info urgent.json",
    "info missing.json",
    f"simulate {_YARD} --agents 1 --duration 40 --out log.csv",
    "evaluate urgent.json round.json",
    "evaluate urgent.json log.csv",
    "evaluate urgent.json log.csv --from 6 --margins --csv nodes.csv",
    "timetable urgent.json round.json --csv timetable.csv",
    f"discretize {_YARD} log.csv --step 1 --out discrete.csv --lags lags.csv",
    f"recur {_YARD} log.csv --step 1 --out recurrent.json",
    f"unroll {_YARD} round.json --until 6 --out unrolled.csv",
    f"convert {_YARD} --out yard.graphml",
    f"convert {_YARD} round.json --to routes --out routes",
    f"solve {_YARD} --agents 1 --epsilon 0.01 --jobs 1 --certificate proof",
    "solve far.json --agents 1 --conflict --jobs 1",
    "solve urgent.json --fewest-agents --jobs 1",
    "certify proof",
    "certify proof --map urgent.json",
    f"compare {_YARD} log.csv round.json --jobs 1",
    f"bench {_YARD} --planner sebs --agents 1 --seeds 2 --jobs 1 --out bench",
    f"explore {_YARD} --planner conscientious_reactive --agents 1 --within 2 --out explored",
    "check --claim table-epsilon",
    "hunt mine.py:short_period --out found",
    "hunt mine.py:short_period --seeds 1 --jobs 1 --out seeded",
    "replay found --claim mine.py:short_period",
    f"plot {_YARD} --out yard.svg",
    f"report {_YARD} round.json --no-bound --out yard.html",
    "report found --claim mine.py:short_period --out found.html",
    f"study {_YARD} --agents 1 --steps 1 --duration 40 --jobs 1 --out study",
    "atlas maps --agents 1 --epsilon 20 --jobs 1 --out atlas",
    "atlas maps --verify --out atlas",
    "sweep --max-nodes 2 --weighted 0 --agents 1 --jobs 1 --out sweep",
]
DEMO = "demo --out demo"  # It takes over a minute.

_MEANT_TO_FAIL = "info missing.json"


def _parser():
    with mock.patch.object(argparse.ArgumentParser, "parse_known_args", autospec=True, side_effect=SystemExit) as parse:
        try:
            main(["--help"])
        except SystemExit:
            return parse.call_args.args[0]


def _argument(action):
    return {
        "count": action.nargs,
        "repeats": isinstance(action, argparse._AppendAction),
        "required": action.required,
        "default": repr(action.default),
        "choices": None if action.choices is None else sorted(action.choices),
    }


def facts_of_parser(path, parser):
    positionals, flags, facts = [], {}, {}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                facts |= facts_of_parser(f"{path} {name}", inner)
        elif action.option_strings:
            flags |= dict.fromkeys(action.option_strings, _argument(action))
        else:
            positionals.append(_argument(action))
    facts[path] = {
        "kind": "command",
        "positionals": positionals,
        "required_flags": [flag for flag, argument in flags.items() if argument["required"]],
    }
    return facts | {f"{path} {flag}": {"kind": "flag", **argument} for flag, argument in flags.items()}


def parser_surface():
    plugin = argparse.ArgumentParser(add_help=False)
    pytest_plugin.pytest_addoption(mock.Mock(addoption=plugin.add_argument))
    return facts_of_parser("$ patrolcheck", _parser()) | facts_of_parser("$ pytest", plugin)


def run_surface(lines):
    """Call it beside the inputs. A run that a release cannot make leaves no fact, and its error is printed."""
    facts = {}
    for line in lines:
        code, answer = command(line)
        if "error" in answer and line != _MEANT_TO_FAIL:
            print(f"not run: {line}: {answer['error']}")
        else:
            facts[f"$ patrolcheck {line} --json"] = {"kind": "keys", "exit_code": code, "keys": keys_of(answer)}
    return facts


def table_surface():
    """The columns of the CSV files that the runs wrote."""
    headers = {path.as_posix(): path.read_text("utf-8").partition("\n")[0] for path in Path().rglob("*.csv")}
    return {
        f"table {name}": {"kind": "keys", "keys": dict.fromkeys(header.split(","))} for name, header in headers.items()
    }


# For each kind of name, a call that looks the name up. Where the work would be long, a second argument is bad.
_LOOK_UPS = {
    "claim": lambda name: pc.hunt(name, time_limit=-1),
    "engine": lambda name: pc.solve(_YARD, 1, engine=f"{name},?"),
    "planner": lambda name: pc.explore(_YARD, name, 1, time_limit=-1),
    "objective": lambda name: pc.evaluate(_YARD, "round.json", objective=name),
    "map format": lambda name: pc.read_map(_YARD, format=name),
    "patrol format": lambda name: pc.read_patrol(_YARD, "round.json", format=name),
    "time unit": lambda name: pc.read_map(_YARD, time_unit=name),
    "vehicle": lambda name: pc.read_map(SHAPES / "maps" / "sumo-lengths.net.xml", vehicle=name),
    "example": lambda name: pc.example(name),
}
_UNLISTED = {"norm:2", "patrolling_sim", "patrolling-sim", "tsp", "edgelist", "json", "car", "cars", "all", "any"}


def _refusal(kind, name):
    try:
        _LOOK_UPS[kind](name)
    except (AttributeError, TypeError):
        return "this release lacks the call"
    except pc.InputError as error:
        return str(error).replace(f"'{name}'", "NAME", 1)
    return None


def name_surface(known=()):
    """A name is taken if it is not refused as nonsense is. We try the words of that refusal, and the `known` facts."""
    facts = {}
    for kind in _LOOK_UPS:
        refusal = _refusal(kind, "nonsense")
        names = {fact.removeprefix(f"{kind} named ") for fact in known if fact.startswith(f"{kind} named ")}
        names |= {*re.findall(r"\w[\w-]*", refusal.lower()), *_UNLISTED}
        facts |= {f"{kind} named {name}": {"kind": "name"} for name in names if _refusal(kind, name) != refusal}
    return facts


def quick_surface(known=()):
    """All but the demo. Call it beside the inputs."""
    return parser_surface() | name_surface(known) | run_surface(RUNS) | table_surface()
